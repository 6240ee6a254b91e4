//! The fields of a plane, as `docs/huff-planes.md` gives them: read without decoding, and written.

use crate::bits::{BitReader, BitWriter};
use crate::huff::payload::{Fields, PayloadError, write_varint};

/// How many bit streams a coded plane has, so that decoding is not one dependency chain.
pub(super) const LANES: usize = 8;
pub(super) const MAX_CODE_LEN: u8 = 11;

pub(super) const RAW: u8 = 0;
pub(super) const CONSTANT: u8 = 1;
pub(super) const NEW_CODE: u8 = 2;
pub(super) const SAME_CODE: u8 = 3;
pub(super) const PAIRS: u8 = 4;
// The numbers between are steps of `auto`.
pub(super) const NEW_TREE: u8 = 10;
pub(super) const SAME_TREE: u8 = 11;

/// Whether `kind` is that of a plane.
pub(in crate::huff) fn is_plane(kind: u8) -> bool {
    matches!(kind, RAW..=PAIRS | NEW_TREE | SAME_TREE)
}

/// How the bits of a Huffman code are laid out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::huff) enum Coding {
    /// As `-a planes` must keep writing them.
    Lanes,
    #[default]
    Tree,
}

impl Coding {
    /// The kind of a plane that sends its code or reuses the last.
    pub(super) fn kind(self, is_new: bool) -> u8 {
        match (self, is_new) {
            (Self::Lanes, true) => NEW_CODE,
            (Self::Lanes, false) => SAME_CODE,
            (Self::Tree, true) => NEW_TREE,
            (Self::Tree, false) => SAME_TREE,
        }
    }
}

/// In a table: the nibble that announces a repeat, the bits of its count, and the least count.
const REPEATS: [(u64, u32, usize); 2] = [(12, 4, 3), (13, 8, 19)];

/// The code length of each byte, or 0 where it has no code.
pub(super) type Lengths = [u8; 256];

#[derive(Default)]
pub(in crate::huff) struct Plane<'a> {
    pub(super) symbols: Symbols<'a>,
    /// If each symbol holds two bytes: what is added to its halves, and the patches after that.
    pub(super) pairs: Option<(u8, Patches<'a>)>,
}

pub(super) enum Symbols<'a> {
    Raw(&'a [u8]),
    Constant(u8, Patches<'a>),
    Coded(Option<Box<Lengths>>, Lanes<'a>, Patches<'a>),
    Tree(Option<Box<Lengths>>, Nodes<'a>, Patches<'a>),
}

impl Default for Symbols<'_> {
    fn default() -> Self {
        Self::Raw(&[])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lanes<'a> {
    /// The lanes and the rest of the payload, into which a refill may look.
    pub(super) bytes: &'a [u8],
    pub(super) lens: [usize; LANES],
}

#[derive(Clone, Copy)]
pub(super) struct Nodes<'a> {
    /// The nodes and the rest of the payload, into which a vector may look.
    pub(super) bytes: &'a [u8],
    pub(super) len: usize,
}

/// Bytes that are set after decoding, because they were too rare to deserve a code.
#[derive(Clone, Copy)]
pub(super) struct Patches<'a>(&'a [u8]);

impl Patches<'_> {
    pub(super) fn apply(self, mut bytes: &mut [u8]) -> Result<(), PayloadError> {
        let mut fields = Fields(self.0);
        while !fields.0.is_empty() {
            let gap = fields.patch_varint().map_err(|_| PayloadError::Patch)?;
            let target;
            (target, bytes) = bytes
                .get_mut(gap..)
                .and_then(<[u8]>::split_first_mut)
                .ok_or(PayloadError::Patch)?;
            *target = fields.byte().map_err(|_| PayloadError::Patch)?;
        }
        Ok(())
    }
}

impl<'a> Fields<'a> {
    /// Reads a plane of `len` bytes without decoding it.
    pub(in crate::huff) fn plane(&mut self, len: usize) -> Result<Plane<'a>, PayloadError> {
        if self.0.first() != Some(&PAIRS) {
            return Ok(Plane { symbols: self.symbols(len)?, pairs: None });
        }
        let base = self.take(2)?[1];
        Ok(Plane { symbols: self.symbols(len.div_ceil(2))?, pairs: Some((base, self.patches()?)) })
    }

    fn symbols(&mut self, count: usize) -> Result<Symbols<'a>, PayloadError> {
        Ok(match self.byte()? {
            RAW => Symbols::Raw(self.take(count)?),
            CONSTANT => Symbols::Constant(self.byte()?, self.patches()?),
            NEW_CODE => Symbols::Coded(Some(self.table()?), self.lanes()?, self.patches()?),
            SAME_CODE => Symbols::Coded(None, self.lanes()?, self.patches()?),
            NEW_TREE => Symbols::Tree(Some(self.table()?), self.nodes()?, self.patches()?),
            SAME_TREE => Symbols::Tree(None, self.nodes()?, self.patches()?),
            PAIRS => return Err(PayloadError::Range("the depth of pairs")),
            other => return Err(PayloadError::Unknown("a plane", other)),
        })
    }

    fn table(&mut self) -> Result<Box<Lengths>, PayloadError> {
        let mut reader = BitReader::new(self.0);
        let (mut lengths, mut filled, mut length) = ([0; 256], 0, 0);
        while filled < lengths.len() {
            let nibble = reader.read(4);
            let times = match REPEATS.iter().find(|repeat| repeat.0 == nibble) {
                Some(&(_, bits, least)) => least + reader.read(bits) as usize,
                None if nibble > MAX_CODE_LEN.into() => return Err(PayloadError::Table),
                None => {
                    length = nibble as u8;
                    1
                }
            };
            lengths.get_mut(filled..filled + times).ok_or(PayloadError::Table)?.fill(length);
            filled += times;
        }
        let padding = reader.read((reader.position() % 8) as u32);
        self.take((reader.position() / 8) as usize)?;
        let words = lengths.iter().filter(|&&len| len > 0).map(|len| 1 << (MAX_CODE_LEN - len));
        let complete = words.sum::<u32>() == 1 << MAX_CODE_LEN;
        if complete && padding == 0 { Ok(Box::new(lengths)) } else { Err(PayloadError::Table) }
    }

    fn lanes(&mut self) -> Result<Lanes<'a>, PayloadError> {
        let mut lens = [0; LANES];
        for len in &mut lens {
            *len = self.number(2)? as usize;
        }
        let bytes = self.0;
        self.take(lens.iter().sum())?;
        Ok(Lanes { bytes, lens })
    }

    fn nodes(&mut self) -> Result<Nodes<'a>, PayloadError> {
        let (len, bytes) = (self.number(3)? as usize, self.0);
        self.take(len).map(|_| Nodes { bytes, len })
    }

    fn patches(&mut self) -> Result<Patches<'a>, PayloadError> {
        let size = self.patch_varint()?;
        self.take(size).map(Patches)
    }

    fn patch_varint(&mut self) -> Result<usize, PayloadError> {
        Ok(self.varint(3)?.ok_or(PayloadError::Patch)? as usize)
    }
}

pub(super) fn write_table(lengths: &Lengths, payload: &mut BitWriter) {
    for run in lengths.chunk_by(|a, b| a == b) {
        let (length, repeats) = (run[0].into(), run.len() - 1);
        payload.write(length, 4);
        match REPEATS.iter().rfind(|repeat| repeats >= repeat.2) {
            Some(&(nibble, bits, least)) => {
                payload.write(nibble << bits | (repeats - least) as u64, 4 + bits);
            }
            None => (0..repeats).for_each(|_| payload.write(length, 4)),
        }
    }
    payload.pad();
}

/// Writes the patches that restore `bytes` at ascending `places`.
pub(super) fn write_patches(places: &[u32], bytes: &[u8], payload: &mut BitWriter) {
    let gaps =
        || places.iter().scan(0, |next, &place| Some(place - std::mem::replace(next, place + 1)));
    write_varint(gaps().map(|gap| 2 + (gap | 1).ilog2() / 7).sum::<u32>().into(), payload);
    for (gap, &place) in gaps().zip(places) {
        write_varint(gap.into(), payload);
        payload.write(bytes[place as usize].into(), 8);
    }
}
