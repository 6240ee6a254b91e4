//! What a path on the command line leads to.

use std::fs::{self, Metadata};
use std::io;
use std::os::fd::RawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use rustix::io::Errno;

use super::inherited;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// Whether `path` is `-`.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What a path leads to once its symbolic links are followed.
pub(super) enum Place {
    /// `-`, or `/dev/fd/N` by any name.
    Descriptor(RawFd),
    /// A device, a FIFO or another process's open file, which has no name to replace.
    Special,
    File(PathBuf, Box<Metadata>),
    Vacant(PathBuf),
}

impl Place {
    /// `standard` is the descriptor that `-` stands for.
    pub(super) fn of(path: &Path, standard: RawFd) -> io::Result<Self> {
        if is_standard(path) {
            return Ok(Self::Descriptor(standard));
        }
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if let Some(descriptor) = own_descriptor(&path) {
                return Ok(Self::Descriptor(descriptor));
            }
            let Some(found) = if_found(fs::symlink_metadata(&path))? else {
                return Ok(Self::Vacant(path));
            };
            if found.is_file() {
                return Ok(Self::File(path, found.into()));
            }
            if !found.is_symlink() || is_in_proc(folder_of(&path)) {
                return Ok(Self::Special);
            }
            // The system may forbid following the link, as it does for another user's link in /tmp.
            if_found(fs::metadata(&path))?;
            path = folder_of(&path).join(path.read_link()?);
        }
        Err(Errno::LOOP.into())
    }
}

/// What is at `path`, where `-` stands for the descriptor `standard`.
pub(super) fn metadata(path: &Path, standard: RawFd) -> io::Result<Metadata> {
    match Place::of(path, standard)? {
        Place::Descriptor(descriptor) => inherited::duplicate(descriptor)?.metadata(),
        Place::File(_, found) => Ok(*found),
        Place::Special => fs::metadata(path),
        Place::Vacant(_) => Err(Errno::NOENT.into()),
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The absolute path, free of links, that `folder` will have once it and those above it are made.
pub(super) fn resolve(folder: &Path) -> PathBuf {
    fn follow(path: &Path, links_left: &mut usize) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| match path.components().next_back() {
            Some(Component::ParentDir) => folder_of(&follow(folder_of(path), links_left)).into(),
            Some(Component::Normal(name)) => {
                let parent = follow(folder_of(path), links_left);
                // A link that dangles now may lead to a folder that is made later.
                match parent.join(name).read_link() {
                    Ok(link) if *links_left > 0 => {
                        *links_left -= 1;
                        follow(&parent.join(link), links_left)
                    }
                    _ => parent.join(name),
                }
            }
            // What lies above the current folder may be unsearchable.
            _ => std::path::absolute(path).unwrap_or_else(|_| path.into()),
        })
    }
    follow(folder, &mut { MAX_LINKS })
}

/// Whether only a folder can have this name.
pub(super) fn names_a_folder(path: &Path) -> bool {
    let last = path.as_os_str().as_bytes().rsplit(|&byte| byte == b'/').next();
    matches!(last, Some(b"" | b"." | b".."))
}

pub(super) fn if_found<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

fn own_descriptor(path: &Path) -> Option<RawFd> {
    let descriptor = path.file_name()?.to_str()?.parse().ok()?;
    let folder = folder_of(path).canonicalize().ok()?;
    // Each thread has its own folder in /proc, which lists the same descriptors.
    let is_below_us = || fs::canonicalize("/proc/self").is_ok_and(|us| folder.starts_with(us));
    (folder == Path::new("/dev/fd") || folder.ends_with("fd") && is_below_us())
        .then_some(descriptor)
}

/// Whether `folder` is in /proc, where a link leads to an open file and its text is not a path to
/// follow.
#[cfg(target_os = "linux")]
fn is_in_proc(folder: &Path) -> bool {
    rustix::fs::statfs(folder).is_ok_and(|system| system.f_type == rustix::fs::PROC_SUPER_MAGIC)
}

#[cfg(not(target_os = "linux"))]
fn is_in_proc(_: &Path) -> bool {
    false
}
