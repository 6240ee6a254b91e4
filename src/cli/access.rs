//! Who may read and write an output.

use std::fs::{self, DirBuilder, File, Metadata};
use std::io;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use super::attributes;

pub(super) const PRIVATE: u32 = 0o600;
const SET_USER_ID: u32 = 0o4000;

/// Who may read an input. A new file that is made from it gets no wider permissions.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Permissions {
    #[default]
    Everyone,
    Group(u32),
    Owner,
}

impl Permissions {
    /// `listed` are the rights in the input's access list.
    pub(super) fn of(input: &Metadata, listed: &[u8]) -> Self {
        // The mode of a pipe, a terminal or a here-document says nothing about the data.
        let is_stored = input.is_file() && input.nlink() > 0 || input.file_type().is_block_device();
        match input.mode() & 0o044 {
            _ if !is_stored => Self::Everyone,
            _ if listed.iter().any(|rights| rights & 0o4 == 0) => Self::Owner,
            0o044 => Self::Everyone,
            0o040 => Self::Group(input.gid()),
            _ => Self::Owner,
        }
    }

    /// The permissions that both allow.
    pub(super) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Everyone, narrower) | (narrower, Self::Everyone) => narrower,
            _ if self == other => self,
            _ => Self::Owner,
        }
    }

    /// The mode to create a file with, which the umask then narrows.
    pub(super) fn mode(self) -> u32 {
        match self {
            Self::Everyone => 0o666,
            Self::Group(_) => 0o660,
            Self::Owner => PRIVATE,
        }
    }

    /// Whether a file that was created with [`mode`](Self::mode) grants no more than these
    /// permissions.
    pub(super) fn covers(self, file: &File) -> io::Result<bool> {
        let Self::Group(group) = self else { return Ok(true) };
        Ok(file.metadata()?.gid() == group && attributes::listed_rights(file).is_empty())
    }
}

/// Gives the private `file` the group, access list and mode of `old`, and its owner if it can.
///
/// On returning `false`, it has left the file private.
pub(super) fn copy(path: &Path, old: &Metadata, file: &File) -> io::Result<bool> {
    // Only root may give a file away, and some file systems have no owners or modes.
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
    let new = file.metadata()?;
    let is_copied = new.gid() == old.gid()
        && attributes::clear_access_list(file).and_then(|()| attributes::copy(path, file)).is_ok();
    if is_copied {
        set_mode(file, if new.uid() == old.uid() { old.mode() } else { old.mode() & !SET_USER_ID });
    }
    Ok(is_copied)
}

/// The fallback for a failed [`copy`]. It grants group and others only the rights that all of them
/// had on `old`.
pub(super) fn copy_common_rights(path: &Path, old: &Metadata, file: &File) {
    if attributes::clear_access_list(file).is_ok() {
        set_mode(file, common_mode(old.mode(), &attributes::listed_rights_at(path)));
    }
}

/// Makes a folder that admits nobody whom the umask or one of the folders `sources` shuts out.
///
/// Its owner has all rights, since it has yet to be filled. A source that is no folder is ignored.
pub(super) fn create_folder(path: &Path, sources: impl Iterator<Item = PathBuf>) -> io::Result<()> {
    let (mut mode, mut group) = (0o777, None);
    for source in sources {
        let Some(found) = fs::metadata(&source).ok().filter(Metadata::is_dir) else { continue };
        let listed = attributes::listed_rights_at(&source);
        let is_plain = *group.get_or_insert(found.gid()) == found.gid() && listed.is_empty();
        mode &= if is_plain { found.mode() } else { common_mode(found.mode(), &listed) };
    }
    match DirBuilder::new().mode(mode | 0o700).create(path) {
        // Another run may be filling the same tree.
        Err(_) if path.is_dir() => return Ok(()),
        result => result?,
    }
    // Rights that set the group apart hold only for that group, and with no inherited access list.
    let common = common_mode(mode | 0o700, &[]);
    if mode | 0o700 != common {
        let folder = File::open(path)?;
        if !attributes::listed_rights(&folder).is_empty() || fchown(&folder, None, group).is_err() {
            set_mode(&folder, folder.metadata()?.mode() & (common | !0o777));
        }
    }
    Ok(())
}

/// Narrows `mode` so that group and others get only what both of them and all `listed` have.
fn common_mode(mode: u32, listed: &[u8]) -> u32 {
    let common = listed.iter().fold(mode >> 3 & mode & 0o7, |all, &one| all & u32::from(one));
    mode & 0o700 | common << 3 | common
}

fn set_mode(file: &File, mode: u32) {
    let _ = file.set_permissions(fs::Permissions::from_mode(mode));
}
