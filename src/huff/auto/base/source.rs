//! Where the bytes of a base come from.

use std::io::{self, Read, Seek, SeekFrom};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// Bytes that can be read at any position, from several threads at once.
pub trait ReadAt: Send + Sync + RefUnwindSafe {
    /// How many bytes there are.
    fn size(&self) -> io::Result<u64>;

    /// Fills all of `buffer` with the bytes from `offset` on, or fails.
    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;
}

#[cfg(unix)]
impl ReadAt for std::fs::File {
    /// A block device states no length, so the file is asked where it ends.
    fn size(&self) -> io::Result<u64> {
        io::Seek::seek(&mut &*self, io::SeekFrom::End(0))
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(self, buffer, offset)
    }
}

impl ReadAt for [u8] {
    fn size(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let rest = usize::try_from(offset).ok().and_then(|offset| self.get(offset..));
        rest.unwrap_or_default().read_exact(buffer)
    }
}

impl ReadAt for Vec<u8> {
    fn size(&self) -> io::Result<u64> {
        self[..].size()
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self[..].fill_at(buffer, offset)
    }
}

/// So that a base needs no copy of bytes that the caller goes on using.
///
/// ```
/// use std::sync::Arc;
/// use bitmill::huff::Base;
///
/// let bytes: Arc<[u8]> = Arc::from(*b"Hello");
/// assert_eq!(Base::new(bytes.clone())?, Base::new(bytes.to_vec())?);
/// # Ok::<(), std::io::Error>(())
/// ```
impl<T: ReadAt + ?Sized> ReadAt for Arc<T> {
    fn size(&self) -> io::Result<u64> {
        T::size(self)
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        T::fill_at(self, buffer, offset)
    }
}

/// Reads a source of `len` bytes as a file.
pub(super) struct Cursor {
    source: Arc<dyn ReadAt>,
    len: u64,
    position: u64,
}

impl Cursor {
    pub(super) fn new(source: &Arc<dyn ReadAt>, len: u64) -> Self {
        Self { source: source.clone(), len, position: 0 }
    }
}

impl Read for Cursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.len.saturating_sub(self.position).min(buffer.len() as u64);
        self.source.fill_at(&mut buffer[..count as usize], self.position)?;
        self.position += count;
        Ok(count as usize)
    }
}

impl Seek for Cursor {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.len.checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
