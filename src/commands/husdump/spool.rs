//! One temporary file that holds inflated archives, so that none is inflated again and again.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use std::rc::Rc;

/// The file has no name, and is made when it is first needed.
#[derive(Default)]
pub struct Spool(Option<Rc<File>>);

/// A part of the spool, with a position of its own.
#[derive(Clone)]
pub struct Spooled {
    file: Rc<File>,
    start: u64,
    len: u64,
    position: u64,
}

impl Spool {
    pub fn add(&mut self, bytes: &[u8]) -> io::Result<Spooled> {
        let file = match &self.0 {
            Some(file) => Rc::clone(file),
            None => Rc::clone(self.0.insert(tempfile::tempfile()?.into())),
        };
        let start = (&*file).stream_position()?;
        (&*file).write_all(bytes)?;
        Ok(Spooled { file, start, len: bytes.len() as u64, position: 0 })
    }
}

impl Read for Spooled {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let position = self.position.min(self.len);
        let wanted = (self.len - position).min(buffer.len() as u64) as usize;
        let count = self.file.read_at(&mut buffer[..wanted], self.start + position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Spooled {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.len.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
