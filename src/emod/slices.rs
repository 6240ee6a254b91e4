//! Codes single values and slices, choosing the fastest coder that suits each run of values.
//!
//! The coders of slices are never inlined, so that the benchmark can count their instructions.

use super::error::{DecodeError, EncodeError};
use super::portable;
use super::schedule::Schedule;

/// When the vector kernel stops, the portable coder handles this many values or bytes before the
/// kernel is tried again.
const FALLBACK_LEN: usize = 256;

impl Schedule {
    /// Appends one value to `bytes`.
    #[inline]
    pub fn encode_one(&self, value: u64, bytes: &mut Vec<u8>) -> Result<(), EncodeError> {
        self.check_value(value).map_err(|refusal| EncodeError { index: 0, refusal })?;
        portable::encode(self, value, bytes);
        Ok(())
    }

    /// The first value in `bytes`, and how many of them it takes.
    #[inline]
    pub fn decode_one(&self, bytes: &[u8]) -> Result<(u64, usize), DecodeError> {
        portable::decode(self, bytes).map_err(|damage| damage.at(0))
    }

    /// Appends `values` to `bytes`. After an error, those before it have been appended.
    #[inline(never)]
    pub fn encode(&self, values: &[u64], bytes: &mut Vec<u8>) -> Result<(), EncodeError> {
        let mut done = 0;
        while done < values.len() {
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = crate::cpu::level().avx2() {
                done += super::avx2::encode(avx2, self, &values[done..], bytes);
            }
            #[cfg(target_arch = "aarch64")]
            if let Some(neon) = crate::cpu::level().neon() {
                done += super::neon::encode(neon, self, &values[done..], bytes);
            }
            for &value in values[done..].iter().take(FALLBACK_LEN) {
                self.check_value(value)
                    .map_err(|refusal| EncodeError { index: done as u64, refusal })?;
                portable::encode(self, value, bytes);
                done += 1;
            }
        }
        Ok(())
    }

    /// Appends all that `bytes` hold to `values`. After an error, those before it have been
    /// appended.
    #[inline(never)]
    pub fn decode(&self, bytes: &[u8], values: &mut Vec<u64>) -> Result<(), DecodeError> {
        let mut done = 0;
        while done < bytes.len() {
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = crate::cpu::level().avx2() {
                done += super::avx2::decode(avx2, self, &bytes[done..], values);
            }
            #[cfg(target_arch = "aarch64")]
            if let Some(neon) = crate::cpu::level().neon() {
                done += super::neon::decode(neon, self, &bytes[done..], values);
            }
            let fallback_end = bytes.len().min(done + FALLBACK_LEN);
            while done < fallback_end {
                let (value, len) =
                    portable::decode(self, &bytes[done..]).map_err(|bad| bad.at(done as u64))?;
                values.push(value);
                done += len;
            }
        }
        Ok(())
    }
}
