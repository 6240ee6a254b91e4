//! Access lists, which Linux keeps among a file's extended attributes.

#[cfg(not(target_os = "linux"))]
pub(super) use elsewhere::*;
#[cfg(target_os = "linux")]
pub(super) use linux::*;

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    use rustix::buffer::spare_capacity;
    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr, getxattr, listxattr};
    use rustix::io::Errno;

    const ACCESS_LIST: &[u8] = b"system.posix_acl_access";
    /// The system's limit on a value, and on the list of names.
    const MAX_LEN: usize = 64 << 10;

    /// The rights, as in `0o7`, of each entry of the file's access list but its owner's and others'.
    pub fn listed_rights(file: &File) -> Vec<u8> {
        rights(fetch(|value| fgetxattr(file, ACCESS_LIST, spare_capacity(value))))
    }

    /// As [`listed_rights`], for a file that need not be open.
    pub fn listed_rights_at(path: &Path) -> Vec<u8> {
        rights(fetch(|value| getxattr(path, ACCESS_LIST, spare_capacity(value))))
    }

    /// Removes the access list that `file` got from its folder.
    pub fn clear_access_list(file: &File) -> io::Result<()> {
        match fremovexattr(file, ACCESS_LIST) {
            Err(Errno::NODATA | Errno::NOTSUP) => Ok(()),
            result => Ok(result?),
        }
    }

    /// Gives `file` the access list of `old`, and if it can its label and its user's attributes.
    pub fn copy(old: &Path, file: &File) -> io::Result<()> {
        let names = match fetch(|names| listxattr(old, spare_capacity(names))) {
            Err(Errno::NOTSUP) => return Ok(()),
            names => names?,
        };
        let names = || names.split(|&byte| byte == 0);
        let copy = |name: &[u8]| {
            let value = fetch(|value| getxattr(old, name, spare_capacity(value)))?;
            fsetxattr(file, name, &value, XattrFlags::empty())
        };
        // These come first, since the access list may take away the right to set them.
        for name in names().filter(|it| it.starts_with(b"user.") || *it == b"security.selinux") {
            let _ = copy(name);
        }
        Ok(names()
            .filter(|it| [ACCESS_LIST, b"system.nfs4_acl"].contains(it))
            .try_for_each(copy)?)
    }

    /// Reads a value. A small buffer is tried first, because the kernel zeroes as many bytes as the
    /// buffer holds.
    fn fetch(read: impl Fn(&mut Vec<u8>) -> Result<usize, Errno>) -> Result<Vec<u8>, Errno> {
        let within = |room| {
            let mut bytes = Vec::with_capacity(room);
            read(&mut bytes).map(|_| bytes)
        };
        within(256)
            .or_else(|error| if error == Errno::RANGE { within(MAX_LEN) } else { Err(error) })
    }

    /// After four bytes of version, an entry has a 16-bit tag, 16 bits of rights and an id.
    fn rights(list: Result<Vec<u8>, Errno>) -> Vec<u8> {
        const OWNER: u8 = 0x01;
        const OTHERS: u8 = 0x20;
        let list = list.unwrap_or_default();
        let entries = list.get(4..).unwrap_or_default().chunks_exact(8);
        entries.filter(|entry| ![OWNER, OTHERS].contains(&entry[0])).map(|entry| entry[2]).collect()
    }
}

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn listed_rights(_: &File) -> Vec<u8> {
        Vec::new()
    }

    pub fn listed_rights_at(_: &Path) -> Vec<u8> {
        Vec::new()
    }

    pub fn clear_access_list(_: &File) -> io::Result<()> {
        Ok(())
    }

    pub fn copy(_: &Path, _: &File) -> io::Result<()> {
        Ok(())
    }
}
