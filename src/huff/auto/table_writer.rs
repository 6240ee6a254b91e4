//! Writes a table with the steps that the search chooses for it.
//!
//! A field gets at most three steps on words, then differences, then masks on single columns.
//! Together with the two levels of fields, that stays within the format's limit on nesting.

use super::differences::{self, Predictor};
use super::format::{CODES, DIFFERENCES, FIELDS};
use super::search::{self, Field};
use super::step::Step;
use super::table::{Pool, Table};
use crate::bits::BitWriter;
use crate::huff::entropy::{PlaneWriter, Scratch};
use crate::huff::payload::write_varint;

/// How deeply masks may nest in one column. A mask's bitmap and its kept rows may be masked again.
pub(super) const COLUMN_MASKS: usize = 3;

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

    pub(super) fn write(&mut self, table: Table<'_>, payload: &mut BitWriter) {
        let fields = search::fields(table, &mut self.pool);
        let is_cut = fields.len() > 1;
        if is_cut {
            payload.extend(&[FIELDS]);
        }
        for Field { columns, steps, predictors } in fields {
            if is_cut {
                write_varint(columns.len() as u64, payload);
            }
            match predictors {
                Some(predictors) => {
                    self.write_differences(table.columns(columns), &predictors, payload)
                }
                None => self.write_steps(table.columns(columns), &steps, payload),
            }
        }
    }

    fn write_steps(&mut self, table: Table<'_>, steps: &[Step], payload: &mut BitWriter) {
        if table.bytes.is_empty() {
            return;
        }
        let Some((step, later)) = steps.split_first() else {
            let predictors = search::predictors(table, &mut self.pool);
            return self.write_differences(table, &predictors, payload);
        };
        step.write(table.width, payload);
        let outputs = step.apply(table, &mut self.pool);
        if let Step::Mask(_) = step {
            self.write_column(&outputs.side, COLUMN_MASKS, payload);
        }
        self.write_steps(Table::new(&outputs.main, table.width), later, payload);
        if let Step::Decimals(_) = step {
            let zeros = Step::Mask(vec![0; table.width]);
            self.write_steps(Table::new(&outputs.side, table.width), &[zeros], payload);
        }
        outputs.give_back(&mut self.pool);
    }

    fn write_differences(
        &mut self,
        table: Table<'_>,
        predictors: &[Predictor],
        payload: &mut BitWriter,
    ) {
        if predictors.iter().any(|&predictor| predictor != Predictor::default()) {
            payload.extend(&[DIFFERENCES]);
            predictors.iter().for_each(|predictor| payload.extend(&[predictor.to_byte()]));
        }
        if table.width > 1 {
            payload.extend(&[FIELDS]);
        }
        let mut residuals = self.pool.take(table.rows());
        for (index, &predictor) in predictors.iter().enumerate() {
            if table.width > 1 {
                write_varint(1, payload);
            }
            if predictor == Predictor::default() {
                self.write_column(table.column(index), COLUMN_MASKS, payload);
            } else {
                differences::subtract(table, index, predictor, &mut residuals);
                self.write_column(&residuals, COLUMN_MASKS, payload);
            }
        }
        self.pool.give(residuals);
    }

    /// Writes a table of one column, with `masks` as the limit on nested masks.
    pub(super) fn write_column(&mut self, column: &[u8], masks: usize, payload: &mut BitWriter) {
        if column.is_empty() {
            return;
        }
        let common = (masks > 0).then(|| search::byte_to_mask(column)).flatten();
        let Some(common) = common else {
            self.planes[self.count % CODES].write(column, &mut self.scratch, payload);
            self.count += 1;
            return;
        };
        let step = Step::Mask(vec![common]);
        step.write(1, payload);
        let outputs = step.apply(Table::new(column, 1), &mut self.pool);
        self.write_column(&outputs.side, masks - 1, payload);
        self.write_column(&outputs.main, masks - 1, payload);
        outputs.give_back(&mut self.pool);
    }
}
