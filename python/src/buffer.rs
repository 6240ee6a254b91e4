//! Python's memory as slices that can be used without the GIL.
//!
//! While a buffer is exported, its owner can neither move nor free the memory. Nothing can stop
//! other Python threads from writing to it. As with `zlib` and `hashlib`, the caller must not let
//! them, and the manual says so.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::panic::AssertUnwindSafe;
use std::{ptr, slice};

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// An exported buffer of contiguous bytes.
pub struct Buffer(AssertUnwindSafe<PyBuffer<u8>>);

impl FromPyObject<'_, '_> for Buffer {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let buffer = PyBuffer::get(&object)?;
        if !buffer.is_c_contiguous() {
            return Err(PyValueError::new_err("the buffer is not contiguous"));
        }
        Ok(Self(AssertUnwindSafe(buffer)))
    }
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        match self.0.len_bytes() {
            0 => &[],
            // SAFETY: the buffer is contiguous and exported for as long as `self` lives, and one
            // that is not empty has an address.
            len => unsafe { slice::from_raw_parts(self.0.buf_ptr().cast(), len) },
        }
    }

    /// Fails unless the bytes are writable and apart from all `inputs`, which are the other
    /// buffers that the call reads.
    pub fn bytes_mut<'a>(
        &mut self,
        inputs: impl IntoIterator<Item = &'a Self>,
    ) -> PyResult<&mut [u8]> {
        let ours = self.bytes().as_ptr_range();
        let mut theirs = inputs.into_iter().map(|input| input.bytes().as_ptr_range());
        if theirs.any(|theirs| ours.start.max(theirs.start) < ours.end.min(theirs.end)) {
            return Err(PyValueError::new_err("the output shares memory with the data or base"));
        }
        match self.0.len_bytes() {
            _ if self.0.readonly() => Err(PyValueError::new_err("the output is read-only")),
            0 => Ok(&mut []),
            // SAFETY: as in `bytes`, and the memory is writable and overlaps no input.
            len => Ok(unsafe { slice::from_raw_parts_mut(self.0.buf_ptr().cast(), len) }),
        }
    }
}

/// Makes a `bytes` object without first zeroing it, or gives `None` if there is no memory for it.
/// `fill` must return all of the memory that it gets, which proves that it is initialised.
pub fn new_bytes<'py>(
    py: Python<'py>,
    len: u64,
    fill: impl FnOnce(&mut [MaybeUninit<u8>]) -> PyResult<&mut [u8]>,
) -> PyResult<Option<Bound<'py, PyBytes>>> {
    let Ok(len) = isize::try_from(len) else { return Ok(None) };
    // SAFETY: the GIL is held, and the function returns a new reference or null.
    let made = unsafe {
        Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(ptr::null(), len))
    };
    let Ok(bytes) = made else { return Ok(None) };
    // SAFETY: the object holds `len` bytes, and no one else has it unless it is empty.
    let memory = unsafe {
        slice::from_raw_parts_mut(ffi::PyBytes_AsString(bytes.as_ptr()).cast(), len as usize)
    };
    let whole = ptr::from_ref(memory) as *const [u8];
    assert!(ptr::eq(fill(memory)?, whole), "the bytes were not all written");
    Ok(Some(bytes.cast_into()?))
}
