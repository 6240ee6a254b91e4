//! One loop's code, in the form that its engine runs.

use super::arithmetic::Mode;
use super::error::Error;
use super::host::Host;
use super::interpreter::Bytecode;
use super::ir::Instruction;
#[cfg(all(target_arch = "x86_64", unix))]
use super::jit::Native;
use super::memory::Memory;
use super::options::Engine;
use super::outline::LoopNumber;

pub(super) enum Compiled {
    #[cfg(all(target_arch = "x86_64", unix))]
    Native(Native),
    Bytecode(Bytecode),
}

impl Compiled {
    pub fn new(code: &[Instruction], mode: Mode, engine: Engine) -> Self {
        let loops =
            |each: &_| matches!(each, Instruction::Repeat { .. } | Instruction::Scan { .. });
        // Straight-line code finishes sooner than the system could map executable memory for it.
        let wants_native =
            engine == Engine::Jit || engine == Engine::Auto && code.iter().any(loops);
        let native = wants_native.then(|| Self::native(code, mode)).flatten();
        native.unwrap_or_else(|| Self::Bytecode(Bytecode::new(code, mode)))
    }

    #[cfg(all(target_arch = "x86_64", unix))]
    fn native(code: &[Instruction], mode: Mode) -> Option<Self> {
        Native::compile(code, mode).map(Self::Native)
    }

    #[cfg(not(all(target_arch = "x86_64", unix)))]
    fn native(_: &[Instruction], _: Mode) -> Option<Self> {
        None
    }

    /// Runs to the loop's end, or to an [`Instruction::Bailout`], whose loop number it returns.
    pub fn run(&self, memory: &mut Memory, host: &mut Host) -> Result<Option<LoopNumber>, Error> {
        match self {
            #[cfg(all(target_arch = "x86_64", unix))]
            Self::Native(native) => native.run(memory, host),
            Self::Bytecode(bytecode) => bytecode.run(memory, host),
        }
    }
}
