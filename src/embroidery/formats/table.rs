//! The one table of formats. Detection, names, suffixes and help all follow from it.

use super::{csv, dst, edr, exp, hus, inf, jef, pcs, pec, pes, sew, shv, unread, vp3, xxx};
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::Design;
use crate::embroidery::error::Error;
use crate::embroidery::format::Format;
use crate::embroidery::options::Options;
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

struct Row {
    format: Format,
    suffixes: &'static [&'static str],
    kind: Kind,
    read: Option<(Test, Reader)>,
    write: Option<Writer>,
}

/// A file gets the first format whose test it passes, so the more reliable tests come first.
#[rustfmt::skip]
static TABLE: &[Row] = {
    use {Format::*, Kind::*, Test::*};
    &[
        row(Hus,  &["hus"],         Binary,   Some((Signature(hus::is_hus), hus::read)),    Some(hus::write)),
        row(Vip,  &["vip"],         Binary,   Some((Signature(hus::is_vip), hus::read)),    Some(hus::write)),
        row(Dst,  &["dst"],         Binary,   Some((Signature(dst::recognise), dst::read)), Some(dst::write)),
        row(Pes,  &["pes"],         Binary,   Some((Signature(pes::recognise), pes::read)), Some(pes::write)),
        row(Pec,  &["pec"],         Binary,   Some((Signature(pec::recognise), pec::read)), Some(pec::write)),
        row(Vp3,  &["vp3"],         Binary,   Some((Signature(vp3::recognise), vp3::read)), Some(vp3::write)),
        row(Shv,  &["shv"],         Binary,   Some((Shape(shv::recognise), shv::read)),     None),
        row(Jef,  &["jef", "jef+"], Binary,   Some((Shape(jef::recognise), jef::read)),     Some(jef::write)),
        row(Pcs,  &["pcs"],         Binary,   Some((Shape(pcs::recognise), pcs::read)),     None),
        row(Xxx,  &["xxx"],         Binary,   Some((Shape(xxx::recognise), xxx::read)),     Some(xxx::write)),
        row(Sew,  &["sew"],         Binary,   Some((Shape(sew::recognise), sew::read)),     None),
        row(Exp,  &["exp"],         Binary,   Some((Shape(exp::recognise), exp::read)),     Some(exp::write)),
        row(Csv,  &["csv"],         Document, Some((Shape(csv::recognise), csv::read)),     Some(csv::write)),
        row(Edr,  &["edr"],         Binary,   None, Some(edr::write)),
        row(Inf,  &["inf"],         Binary,   None, Some(inf::write)),
        row(Png,  &["png"],         Binary,   None, Some(render::as_png)),
        row(Svg,  &["svg"],         Document, None, Some(render::as_svg)),
        row(Html, &["html", "htm"], Report,   None, Some(render::as_html)),
        row(Json, &["json"],        Report,   None, Some(render::as_json)),
        row(Info, &["info"],        Report,   None, Some(render::as_info)),
        row(Text, &["text"],        Report,   None, Some(render::as_text)),
    ]
};

/// The files that are most often taken for designs.
const FOREIGN: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a ZIP archive"),
    (b"PK\x05\x06", "a ZIP archive"),
    (b"Rar!", "a RAR archive"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a PNG picture"),
];

const fn row(
    format: Format,
    suffixes: &'static [&'static str],
    kind: Kind,
    read: Option<(Test, Reader)>,
    write: Option<Writer>,
) -> Row {
    Row { format, suffixes, kind, read, write }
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
