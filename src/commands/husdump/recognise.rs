//! What the names of files and folders say about them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::unsupported::advice_for_suffix;
use crate::embroidery::{self, Error, Format};

/// The files that hold a design's colours, in the order in which they are looked for.
const COLOUR_SUFFIXES: [&str; 6] = ["edr", "EDR", "Edr", "inf", "INF", "Inf"];
/// The suffixes of archives that are not opened.
const OTHER_ARCHIVES: [&str; 14] = [
    "7z", "arj", "bz2", "cab", "gz", "lha", "lzh", "rar", "sit", "sitx", "tar", "tgz", "xz", "zipx",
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

pub fn is_other_archive(path: &Path) -> bool {
    let suffix = path.extension().unwrap_or_default();
    OTHER_ARCHIVES.iter().any(|known| suffix.eq_ignore_ascii_case(known))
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
