//! The payloads of a framed stream: symbols as in a bare stream, then zeros to the byte's edge.

use std::sync::Arc;

use super::Algorithm;
use super::model::Model;
use super::tree::Stop;
use crate::bits::{BitReader, BitWriter};
use crate::frame::{BlockDecoder, BlockEncoder, Codec, Descriptor, Family, Refusal};

const FGK_ID: u8 = 1;
const SYMBOL_BITS: u8 = 8;

impl Codec for Algorithm {
    fn descriptor(&self) -> Descriptor {
        match self {
            Self::Fgk => Descriptor { id: FGK_ID, parameters: vec![SYMBOL_BITS] },
        }
    }

    fn compresses(&self) -> bool {
        true
    }

    fn encoder(&self) -> Box<dyn BlockEncoder> {
        Box::new(Blocks::new(*self))
    }

    fn decoder(&self) -> Box<dyn BlockDecoder> {
        Box::new(Blocks::new(*self))
    }
}

/// Every codec that `huff` reads.
pub(crate) struct Algorithms;

fn identify(descriptor: &Descriptor) -> Result<Algorithm, Refusal> {
    match (descriptor.id, &descriptor.parameters[..]) {
        (FGK_ID, [SYMBOL_BITS]) => Ok(Algorithm::Fgk),
        _ => Err(Refusal::Unknown),
    }
}

impl Family for Algorithms {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, Refusal> {
        Ok(Arc::new(identify(descriptor)?))
    }

    fn describe(&self, descriptor: &Descriptor) -> Result<String, Refusal> {
        match identify(descriptor)? {
            Algorithm::Fgk => Ok(format!("fgk,symbol-bits={SYMBOL_BITS}")),
        }
    }
}

struct Blocks {
    algorithm: Algorithm,
    model: Box<dyn Model>,
    writer: BitWriter,
}

impl Blocks {
    fn new(algorithm: Algorithm) -> Self {
        Self { algorithm, model: algorithm.model(), writer: BitWriter::default() }
    }
}

impl BlockEncoder for Blocks {
    fn reset(&mut self) {
        self.model = self.algorithm.model();
    }

    fn encode(&mut self, data: &[u8]) -> &[u8] {
        self.model.encode(data, &mut self.writer);
        self.writer.pad();
        self.writer.drain()
    }
}

impl BlockDecoder for Blocks {
    fn reset(&mut self) {
        self.model = self.algorithm.model();
    }

    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), String> {
        let mut reader = BitReader::new(payload);
        let decoded = self.model.decode(&mut reader, data);
        if decoded < data.len() {
            return Err(match self.model.tree().read_symbol(&mut reader) {
                Err(Stop::Repeated(byte)) => format!("byte {byte:#04x} is sent as new twice"),
                _ => format!("the payload ends after {decoded} of {} symbols", data.len()),
            });
        }
        match reader.remaining() {
            padding @ 0..8 if reader.read(padding as u32) == 0 => Ok(()),
            _ => Err("the payload goes on after its last symbol".into()),
        }
    }

    fn learn(&mut self, data: &[u8]) {
        data.iter().for_each(|&symbol| self.model.update(symbol));
    }
}
