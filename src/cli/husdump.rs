//! What `husdump` writes, and how the output of several designs is joined.

use std::io::Write;
use std::path::Path;

use anyhow::Result;

use super::{Data, Tool, input, printable, usage};
use crate::hus::{self, Format, Stream};

/// Room for the most records that a design may have, as CSV.
const MAX_FILE_LEN: u64 = 1 << 30;

/// Each format's name, which is also its suffix.
pub const FORMATS: [(&str, Format); 9] = [
    ("text", Format::Text),
    ("info", Format::Info),
    ("csv", Format::Csv),
    ("json", Format::Json),
    ("svg", Format::Svg),
    ("png", Format::Png),
    ("dst", Format::Dst),
    ("hus", Format::Hus),
    ("vip", Format::Vip),
];

/// Suffixes under which text would pass for a design or a picture.
const UNWRITABLE: [&str; 12] =
    ["pes", "pec", "jef", "vp3", "exp", "xxx", "sew", "shv", "jpg", "jpeg", "gif", "pdf"];

/// What to make of each design.
#[derive(Clone, Copy)]
pub enum Target {
    /// A file or a description.
    Format(Format),
    /// A PNG of this size.
    SizedPng(u32),
    /// One raw stream.
    Stream(Stream),
}

impl Target {
    /// The target that `--to`, `--size`, `-o` and `-e` add up to.
    pub fn choose(tool: &Tool, to: Option<Format>, size: Option<u32>) -> Result<Self> {
        let suffix = tool.common.output.as_deref().and_then(Path::extension).unwrap_or_default();
        let implied = FORMATS.iter().find(|(name, _)| suffix.eq_ignore_ascii_case(name));
        if to.is_none() && UNWRITABLE.iter().any(|name| suffix.eq_ignore_ascii_case(name)) {
            let suffix = suffix.display();
            return Err(usage(format_args!(
                "cannot write .{suffix} files; choose a format with --to"
            )));
        }
        let default = if tool.common.encode { Format::Hus } else { Format::Text };
        match (to.or(implied.map(|&(_, format)| format)).unwrap_or(default), size) {
            (format, None) => Ok(Self::Format(format)),
            (Format::Png, Some(size)) => Ok(Self::SizedPng(size)),
            (_, Some(_)) => Err(usage("--size applies only to --to png")),
        }
    }
}

/// Reads each design and writes `target`.
pub fn run(tool: &Tool, target: Target) -> Result<()> {
    let (writes, joins) = match target {
        Target::Format(Format::Text | Format::Info | Format::Json) => (Data::Plain, true),
        Target::Format(Format::Csv | Format::Svg) => (Data::Plain, false),
        Target::Stream(_) => (Data::Binary, true),
        _ => (Data::Binary, false),
    };
    if !joins && !tool.common.test {
        tool.require_one_input("this output format")?;
    }
    let paths = tool.input_paths();
    let names_files = paths.len() > 1 && !paths.iter().all(|path| input::is_standard(path));
    tool.filter(Data::Binary, writes, |input, output| {
        let (design, warnings) = hus::read(&input.contents(MAX_FILE_LEN)?)?;
        warnings.iter().for_each(|warning| tool.warn(input.name(), warning));
        match target {
            _ if tool.common.test => {}
            Target::Format(Format::Json) if names_files => {
                hus::write_named_json(&design, input.name(), output)?
            }
            Target::Format(format) => {
                if names_files {
                    let gap = if output.written() > 0 { "\n" } else { "" };
                    writeln!(output, "{gap}{:16}{}", "File:", printable(input.name()))?;
                }
                hus::write(&design, format, output)?;
            }
            Target::SizedPng(size) => hus::write_png(&design, size, output)?,
            Target::Stream(stream) => output.write_all(&hus::stream(&design, stream)?)?,
        }
        Ok(())
    })
}
