//! What a command does before `main`, to be ahead of Rust's own start-up.

use super::{inherited, signals};

/// Called through [`prepare_command`](crate::prepare_command).
pub extern "C" fn before_main() {
    inherited::mark_closed_streams();
    signals::catch_faults();
}

/// Sets up what only a program may choose: its allocator, and what runs before `main`.
#[doc(hidden)]
#[macro_export]
macro_rules! prepare_command {
    () => {
        #[global_allocator]
        static ALLOCATOR: $crate::cli::Allocator = $crate::cli::Allocator;

        // SAFETY: the section is a list of C functions to call, and this one needs no runtime.
        #[allow(unsafe_code)]
        #[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
        #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
        #[used]
        static BEFORE_MAIN: extern "C" fn() = $crate::cli::before_main;
    };
}
