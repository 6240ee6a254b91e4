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
        let portable = match super::avx2::Avx2::new(portable) {
            Ok(kernel) => return Box::new(kernel),
            Err(portable) => *portable,
        };
        Box::new(portable)
    }
}
