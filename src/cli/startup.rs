//! What a command does before `main`, to be ahead of Rust's own start-up.

use super::{inherited, signals};

/// Called through [`prepare_command`](crate::prepare_command).
pub extern "C" fn before_main() {
    inherited::mark_closed_streams();
    signals::catch_faults();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    super::allocator::configure_heaps();
}
