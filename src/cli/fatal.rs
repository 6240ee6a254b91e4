//! Reports a fatal error and exits, for code that cannot return one, such as the allocator or a
//! signal handler.

use std::fmt::Display;
use std::io::{Cursor, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::stderr::stderr;
use super::{signals, temporary};

static TOOL: OnceLock<&str> = OnceLock::new();

/// Sets the name that the message starts with.
pub(super) fn set_command_name(tool: &'static str) {
    TOOL.get_or_init(|| tool);
}

/// Removes the temporary files, prints one line and exits with 1, without allocating.
pub(super) fn exit(message: impl Display) -> ! {
    static FAILING: AtomicBool = AtomicBool::new(false);
    while FAILING.swap(true, Ordering::Relaxed) {
        // Another thread is about to exit, and one line is enough.
        std::thread::sleep(Duration::from_secs(1));
    }
    temporary::abandon_all();
    let say = |to: &mut dyn Write| writeln!(to, "{}: {message}", TOOL.get().unwrap_or(&"bitmill"));
    // The line goes out in one write if it fits, since other processes may share standard error.
    let mut line = Cursor::new([0; 1024]);
    let _ = match say(&mut line) {
        Ok(()) => stderr().write_all(&line.get_ref()[..line.position() as usize]),
        Err(_) => say(&mut stderr()),
    };
    signals::exit_at_once(1)
}
