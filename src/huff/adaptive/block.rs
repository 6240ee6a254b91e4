//! The payloads of a framed stream: symbols as in a bare stream, padded with zeros to a whole byte.

use super::model::Model;
use super::shape::{Shape, Stop};
use super::symbol::Symbol;
use crate::bits::{BitReader, BitWriter};
use crate::frame::{BlockDecoder, BlockEncoder, BlockError};

/// A tree that codes bytes, whatever the width of its symbols.
pub(super) trait Coder: Default + Send + Sync {
    type Symbol: Symbol;

    fn reset(&mut self);

    /// Whether it may hold so much memory that it is better replaced than reset.
    fn is_large(&self) -> bool {
        false
    }

    fn write(&mut self, data: &[u8], writer: &mut BitWriter);

    /// Fills all of `data`.
    fn read(&mut self, bits: &mut BitReader, data: &mut [u8]) -> Result<(), Stopped<Self::Symbol>>;

    /// Changes the tree as `write` would.
    fn learn(&mut self, data: &[u8]);
}

/// How many bytes were decoded, and why decoding stopped.
pub(super) struct Stopped<S> {
    pub(super) done: usize,
    pub(super) why: Stop<S>,
}

impl<M: Model + Default> Coder for M {
    type Symbol = u8;

    fn reset(&mut self) {
        *self = Self::default();
    }

    fn write(&mut self, data: &[u8], writer: &mut BitWriter) {
        self.encode(data, writer);
    }

    fn read(&mut self, reader: &mut BitReader<'_>, data: &mut [u8]) -> Result<(), Stopped<u8>> {
        let done = self.decode(reader, data);
        if done == data.len() {
            return Ok(());
        }
        Err(Stopped { done, why: self.tree().read_symbol(reader).err().unwrap_or(Stop::OutOfBits) })
    }

    fn learn(&mut self, data: &[u8]) {
        data.iter().for_each(|&symbol| self.update(symbol));
    }
}

#[derive(Default)]
pub(in crate::huff) struct Blocks<C> {
    coder: C,
    writer: BitWriter,
}

impl<C> Blocks<C> {
    /// Resets the model, and frees it if it is large. Random data makes the payload buffer large,
    /// and repetitive data makes the tables of a 16-bit tree large. A thread that kept both from
    /// different blocks would hold more memory than any one block needs.
    fn restart(&mut self)
    where
        C: Coder,
    {
        if self.coder.is_large() {
            *self = Self::default();
        } else {
            self.coder.reset();
        }
    }
}

impl<C: Coder> BlockEncoder for Blocks<C> {
    fn reset(&mut self) {
        self.restart();
    }

    fn encode(&mut self, data: &[u8]) -> &[u8] {
        self.coder.write(data, &mut self.writer);
        self.writer.pad();
        self.writer.drain()
    }
}

impl<C: Coder> BlockDecoder for Blocks<C> {
    fn reset(&mut self) {
        self.restart();
    }

    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), BlockError> {
        let mut reader = BitReader::new(payload);
        self.coder.read(&mut reader, data).map_err(|Stopped { done, why }| match why {
            Stop::Repeated(symbol) => {
                let (name, digits) = (C::Symbol::NAME, C::Symbol::BITS as usize / 4);
                format!("{name} 0x{symbol:0digits$x} is sent as new twice")
            }
            Stop::OutOfBits => format!("the payload ends after {done} of {} bytes", data.len()),
        })?;
        match reader.remaining() {
            padding @ 0..8 if reader.read(padding as u32) == 0 => Ok(()),
            _ => Err("the payload goes on after its last symbol".into()),
        }
    }

    fn learn(&mut self, data: &[u8]) {
        self.coder.learn(data);
    }
}
