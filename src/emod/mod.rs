//! EncodeMod: Charles Bloom's family of byte codes for integers.
//!
//! A modulus divides the 256 byte values into those that continue a number and those that end
//! it. A small one suits small numbers, and a [`Schedule`] gives each byte position its own.
//! `docs/emod.md` specifies the code.
//!
//! A schedule codes one value or a slice:
//!
//! ```
//! use bitmill::emod::Schedule;
//!
//! let schedule = Schedule::new(&[13])?;
//! let mut bytes = Vec::new();
//! schedule.encode(&[242, 243, 3401], &mut bytes)?;
//! assert_eq!(bytes, [255, 0, 13, 12, 255]);
//! assert_eq!(schedule.decode_one(&bytes[1..])?, (243, 2));
//!
//! let mut values = Vec::new();
//! schedule.decode(&bytes, &mut values)?;
//! assert_eq!(values, [242, 243, 3401]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Encoder`] and [`Decoder`] work on streams, and add signed values and differences.
//! [`tune()`] finds the best schedule for some values.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod decoder;
mod encoder;
mod error;
mod integer;
mod moduli;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod reference;
mod schedule;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) mod simd;
mod slices;
mod tables;
pub(crate) mod tune;

#[cfg(test)]
pub(crate) mod tests;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::{Damage, DecodeError, EncodeError, Refusal};
pub(crate) use integer::Mapping;
pub use integer::{Integer, unzigzag, zigzag};
pub use moduli::MAX_LEN;
pub use schedule::{Schedule, ScheduleError};
pub use tune::{Tuning, tune};
