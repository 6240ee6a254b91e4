//! Temporary storage for one part of a pair, until it can be passed on.

use tempfile::SpooledTempFile;

/// A spool moves from memory to a temporary file at this size.
const MEMORY: usize = 1 << 20;
/// What messages call a spool.
pub(super) const NAME: &str = "temporary file (set TMPDIR to move it)";

pub(super) fn new() -> SpooledTempFile {
    SpooledTempFile::new(MEMORY)
}
