//! The one table of formats. Detection, names, suffixes, help and the ranking of copies follow
//! from it.

use super::{csv, dst, edr, exp, hus, inf, jef, pcs, pec, pes, sew, shv, unread, vp3, xxx};
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::Design;
use crate::embroidery::error::Error;
use crate::embroidery::format::Format;
use crate::embroidery::options::{Options, PesVersion};
use crate::embroidery::palette::{self, Palette};
use crate::embroidery::render;

type Reader = fn(&[u8], &mut Context) -> Result<Design, Error>;
type Writer = fn(&Design, &mut Context, &mut Sink<'_>) -> Result<(), Error>;

/// What a format's files are like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Binary,
    /// Text about one design.
    Document,
    /// Text to which that about another design can be added.
    Report,
}

/// How a format's files are known.
#[derive(Clone, Copy)]
enum Test {
    /// By their first bytes.
    Signature(fn(&[u8]) -> bool),
    /// By a plausible structure, which other files may have by chance.
    Shape(fn(&[u8]) -> bool),
}

/// What a format's files say of their threads' colours.
#[derive(Clone, Copy)]
enum Colours {
    /// Most often nothing, so a file of colours may lie beside them.
    Absent,
    /// An index into this palette. Some versions also hold the true colour.
    Indexed(&'static Palette),
    /// The designer's own.
    Rgb,
    /// The same, in a table of fixed length whose unused entries are black.
    PaddedRgb,
}

/// Whether a format's files say where the thread is cut.
#[derive(Clone, Copy)]
enum Cuts {
    Marked,
    /// Some programs leave it to the machine, which cuts at a long move.
    Partly,
    /// Most do.
    Seldom,
}

struct Row {
    format: Format,
    suffixes: &'static [&'static str],
    kind: Kind,
    read: Option<(Test, Reader)>,
    write: Option<Writer>,
    /// What its files record, if they are designs.
    records: Option<(Colours, Cuts)>,
}

/// A file gets the first format whose test it passes, so the more reliable tests come first.
#[rustfmt::skip]
static TABLE: &[Row] = {
    use {Colours::*, Cuts::*, Format::*, Kind::*, Test::*, palette::{HUS, JEF, PEC, SEW, SHV}};
    &[
        design(Hus, &["hus"],         Binary,   (Indexed(&HUS), Partly),  (Signature(hus::is_hus), hus::read),    Some(hus::write)),
        design(Vip, &["vip"],         Binary,   (Rgb, Partly),            (Signature(hus::is_vip), hus::read),    Some(hus::write)),
        design(Dst, &["dst"],         Binary,   (Absent, Seldom),         (Signature(dst::recognise), dst::read), Some(dst::write)),
        design(Pes, &["pes"],         Binary,   (Indexed(&PEC), Marked),  (Signature(pes::recognise), pes::read), Some(pes::write)),
        design(Pec, &["pec"],         Binary,   (Indexed(&PEC), Marked),  (Signature(pec::recognise), pec::read), Some(pec::write)),
        design(Vp3, &["vp3"],         Binary,   (Rgb, Partly),            (Signature(vp3::recognise), vp3::read), Some(vp3::write)),
        design(Shv, &["shv"],         Binary,   (Indexed(&SHV), Marked),  (Shape(shv::recognise), shv::read),     None),
        design(Jef, &["jef", "jef+"], Binary,   (Indexed(&JEF), Marked),  (Shape(jef::recognise), jef::read),     Some(jef::write)),
        design(Pcs, &["pcs"],         Binary,   (Rgb, Partly),            (Shape(pcs::recognise), pcs::read),     None),
        design(Xxx, &["xxx"],         Binary,   (PaddedRgb, Seldom),      (Shape(xxx::recognise), xxx::read),     Some(xxx::write)),
        design(Sew, &["sew"],         Binary,   (Indexed(&SEW), Marked),  (Shape(sew::recognise), sew::read),     None),
        design(Exp, &["exp"],         Binary,   (Absent, Seldom),         (Shape(exp::recognise), exp::read),     Some(exp::write)),
        design(Csv, &["csv"],         Document, (Rgb, Marked),            (Shape(csv::recognise), csv::read),     Some(csv::write)),
        output(Edr,  &["edr"],         Binary,   edr::write),
        output(Inf,  &["inf"],         Binary,   inf::write),
        output(Png,  &["png"],         Binary,   render::as_png),
        output(Svg,  &["svg"],         Document, render::as_svg),
        output(Html, &["html", "htm"], Report,   render::as_html),
        output(Json, &["json"],        Report,   render::as_json),
        output(Info, &["info"],        Report,   render::as_info),
        output(Text, &["text"],        Report,   render::as_text),
    ]
};

/// The files that are most often taken for designs.
const FOREIGN: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a ZIP archive"),
    (b"PK\x05\x06", "a ZIP archive"),
    (b"Rar!", "a RAR archive"),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a PNG picture"),
];

const fn design(
    format: Format,
    suffixes: &'static [&'static str],
    kind: Kind,
    records: (Colours, Cuts),
    read: (Test, Reader),
    write: Option<Writer>,
) -> Row {
    Row { format, suffixes, kind, read: Some(read), write, records: Some(records) }
}

const fn output(
    format: Format,
    suffixes: &'static [&'static str],
    kind: Kind,
    write: Writer,
) -> Row {
    Row { format, suffixes, kind, read: None, write: Some(write), records: None }
}

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.format)
    }

    /// The suffixes of its files, in lower case and without the dot. The first is its usual name.
    pub fn suffixes(self) -> &'static [&'static str] {
        self.row().suffixes
    }

    /// Whether a design can be read from it.
    pub fn is_readable(self) -> bool {
        self.row().read.is_some()
    }

    /// Whether a design can be written in it.
    pub fn is_writable(self) -> bool {
        self.row().write.is_some()
    }

    /// The format that has this suffix, in any case.
    pub(crate) fn of_suffix(suffix: &[u8]) -> Option<Self> {
        let matches = |known: &&str| suffix.eq_ignore_ascii_case(known.as_bytes());
        TABLE.iter().find(|row| row.suffixes.iter().any(matches)).map(|row| row.format)
    }

    pub(crate) fn kind(self) -> Kind {
        self.row().kind
    }

    /// Whether most of its files are designs without colours.
    pub(crate) fn lacks_colours(self) -> bool {
        matches!(self.row().records, Some((Colours::Absent, _)))
    }

    /// Whether black at the end of its colours may be no thread at all.
    pub(in crate::embroidery) fn pads_colours(self) -> bool {
        matches!(self.row().records, Some((Colours::PaddedRgb, _)))
    }

    /// The palette that its files choose their colours from.
    pub(in crate::embroidery) fn palette(self) -> Option<&'static Palette> {
        let (Colours::Indexed(palette), _) = self.row().records? else { return None };
        Some(palette)
    }

    /// Whether a file that is written with `options` has only the colours of a palette.
    pub(crate) fn writes_palette(self, options: &Options) -> bool {
        self.palette().is_some() && (self, options.pes_version) != (Self::Pes, PesVersion::V6)
    }

    /// Whether some of its files leave it to the machine where to cut the thread.
    pub(crate) fn may_lack_trims(self) -> bool {
        matches!(self.row().records, Some((_, Cuts::Partly | Cuts::Seldom)))
    }

    /// Whether most of them do.
    pub(in crate::embroidery) fn seldom_has_trims(self) -> bool {
        matches!(self.row().records, Some((_, Cuts::Seldom)))
    }

    fn has_signature(self) -> bool {
        matches!(self.row().read, Some((Test::Signature(_), _)))
    }

    /// Whether `file` passes its test.
    fn fits(self, file: &[u8]) -> bool {
        self.row().read.is_some_and(|(Test::Signature(test) | Test::Shape(test), _)| test(file))
    }

    fn row(self) -> &'static Row {
        TABLE.iter().find(|row| row.format == self).expect("each format has a row")
    }
}

/// The format that a file starts as, if it is one with a signature.
pub fn by_signature(head: &[u8]) -> Option<Format> {
    let signed = |row: &&Row| matches!(row.read, Some((Test::Signature(test), _)) if test(head));
    TABLE.iter().find(signed).map(|row| row.format)
}

pub fn reader_of(file: &[u8], options: &Options) -> Result<(Format, Reader), Error> {
    if let Some((_, what)) = FOREIGN.iter().find(|(signature, _)| file.starts_with(signature)) {
        return Err(Error::Foreign(what));
    }
    if let Some(what) = unread::by_content(file) {
        return Err(Error::Unread(what));
    }
    let signed = by_signature(file);
    let format = match options.from {
        // DST needs no signature, as its records show whether they are its own.
        Some(from) if signed != Some(from) && from != Format::Dst && from.has_signature() => {
            return Err(Error::WrongFormat(from));
        }
        Some(from) if signed.is_some_and(|signed| signed != from) && !from.fits(file) => {
            return Err(Error::WrongFormat(from));
        }
        Some(from) => from,
        None => signed.or_else(|| guess(file, options.suffix)).ok_or(Error::Unrecognised)?,
    };
    let (_, read) = format.row().read.ok_or(Error::WrongFormat(format))?;
    Ok((format, read))
}

/// The format of a file without a signature. That of its suffix is tried first.
fn guess(file: &[u8], suffix: Option<Format>) -> Option<Format> {
    if suffix == Some(Format::Exp) && exp::is_plain(file) {
        return suffix;
    }
    suffix.into_iter().chain(Format::all()).find(|format| format.fits(file))
}

pub fn writer_of(format: Format) -> Result<Writer, Error> {
    format.row().write.ok_or(Error::ReadOnly(format))
}
