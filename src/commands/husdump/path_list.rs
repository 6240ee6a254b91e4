//! A compact list of the paths that were found in a folder or an archive.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// Paths, packed into one buffer. They are all that is kept of a collection, so each takes little
/// more than its length.
#[derive(Default)]
pub struct PathList {
    /// The paths, each followed by a NUL.
    bytes: Vec<u8>,
    starts: Vec<usize>,
}

impl PathList {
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
