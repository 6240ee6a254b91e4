//! A base over files or a Python buffer.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use bitmill::huff::{self, ReadAt};
use pyo3::prelude::*;

use crate::buffer::Buffer;
use crate::error::from_io;
use crate::signals;

enum Source {
    Memory(Buffer),
    Open(File),
    /// A file that is opened for each read, as descriptors are few.
    Closed(PathBuf),
}

impl Source {
    fn with<T>(&self, action: impl FnOnce(&dyn ReadAt) -> io::Result<T>) -> io::Result<T> {
        match self {
            Self::Memory(buffer) => action(buffer),
            Self::Open(file) => action(file),
            Self::Closed(path) => action(&File::open(path)?),
        }
    }
}

impl ReadAt for Source {
    fn size(&self) -> io::Result<u64> {
        self.with(|source| source.size())
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        // Indexing a large base takes a while.
        signals::poll()?;
        self.with(|source| source.fill_at(buffer, offset))
    }
}

impl ReadAt for Buffer {
    fn size(&self) -> io::Result<u64> {
        self.bytes().size()
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.bytes().fill_at(buffer, offset)
    }
}

#[pyclass(frozen, module = "bitmill._native")]
pub struct Base {
    pub base: huff::Base,
    sources: Vec<Arc<Source>>,
}

impl Base {
    fn new(py: Python<'_>, sources: Vec<Source>) -> PyResult<Self> {
        let sources = Vec::from_iter(sources.into_iter().map(Arc::new));
        let base = signals::detach(py, || huff::Base::from_files(sources.clone()))?;
        Ok(Self { base: base.map_err(from_io)?, sources })
    }

    pub fn buffers(&self) -> impl Iterator<Item = &Buffer> {
        self.sources.iter().filter_map(|source| match &**source {
            Source::Memory(buffer) => Some(buffer),
            _ => None,
        })
    }
}

#[pymethods]
impl Base {
    #[staticmethod]
    fn of_buffer(py: Python<'_>, buffer: Buffer) -> PyResult<Self> {
        Self::new(py, vec![Source::Memory(buffer)])
    }

    /// Each path comes with whether its file is to stay open.
    #[staticmethod]
    fn of_files(py: Python<'_>, files: Vec<(PathBuf, bool)>) -> PyResult<Self> {
        let open = |(path, stays_open)| match stays_open {
            true => File::open(path).map(Source::Open),
            false => Ok(Source::Closed(path)),
        };
        Self::new(py, files.into_iter().map(open).collect::<io::Result<_>>()?)
    }

    /// The same base, for data that is itself a framed stream.
    fn raw(&self) -> Self {
        Self { base: self.base.raw(), sources: self.sources.clone() }
    }

    /// Builds the index, and gives the place of each file that cannot be used, and the reason.
    fn index(&self, py: Python<'_>) -> PyResult<Vec<(usize, String)>> {
        let unusable = signals::detach(py, || self.base.unusable_files())?;
        Ok(unusable.into_iter().map(|(file, reason)| (file, reason.to_string())).collect())
    }

    fn take_used_files(&self) -> Vec<usize> {
        self.base.take_used_files()
    }

    /// Fails if the index or an encoder could not read part of the base.
    fn check(&self) -> PyResult<()> {
        self.base.check().map_err(from_io)
    }
}
