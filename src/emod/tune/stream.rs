//! Tuning for values that do not fit in memory.

use std::io::{self, Read, Seek, Write};

use super::contest::{Tuning, choose};
use super::histogram::{EXACT, Histogram};
use crate::emod::binary::{IntReader, IntType};

/// Takes values in batches. Those that the histogram blurs wait in a spool.
pub(crate) struct Tuner<S> {
    histogram: Histogram,
    spool: S,
    bytes: Vec<u8>,
}

impl<S: Read + Write + Seek> Tuner<S> {
    pub(crate) fn new(spool: S) -> Self {
        Self { histogram: Histogram::new(), spool, bytes: Vec::new() }
    }

    pub(crate) fn add(&mut self, values: &[u64]) -> io::Result<()> {
        self.histogram.add(values);
        self.bytes.clear();
        for value in values.iter().filter(|&&value| value >= EXACT) {
            self.bytes.extend_from_slice(&value.to_le_bytes());
        }
        self.spool.write_all(&self.bytes)
    }

    pub(crate) fn tuning(&mut self) -> io::Result<Tuning> {
        choose(&self.histogram.ranks(), &mut |look| {
            self.spool.rewind()?;
            let mut reader = IntReader::new(&mut self.spool, IntType::U64_LE);
            while let values @ [_, ..] = reader.read_batch()? {
                look(values);
            }
            Ok(())
        })
    }
}
