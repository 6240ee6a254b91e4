//! Writes a table as its plan says.

use super::format::{CODES, FIELDS};
use super::plan::Plan;
use super::steps::Step;
use super::steps::mask::Mask;
use super::table::{Pool, Table};
use crate::bits::BitWriter;
use crate::huff::entropy::sample::Counts;
use crate::huff::entropy::{PlaneWriter, Scratch};
use crate::huff::payload::write_varint;

/// How deeply masks may nest in one column. A mask's bitmap and its kept rows may be masked again.
const COLUMN_MASKS: usize = 3;
/// A column with at most this many outliers is coded as a constant with patches, and needs no mask.
const MAX_PATCHES: usize = 40;

#[derive(Default)]
pub(super) struct TableWriter {
    pub(super) pool: Pool,
    planes: Vec<PlaneWriter>,
    /// How many planes of the present segment were written.
    count: usize,
    scratch: Scratch,
}

impl TableWriter {
    /// Forgets the codes that were sent. Call it after removing part of a payload.
    pub(super) fn forget_codes(&mut self) {
        self.planes.clear();
        self.planes.resize_with(CODES, PlaneWriter::default);
    }

    pub(super) fn start_segment(&mut self) {
        self.count = 0;
    }

    pub(super) fn write(&mut self, table: Table<'_>, plan: &Plan, payload: &mut BitWriter) {
        match plan {
            _ if table.bytes.is_empty() => {}
            Plan::Columns if table.width == 1 => self.write_column(table.bytes, payload),
            Plan::Columns => {
                payload.extend(&[FIELDS]);
                for index in 0..table.width {
                    write_varint(1, payload);
                    self.write_column(table.column(index), payload);
                }
            }
            Plan::Fields(fields) => {
                payload.extend(&[FIELDS]);
                let mut start = 0;
                for (width, plan) in fields {
                    write_varint(*width as u64, payload);
                    self.write(table.columns(start..start + width), plan, payload);
                    start += width;
                }
            }
            Plan::Step(step, plans) => {
                step.write(table.width, payload);
                let outputs = step.apply(table, &mut self.pool);
                for (index, plan) in plans.iter().enumerate() {
                    self.write(outputs.table(index), plan, payload);
                }
                outputs.give_back(&mut self.pool);
            }
        }
    }

    /// Entropy-codes a table of one column. A mask makes up for what a Huffman code would waste on
    /// a very common byte.
    pub(super) fn write_column(&mut self, column: &[u8], payload: &mut BitWriter) {
        self.write_masked(column, COLUMN_MASKS, payload);
    }

    fn write_masked(&mut self, column: &[u8], masks: usize, payload: &mut BitWriter) {
        if column.is_empty() {
            return;
        }
        let Some(common) = (masks > 0).then(|| byte_to_mask(column)).flatten() else {
            self.planes[self.count % CODES].write(column, &mut self.scratch, payload);
            self.count += 1;
            return;
        };
        let step = Step::Mask(Mask(vec![common]));
        step.write(1, payload);
        let outputs = step.apply(Table::new(column, 1), &mut self.pool);
        (0..2).for_each(|index| self.write_masked(outputs.table(index).bytes, masks - 1, payload));
        outputs.give_back(&mut self.pool);
    }
}

/// Returns the commonest byte, if it fills three quarters of `column`.
fn byte_to_mask(column: &[u8]) -> Option<u8> {
    let counts = Counts::sample(column, 256);
    if 4 * counts.peak() < 3 * counts.total {
        return None;
    }
    let byte = counts.commonest();
    (column.len() - memchr::memchr_iter(byte, column).count() > MAX_PATCHES).then_some(byte)
}
