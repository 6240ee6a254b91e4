//! The library's errors as Python exceptions.

use std::io;

use bitmill::frame;
use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

pyo3::create_exception!(
    bitmill,
    Error,
    PyValueError,
    "The data is damaged or unsupported, the base is wrong, or a limit was passed."
);

pub fn from_frame(error: frame::Error) -> PyErr {
    match error {
        frame::Error::Io(error) => from_io(error),
        frame::Error::Mismatch { .. } => {
            Error::new_err(format!("{error}; pass that file or its folder as base"))
        }
        _ => Error::new_err(error.to_string()),
    }
}

/// An exception that a file object raised comes back as it was.
pub fn from_io(error: io::Error) -> PyErr {
    match error.downcast() {
        Ok(error) => from_frame(error),
        // A compressed base is damaged.
        Err(error) if error.kind() == io::ErrorKind::InvalidData => {
            Error::new_err(error.to_string())
        }
        Err(error) => error.into(),
    }
}
