//! Allocation that returns an error, and does not abort, when memory runs out.

use super::error::Error;

/// Allocates a job's peak memory and frees it again, since a failed allocation later would abort
/// the process.
pub(crate) fn check_memory(count: usize, bytes_each: usize) -> Result<(), Error> {
    let mut trial = Vec::new();
    reserve(&mut trial, count.saturating_mul(bytes_each))?;
    std::hint::black_box(trial);
    Ok(())
}

pub(super) fn reserve(bytes: &mut Vec<u8>, more: usize) -> Result<(), Error> {
    let bytes_wanted = (bytes.len() as u64).saturating_add(more as u64);
    crate::memory::try_reserve(bytes, more).map_err(|_| Error::OutOfMemory { bytes: bytes_wanted })
}
