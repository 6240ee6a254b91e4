//! Moves finished files over their targets. Either all are replaced, or none is.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::{Access, CWD, RenameFlags};
use rustix::io::Errno;
use tempfile::SpooledTempFile;

use super::access::{self, PRIVATE, Permissions};
use super::paths::{folder_of, if_found, names_a_folder};
use super::system;
use super::temporary::{self, Temporary};

/// The old contents of a file that is overwritten are held in memory up to this size.
const BACKUP_MEMORY: usize = 1 << 20;

/// A temporary file, and the target that it is to replace.
pub(super) struct Replacement {
    temporary: Temporary,
    target: PathBuf,
    method: Method,
}

/// How the temporary file takes the target's place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Rename,
    /// Copies into the target, because a new file could not get its owner, permissions or place.
    Overwrite,
    /// Replaces the directory entry without following it, and only if `replaces` is set.
    RenameOnly {
        replaces: bool,
    },
}

/// How to get back what was at the target.
enum Undo {
    Remove,
    Swap,
    Refill(SpooledTempFile),
    Impossible,
}

impl Replacement {
    /// Begins a file that does not exist yet.
    pub(super) fn of_new_file(
        target: PathBuf,
        permissions: Permissions,
    ) -> io::Result<(File, Self)> {
        if names_a_folder(&target) {
            return Err(Errno::ISDIR.into());
        }
        let (mut file, mut temporary) = Temporary::create(folder_of(&target), permissions.mode())?;
        if !permissions.covers(&file)? {
            // Start again, since changing the mode would not lock out anyone who has already opened
            // it.
            (file, temporary) = Temporary::create(folder_of(&target), PRIVATE)?;
        }
        Ok((file, Self { temporary, target, method: Method::Rename }))
    }

    /// Begins a private file that inherits nothing from an existing one, and follows no link there.
    pub(super) fn of_name(target: PathBuf, replaces: bool) -> io::Result<(File, Self)> {
        let (file, temporary) = Temporary::create(folder_of(&target), PRIVATE)?;
        Ok((file, Self { temporary, target, method: Method::RenameOnly { replaces } }))
    }

    /// Begins a file that will replace the file `old`.
    pub(super) fn of_file(target: PathBuf, old: &Metadata) -> io::Result<(File, Self)> {
        let (file, temporary) = match Temporary::create(folder_of(&target), PRIVATE) {
            Ok(beside) => beside,
            Err(error) if is_writable(&target) => {
                let elsewhere = Temporary::create(&std::env::temp_dir(), PRIVATE);
                let (file, temporary) = elsewhere.map_err(|_| error)?;
                return Ok((file, Self { temporary, target, method: Method::Overwrite }));
            }
            Err(error) => return Err(error),
        };
        let is_alike = access::copy(&target, old, &file)?;
        let in_place = !is_alike && is_writable(&target);
        if !is_alike && !in_place {
            access::copy_common_rights(&target, old, &file);
        }
        let method = if in_place { Method::Overwrite } else { Method::Rename };
        Ok((file, Self { temporary, target, method }))
    }

    /// Puts each closed file in place. An error comes with the index of the one that failed.
    pub(super) fn install_all(all: &[&Self]) -> Result<(), (usize, io::Error)> {
        temporary::uninterrupted(|| {
            let mut done = Vec::with_capacity(all.len());
            let is_vacant = |index: usize| index > 0 && !all[index].target.exists();
            let was_vacant = Vec::from_iter((0..all.len()).map(is_vacant));
            for (index, replacement) in all.iter().enumerate() {
                // Two targets may turn out to be one file, if the file system treats their names as
                // equal.
                let installed = if was_vacant[index] && !is_vacant(index) {
                    Err(io::Error::other("two outputs are the same file; choose another name"))
                } else {
                    replacement.install(index + 1 < all.len())
                };
                match installed {
                    Ok(undo) => done.push((replacement, undo)),
                    Err(error) => {
                        done.into_iter().for_each(|(earlier, undo)| earlier.revert(undo));
                        return Err((index, error));
                    }
                }
            }
            Ok(())
        })
    }

    fn install(&self, keeps_old: bool) -> io::Result<Undo> {
        match self.method {
            Method::Rename => {}
            Method::Overwrite => return self.overwrite(),
            Method::RenameOnly { replaces: true } => return self.rename(keeps_old),
            Method::RenameOnly { replaces: false } => {
                return rename_if_vacant(self.temporary.path(), &self.target)
                    .map(|()| Undo::Remove);
            }
        }
        // A mount point, or another user's file in a sticky folder, can only be written to.
        let is_pinned = |error: &io::Error| {
            matches!(Errno::from_io_error(error), Some(Errno::BUSY | Errno::PERM | Errno::ACCESS))
        };
        match self.rename(keeps_old) {
            Err(error) if is_pinned(&error) && is_writable(&self.target) => self.overwrite(),
            result => result,
        }
    }

    fn rename(&self, keeps_old: bool) -> io::Result<Undo> {
        let (new, target) = (self.temporary.path(), &self.target);
        if !keeps_old {
            return fs::rename(new, target).map(|()| Undo::Impossible);
        }
        match if_found(fs::symlink_metadata(target))? {
            None => fs::rename(new, target).map(|()| Undo::Remove),
            Some(old) if old.is_dir() => Err(Errno::ISDIR.into()),
            Some(_) => swap(new, target).map(|()| Undo::Swap),
        }
    }

    fn overwrite(&self) -> io::Result<Undo> {
        let _ = fs::set_permissions(self.temporary.path(), fs::Permissions::from_mode(PRIVATE));
        let new = File::open(self.temporary.path())?;
        let undo = match File::open(&self.target) {
            Ok(mut old) => {
                let mut backup = SpooledTempFile::new(BACKUP_MEMORY);
                io::copy(&mut old, &mut backup)?;
                backup.rewind()?;
                Undo::Refill(backup)
            }
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Undo::Impossible,
            Err(error) => return Err(error),
        };
        match fill(&self.target, new) {
            Ok(()) => Ok(undo),
            Err(error) => {
                self.revert(undo);
                Err(error)
            }
        }
    }

    /// Undoes a replacement. Errors are ignored, so that the original failure is the one reported.
    fn revert(&self, undo: Undo) {
        let _ = match undo {
            Undo::Remove => fs::remove_file(&self.target),
            Undo::Swap => fs::rename(self.temporary.path(), &self.target),
            Undo::Refill(old) => fill(&self.target, old),
            Undo::Impossible => Ok(()),
        };
    }
}

fn is_writable(path: &Path) -> bool {
    rustix::fs::access(path, Access::WRITE_OK).is_ok()
}

/// Overwrites `target`. It is truncated last, so its old contents still fit if the disk fills up.
fn fill(target: &Path, mut contents: impl Read) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let len = io::copy(&mut contents, &mut file)?;
    file.set_len(len)?;
    system::close(file)
}

/// Renames, and leaves alone a file that has appeared at `target` in the meantime.
fn rename_if_vacant(new: &Path, target: &Path) -> io::Result<()> {
    match rustix::fs::renameat_with(CWD, new, CWD, target, RenameFlags::NOREPLACE) {
        Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP) => match target.symlink_metadata() {
            Ok(_) => Err(Errno::EXIST.into()),
            Err(_) => fs::rename(new, target),
        },
        result => Ok(result?),
    }
}

/// Exchanges two files' names, in one step where the file system can.
fn swap(new: &Path, target: &Path) -> io::Result<()> {
    match rustix::fs::renameat_with(CWD, new, CWD, target, RenameFlags::EXCHANGE) {
        Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP) => swap_in_steps(new, target),
        result => Ok(result?),
    }
}

fn swap_in_steps(new: &Path, target: &Path) -> io::Result<()> {
    let aside = new.with_extension("old");
    fs::rename(target, &aside)?;
    let moved = fs::rename(new, target);
    fs::rename(&aside, if moved.is_ok() { new } else { target })?;
    moved
}

#[test]
fn a_swap_in_steps_is_whole_or_undone() {
    let folder = tempfile::tempdir().unwrap();
    let [new, target, missing] = [".new", "target", ".missing"].map(|it| folder.path().join(it));
    fs::write(&new, "new").and_then(|()| fs::write(&target, "old")).unwrap();
    swap_in_steps(&missing, &target).unwrap_err();
    swap_in_steps(&new, &target).unwrap();
    assert_eq!([new, target].map(|path| fs::read(path).unwrap()), [b"old", b"new"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}
