//! Whether a run is about files or about designs, and what it makes of them.

use super::machine::Machine;

/// Every mode but the first compares copies. For that it opens ZIP files wherever it finds them,
/// and reads each file twice, with any colours beside it.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// One result for each file.
    EachFile,
    /// One result for each design, from the best of its copies.
    Best,
    /// As `Best`, all in one page, which is a catalogue unless the input is one design.
    Page,
    /// As `Best`, ready to sew on this machine.
    Machine(Machine),
}

impl Mode {
    pub fn machine(self) -> Option<Machine> {
        if let Self::Machine(machine) = self { Some(machine) } else { None }
    }
}
