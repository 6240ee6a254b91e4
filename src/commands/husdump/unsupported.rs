//! The suffixes of design formats that cannot be read, and the advice for each.

use crate::embroidery::unread::{JPX, PHB, PHC, VP4, machine};

macro_rules! editor {
    ($what:literal) => {
        concat!("this is ", $what, "; the editor must export it in a machine's format")
    };
}

pub const OTHER_ARCHIVE: &str = "only ZIP archives are opened; unpack this one first";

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
    (&["tap"], machine!("a Happy TAP file")),
    (&["sst"], machine!("a Sunstar SST file")),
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

/// What a file with this suffix is and what to do, if its format is unsupported. Case is ignored.
pub fn advice_for_suffix(suffix: &[u8]) -> Option<&'static str> {
    let matches = |known: &&str| suffix.eq_ignore_ascii_case(known.as_bytes());
    BY_SUFFIX.iter().find(|(suffixes, _)| suffixes.iter().any(matches)).map(|row| row.1)
}
