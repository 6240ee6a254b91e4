//! The macro that each binary calls beside its `main`.

/// Sets up what only a program may choose: its allocator, its unwinder and what runs before `main`.
#[doc(hidden)]
#[macro_export]
macro_rules! prepare_command {
    () => {
        #[global_allocator]
        static ALLOCATOR: $crate::cli::Allocator = $crate::cli::Allocator;

        // The static unwinder saves loading libgcc_s, which is a twentieth of a short run.
        #[allow(unsafe_code)]
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        #[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
        unsafe extern "C" {}

        // SAFETY: the section is a list of C functions to call, and this one needs no runtime.
        #[allow(unsafe_code)]
        #[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
        #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
        #[used]
        static BEFORE_MAIN: extern "C" fn() = $crate::cli::before_main;
    };
}
