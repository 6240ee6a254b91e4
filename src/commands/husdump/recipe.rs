//! What the flags ask to be made of each design.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;

use anyhow::{Result, anyhow};

use super::flags::Arguments;
use super::job::Files;
use crate::cli::usage;
use crate::embroidery::{
    self, Design, Error, Format, Kind, Options, Stream, Trims, Turn, Warning, html,
};

/// Suffixes under which text would pass for a picture.
const PICTURES: [&str; 4] = ["jpg", "jpeg", "gif", "pdf"];

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Format(Format),
    /// One raw stream.
    Stream(Stream),
    /// As under `-t`.
    Nothing,
}

pub struct Recipe {
    pub target: Target,
    options: Options,
    turn: Option<Turn>,
    centre: bool,
    trims: Trims,
}

/// What is made of one design.
pub struct Converted {
    pub product: Product,
    pub warnings: Vec<Warning>,
}

pub enum Product {
    Bytes(Vec<u8>),
    /// Text is many times the size of its design, so the one output gets it as it is made.
    Text(Design, Format),
}

impl Recipe {
    pub fn of(arguments: &Arguments) -> Result<Self> {
        let target = match arguments.stream {
            Some(stream) => Target::Stream(stream),
            None => Target::Format(format_of(arguments)?),
        };
        if arguments.size.is_some() && !matches!(target, Target::Format(Format::Png | Format::Html))
        {
            return Err(usage("--size applies only to --to png and --to html"));
        }
        let mut options = Options::default();
        (options.pes_version, options.picture_size) = (arguments.pes_version, arguments.size);
        (options.from, options.hoop) = (arguments.from, arguments.hoop);
        options.trim_jumps = arguments.trim_jumps.unwrap_or(options.trim_jumps);
        if target == Target::Format(Format::Jef) {
            options.date = source_date()?.unwrap_or(options.date);
        }
        let target = if arguments.common.test { Target::Nothing } else { target };
        let (turn, centre, trims) =
            (arguments.rotate, arguments.centre, arguments.trims.unwrap_or_default());
        Ok(Self { target, options, turn, centre, trims })
    }

    /// Converts a design, to be a file `alone` or else a part of the one output.
    pub fn convert(&self, files: Files, alone: bool) -> Result<Converted> {
        let (mut design, mut warnings) = self.read(&files)?;
        drop(files.design);
        if let (Some(Format::Dst | Format::Exp), Some(edr)) = (design.source, &files.colours) {
            warnings.extend(design.colour_from_edr(edr));
        }
        design.set_trims(self.trims);
        self.place(&mut design)?;
        let mut bytes = Vec::new();
        match self.target {
            Target::Nothing => {}
            Target::Stream(stream) => bytes = embroidery::stream(&design, stream)?,
            Target::Format(Format::Html) => {
                let entry = html::entry(&design, files.heading.as_deref(), &self.options)?;
                let title = files.heading.as_deref().unwrap_or(design.title());
                bytes = if alone { html::page(title, &entry) } else { entry }.into_bytes();
            }
            Target::Format(format) if !alone && format.kind() != Kind::Binary => {
                return Ok(Converted { product: Product::Text(design, format), warnings });
            }
            Target::Format(format) => warnings.extend(self.write(&design, format, &mut bytes)?),
        }
        Ok(Converted { product: Product::Bytes(bytes), warnings })
    }

    fn read(&self, files: &Files) -> Result<(Design, Vec<Warning>), Error> {
        let suffix = files.heading.as_deref().map(Path::new).and_then(Path::extension);
        let suffix = suffix.unwrap_or_default().as_encoded_bytes();
        if let Some(what) = embroidery::unread_format(suffix)
            && self.options.from.or(embroidery::by_signature(&files.design)).is_none()
        {
            return Err(Error::Unread(what));
        }
        let mut options = self.options.clone();
        options.suffix = Format::of_suffix(suffix);
        embroidery::read_with(&files.design, &options)
    }

    pub fn write(&self, design: &Design, format: Format, to: impl Write) -> Result<Vec<Warning>> {
        Ok(embroidery::write_with(design, format, &self.options, to)?)
    }

    fn place(&self, design: &mut Design) -> Result<()> {
        if let Some(turn) = self.turn {
            design.rotate(turn);
        }
        if self.centre {
            design.centre();
        }
        match self.options.hoop.map_or(Ok(()), |[width, height]| design.fit(width, height)) {
            Err(Error::Hoop(misfit)) if misfit.fits_turned() => Err(match self.turn {
                Some(Turn::Quarter | Turn::ThreeQuarters) => {
                    anyhow!("{misfit}: leave out --rotate")
                }
                _ => anyhow!("{misfit}: use --rotate 90"),
            }),
            result => Ok(result?),
        }
    }

    /// The flag that avoids what `warning` reports, worded to follow it.
    pub fn remedy(&self, warning: &Warning) -> &'static str {
        match (warning, self.target) {
            (Warning::ColoursLost(_), _) => "; --to edr saves them in a file of their own",
            (Warning::ColoursChanged(_), Target::Format(Format::Pes)) => {
                "; --pes-version 6 also keeps the exact ones"
            }
            (Warning::TrimsAdded(_), _) => "; --trim-jumps sets the machine's count",
            _ => "",
        }
    }
}

/// The format that `--to`, `-o` and `-e` add up to.
fn format_of(arguments: &Arguments) -> Result<Format> {
    let common = &arguments.common;
    let suffix = common.output.as_deref().and_then(Path::extension).and_then(OsStr::to_str);
    let suffix = suffix.unwrap_or_default();
    let is_picture = PICTURES.iter().any(|name| suffix.eq_ignore_ascii_case(name));
    match arguments.to.or(Format::of_suffix(suffix.as_bytes())) {
        Some(format) if format.is_writable() => Ok(format),
        None if !is_picture => Ok(if common.encode { Format::Hus } else { Format::Text }),
        _ => Err(usage(format_args!("cannot write .{suffix} files; choose a format with --to"))),
    }
}

fn source_date() -> Result<Option<u64>> {
    let text = std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty());
    let seconds = text.map(|text| text.to_string_lossy().parse()).transpose();
    seconds.map_err(|_| usage("SOURCE_DATE_EPOCH must be a number of seconds since 1970"))
}
