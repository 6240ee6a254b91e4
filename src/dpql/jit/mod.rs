//! Runs optimised code as x86-64 instructions.
//!
//! The code never calls out. When it needs the host it saves its registers and returns, and is
//! resumed afterwards, so errors and panics never cross it.
#![allow(unsafe_code)]
#![allow(clippy::useless_conversion, reason = "dynasm! converts every register that it is given")]

/// `dynasm!` with our names for the registers that have one job.
macro_rules! emit {
    ($assembler:expr; $($code:tt)*) => {
        dynasmrt::dynasm!($assembler
            ; .arch x64
            ; .alias pointer, rbx
            ; .alias fuel, r12
            ; .alias context, r15
            ; .alias ceiling, ebp
            ; .alias all_bits, bpl
            ; $($code)*
        )
    };
}

mod control;
mod registers;
mod statements;
mod travel;

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};

use super::Error;
use super::arithmetic::Mode;
use super::host::{BUFFER_LEN, Host};
use super::ir::Instruction;
use super::memory::{Memory, ZONE};

type Assembler = dynasmrt::VecAssembler<dynasmrt::x64::X64Relocation>;

/// Jumps reach 2 GiB, and no instruction takes 512 bytes.
const MAX_INSTRUCTIONS: usize = 1 << 22;

/// What the code and its caller share. Each `usize` is an address.
#[derive(Default)]
#[repr(C)]
struct Context {
    pointer: usize,
    zone_start: usize,
    zone_end: usize,
    /// Where the next byte of output goes.
    cursor: usize,
    buffer_end: usize,
    fuel: u64,
    /// Where to go on from, or zero for the start.
    resume: usize,
    cache: [u64; registers::CACHE.len()],
}

/// Why the code returned.
#[derive(Clone, Copy)]
#[repr(u8)]
enum Pause {
    Finished,
    LeftZone,
    OutOfFuel,
    BufferFull,
}

/// Machine code, in memory that stopped being writable before it became executable.
pub(super) struct Native(ExecutableBuffer);

impl Native {
    /// `None` if the code is too long, or the system denies executable memory.
    pub fn compile(code: &[Instruction], mode: Mode) -> Option<Self> {
        let bytes = (code.len() <= MAX_INSTRUCTIONS).then(|| control::assemble(code, mode))??;
        let mut buffer = MutableBuffer::new(bytes.len()).ok()?;
        buffer.set_len(bytes.len());
        buffer.copy_from_slice(&bytes);
        buffer.make_exec().ok().map(Self)
    }

    pub fn run(&self, memory: &mut Memory, host: &mut Host) -> Result<(), Error> {
        type Entry = unsafe extern "sysv64" fn(&mut Context) -> Pause;
        // SAFETY: the buffer is executable, and `assemble` starts it with such a function.
        let enter = unsafe { std::mem::transmute::<*const u8, Entry>(self.0.as_ptr()) };
        let mut context = Context::default();
        loop {
            let bytes = memory.bytes.as_mut_ptr().expose_provenance();
            let buffer = host.buffer.as_mut_ptr().expose_provenance();
            context = Context {
                pointer: bytes + usize::from(memory.pointer),
                zone_start: bytes + usize::from(ZONE.start),
                zone_end: bytes + usize::from(ZONE.end),
                cursor: buffer + host.buffered,
                buffer_end: buffer + BUFFER_LEN,
                fuel: host.fuel,
                ..context
            };
            // SAFETY: the pointer is in the zone and the buffer has room, and the code pauses as
            // soon as either stops being so. From the zone, every 16-bit offset that the optimiser
            // makes is inside `memory.bytes`, and a scan stops in the zeros beside the cells.
            let pause = unsafe { enter(&mut context) };
            memory.pointer = (context.pointer - bytes) as u16;
            (host.buffered, host.fuel) = (context.cursor - buffer, context.fuel);
            match pause {
                Pause::Finished => return Ok(()),
                Pause::LeftZone => memory.recentre(host)?,
                Pause::OutOfFuel => host.refuel()?,
                Pause::BufferFull => host.flush()?,
            }
        }
    }
}
