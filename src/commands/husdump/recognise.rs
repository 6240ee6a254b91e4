//! What the names of files and folders say about them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::unsupported::advice_for_suffix;
use crate::embroidery::{self, Error, Format};

/// The files that hold a design's colours, in the order in which they are looked for.
const COLOUR_SUFFIXES: [&str; 6] = ["edr", "EDR", "Edr", "inf", "INF", "Inf"];
/// Words that shops put beside a format's name in the name of its folder.
#[rustfmt::skip]
const FILLERS: [&str; 25] = [
    "file", "files", "format", "formats", "version", "design", "designs", "embroidery", "machine",
    "and", "for", "brother", "babylock", "baby", "lock", "janome", "elna", "husqvarna", "viking",
    "pfaff", "bernina", "melco", "singer", "tajima", "kenmore",
];

/// The format that `path` claims by its suffix.
pub fn claimed_format(path: &Path) -> Option<Format> {
    Format::of_suffix(path.extension()?.as_bytes())
}

/// What to say of `path`, if its suffix is that of a design which cannot be read.
pub fn unread_format(path: &Path) -> Option<&'static str> {
    advice_for_suffix(path.extension()?.as_bytes())
}

pub fn is_design(path: &Path) -> bool {
    claimed_format(path).is_some_and(Format::is_readable)
}

pub fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("zip"))
}

pub fn is_colour_file(path: &Path) -> bool {
    matches!(claimed_format(path), Some(Format::Edr | Format::Inf))
}

/// Whether `name` is a trash folder, or one of the AppleDouble files that macOS leaves beside
/// others.
pub fn is_system_junk(name: &OsStr) -> bool {
    name == "__MACOSX"
        || name.as_bytes().starts_with(b"._")
        || name.as_bytes().starts_with(b".Trash")
        || ["$RECYCLE.BIN", "RECYCLER"].iter().any(|bin| name.eq_ignore_ascii_case(bin))
}

/// Whether `path` is a CSV file of something else, such as a shop's list of threads.
/// `head` gives up to as many of its first bytes as it is asked for.
pub fn is_other_table(path: &Path, head: impl FnOnce(u64) -> Option<Vec<u8>>) -> bool {
    claimed_format(path) == Some(Format::Csv)
        && head(1 << 16)
            .is_some_and(|head| matches!(embroidery::read(&head), Err(Error::Unrecognised)))
}

/// Whether `design` may be a file without colours, going by its suffix.
pub fn lacks_colours(design: &Path) -> bool {
    claimed_format(design).is_none_or(Format::lacks_colours)
}

/// The EDR or INF file beside `design`.
pub fn colours_beside(design: &Path) -> Option<PathBuf> {
    COLOUR_SUFFIXES.iter().map(|suffix| design.with_extension(suffix)).find(|path| path.is_file())
}

/// `path` without its suffix, in lower case.
pub fn folded_stem(path: &Path) -> String {
    path.with_extension("").to_string_lossy().to_lowercase()
}

/// The words of a name, in lower case.
pub fn words(name: &OsStr) -> Vec<String> {
    let name = name.to_string_lossy().to_lowercase();
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(Into::into).collect()
}

fn names_a_format(word: &str) -> bool {
    Format::of_suffix(word.as_bytes()).is_some_and(Format::is_readable)
}

fn is_filler(word: &str) -> bool {
    let is_version = word.strip_prefix('v').is_some_and(|number| number.parse::<u8>().is_ok());
    is_version || FILLERS.contains(&word)
}

/// Whether `word` says only which format the files in a folder have.
pub fn is_about_format(word: &str) -> bool {
    names_a_format(word) || is_filler(word) || advice_for_suffix(word.as_bytes()).is_some()
}

/// `folder` without the parts that are named for a format, such as `PES` or `Janome (JEF) files`.
pub fn without_format_folders(folder: &Path) -> PathBuf {
    let is_kept = |part: &&OsStr| {
        let words = words(part);
        !(words.iter().any(|word| names_a_format(word))
            && words.iter().all(|word| is_about_format(word)))
    };
    folder.iter().filter(is_kept).collect()
}

#[test]
fn only_folders_that_are_named_for_a_format_drop_out() {
    let path = "Sew Cute/PES/Art/Brother (.pes) files/4x4/PES v6/jef+/Files/DST-EXP/5x7 PES";
    assert_eq!(without_format_folders(path.as_ref()), Path::new("Sew Cute/Art/4x4/Files/5x7 PES"));
}
