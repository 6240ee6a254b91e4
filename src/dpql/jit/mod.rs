//! Runs optimised code as x86-64 instructions.
//!
//! The code never calls out. When it needs the host it saves its registers and returns, and is
//! resumed afterwards, so errors and panics never cross it.
//!
//! Running machine code means trusting the assembler to translate faithfully. Everything else that
//! safety requires of the optimiser, the memory or the host is asserted in this file. The
//! translation promises:
//!
//! 1. The code starts with a System V function, which takes a `Context` and gives a `Pause`.
//! 2. It pauses as soon as the pointer leaves the zone or the output fills its buffer.
//! 3. It touches the slots that its instructions name. Unrolling shifts them, but not past `REACH`.
//! 4. A scan only reads, and no further than `OVERSHOOT` bytes past the first zero that it meets.
#![allow(unsafe_code)]
#![allow(clippy::useless_conversion, reason = "dynasm! converts every register that it is given")]

mod assembler;
mod compiler;
mod context;
mod control;
mod registers;
mod scan;
mod statements;
mod trace;
mod trace_plan;

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};

use self::context::{Context, Pause};
use super::arithmetic::Mode;
use super::error::Error;
use super::host::Host;
use super::ir::{Instruction, Slot, Statement};
use super::memory::{LEN, Memory, REACH, TEMPORARIES, ZONE};
use super::outline::LoopNumber;

/// Jumps reach 2 GiB, and no instruction compiles to as much as 2 KiB, even with its share of a
/// trace.
const MAX_INSTRUCTIONS: usize = 1 << 20;
/// The longest stride of a scan.
const MAX_STRIDE: usize = REACH as usize / 2;
/// How far past its zero a scan may read.
const OVERSHOOT: usize = 32;
/// The indices of the cells: all that is within reach of the zone.
const CELLS: std::ops::Range<usize> =
    ZONE.start as usize - REACH as usize..ZONE.end as usize + REACH as usize;

const _: () = {
    assert!(MAX_STRIDE + OVERSHOOT <= CELLS.start);
    // The temporaries are past the zeros that end a scan, and inside the memory.
    assert!(CELLS.end + MAX_STRIDE + OVERSHOOT <= ZONE.start as usize + TEMPORARIES as usize);
    assert!(ZONE.end as usize + 2 * TEMPORARIES as usize <= LEN);
};

/// Machine code, in memory that stopped being writable before it became executable.
pub(super) struct Native {
    /// Its instructions have passed [`is_bounded`].
    buffer: ExecutableBuffer,
    /// The longest stride of its scans.
    stride: usize,
}

impl Native {
    /// `None` if the code is too long, or the system denies executable memory.
    pub fn compile(code: &[Instruction], mode: Mode) -> Option<Self> {
        assert!(code.iter().all(is_bounded), "the optimiser reached too far");
        let bytes = (code.len() <= MAX_INSTRUCTIONS).then(|| control::assemble(code, mode))??;
        let mut buffer = MutableBuffer::new(bytes.len()).ok()?;
        buffer.set_len(bytes.len());
        buffer.copy_from_slice(&bytes);
        let stride = code.iter().map(stride_of).max().unwrap_or(0);
        Some(Self { buffer: buffer.make_exec().ok()?, stride })
    }

    /// Runs to the end, or to an [`Instruction::Bailout`], whose loop number it returns.
    pub fn run(&self, memory: &mut Memory, host: &mut Host) -> Result<Option<LoopNumber>, Error> {
        type Entry = unsafe extern "sysv64" fn(&mut Context) -> Pause;
        // SAFETY: the buffer is executable, and starts with such a function (promise 1).
        let enter = unsafe { std::mem::transmute::<*const u8, Entry>(self.buffer.as_ptr()) };
        let mut context = Context::default();
        assert!(is_fenced(&memory.bytes, self.stride));
        loop {
            assert!(ZONE.contains(&memory.pointer) && host.buffered < host.buffer.len());
            let bytes =
                <[u8; LEN]>::as_mut_slice(&mut memory.bytes).as_mut_ptr().expose_provenance();
            let buffer = host.buffer.as_mut_ptr().expose_provenance();
            context = Context {
                pointer: bytes + usize::from(memory.pointer),
                zone_start: bytes + usize::from(ZONE.start),
                zone_end: bytes + usize::from(ZONE.end),
                cursor: buffer + host.buffered,
                buffer_end: buffer + host.buffer.len(),
                fuel: host.fuel,
                interrupted: host.is_interrupting(),
                misses: Default::default(),
                ..context
            };
            // SAFETY: the pointer is in the zone and the buffer has room, as just asserted, and
            // they stay so (promise 2). From the zone, a bounded slot is in `CELLS` or among the
            // temporaries, which the constant assertions put inside the memory (promise 3). Neither
            // is part of the fence, so it still stands, and ends any scan in time (promise 4).
            let pause = unsafe { enter(&mut context) };
            memory.pointer = (context.pointer - bytes) as u16;
            (host.buffered, host.fuel) = (context.cursor - buffer, context.fuel);
            match pause {
                Pause::Finished => return Ok(None),
                Pause::BailedOut => {
                    memory.shift(0, host)?;
                    return Ok(Some(context.number));
                }
                Pause::LeftZone => {
                    memory.recentre(host)?;
                    assert!(is_fenced(&memory.bytes, self.stride));
                }
                Pause::OutOfFuel => host.refuel()?,
                Pause::BufferFull => host.flush()?,
            }
        }
    }
}

/// Whether its cells are within `REACH`, and its temporaries and its stride within their limits.
fn is_bounded(instruction: &Instruction) -> bool {
    let is_near = |offset: i16| (-REACH..=REACH).contains(&offset);
    let fits = |slot| match slot {
        Slot::Cell(offset) => is_near(offset),
        Slot::Temporary(index) => index < TEMPORARIES as u16,
        Slot::Constant(_) => true,
    };
    match *instruction {
        Instruction::Do(statement @ Statement::Assign(target, _)) => {
            fits(target) && statement.reads().all(fits)
        }
        Instruction::Do(statement) => statement.reads().all(fits),
        Instruction::Scan { test, .. } => is_near(test) && stride_of(instruction) <= MAX_STRIDE,
        Instruction::Begin { test }
        | Instruction::Repeat { test, .. }
        | Instruction::Bailout { test, .. } => is_near(test),
        Instruction::Move(_) | Instruction::EndIf => true,
    }
}

fn stride_of(instruction: &Instruction) -> usize {
    match instruction {
        Instruction::Scan { stride, .. } => stride.unsigned_abs().into(),
        _ => 0,
    }
}

/// Whether the cells have so many zeros on each side that a scan cannot `stride` over them.
fn is_fenced(bytes: &[u8; LEN], stride: usize) -> bool {
    let fences = [CELLS.start - stride, CELLS.end];
    fences.into_iter().all(|start| bytes[start..][..stride].iter().all(|&byte| byte == 0))
}
