//! Runs optimised code on any processor.

mod bytecode;
mod step;

use self::bytecode::{Action, Block, Ending};
use self::step::{Place, Step, Window};
use super::arithmetic::Mode;
use super::error::Error;
use super::host::Host;
use super::ir::Instruction;
use super::memory::{Memory, REACH, ZONE};
use super::outline::LoopNumber;

pub(super) struct Bytecode {
    blocks: Vec<Block>,
    mode: Mode,
}

impl Bytecode {
    pub fn new(code: &[Instruction], mode: Mode) -> Self {
        Self { blocks: bytecode::translate(code), mode }
    }

    /// Runs to the end, or to an [`Instruction::Bailout`], whose loop number it returns.
    pub fn run(&self, memory: &mut Memory, host: &mut Host) -> Result<Option<LoopNumber>, Error> {
        let start = memory.pointer - REACH as u16;
        match self.mode {
            Mode::Clamp => Machine::<false> { start, memory, host }.run(&self.blocks),
            Mode::Wrap => Machine::<true> { start, memory, host }.run(&self.blocks),
        }
    }
}

struct Machine<'a, 'b, const WRAP: bool> {
    /// Where the window starts. It stands in for the memory's pointer.
    start: u16,
    memory: &'a mut Memory,
    host: &'a mut Host<'b>,
}

impl<const WRAP: bool> Machine<'_, '_, WRAP> {
    const MODE: Mode = if WRAP { Mode::Wrap } else { Mode::Clamp };

    #[inline(never)]
    fn run(mut self, blocks: &[Block]) -> Result<Option<LoopNumber>, Error> {
        let mut rest = blocks.iter();
        while let Some(block) = rest.next() {
            self.steps(&block.steps);
            self.host.spend(block.fuel)?;
            match block.ending {
                Ending::Branch { shift, test, on_zero, target } => {
                    self.advance(shift)?;
                    if (self.read(test) == 0) == on_zero {
                        rest = blocks[target..].iter();
                    }
                }
                Ending::Loop { test, ref steps, fuel, shift } => match (&steps[..], fuel) {
                    ([], 0) => self.scan(test, shift)?,
                    (&[only], 0) => self.repeat(test, &[only], 0, shift)?,
                    (steps, _) => self.repeat(test, steps, fuel, shift)?,
                },
                Ending::Other(ref action) => {
                    if let Some(number) = self.act(action)? {
                        return Ok(Some(number));
                    }
                }
            }
        }
        self.memory.pointer = self.pointer();
        Ok(None)
    }

    #[inline(always)]
    fn steps(&mut self, steps: &[Step]) {
        let window = self.window();
        steps.iter().for_each(|step| step.run(window, Self::MODE));
    }

    #[inline(always)]
    fn repeat(&mut self, test: Place, steps: &[Step], fuel: u64, shift: i16) -> Result<(), Error> {
        while self.read(test) != 0 {
            self.steps(steps);
            self.host.spend(fuel)?;
            self.advance(shift)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn scan(&mut self, test: Place, stride: i16) -> Result<(), Error> {
        loop {
            let first = self.start + test.index() as u16;
            self.start = find_zero(&self.memory.bytes[..], first, stride) - test.index() as u16;
            if ZONE.contains(&self.pointer()) {
                return Ok(());
            }
            // The zero may be a sentinel beside the tape, and not a cell.
            self.recentre()?;
        }
    }

    #[inline(always)]
    fn act(&mut self, action: &Action) -> Result<Option<LoopNumber>, Error> {
        match *action {
            Action::None => {}
            Action::Move(distance) => self.advance(distance)?,
            Action::Assign(to, value) => {
                self.window()[to.index()] = value.map(|from| self.read(from)).evaluate(Self::MODE);
            }
            Action::Print(from) => {
                let byte = self.read(from);
                self.host.print(byte)?;
            }
            Action::Charge(steps, ref factors) => {
                let factors = factors.iter().map(|&factor| u64::from(self.read(factor)));
                let total = factors.fold(steps, u64::saturating_mul);
                self.host.spend(total)?;
            }
            Action::Bailout { test, number, on_interrupt } => {
                if self.read(Place::at(test)) != 0 && (!on_interrupt || self.host.is_interrupting())
                {
                    self.memory.pointer = self.pointer();
                    self.memory.shift(test, self.host)?;
                    return Ok(Some(number));
                }
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn advance(&mut self, distance: i16) -> Result<(), Error> {
        self.start = self.start.wrapping_add_signed(distance);
        if ZONE.contains(&self.pointer()) { Ok(()) } else { self.recentre() }
    }

    #[inline(always)]
    fn recentre(&mut self) -> Result<(), Error> {
        self.memory.pointer = self.pointer();
        self.memory.recentre(self.host)?;
        self.start = self.memory.pointer - REACH as u16;
        Ok(())
    }

    #[inline(always)]
    fn pointer(&self) -> u16 {
        self.start.wrapping_add(REACH as u16)
    }

    #[inline(always)]
    fn read(&mut self, place: Place) -> u8 {
        self.window()[place.index()]
    }

    #[inline(always)]
    fn window(&mut self) -> &mut Window {
        self.memory.bytes[self.start.into()..].first_chunk_mut().expect("any u16 starts a window")
    }
}

#[inline(always)]
fn find_zero(bytes: &[u8], mut at: u16, stride: i16) -> u16 {
    const UNROLL: usize = 4;
    loop {
        for _ in 0..UNROLL {
            if bytes[usize::from(at)] == 0 {
                return at;
            }
            at = at.wrapping_add_signed(stride);
        }
        if stride.abs() == 1 {
            return search(bytes, at.into(), stride).expect("zeros lie beside the cells") as u16;
        }
    }
}

#[inline(never)]
fn search(bytes: &[u8], from: usize, direction: i16) -> Option<usize> {
    match direction {
        1.. => memchr::memchr(0, &bytes[from..]).map(|distance| from + distance),
        _ => memchr::memrchr(0, &bytes[..=from]),
    }
}
