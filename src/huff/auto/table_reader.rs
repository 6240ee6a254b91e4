//! Decodes a table. Each step is undone after the tables within it are decoded.

use std::collections::BTreeSet;

use super::decimals::Decimals;
use super::differences::{self, Predictor};
use super::divisor::Divisor;
use super::format::{
    BIG_ENDIAN, CODES, DECIMALS, DIFFERENCES, DIVISOR, FIELDS, MASK, MAX_DEPTH, MULTIPLIES,
    read_within,
};
use super::table::Pool;
use super::{mask, transpose, words};
use crate::huff::entropy::{PlaneReader, ReadBuffers, is_plane};
use crate::huff::payload::{Fields, PayloadError};

#[derive(Default)]
pub(super) struct TableReader {
    pub(super) pool: Pool,
    planes: Vec<PlaneReader>,
    /// How many planes of the present segment were read.
    count: usize,
    scratch: ReadBuffers,
    /// The steps that the present segment has, for a listing.
    pub(super) steps: BTreeSet<&'static str>,
}

/// The steps that enclose a table.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: usize,
    /// Decimals double the bytes to decode, so they cannot nest.
    in_decimals: bool,
}

impl TableReader {
    /// Forgets the codes of the block before.
    pub(super) fn start_block(&mut self) {
        self.planes.clear();
        self.planes.resize_with(CODES, PlaneReader::default);
    }

    pub(super) fn start_segment(&mut self) {
        self.count = 0;
        self.steps.clear();
    }

    /// Fills the `width` columns of `table`.
    pub(super) fn read(
        &mut self,
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
    ) -> Result<(), PayloadError> {
        self.read_table(fields, width, table, Nesting::default())
    }

    fn read_table(
        &mut self,
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nesting: Nesting,
    ) -> Result<(), PayloadError> {
        if table.is_empty() {
            return Ok(());
        }
        if width == 1 && fields.0.first().is_some_and(|&kind| is_plane(kind)) {
            let (plane, reader) =
                (fields.plane(table.len())?, &mut self.planes[self.count % CODES]);
            self.count += 1;
            return reader.read(&plane, table, &mut self.scratch);
        }
        if nesting.depth == MAX_DEPTH {
            return Err(PayloadError::Range("the depth of steps"));
        }
        let inner = Nesting { depth: nesting.depth + 1, ..nesting };
        match fields.byte()? {
            FIELDS => self.read_fields(fields, width, table, inner),
            DIFFERENCES => {
                self.steps.insert("differences");
                let predictors = Predictor::parse_all(fields.take(width)?);
                let predictors = predictors.ok_or(PayloadError::Range("a predictor"))?;
                self.read_table(fields, width, table, inner)?;
                differences::restore(&predictors, table);
                Ok(())
            }
            MASK => self.read_masked(fields, width, table, inner),
            DECIMALS if matches!(width, 4 | 8) && !nesting.in_decimals => {
                self.read_decimals(fields, width, table, Nesting { in_decimals: true, ..inner })
            }
            DIVISOR if words::WIDTHS.contains(&width) => {
                self.read_divided(fields, width, table, inner)
            }
            kind if kind <= DIVISOR || is_plane(kind) => Err(PayloadError::Range("a step")),
            other => Err(PayloadError::Unknown("a step", other)),
        }
    }

    fn read_fields(
        &mut self,
        fields: &mut Fields<'_>,
        width: usize,
        mut table: &mut [u8],
        nesting: Nesting,
    ) -> Result<(), PayloadError> {
        let rows = table.len() / width;
        while !table.is_empty() {
            let width = read_within(fields, 1..=table.len() / rows, "a field's width")?;
            let field = table.split_off_mut(..width * rows).expect("it was checked to fit");
            self.read_table(fields, width, field, nesting)?;
        }
        Ok(())
    }

    fn read_masked(
        &mut self,
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nesting: Nesting,
    ) -> Result<(), PayloadError> {
        if width > 1 && !nesting.in_decimals {
            self.steps.insert("mask");
        }
        let (word, rows) = (fields.take(width)?, table.len() / width);
        let mut bitmap = self.pool.take(rows.div_ceil(8));
        self.read_table(fields, 1, &mut bitmap, nesting)?;
        if rows % 8 > 0 && bitmap[rows / 8] >> (rows % 8) > 0 {
            return Err(PayloadError::Range("a row of a mask"));
        }
        // The kept rows are decoded in place, so that nested masks need no buffer each.
        let len = width * mask::count(&bitmap);
        self.read_table(fields, width, &mut table[..len], nesting)?;
        let mut kept = self.pool.take(len);
        kept.copy_from_slice(&table[..len]);
        mask::scatter(&kept, &bitmap, word, table);
        self.pool.give(kept);
        self.pool.give(bitmap);
        Ok(())
    }

    fn read_decimals(
        &mut self,
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nesting: Nesting,
    ) -> Result<(), PayloadError> {
        self.steps.insert("decimals");
        let (flags, scale) = (fields.byte()?, f64::from_bits(fields.number(8)?));
        if flags > BIG_ENDIAN | MULTIPLIES || !scale.is_normal() {
            return Err(PayloadError::Range("the scale of decimals"));
        }
        let (mut words, mut corrections) =
            (self.pool.take(table.len()), self.pool.take(table.len()));
        for records in [&mut words, &mut corrections] {
            self.read_table(fields, width, table, nesting)?;
            transpose::join(table, width, records);
        }
        let (big_endian, multiplies) = (flags & BIG_ENDIAN > 0, flags & MULTIPLIES > 0);
        Decimals { big_endian, multiplies, scale }.restore(width, &mut words, &corrections);
        transpose::split(&words, width, table);
        self.pool.give(corrections);
        self.pool.give(words);
        Ok(())
    }

    fn read_divided(
        &mut self,
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nesting: Nesting,
    ) -> Result<(), PayloadError> {
        self.steps.insert("divisor");
        let (flags, divisor, offset) =
            (fields.byte()?, fields.number(width)?, fields.number(width)?);
        if flags > BIG_ENDIAN || divisor == 0 {
            return Err(PayloadError::Range("a divisor"));
        }
        self.read_table(fields, width, table, nesting)?;
        let mut words = self.pool.take(table.len());
        transpose::join(table, width, &mut words);
        Divisor { big_endian: flags == BIG_ENDIAN, divisor, offset }.restore(width, &mut words);
        transpose::split(&words, width, table);
        self.pool.give(words);
        Ok(())
    }
}
