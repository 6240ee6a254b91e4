//! Keeps cells and temporaries in registers, as zero-extended bytes.
//!
//! A cell is stored whenever it changes, so its register can be forgotten at any time. A temporary
//! is stored only if its register is taken.

use dynasmrt::DynasmApi;

use super::assembler::{Assembler, emit};
use crate::dpql::ir::Slot;
use crate::dpql::memory::{REACH, TEMPORARIES};

/// A register's number.
pub(super) type Register = u8;

/// rcx, rsi, rdi, r8 to r11, r13 and r14. rax and rdx are for use within a statement.
pub(super) const CACHE: [Register; 9] = [1, 6, 7, 8, 9, 10, 11, 13, 14];
/// The most registers that may be pinned. The other four are enough for any statement.
pub(super) const MAX_PINNED: usize = CACHE.len() - 4;

#[derive(Clone, Copy, Default)]
struct Entry {
    holds: Option<Slot>,
    /// Whether the register is reserved for its cell throughout the current loop.
    pinned: bool,
    last_used: u64,
}

#[derive(Default)]
pub(super) struct Registers {
    entries: [Entry; 16],
    clock: u64,
}

/// The offset from the pointer of a cell or a temporary.
pub(super) fn offset_of(slot: Slot) -> i32 {
    match slot {
        Slot::Cell(offset) if offset.abs() <= REACH => offset.into(),
        Slot::Temporary(index) if index < TEMPORARIES as u16 => {
            i32::from(TEMPORARIES) + i32::from(index)
        }
        _ => unreachable!("{slot:?} is not in memory"),
    }
}

impl Registers {
    pub fn find(&mut self, slot: Slot) -> Option<Register> {
        let register = CACHE.into_iter().find(|&register| self.entry(register).holds == Some(slot));
        register.inspect(|&register| self.touch(register))
    }

    pub fn is_pinned(&self, register: Register) -> bool {
        self.entries[usize::from(register)].pinned
    }

    /// A register that holds `slot`.
    pub fn load(&mut self, assembler: &mut Assembler, slot: Slot) -> Register {
        self.find(slot).unwrap_or_else(|| {
            let register = self.take(assembler);
            match slot {
                Slot::Constant(byte) => emit!(assembler; mov Rd(register), byte.into()),
                _ => emit!(assembler; movzx Rd(register), BYTE [pointer + offset_of(slot)]),
            }
            self.assign(register, slot);
            register
        })
    }

    /// An empty register, or else the one that has gone unused longest.
    pub fn take(&mut self, assembler: &mut Assembler) -> Register {
        let free = CACHE.into_iter().filter(|&register| !self.is_pinned(register));
        let register = free.min_by_key(|&register| self.entries[usize::from(register)].last_used);
        let register = register.expect("some are never pinned");
        if let Some(slot @ Slot::Temporary(_)) = self.entry(register).holds.take() {
            emit!(assembler; mov BYTE [pointer + offset_of(slot)], Rb(register));
        }
        self.touch(register);
        register
    }

    /// Notes that `register`, and no other, now holds `slot`.
    pub fn assign(&mut self, register: Register, slot: Slot) {
        self.release(slot);
        self.entry(register).holds = Some(slot);
        self.touch(register);
    }

    /// Frees the register that holds `slot`, unless it is pinned.
    pub fn release(&mut self, slot: Slot) {
        if let Some(register) = self.find(slot).filter(|&register| !self.is_pinned(register)) {
            *self.entry(register) = Entry::default();
        }
    }

    pub fn pin(&mut self, assembler: &mut Assembler, cell: Slot) {
        let register = self.load(assembler, cell);
        self.entry(register).pinned = true;
    }

    /// Forgets every register that is not pinned. Call it where control flow merges.
    pub fn forget(&mut self) {
        self.entries =
            self.entries.map(|entry| if entry.pinned { entry } else { Entry::default() });
    }

    fn touch(&mut self, register: Register) {
        self.clock += 1;
        self.entry(register).last_used = self.clock;
    }

    fn entry(&mut self, register: Register) -> &mut Entry {
        &mut self.entries[usize::from(register)]
    }
}
