//! Design formats that are recognised but not supported. They are refused by name, since reading
//! one as a similar format would give wrong stitches.

use super::fields::word_at;

macro_rules! machine {
    ($what:literal) => {
        concat!(
            "this is ",
            $what,
            ", which cannot be read; look for the design in another format, or export it as one"
        )
    };
}

#[cfg(feature = "cli")]
macro_rules! editor {
    ($what:literal) => {
        concat!("this is ", $what, "; the editor must export it in a machine's format")
    };
}

const VP4: &str = machine!("a Husqvarna Viking or Pfaff VP4 file");
const PHB: &str = machine!("a Brother PHB file");
const PHC: &str = machine!("a Brother PHC file");
const JPX: &str = machine!("a Janome JPX file");
/// These have the header of a DST file, and other records.
pub const LIKE_DST: &str = machine!("not DST but a DSB, DSZ, GT or KSM file");

#[cfg(feature = "cli")]
const BY_SUFFIX: &[(&[&str], &str)] = &[
    (&["vp4"], VP4),
    (&["phb"], PHB),
    (&["phc"], PHC),
    (&["phx"], machine!("a Brother PHX file")),
    (&["pen"], machine!("a locked Brother PEN file")),
    (&["jpx"], JPX),
    (&["dsb"], machine!("a Barudan DSB file")),
    (&["u01"], machine!("a Barudan U01 file")),
    (&["dsz"], machine!("a ZSK DSZ file")),
    (&["zsk"], machine!("a ZSK file")),
    (&["gt"], machine!("a Gold Thread GT file")),
    (&["ksm"], machine!("a Pfaff KSM file")),
    (&["pcd", "pcq", "pcm"], machine!("a Pfaff PCD, PCQ or PCM file")),
    (&["csd"], machine!("a Singer CSD file")),
    (&["emd"], machine!("an Elna EMD file")),
    (&["tbf"], machine!("a Tajima TBF file")),
    (&["10o"], machine!("a Toyota 10O file")),
    (&["zhs"], machine!("a Zeng Hsing ZHS file")),
    (
        &["art", "art42", "art50", "art60", "art70", "art80"],
        editor!("an ART file of Bernina's editor"),
    ),
    (&["emb"], editor!("an EMB file of Wilcom's or Hatch's editor")),
    (&["ofm"], editor!("an OFM file of Melco's editor")),
    (&["cnd"], editor!("a CND file of Melco's editor")),
    (&["jan"], editor!("a JAN file of Janome's editor")),
    (&["pxf", "pof"], editor!("a PXF or POF file of Pulse's editor")),
    (&["ngs"], editor!("an NGS file of Wings' editor")),
    (&["be"], editor!("a BE file of Embrilliance's editor")),
];

/// What a file with this suffix, in any case, is and what to do, if it is a design that is not read.
#[cfg(feature = "cli")]
pub fn unread_format(suffix: &[u8]) -> Option<&'static str> {
    let matches = |known: &&str| suffix.eq_ignore_ascii_case(known.as_bytes());
    BY_SUFFIX.iter().find(|(suffixes, _)| suffixes.iter().any(matches)).map(|row| row.1)
}

/// The same for a file that its first bytes give away.
pub fn by_content(file: &[u8]) -> Option<&'static str> {
    let signatures = [(&b"%Vp4%"[..], VP4), (b"#PHB", PHB), (b"#PHC", PHC)];
    let signed = signatures.iter().find(|(signature, _)| file.starts_with(signature));
    signed.map(|row| row.1).or(is_jpx(file).then_some(JPX))
}

/// JPX opens as JEF does, but has eight zeros before the date.
fn is_jpx(file: &[u8]) -> bool {
    matches!(word_at(file, 4), Some(..256))
        && file.get(8..16) == Some(&[0; 8])
        && file.get(16..24).is_some_and(|date| date.iter().all(u8::is_ascii_digit))
}
