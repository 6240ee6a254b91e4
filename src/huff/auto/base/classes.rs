//! The step that codes each word by its difference from the base's word.
//!
//! A difference is zigzagged and split in two. Its class is its bit length with its top three bits,
//! and its raw bits are those below. A small weight changes by more units in the last place than a
//! large one. So the exponent of the base's word is the context: it sends the class to one of eight
//! planes, and each plane has its own code.

use crate::bits::BitWriter;
use crate::cpu;
use crate::huff::auto::contexts::{CONTEXTS, Merger, Sorter};
use crate::huff::auto::format::read_within;
use crate::huff::auto::residuals::{MARGIN, TILE, Units, check_classes, unzigzag, zigzag};
use crate::huff::auto::table_reader::TableReader;
use crate::huff::auto::table_writer::TableWriter;
use crate::huff::auto::words::{self, get, put, with_word};
use crate::huff::payload::{Fields, PayloadError, write_varint};

const MAX_EXPONENT_BITS: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WordFormat {
    pub(super) width: usize,
    pub(super) big_endian: bool,
    /// How many bits below the sign are the exponent.
    pub(super) exponent_bits: usize,
    /// The exponent of the first context. An exponent outside the range is clamped to it.
    pub(super) lowest: usize,
}

impl WordFormat {
    #[inline(always)]
    pub(super) fn exponent(self, base: u64, width: usize) -> usize {
        let top = (base >> (8 * width - 16)) as u16;
        ((top % 0x8000) >> (15 - self.exponent_bits)).into()
    }

    #[inline(always)]
    pub(super) fn context(self, base: u64, width: usize) -> u8 {
        (self.exponent(base, width) as u16)
            .saturating_sub(self.lowest as u16)
            .min(CONTEXTS as u16 - 1) as u8
    }

    /// Writes the parameters, the planes of classes and the raw bits. `data` is whole words.
    pub(super) fn write(
        self,
        data: &[u8],
        base: &[u8],
        tables: &mut TableWriter,
        payload: &mut BitWriter,
    ) {
        payload
            .extend(&[2 * self.width as u8 + u8::from(self.big_endian), self.exponent_bits as u8]);
        write_varint(self.lowest as u64, payload);
        let mut planes = Sorter::new(data.len() / self.width, &mut tables.pool);
        let mut raw = tables.pool.take(data.len() + MARGIN);
        let raw_len = cpu::with_best_instructions!(with_word!(
            self.width,
            self.big_endian,
            subtract(self, data, base, &mut planes, &mut raw)
        ));
        planes.write(CONTEXTS, tables, payload);
        write_varint(raw_len as u64, payload);
        payload.extend(&raw[..raw_len]);
        tables.pool.give(raw);
    }

    /// Decodes the differences and adds them to `words`, which hold the base's words on entry.
    pub(super) fn read(
        fields: &mut Fields<'_>,
        words: &mut [u8],
        tables: &mut TableReader,
    ) -> Result<(), PayloadError> {
        let (kind, exponent_bits) = (fields.byte()?, fields.byte()?.into());
        let (width, lowest) = (
            usize::from(kind / 2),
            read_within(fields, 0..=1 << MAX_EXPONENT_BITS, "an exponent")?,
        );
        if !words::WIDTHS.contains(&width)
            || exponent_bits > MAX_EXPONENT_BITS
            || !words.len().is_multiple_of(width)
        {
            return Err(PayloadError::Range("a word's size"));
        }
        let (this, count) =
            (Self { width, big_endian: kind % 2 == 1, exponent_bits, lowest }, words.len() / width);
        let mut planes = Merger::read(fields, CONTEXTS, count, tables)?;
        let raw_len = read_within(fields, 0..=words.len(), "the length of raw bits")?;
        let mut raw = tables.pool.take(words.len() + MARGIN);
        raw[..raw_len].copy_from_slice(fields.take(raw_len)?);
        let bits = cpu::with_best_instructions!(with_word!(
            width,
            this.big_endian,
            add(this, words, &mut planes, &raw)
        ))?;
        let is_used_up =
            bits.div_ceil(8) == raw_len && (bits % 8 == 0 || raw[bits / 8] >> (bits % 8) == 0);
        tables.pool.give(raw);
        planes.give_back(&mut tables.pool);
        if is_used_up { Ok(()) } else { Err(PayloadError::Range("the length of raw bits")) }
    }
}

/// Returns eight times the context of each word of a tile.
#[inline(always)]
fn shifts<const W: usize, const BIG_ENDIAN: bool>(
    words: WordFormat,
    base: &[[u8; W]],
) -> [u8; TILE] {
    let mut shifts = [0; TILE];
    for (shift, &word) in shifts.iter_mut().zip(base) {
        *shift = 8 * words.context(get::<W, BIG_ENDIAN>(word), W);
    }
    shifts
}

/// Sorts the classes into `planes`, and returns the length of the raw bits in bytes.
#[inline(always)]
fn subtract<const W: usize, const BIG_ENDIAN: bool>(
    words: WordFormat,
    data: &[u8],
    base: &[u8],
    planes: &mut Sorter,
    raw: &mut [u8],
) -> usize {
    let (mut differences, mut classes, mut units, mut position) =
        ([[0; W]; TILE], [0; TILE], Units::EMPTY, 0);
    for (data, base) in
        data.as_chunks::<W>().0.chunks(TILE).zip(base.as_chunks::<W>().0.chunks(TILE))
    {
        differences[data.len()..].fill([0; W]);
        for (difference, (&word, &base)) in differences.iter_mut().zip(data.iter().zip(base)) {
            *difference =
                put::<W, false>(zigzag(get::<W, BIG_ENDIAN>(word), get::<W, BIG_ENDIAN>(base), W));
        }
        units.split(&differences, &mut classes);
        position = units.write::<W>(raw, position);
        planes.add(&classes[..data.len()], &shifts::<W, BIG_ENDIAN>(words, base));
    }
    position.div_ceil(8)
}

/// The inverse of [`subtract`]. Returns how many raw bits it read.
#[inline(always)]
fn add<const W: usize, const BIG_ENDIAN: bool>(
    words: WordFormat,
    data: &mut [u8],
    planes: &mut Merger,
    raw: &[u8],
) -> Result<usize, PayloadError> {
    let (mut differences, mut classes, mut units, mut position) =
        ([[0; W]; TILE], [0; TILE], Units::EMPTY, 0);
    for data in data.as_chunks_mut::<W>().0.chunks_mut(TILE) {
        let shifts = shifts::<W, BIG_ENDIAN>(words, data);
        classes[data.len()..].fill(0);
        planes.fill(&shifts, &mut classes[..data.len()])?;
        check_classes::<W>(&classes)?;
        position = units.read((raw, position), &classes, &mut differences);
        for (word, &zigzag) in data.iter_mut().zip(&differences) {
            *word = put::<W, BIG_ENDIAN>(unzigzag(
                get::<W, false>(zigzag),
                get::<W, BIG_ENDIAN>(*word),
                W,
            ));
        }
    }
    Ok(position)
}

#[test]
fn differences_of_any_size_come_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    cpu::on_every_level(|| {
        for _ in 0..300 {
            let (width, exponent_bits) = (2 << rng.u8(..3), rng.usize(..=MAX_EXPONENT_BITS));
            let words = WordFormat {
                width,
                big_endian: rng.bool(),
                exponent_bits,
                lowest: rng.usize(..1 << exponent_bits),
            };
            let base = Vec::from_iter((0..8 * rng.usize(1..300)).map(|_| rng.u8(..)));
            let rarity = rng.u8(..);
            let data = Vec::from_iter(
                base.iter().map(|&it| if rng.u8(..) < rarity { rng.u8(..) } else { it }),
            );
            let (mut writer, mut reader, mut payload) =
                (TableWriter::default(), TableReader::default(), BitWriter::default());
            writer.forget_codes();
            reader.start_block();
            words.write(&data, &base, &mut writer, &mut payload);
            let mut restored = base.clone();
            WordFormat::read(&mut Fields(payload.drain()), &mut restored, &mut reader).unwrap();
            assert_eq!(restored, data);
        }
    });
}
