//! The command line.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::code_page::CodePage;
use super::machine::{BRANDS, Machine};
use crate::cli::Common;
use crate::embroidery::{Format, Mirror, PesVersion, Stream, Trims, Turn};

const STREAMS: [(&str, Stream); 3] =
    [("attr", Stream::Attribute), ("x", Stream::X), ("y", Stream::Y)];
const TURNS: [(&str, Turn); 3] =
    [("90", Turn::Quarter), ("180", Turn::Half), ("270", Turn::ThreeQuarters)];
const MIRRORS: [(&str, Mirror); 2] =
    [("horizontal", Mirror::Horizontal), ("vertical", Mirror::Vertical)];
const PES_VERSIONS: [(&str, PesVersion); 2] = [("1", PesVersion::V1), ("6", PesVersion::V6)];
/// Hoops are sold by rounded inches. This pairs each nominal size with its real sewing field, both
/// in 0.1 mm.
const INCH_HOOPS: [([u32; 2], [u32; 2]); 5] = [
    ([4 * INCH, 4 * INCH], [1000, 1000]),
    ([5 * INCH, 7 * INCH], [1300, 1800]),
    ([6 * INCH, 10 * INCH], [1600, 2600]),
    ([8 * INCH, 8 * INCH], [2000, 2000]),
    ([8 * INCH, 12 * INCH], [2000, 3000]),
];
const INCH: u32 = 254;

/// The flags that mean nothing for a bare stream.
#[rustfmt::skip]
const DESIGN_FLAGS: [&str; 21] = [
    "machine", "best", "to", "from", "recursive", "zip_encoding", "output_dir", "hoop", "centre",
    "rotate", "mirror", "scale", "shrink", "min_stitch", "colour", "palette", "pes_version", "trims",
    "trim_jumps", "size", "stream",
];

const EXAMPLES: &str = "\
Examples:
  husdump Downloads --machine janome --hoop 140x200 --output-dir usb
                                        what you bought, ready to sew
  husdump old.hus -o new.pes            an old design on a new machine
  husdump -r designs -o catalogue.html  see what you have
  husdump --to info *.pes               size, counts and threads of each";

#[derive(Parser)]
#[command(about = about(), after_help = EXAMPLES)]
#[command(mut_arg("files", |flag| flag.help("A design, or a ZIP file of designs; none or - is standard input")))]
#[command(mut_arg("encode", |flag| flag.help("Write HUS, unless --to or -o names a format")))]
#[command(mut_arg("decode", |flag| flag.help("Write text, unless --to or -o names a format (the default)")))]
#[command(mut_arg("threads", |flag| flag.help("Convert N designs at once [default: all cores, up to 8]")))]
pub struct Arguments {
    /// Prepare designs for this brand: implies its format, -r, --best, centring and trims
    #[arg(long, value_name = "BRAND", ignore_case = true, conflicts_with_all = ["to", "stream"], value_parser = one_of(BRANDS))]
    pub machine: Option<Machine>,

    /// Make one result for each design, from the best of its copies
    #[arg(long)]
    pub best: bool,

    /// What to write [default: by the suffix of -o, or else text]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = one_of(named(Format::is_writable)))]
    pub to: Option<Format>,

    /// Read each design as this format [default: by its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = one_of(named(Format::is_readable)))]
    pub from: Option<Format>,

    /// Take the designs in folders too
    #[arg(short, long)]
    pub recursive: bool,

    /// The code page of the names in old ZIP files, such as CP932
    #[arg(long, value_name = "NAME", value_parser = CodePage::parse)]
    pub zip_encoding: Option<CodePage>,

    /// Write a file for each design under DIR, in the same subfolders
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    pub output_dir: Option<PathBuf>,

    /// Centre the design in this hoop, or refuse it: 140x200 in mm, or 4x4in
    #[arg(long, value_name = "WxH", value_parser = parse_hoop)]
    pub hoop: Option<[u32; 2]>,

    /// Put the middle of the stitches at 0,0
    #[arg(long, alias = "center")]
    pub centre: bool,

    /// Turn the design clockwise
    #[arg(long, value_name = "DEGREES", value_parser = one_of(TURNS))]
    pub rotate: Option<Turn>,

    /// Swap left and right, or top and bottom
    #[arg(long, value_name = "WAY", ignore_case = true, value_parser = one_of(MIRRORS))]
    pub mirror: Option<Mirror>,

    /// Resize the design, keeping its stitch count; 80 to 120 sews well
    #[arg(long, value_name = "PERCENT", value_parser = parse_scale)]
    pub scale: Option<f64>,

    /// Scale down a design that is too large for the hoop, by 10% at most
    #[arg(long, requires = "hoop")]
    pub shrink: bool,

    /// Drop stitches that are shorter than this
    #[arg(long, value_name = "MM", value_parser = parse_min_stitch)]
    pub min_stitch: Option<f64>,

    /// Change thread N, from 1; may be repeated
    #[arg(long, alias = "color", value_name = "N=#RRGGBB", value_parser = parse_colour)]
    pub colour: Vec<(usize, [u8; 3])>,

    /// Give each thread the nearest in this GIMP palette, CSV sheet, EDR or INF file
    #[arg(long, value_name = "FILE")]
    pub palette: Option<PathBuf>,

    /// The oldest machines take 1; 6 keeps exact colours and the name [default: 1]
    #[arg(long, value_name = "N", value_parser = one_of(PES_VERSIONS))]
    pub pes_version: Option<PesVersion>,

    /// Keep the design's trims (the default), drop them, or also cut before travel of MM or more
    #[arg(long, value_name = "keep|none|MM", value_parser = parse_trims)]
    pub trims: Option<Trims>,

    /// How many DST jumps in a row cut the thread [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..).try_map(NonZero::try_from))]
    pub trim_jumps: Option<NonZero<u8>>,

    /// The longer side of a picture, up to 8192 [default: 800; in HTML 600, or 360 on a card]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(1..=8192))]
    pub size: Option<u32>,

    /// Write one decompressed HUS stream, raw
    #[arg(long, value_name = "NAME", conflicts_with_all = ["to", "size", "output_dir"], value_parser = one_of(STREAMS))]
    pub stream: Option<Stream>,

    /// Compress any bytes as one bare HUS stream with -e, or expand one with -d
    #[arg(long, conflicts_with_all = DESIGN_FLAGS)]
    pub raw: bool,

    #[command(flatten)]
    pub common: Common,
}

impl Arguments {
    pub fn takes_folders(&self) -> bool {
        self.recursive || self.machine.is_some()
    }
}

fn about() -> String {
    let names: Vec<_> = Format::all().filter(|it| it.is_readable()).map(Format::name).collect();
    format!("Show and convert embroidery designs: {}", names.join(", "))
}

fn named(is_wanted: fn(Format) -> bool) -> impl Iterator<Item = (&'static str, Format)> {
    Format::all().filter(move |&it| is_wanted(it)).map(|format| (format.suffixes()[0], format))
}

fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices = Vec::from_iter(choices);
    PossibleValuesParser::new(choices.iter().map(|(name, _)| name)).map(move |chosen| {
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&chosen));
        found.expect("clap checked it").1
    })
}

/// A width and a height in 0.1 mm. A unit after the height is the width's too, unless it has one.
fn parse_hoop(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str, tenths_by_default: f64| {
        let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let tenths = match &text[end..] {
            "" => tenths_by_default,
            "mm" => 10.0,
            "cm" => 100.0,
            "in" | "inch" | "inches" | "\"" => INCH.into(),
            _ => return None,
        };
        // Round down, so that a design stays inside the hoop. The small addition keeps
        // floating-point error from turning 0.7 × 10 into 6.
        let length = (text[..end].parse::<f64>().ok()? * tenths + 1e-6) as u32;
        (length > 0).then_some((length, tenths))
    };
    let text = text.to_lowercase().replace(' ', "").replace(',', ".");
    let size = text.split_once(['x', '×']).and_then(|(width, height)| {
        let (height, unit) = side(height, 10.0)?;
        let (width, width_unit) = side(width, unit)?;
        let in_inches = [width_unit, unit] == [INCH.into(); 2];
        Some(if in_inches { sewing_field([width, height]) } else { [width, height] })
    });
    size.ok_or("expected a width and a height, such as 140x200 in mm, or 4x4in")
}

/// What a hoop sews that is sold as this size in inches.
fn sewing_field([width, height]: [u32; 2]) -> [u32; 2] {
    let mut either_way = INCH_HOOPS
        .iter()
        .flat_map(|&(sold, real)| [(sold, real), ([sold[1], sold[0]], [real[1], real[0]])]);
    either_way.find(|&(sold, _)| sold == [width, height]).map_or([width, height], |it| it.1)
}

fn parse_trims(text: &str) -> Result<Trims, &'static str> {
    match (&*text.to_lowercase(), number(text, "mm")) {
        ("keep", _) => Ok(Trims::Keep),
        ("none", _) => Ok(Trims::Remove),
        (_, Some(mm @ 0.0..=1e6)) => Ok(Trims::Add((mm * 10.0).round() as u32)),
        _ => Err("expected keep, none, or a length in mm, such as 2"),
    }
}

/// A factor such as 1.1 is refused, and not taken for a percentage.
fn parse_scale(text: &str) -> Result<f64, &'static str> {
    let percent = number(text, "%").filter(|percent| (10.0..=1000.0).contains(percent));
    percent.ok_or("expected a percentage from 10 to 1000, such as 95")
}

/// A length in 0.1 mm.
fn parse_min_stitch(text: &str) -> Result<f64, &'static str> {
    let mm = number(text, "mm").filter(|mm| (0.0..=1e6).contains(mm));
    // Rounding keeps a stitch of just that length from counting as shorter.
    mm.map(|mm| (mm * 1e4).round() / 1e3).ok_or("expected a length in mm, such as 0.3")
}

/// A thread's index, from 0, and its colour.
fn parse_colour(text: &str) -> Result<(usize, [u8; 3]), &'static str> {
    let parsed = text.split_once('=').and_then(|(number, colour)| {
        let digits = colour.trim().trim_start_matches('#');
        let is_colour = digits.len() == 6 && digits.bytes().all(|it| it.is_ascii_hexdigit());
        let [_, rgb @ ..] =
            u32::from_str_radix(digits, 16).ok().filter(|_| is_colour)?.to_be_bytes();
        Some((number.trim().parse::<usize>().ok()?.checked_sub(1)?, rgb))
    });
    parsed.ok_or("expected a thread's number, from 1, and a colour, such as 2=#ff8000")
}

/// A number with a decimal point or comma, which its `unit` may follow.
fn number(text: &str, unit: &str) -> Option<f64> {
    text.to_lowercase().replace(',', ".").trim().trim_end_matches(unit).trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::parse_hoop;

    #[test]
    fn hoops_are_read_as_people_write_them() {
        for text in ["127x177.8", "127 X 177,8 mm", "12.7×17.78cm", "127mmx7in"] {
            assert_eq!(parse_hoop(text), Ok([1270, 1778]), "{text}");
        }
        let inches = [
            ("4x4in", [1000, 1000]),
            ("5\"x7\"", [1300, 1800]),
            ("7 x 5 inches", [1800, 1300]),
            ("10x6in", [2600, 1600]),
            ("8x8in", [2000, 2000]),
            ("8x12in", [2000, 3000]),
            ("4x7in", [1016, 1778]),
        ];
        for (text, size) in inches {
            assert_eq!(parse_hoop(text), Ok(size), "{text}");
        }
        for text in ["", "100", "x", "0x10", "-1x5", "1x2x3", "4x4ft", "1e3x5", "1.2.3x4"] {
            assert!(parse_hoop(text).is_err(), "{text}");
        }
    }
}
