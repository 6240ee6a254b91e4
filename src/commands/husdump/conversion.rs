//! What the flags ask to be made of each design.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;

use anyhow::Result;

use super::catalogue;
use super::edits::Edits;
use super::fat;
use super::flags::Arguments;
use super::job::{ChosenCopies, Files};
use super::mode::Mode;
use super::recognise::{claimed_format, is_other_archive, unread_format};
use super::tally::Outcome;
use super::unsupported::OTHER_ARCHIVE;
use crate::cli::{Tool, usage};
use crate::embroidery::copies::Summary;
use crate::embroidery::{
    self, Design, Error, Format, Kind, Options, PesVersion, Stream, Warning, page,
};

/// Suffixes of picture formats that cannot be written. Text under such a name would mislead.
const PICTURES: [&str; 4] = ["jpg", "jpeg", "gif", "pdf"];

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Format(Format),
    /// One raw stream.
    Stream(Stream),
    /// As under `-t`.
    Nothing,
}

pub struct Conversion {
    pub target: Target,
    pub mode: Mode,
    pub edits: Edits,
    options: Options,
    /// The version of PES that was asked for by name.
    pes_version: Option<PesVersion>,
}

/// What is made of one design.
pub struct Converted {
    pub product: Product,
    /// The file of colours that goes beside it.
    pub colour_file: Option<Vec<u8>>,
    pub outcome: Outcome,
    pub warnings: Vec<Warning>,
}

pub enum Product {
    Bytes(Vec<u8>),
    /// Text is many times the size of its design, so the one output gets it as it is made.
    Text(Design, Format),
}

impl Product {
    /// The bytes of a design that was converted to be a file alone.
    pub fn bytes(&self) -> &[u8] {
        let Self::Bytes(bytes) = self else { unreachable!("only the one output takes text") };
        bytes
    }
}

impl Conversion {
    pub fn of(arguments: &Arguments, tool: &Tool) -> Result<Self> {
        let target = match arguments.stream {
            Some(stream) => Target::Stream(stream),
            None => Target::Format(format_of(arguments)?),
        };
        if arguments.size.is_some() && !matches!(target, Target::Format(Format::Png | Format::Html))
        {
            return Err(usage("--size applies only to --to png and --to html"));
        }
        let mut options = Options::default();
        let pes_version = arguments.pes_version;
        (options.pes_version, options.picture_size) =
            (pes_version.unwrap_or_default(), arguments.size);
        (options.from, options.hoop) = (arguments.from, arguments.hoop);
        options.trim_jumps = arguments.trim_jumps.unwrap_or(options.trim_jumps);
        if target == Target::Format(Format::Jef) {
            options.date = source_date()?.unwrap_or(options.date);
        }
        let target = if arguments.common.test { Target::Nothing } else { target };
        let mode = match arguments.machine {
            Some(machine) => Mode::Machine(machine),
            None if target == Target::Format(Format::Html) && arguments.output_dir.is_none() => {
                Mode::Page
            }
            None if arguments.best => Mode::Best,
            None => Mode::EachFile,
        };
        Ok(Self { target, mode, edits: Edits::of(arguments, tool)?, options, pes_version })
    }

    /// Converts a design, to be a file `alone` or else a part of the one output.
    pub fn convert(&self, chosen: ChosenCopies, alone: bool) -> Result<Converted> {
        let ChosenCopies { stitches, colours, original, .. } = chosen;
        let mut palette_colours = None;
        if let Some(files) = original {
            let (design, warnings) = self.read_design(&files)?;
            if self.edits.would_keep(&design) {
                let colours = colours.as_ref().unwrap_or(&stitches);
                return self.pass_on(&files, design, warnings, colours, alone);
            }
            // Keep the shop's palette colours: it chose them by eye, and they may mark the steps of
            // an appliqué. But the owner's own threads are matched to the truest colours.
            palette_colours =
                Some(design).filter(|_| self.writes_palette() && self.edits.palette.is_none());
        }
        let (mut design, mut warnings) = self.read(&stitches)?;
        drop(stitches.design);
        match (palette_colours, colours) {
            (Some(original), _) => design.colour_from(&original),
            (None, Some(files)) => design.colour_from(&self.read(&files)?.0),
            (None, None) => {}
        }
        let is_labelled_by_file = self.label(&mut design, &stitches.file_name, stitches.is_named);
        let outcome = self.edits.apply(&mut design)?;
        let mut bytes = Vec::new();
        match self.target {
            Target::Nothing => {}
            Target::Stream(stream) => bytes = embroidery::stream(&design, stream)?,
            Target::Format(Format::Html) => {
                let file = stitches.is_named.then(|| stitches.file_name.to_string_lossy());
                page::write(&design, file.as_deref(), &self.options, &mut bytes)?;
            }
            Target::Format(format) if !alone && format.kind() != Kind::Binary => {
                let product = Product::Text(design, format);
                return Ok(Converted { product, colour_file: None, outcome, warnings });
            }
            Target::Format(format) => warnings.extend(self.write(&design, format, &mut bytes)?),
        }
        // The file keeps its name, so nothing of a label that was made from it is lost.
        warnings.retain(|it| !(is_labelled_by_file && matches!(it, Warning::NameChanged(_))));
        let colour_file = self.colour_file(&design, alone, &mut warnings)?;
        Ok(Converted { product: Product::Bytes(bytes), colour_file, outcome, warnings })
    }

    /// Gives a design that has no label its file's name, for the machine to show. Says if it did.
    fn label(&self, design: &mut Design, file_name: &Path, is_named: bool) -> bool {
        // Ink/Stitch and pyembroidery write this where they have none.
        let has_label = !matches!(design.title().trim(), "" | "Untitled");
        let is_wanted = self.mode.machine().is_some() && is_named && !has_label;
        if is_wanted {
            design.label = fat::ascii(&file_name.file_stem().unwrap_or_default().to_string_lossy());
            design.name.clear();
        }
        is_wanted
    }

    /// Makes a design's card in the catalogue.
    pub fn card(&self, chosen: ChosenCopies) -> Result<Converted> {
        let (mut design, warnings) = self.read(&chosen.stitches)?;
        if let Some(files) = &chosen.colours {
            design.colour_from(&self.read(files)?.0);
        }
        let lenders = chosen.names.iter().chain([&chosen.stitches]);
        let known = lenders.flat_map(|files| self.read_design(files)).flat_map(|it| it.0.threads);
        embroidery::borrow_names(&mut design.threads, known);
        self.edits.apply_in_catalogue(&mut design)?;
        let card = catalogue::card(&design, &chosen.listing, &self.options)?;
        let product = Product::Bytes(card.into_bytes());
        Ok(Converted { product, colour_file: None, outcome: Outcome::Converted, warnings })
    }

    /// Gives `original` byte for byte, with the file of colours that the machine may want.
    fn pass_on(
        &self,
        original: &Files,
        mut design: Design,
        mut warnings: Vec<Warning>,
        colours: &Files,
        alone: bool,
    ) -> Result<Converted> {
        let colour_file = match (self.colour_format(alone), &original.colours) {
            (None, _) => None,
            (Some(wanted), Some((format, file)))
                if *format == wanted && design.colour_from_inf(file).is_none() =>
            {
                Some(file.to_vec())
            }
            _ => {
                design.colour_from(&self.read(colours)?.0);
                self.colour_file(&design, alone, &mut warnings)?
            }
        };
        let product = Product::Bytes(original.design.to_vec());
        Ok(Converted { product, colour_file, outcome: Outcome::Copied, warnings })
    }

    fn colour_format(&self, alone: bool) -> Option<Format> {
        self.mode.machine().and_then(|machine| machine.colours).filter(|_| alone)
    }

    fn colour_file(
        &self,
        design: &Design,
        alone: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<Vec<u8>>> {
        let Some(format) = self.colour_format(alone) else { return Ok(None) };
        let mut file = Vec::new();
        warnings.retain(|warning| !matches!(warning, Warning::ColoursLost(_)));
        warnings.extend(self.write(design, format, &mut file)?);
        Ok(Some(file))
    }

    fn writes_palette(&self) -> bool {
        matches!(self.target, Target::Format(format) if format.writes_palette(&self.options))
    }

    /// Whether `files`, which hold `design`, are in the very format that is wanted.
    pub fn is_original(&self, files: &Files, design: &Design) -> bool {
        let signature: &[u8] = match (design.source, self.pes_version) {
            (Some(Format::Pes), Some(PesVersion::V1)) => b"#PES0001",
            (Some(Format::Pes), Some(PesVersion::V6)) => b"#PES0060",
            _ => b"",
        };
        design.source.is_some_and(|format| self.target == Target::Format(format))
            && files.design.starts_with(signature)
            && !files.file_name.as_os_str().as_encoded_bytes().ends_with(b"+")
    }

    /// Reads a design, with the colours that lie beside it.
    pub fn read(&self, files: &Files) -> Result<(Design, Vec<Warning>)> {
        let (mut design, mut warnings) = self.read_design(files)?;
        let Some((format, file)) = &files.colours else { return Ok((design, warnings)) };
        let colour = |design: &mut Design| match format {
            Format::Inf => design.colour_from_inf(file),
            _ => design.colour_from_edr(file),
        };
        if design.source.is_some_and(Format::lacks_colours) {
            warnings.extend(colour(&mut design));
        } else if *format == Format::Edr
            && self.mode != Mode::EachFile
            && !Summary::new("", &design).has_true_colours()
        {
            let mut coloured = design.clone();
            if colour(&mut coloured).is_none() {
                design.colour_from(&coloured);
            }
        }
        Ok((design, warnings))
    }

    fn read_design(&self, files: &Files) -> Result<(Design, Vec<Warning>), Error> {
        if let Some(what) = unread_format(&files.file_name)
            && self.options.from.or(embroidery::by_signature(&files.design)).is_none()
        {
            return Err(Error::Unread(what));
        }
        let mut options = self.options.clone();
        options.suffix = claimed_format(&files.file_name);
        let is_archive = is_other_archive(&files.file_name);
        let read = embroidery::read_with(&files.design, &options);
        read.map_err(|error| if is_archive { Error::Unread(OTHER_ARCHIVE) } else { error })
    }

    /// Reads a file whose suffix is that of the wanted format, if it is a design.
    pub fn read_output(&self, file: &[u8]) -> Option<Design> {
        let Target::Format(format) = self.target else { return None };
        let mut options = self.options.clone();
        (options.from, options.suffix) = (None, Some(format));
        embroidery::read_with(file, &options).ok().map(|(design, _)| design)
    }

    pub fn write(&self, design: &Design, format: Format, to: impl Write) -> Result<Vec<Warning>> {
        Ok(embroidery::write_with(design, format, &self.options, to)?)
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

/// The format that `--to`, `--machine`, `-o` and `-e` add up to.
fn format_of(arguments: &Arguments) -> Result<Format> {
    let common = &arguments.common;
    let suffix = common.output.as_deref().and_then(Path::extension).and_then(OsStr::to_str);
    let suffix = suffix.unwrap_or_default();
    let is_picture = PICTURES.iter().any(|name| suffix.eq_ignore_ascii_case(name));
    let named = arguments.to.or(arguments.machine.map(|machine| machine.format));
    match named.or(Format::of_suffix(suffix.as_bytes())) {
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
