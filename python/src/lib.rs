//! The native part of `import bitmill`. The Python part checks the arguments, and turns arrays into
//! flat buffers of bytes. `bitmill/_native.pyi` has the signatures.

mod base;
mod buffer;
mod decode;
mod encode;
mod error;
mod signals;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::base::Base;
    #[pymodule_export]
    use crate::decode::{Decoder, decompress, decompress_into};
    #[pymodule_export]
    use crate::encode::{Encoder, Packer};
    #[pymodule_export]
    use crate::error::Error;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
