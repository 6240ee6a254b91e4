//! Decompression, from a buffer or from a file object.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::LazyLock;

use bitmill::{frame, huff};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::base::Base;
use crate::buffer::{Buffer, new_bytes};
use crate::error::{Error, from_frame, from_io};
use crate::signals;

fn unpacker(base: Option<&Base>) -> frame::Unpacker {
    /// Its clones share their decoders, so a call seldom has to build one.
    static SHARED: LazyLock<frame::Unpacker> = LazyLock::new(huff::unpacker);
    base.map_or_else(|| SHARED.clone(), |it| it.base.unpacker()).before_each_block(signals::poll)
}

/// The length that the block headers of `data` claim, unless it is over `max_size`.
fn measure(py: Python<'_>, data: &Buffer, max_size: Option<u64>) -> PyResult<u64> {
    let measure = || unpacker(None).decoded_len(Cursor::new(data.bytes()));
    // Walking the headers of a small input takes less time than getting the GIL back.
    let len = if data.bytes().len() < 4 << 20 { measure() } else { py.detach(measure) };
    match (len.map_err(from_frame)?, max_size) {
        (len, Some(limit)) if len > limit => {
            Err(Error::new_err(format!("the data has {len} bytes, over the max_size of {limit}")))
        }
        (len, _) => Ok(len),
    }
}

#[pyfunction]
pub fn decompress<'py>(
    py: Python<'py>,
    data: Buffer,
    base: Option<&Base>,
    max_size: Option<u64>,
    threads: usize,
) -> PyResult<Bound<'py, PyBytes>> {
    let (len, unpacker) = (measure(py, &data, max_size)?, unpacker(base).threads(threads));
    let bytes = new_bytes(py, len, |memory| {
        signals::detach(py, || unpacker.decode_into_uninit(data.bytes(), memory))?
            .map_err(from_frame)
    })?;
    bytes.ok_or_else(|| Error::new_err(format!("the data has {len} bytes, too many for memory")))
}

#[pyfunction]
pub fn decompress_into(
    py: Python<'_>,
    data: Buffer,
    mut out: Buffer,
    base: Option<&Base>,
    max_size: Option<u64>,
    threads: usize,
) -> PyResult<()> {
    let out = out.bytes_mut(base.into_iter().flat_map(Base::buffers).chain([&data]))?;
    let (len, room) = (measure(py, &data, max_size)?, out.len());
    if len != room as u64 {
        return Err(Error::new_err(format!("the data has {len} bytes, but out has {room}")));
    }
    let unpacker = unpacker(base).threads(threads);
    signals::detach(py, || unpacker.decode_into(data.bytes(), out))?.map(drop).map_err(from_frame)
}

/// A binary file object, and the method that reads it.
struct Input {
    file: Py<PyAny>,
    read: Py<PyAny>,
}

/// Calls into Python. The error's kind is never `Interrupted`, which the library would retry.
fn call<T>(method: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    Python::attach(method).map_err(io::Error::other)
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes: Option<PyBackedBytes> =
            call(|py| Ok(self.read.call1(py, (buffer.len(),))?.extract(py)?))?;
        let bytes = bytes.ok_or(io::ErrorKind::WouldBlock)?;
        let too_many = || io::Error::other("the file gave more bytes than were asked for");
        buffer.get_mut(..bytes.len()).ok_or_else(too_many)?.copy_from_slice(&bytes);
        Ok(bytes.len())
    }
}

impl Seek for Input {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let arguments: (i128, u8) = match target {
            SeekFrom::Start(offset) => (offset.into(), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        call(|py| {
            // Not every file object returns its position from `seek`.
            self.file.call_method1(py, "seek", arguments)?;
            self.file.call_method0(py, "tell")?.extract(py)
        })
    }
}

#[pyclass(module = "bitmill._native")]
pub struct Decoder {
    decoder: frame::Decoder<Input>,
    base: Option<Py<Base>>,
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(file: Py<PyAny>, read: Py<PyAny>, base: Option<Py<Base>>, threads: usize) -> Self {
        let unpacker = unpacker(base.as_ref().map(Py::get));
        Self { decoder: unpacker.decoder(Input { file, read }).threads(threads), base }
    }

    /// Reads no further than the end of a block.
    fn readinto(&mut self, py: Python<'_>, mut out: Buffer) -> PyResult<usize> {
        let out = out.bytes_mut(self.base.iter().flat_map(|base| base.get().buffers()))?;
        signals::detach(py, || self.decoder.read(out))?.map_err(from_io)
    }

    fn seek(&mut self, py: Python<'_>, offset: i64, whence: i32) -> PyResult<u64> {
        let target = match (whence, u64::try_from(offset)) {
            (0, Ok(offset)) => SeekFrom::Start(offset),
            (1, _) => SeekFrom::Current(offset),
            (2, _) => SeekFrom::End(offset),
            _ => return Err(PyValueError::new_err(format!("cannot seek({offset}, {whence})"))),
        };
        signals::detach(py, || self.decoder.seek(target))?.map_err(from_io)
    }

    fn tell(&mut self) -> PyResult<u64> {
        self.decoder.stream_position().map_err(from_io)
    }
}
