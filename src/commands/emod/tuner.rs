//! Tuning for values that do not fit in memory.

use std::io::{self, Read, Seek, Write};

use super::binary::{IntReader, IntType};
use crate::emod::tune::{EXACT, Histogram, Tuning, choose};

/// Takes values in batches. Those too large for the histogram to count exactly are spooled for a
/// second pass.
pub(crate) struct Tuner<S> {
    histogram: Histogram,
    spool: S,
    large: Vec<[u8; 8]>,
}

impl<S: Read + Write + Seek> Tuner<S> {
    pub(crate) fn new(spool: S) -> Self {
        Self { histogram: Histogram::new(), spool, large: Vec::new() }
    }

    pub(crate) fn add(&mut self, values: &[u64]) -> io::Result<()> {
        self.histogram.add(values);
        // Every value is stored, and the next overwrites it if it is small, since a branch would be
        // mispredicted.
        self.large.resize(self.large.len().max(values.len()), [0; 8]);
        let (large, mut kept) = (self.large.as_mut_slice(), 0);
        for &value in values {
            large[kept] = value.to_le_bytes();
            kept += usize::from(value >= EXACT);
        }
        self.spool.write_all(large[..kept].as_flattened())
    }

    pub(crate) fn tuning(&mut self) -> io::Result<Tuning> {
        choose(&self.histogram.ranks(), &mut |visit| {
            self.spool.rewind()?;
            let mut reader = IntReader::new(&mut self.spool, IntType::U64_LE);
            while let values @ [_, ..] = reader.read_batch()? {
                visit(values);
            }
            Ok(())
        })
    }
}
