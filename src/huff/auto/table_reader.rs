//! Decodes a table. Each step is undone after the tables within it are decoded.

use std::collections::BTreeSet;

use super::format::{CODES, FIELDS, MAX_DEPTH, read_within};
use super::steps::{Kind, Nested};
use super::table::Pool;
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

/// A reader within some steps.
struct Nesting<'a> {
    reader: &'a mut TableReader,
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
        Nesting { reader: self, depth: 0, in_decimals: false }.read(fields, width, table)
    }
}

impl Nested for Nesting<'_> {
    fn read(
        &mut self,
        fields: &mut Fields<'_>,
        width: usize,
        mut table: &mut [u8],
    ) -> Result<(), PayloadError> {
        let (reader, rows) = (&mut *self.reader, table.len() / width);
        if rows == 0 {
            return Ok(());
        }
        if width == 1 && fields.0.first().is_some_and(|&kind| is_plane(kind)) {
            let (plane, slot) = (fields.plane(rows)?, reader.count % CODES);
            reader.count += 1;
            return reader.planes[slot].read(&plane, table, &mut reader.scratch);
        }
        if self.depth == MAX_DEPTH {
            return Err(PayloadError::Range("the depth of steps"));
        }
        let mut inner = Nesting { reader, depth: self.depth + 1, in_decimals: self.in_decimals };
        let kind = match fields.byte()? {
            FIELDS => {
                while !table.is_empty() {
                    let width = read_within(fields, 1..=table.len() / rows, "a field's width")?;
                    inner.read(
                        fields,
                        width,
                        table.split_off_mut(..width * rows).expect("it fits"),
                    )?;
                }
                return Ok(());
            }
            byte if is_plane(byte) => return Err(PayloadError::Range("a step")),
            byte => Kind::from_byte(byte).ok_or(PayloadError::Unknown("a step", byte))?,
        };
        if kind == Kind::Decimals && std::mem::replace(&mut inner.in_decimals, true) {
            return Err(PayloadError::Range("a step"));
        }
        let (name, read) = kind.reader();
        // The masks of single columns and of corrections say nothing of the data.
        if kind != Kind::Mask || width > 1 && !self.in_decimals {
            inner.reader.steps.insert(name);
        }
        read(fields, width, table, &mut inner)
    }

    fn pool(&mut self) -> &mut Pool {
        &mut self.reader.pool
    }
}
