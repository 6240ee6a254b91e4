//! Non-prefix-free coding, after Yasin Öztürk's NPFCoding.
//!
//! Each chunk of the input becomes a code with no boundary marks in the payload (PL), and the
//! code's length goes to the disambiguation information (DI). It is neither compression nor
//! encryption. `docs/npf.md` specifies the codes and their two containers.
//!
//! A framed stream holds both parts, with checksums:
//!
//! ```
//! use bitmill::npf::{self, Options, Width};
//!
//! let options = Options::default().with_width(Width::D12).with_seed(272)?;
//! let stream = npf::encode(b"Hello", &options);
//! assert_eq!(npf::decode(&stream, &options)?, b"Hello");
//! assert!(npf::decode(&stream, &Options::default()).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`packer`] and [`unpacker`] work on several threads, and the latter also recovers and lists.
//! [`encode_pair`] and [`decode_pair`] keep the parts apart, as the original programs do.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod choice;
mod coder;
mod error;
mod framed;
mod header;
mod joiner;
#[cfg(target_arch = "aarch64")]
mod neon;
mod options;
mod pair;
mod permutation;
mod portable;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod simd;
mod tables;
mod width;

#[cfg(test)]
mod tests;

pub use error::{Damage, PairError, Part};
pub use framed::{
    decode, decode_into, decoder, encode, encode_into, encoder, max_encoded_len, packer, unpacker,
};
pub use options::{Engine, Options};
pub(crate) use pair::encode_with_blank_header;
pub use pair::{decode_pair, encode_pair};
pub use permutation::{Permutation, PermutationError};
pub use width::Width;
