//! Writes the segments for each run that the search finds.
//!
//! An estimate cannot predict all the matches that zstd would find. So where two estimates are
//! close, both methods are tried and the smaller result is kept.

use super::format::{MAX_TABLE, PLANES, RECORDS, STORED, ZSTD, write_head};
use super::level::Level;
use super::search::{Method, Run, Search, Shape, plan_table};
use super::steps::Step;
use super::steps::mask::Mask;
use super::table::Table;
use super::table_writer::TableWriter;
use super::{transpose, zstd};
use crate::bits::BitWriter;
use crate::huff::planes;

/// The usual number of rows in a segment of records. They are enough to pay for each column's code,
/// and few enough for the codes to follow the data. A power of two would make the columns compete
/// for the same cache sets.
const ROWS: usize = 16_000 + 64;
/// Short records get more rows, so that a full segment has this many bytes.
const MIN_SEGMENT: usize = 48_000;

const WORD: usize = 8;
/// A constant plane of zeros, with no patches.
const ZERO_PLANE: [u8; 3] = [1, 0, 0];

#[derive(Default)]
pub(super) struct SegmentEncoder {
    pub(super) level: Level,
    pub(super) tables: TableWriter,
    search: Search,
    planes: planes::SegmentEncoder,
    zstd: zstd::Compressor,
}

impl SegmentEncoder {
    pub(super) fn write(
        &mut self,
        data: &[u8],
        record_size: Option<usize>,
        payload: &mut BitWriter,
    ) {
        self.tables.forget_codes();
        if record_size.is_none()
            && data.len() >= MAX_TABLE
            && data[WORD..] == data[..data.len() - WORD]
        {
            return write_repeated_word(data, payload);
        }
        // Where the last zstd segment ended.
        let mut strings_end = None;
        for run in self.search.runs(data, record_size, self.level.effort(), &mut self.zstd) {
            let is_near_strings =
                strings_end.is_some_and(|end| run.range.start - end < zstd::WINDOW / 2);
            let reach = if is_near_strings || run.has_far_repeats() { zstd::WINDOW } else { 0 };
            // Indexing a prefix takes time, which a short run would not repay.
            let prefix = zstd::prefix(&data[..run.range.start], reach.min(8 * run.range.len()));
            if self.write_run(&run, prefix, &data[run.range.clone()], payload) == Method::Zstd {
                strings_end = Some(run.range.end);
            }
        }
    }

    /// Returns the method that was kept.
    fn write_run(
        &mut self,
        run: &Run,
        prefix: &[u8],
        data: &[u8],
        payload: &mut BitWriter,
    ) -> Method {
        let (start, mut best) = (payload.byte_len(), run.best_method());
        self.write_as(best, prefix, data, payload);
        for (method, least) in run.other_methods() {
            let end = payload.byte_len();
            if least < end - start {
                self.write_as(method, prefix, data, payload);
                if payload.byte_len() - end < end - start {
                    payload.remove(start..end);
                    best = method;
                } else {
                    payload.truncate(end);
                }
                self.tables.forget_codes();
            }
        }
        best
    }

    fn write_as(&mut self, method: Method, prefix: &[u8], data: &[u8], payload: &mut BitWriter) {
        match method {
            Method::Zstd => {
                write_head(ZSTD, &[data.len(), prefix.len()], payload);
                self.zstd.write(prefix, data, self.level.effort().zstd_level, payload);
            }
            Method::Planes => {
                write_head(PLANES, &[data.len()], payload);
                self.planes.write(data, payload);
            }
            Method::Records(shape) => self.write_records(shape, data, payload),
        }
    }

    fn write_records(
        &mut self,
        Shape { width, phase }: Shape,
        data: &[u8],
        payload: &mut BitWriter,
    ) {
        let (head, rest) = data.split_at(phase.min(data.len()));
        let (records, tail) = rest.split_at(rest.len() - rest.len() % width);
        write_stored(head, payload);
        let (rows, most) =
            (records.len() / width, ROWS.max(MIN_SEGMENT / width).min(MAX_TABLE / width));
        let even = rows.div_ceil(rows.div_ceil(most).max(1)).max(1);
        for segment in records.chunks(even * width) {
            write_head(RECORDS, &[segment.len(), width], payload);
            let mut table = self.tables.pool.take(segment.len());
            transpose::split(segment, width, &mut table);
            self.tables.start_segment();
            let plan = plan_table(Table::new(&table, width), &mut self.tables.pool);
            self.tables.write(Table::new(&table, width), &plan, payload);
            self.tables.pool.give(table);
        }
        write_stored(tail, payload);
    }
}

/// Writes data that is one word over and over, as in a disk image, by masking every row.
fn write_repeated_word(data: &[u8], payload: &mut BitWriter) {
    let (words, tail) = data.split_at(data.len() - data.len() % WORD);
    for segment in words.chunks(MAX_TABLE) {
        write_head(RECORDS, &[segment.len(), WORD], payload);
        Step::Mask(Mask(segment[..WORD].to_vec())).write(WORD, payload);
        payload.extend(&ZERO_PLANE);
    }
    write_stored(tail, payload);
}

fn write_stored(data: &[u8], payload: &mut BitWriter) {
    if !data.is_empty() {
        write_head(STORED, &[data.len()], payload);
        payload.extend(data);
    }
}
