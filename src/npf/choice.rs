//! The choice of kernel.

use super::coder::{Alphabet, Kernel};
use super::options::Engine;
use super::portable::Portable;
use super::tables::Tables;

impl Alphabet {
    /// The kernel that `engine` means on this processor.
    pub(super) fn kernel(self, engine: Engine) -> Box<dyn Kernel> {
        if engine == Engine::Tables {
            return Box::new(Tables::new(self));
        }
        let portable = Portable::new(self);
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = crate::cpu::level().avx512() {
            return Box::new(super::avx512::Avx512Kernel::new(avx512, portable));
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = crate::cpu::level().avx2() {
            return Box::new(super::avx2::Avx2Kernel::new(avx2, portable));
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(neon) = crate::cpu::level().neon()
            && portable.alphabet.width == super::neon::NeonKernel::WIDTH
        {
            return Box::new(super::neon::NeonKernel::new(neon, portable));
        }
        Box::new(portable)
    }
}
