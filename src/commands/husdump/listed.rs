//! The designs that were found in a folder or an archive.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::job::claimed_format;
use crate::embroidery::{self, Error, Format};

/// Paths end to end. They are all that is kept of a collection, so each costs little but its bytes.
#[derive(Default)]
pub struct Listed {
    /// Each path, and a zero.
    bytes: Vec<u8>,
    starts: Vec<usize>,
}

impl Listed {
    pub fn push(&mut self, path: &Path) {
        self.starts.push(self.bytes.len());
        self.bytes.extend(path.as_os_str().as_bytes());
        self.bytes.push(0);
    }

    pub fn sort(&mut self) {
        self.starts.sort_unstable_by_key(|&start| path_at(&self.bytes, start));
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    pub fn get(&self, index: usize) -> &Path {
        path_at(&self.bytes, self.starts[index])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Path> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}

fn path_at(bytes: &[u8], start: usize) -> &Path {
    let len = memchr::memchr(0, &bytes[start..]).expect("a zero follows each path");
    OsStr::from_bytes(&bytes[start..][..len]).as_ref()
}

/// Whether `path` is one of the shadows that macOS leaves beside files, under the same suffixes.
pub fn is_shadow(path: &Path) -> bool {
    path.iter().any(|part| part == "__MACOSX" || part.as_bytes().starts_with(b"._"))
}

pub fn is_design(path: &Path) -> bool {
    claimed_format(path).is_some_and(Format::is_readable) && !is_shadow(path)
}

/// Whether `path` is a CSV file of something else, such as a shop's list of threads.
/// `head` gives up to as many of its first bytes as it is asked for.
pub fn is_other_table(path: &Path, head: impl FnOnce(u64) -> Option<Vec<u8>>) -> bool {
    claimed_format(path) == Some(Format::Csv)
        && head(1 << 16)
            .is_some_and(|head| matches!(embroidery::read(&head), Err(Error::Unrecognised)))
}

/// Whether `path` may hold designs that a search passes over.
pub fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("zip")) && !is_shadow(path)
}
