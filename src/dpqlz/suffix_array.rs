//! The order of a text's suffixes.

use libsais::SuffixArrayConstruction;

use super::dc3;
use super::error::Error;
use super::options::SuffixSort;

/// Where each suffix of `text` starts, in ascending order of the suffixes.
pub(crate) fn build(text: &[u8], sort: SuffixSort) -> Result<Vec<u32>, Error> {
    match sort {
        SuffixSort::Dc3 => Ok(dc3::Text::new(text).suffix_array()),
        SuffixSort::Sais => {
            let mut order = vec![0i32; text.len()];
            let job = SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut order);
            job.single_threaded().run().map_err(|_| out_of_memory(text.len()))?;
            Ok(order.into_iter().map(i32::cast_unsigned).collect())
        }
    }
}

/// The only way in which libsais fails on a text that fits its indices.
pub(super) fn out_of_memory(len: usize) -> Error {
    Error::OutOfMemory { bytes: len as u64 * SuffixSort::Sais.bytes_per_command() as u64 }
}
