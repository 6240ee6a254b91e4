//! Writes the segments for each run that the search finds.
//!
//! An estimate cannot predict all the matches that zstd would find. So where two estimates are
//! close, both methods are tried and the smaller result is kept.

use super::dictionary::{Dictionary, rank_width};
use super::format::{DICTIONARY, GRID, MAX_TABLE, PLANES, RECORDS, STORED, ZSTD, write_head};
use super::level::Level;
use super::number::{Kind, Number};
use super::search::{GridSearch, Method, Region, Run, Search, Shape, plan_table};
use super::steps::Step;
use super::steps::mask::Mask;
use super::table::Table;
use super::table_writer::TableWriter;
use super::text::{self, Content};
use super::{grid, transpose, zstd};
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
    /// Whether a base takes some of the memory.
    pub(super) has_base: bool,
    pub(super) tables: TableWriter,
    search: Search,
    planes: planes::SegmentEncoder,
    zstd: zstd::Compressor,
}

impl SegmentEncoder {
    pub(super) fn free_buffers(&mut self) {
        *self = Self { level: self.level, has_base: self.has_base, ..Self::default() };
    }

    /// Writes a sequence of segments.
    pub(super) fn write(
        &mut self,
        data: &[u8],
        record_size: Option<usize>,
        payload: &mut BitWriter,
    ) {
        let start = payload.byte_len();
        if record_size.is_some() || !self.write_with_text(data, payload) {
            return self.write_without_text(data, record_size, payload);
        }
        let end = payload.byte_len();
        let runs = self.search.runs(data, None, self.level.effort(), &mut self.zstd);
        if runs.iter().map(Run::least_size).sum::<usize>() < end - start {
            self.tables.forget_codes();
            self.write_runs(&runs, data, 0, payload);
            self.keep_smaller(start, end, payload);
        }
    }

    /// Writes nothing, and returns false, if `data` has no table.
    fn write_with_text(&mut self, data: &[u8], payload: &mut BitWriter) -> bool {
        let Some(effort) = &self.level.effort().text else { return false };
        let mut done = 0;
        for run in text::runs(data, payload, &mut |list, it, out| self.write_list(list, it, out)) {
            self.write_without_text(&data[done..run.range.start], None, payload);
            if self.has_base && run.range.len() > MAX_TABLE {
                self.free_zstd(payload);
            }
            run.write(data, effort, payload, &mut |list, it, out| self.write_list(list, it, out));
            done = run.range.end;
        }
        if done > 0 {
            self.write_without_text(&data[done..], None, payload);
        }
        done > 0
    }

    /// Writes one of the lists of a segment of text.
    fn write_list(&mut self, list: &[u8], content: Content, payload: &mut BitWriter) {
        match content {
            Content::Strings => self.write_as(Method::Zstd, &[], list, payload),
            Content::Table(width) => self.write_nested(list, width, payload),
            Content::Any(width) => self.write_without_text(list, Some(width), payload),
            Content::FewValues(width) => {
                let number = Number { width, big_endian: false, kind: Kind::Signed };
                let Some(dictionary) = Dictionary::of_values(list, number, None) else {
                    return self.write_nested(list, width, payload);
                };
                write_head(DICTIONARY, &[list.len()], payload);
                dictionary.write_parameters(payload);
                self.write_nested(&dictionary.values, width, payload);
                self.write_nested(&dictionary.ranks, rank_width(dictionary.len()), payload);
            }
        }
    }

    fn write_without_text(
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
        let effort = self.level.effort();
        let (runs, mut done) = (self.search.runs(data, record_size, effort, &mut self.zstd), 0);
        if let Some(grids) = &effort.grids {
            // A grid's buffers and zstd's are too large to be held at once at a high level, or
            // beside a base.
            let is_frugal = (effort.zstd_level > 1 || self.has_base) && data.len() > MAX_TABLE;
            let search = GridSearch { block: data, runs: &runs, effort: grids };
            for region in search.regions() {
                let range = region.range.clone();
                self.write_runs(&runs, &data[..range.start], done, payload);
                let start = payload.byte_len();
                if is_frugal {
                    self.free_zstd(payload);
                }
                self.write_region(&region, &data[range.clone()], payload);
                drop(region);
                if is_frugal {
                    self.tables.pool.free_largest();
                }
                let (middle, parts) =
                    (payload.byte_len(), runs.iter().filter_map(|run| run.clip(&range)));
                // Where zstd leads on a sample of numbers, it may find far more in the whole.
                let least =
                    |run: Run| if run.best_method() == Method::Zstd { 0 } else { run.least_size() };
                if parts.map(least).sum::<usize>() < middle - start {
                    self.write_runs(&runs, &data[..range.end], range.start, payload);
                    self.keep_smaller(start, middle, payload);
                }
                done = range.end;
            }
        }
        self.write_runs(&runs, data, done, payload);
    }

    fn free_zstd(&mut self, payload: &mut BitWriter) {
        self.zstd = zstd::Compressor::default();
        payload.shrink_to_fit();
    }

    /// Writes `data` from `start` on, by the methods of its `runs`.
    fn write_runs(&mut self, runs: &[Run], data: &[u8], start: usize, payload: &mut BitWriter) {
        // Where the last zstd segment ended.
        let mut strings_end = None;
        for run in runs.iter().filter_map(|run| run.clip(&(start..data.len()))) {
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

    fn write_region<'a>(
        &mut self,
        region: &'a Region,
        mut words: &'a [u8],
        payload: &mut BitWriter,
    ) {
        if let Some(dictionary) = &region.dictionary {
            write_head(DICTIONARY, &[words.len()], payload);
            dictionary.write_parameters(payload);
            self.write_nested(&dictionary.values, dictionary.number.width, payload);
            if region.models.is_empty() {
                return self.write_nested(&dictionary.ranks, rank_width(dictionary.len()), payload);
            }
            words = &dictionary.ranks;
        }
        for model in &region.models {
            let segment =
                words.split_off(..model.data_len()).expect("the models were fitted to it");
            write_head(GRID, &[segment.len()], payload);
            grid::write(model, segment, &mut self.tables, payload);
        }
        write_stored(words, payload);
    }

    /// Writes words of `width` bytes as a sequence within a segment, which shares no codes.
    fn write_nested(&mut self, words: &[u8], width: usize, payload: &mut BitWriter) {
        self.tables.forget_codes();
        self.write_records(Shape { width, phase: 0 }, words, payload);
        self.tables.forget_codes();
    }

    /// Of two ways to code some data, which start at `first` and `second`, removes the larger.
    /// Returns whether the second was kept.
    fn keep_smaller(&mut self, first: usize, second: usize, payload: &mut BitWriter) -> bool {
        let is_second = payload.byte_len() - second < second - first;
        if is_second {
            payload.remove(first..second)
        } else {
            payload.truncate(second)
        }
        self.tables.forget_codes();
        is_second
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
                if self.keep_smaller(start, end, payload) {
                    best = method;
                }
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
            // A grid beside it may have left little of a run.
            Method::Planes if data.len() < planes::MIN_SEGMENT => write_stored(data, payload),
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
