//! Compression.

use std::io::{self, Write};

use bitmill::frame;
use bitmill::huff::{self, Algorithm, Level, Options, RecordSize};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::base::Base;
use crate::buffer::Buffer;
use crate::signals;

/// The options of a stream, and the coders that earlier streams have left.
#[pyclass(frozen, module = "bitmill._native")]
pub struct Packer(frame::Packer);

#[pymethods]
impl Packer {
    /// A level or a record size that is out of range, such as 0, means the default.
    #[new]
    fn new(level: u8, record_size: usize, base: Option<&Base>) -> Self {
        let mut options = Options::default().with_algorithm(Algorithm::Auto);
        options.level = Level::new(level).unwrap_or_default();
        options.record_size = RecordSize::new(record_size);
        options.base = base.map(|it| it.base.clone());
        Self(huff::packer(&options))
    }

    fn encoder(&self, threads: usize) -> Encoder {
        Encoder(self.0.encoder(Vec::new()).threads(threads))
    }
}

/// One stream. Each method calls `sink` with the bytes of each batch of blocks that it ends.
#[pyclass(module = "bitmill._native")]
pub struct Encoder(frame::Encoder<Vec<u8>>);

impl Encoder {
    fn step<T: Send>(
        &mut self,
        sink: &Bound<'_, PyAny>,
        work: impl FnOnce(&mut frame::Encoder<Vec<u8>>) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        let result = signals::detach(sink.py(), || work(&mut self.0))??;
        let written = self.0.get_mut();
        if !written.is_empty() {
            sink.call1((PyBytes::new(sink.py(), written),))?;
            written.clear();
        }
        Ok(result)
    }
}

#[pymethods]
impl Encoder {
    fn write(&mut self, data: Buffer, sink: &Bound<'_, PyAny>) -> PyResult<()> {
        let mut rest = data.bytes();
        while !rest.is_empty() {
            rest = &rest[self.step(sink, |encoder| encoder.write(rest))?..];
        }
        Ok(())
    }

    fn flush(&mut self, sink: &Bound<'_, PyAny>) -> PyResult<()> {
        self.step(sink, frame::Encoder::flush)
    }

    fn finish(&mut self, sink: &Bound<'_, PyAny>) -> PyResult<()> {
        self.step(sink, frame::Encoder::try_finish)
    }
}
