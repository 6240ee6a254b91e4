//! Design formats that are recognised but not supported. They are refused by name, since reading
//! one as a similar format would give wrong stitches.

use super::fields::word_at;

/// The message for a machine's file that cannot be read.
macro_rules! machine {
    ($what:literal) => {
        concat!(
            "this is ",
            $what,
            ", which cannot be read; look for the design in another format, or export it as one"
        )
    };
}
pub(crate) use machine;

pub const VP4: &str = machine!("a Husqvarna Viking or Pfaff VP4 file");
pub const PHB: &str = machine!("a Brother PHB file");
pub const PHC: &str = machine!("a Brother PHC file");
pub const JPX: &str = machine!("a Janome JPX file");
/// These have the header of a DST file, and other records.
pub const LIKE_DST: &str = machine!("not DST but a DSB, DSZ, GT or KSM file");

/// What `file` is and what to do, if its first bytes show it to be in one of these formats.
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
