//! Decodes a sequence of segments.

use super::dictionary::{Dictionary, rank_width};
use super::format::{
    DICTIONARY, GRID, MAX_RECORD, MAX_ROWS, MAX_TABLE, PLANES, RECORDS, REFERENCES, SHORT_BLOCK,
    STORED, TEXT, ZSTD, read_within,
};
use super::table_reader::TableReader;
use super::text::TextDecoder;
use super::{grid, transpose, zstd};
use crate::frame::Tally;
use crate::huff::payload::{Fields, PayloadError};
use crate::huff::planes;

#[derive(Default)]
pub(super) struct SegmentDecoder {
    pub(super) tables: TableReader,
    planes: planes::SegmentDecoder,
    zstd: zstd::Decompressor,
    text: TextDecoder,
}

/// The segment that a sequence lies within.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Nothing,
    Text,
    Dictionary,
}

impl SegmentDecoder {
    /// Fills `data`, and adds to `tally` how it was coded.
    pub(super) fn read(
        &mut self,
        fields: &mut Fields<'_>,
        data: &mut [u8],
        tally: Option<&mut Tally>,
    ) -> Result<(), PayloadError> {
        self.read_sequence(fields, data, tally, Within::Nothing)
    }

    fn read_sequence(
        &mut self,
        fields: &mut Fields<'_>,
        data: &mut [u8],
        mut tally: Option<&mut Tally>,
        within: Within,
    ) -> Result<(), PayloadError> {
        self.tables.start_block();
        let mut at = 0;
        while at < data.len() {
            let kind = match fields.byte()? {
                kind @ (STORED | ZSTD | PLANES | RECORDS | GRID) => kind,
                DICTIONARY if within != Within::Dictionary => DICTIONARY,
                TEXT if within == Within::Nothing => TEXT,
                SHORT_BLOCK | REFERENCES | DICTIONARY | TEXT => {
                    return Err(PayloadError::Range("a segment's kind"));
                }
                other => return Err(PayloadError::Unknown("a segment", other)),
            };
            let len = read_within(fields, 1..=data.len() - at, "a segment's length")?;
            let (before, segment) = data[..at + len].split_at_mut(at);
            let mut note = |name: &dyn Fn() -> String| {
                if let Some(tally) = &mut tally {
                    *tally.entry(name()).or_default() += len as u64;
                }
            };
            match kind {
                STORED => {
                    segment.copy_from_slice(fields.take(len)?);
                    note(&|| "stored".into());
                }
                ZSTD => {
                    let reach = read_within(fields, 0..=at, "a prefix's length")?;
                    self.zstd.read(&before[at - reach..], fields, segment)?;
                    note(&|| "zstd".into());
                }
                PLANES => {
                    if let Some(tally) = &mut tally {
                        planes::survey_segments(&mut { *fields }, len, tally)?;
                    }
                    self.planes.read(fields, segment)?;
                }
                RECORDS => {
                    let width = self.read_records(fields, segment)?;
                    note(&|| match Vec::from_iter(self.tables.steps.iter().copied()).join("+") {
                        steps if steps.is_empty() => format!("record-size={width}"),
                        steps => format!("record-size={width},steps={steps}"),
                    });
                }
                GRID => {
                    let model = grid::read(fields, &mut self.tables, segment)?;
                    note(&|| model.to_string());
                }
                DICTIONARY => self.read_dictionary(fields, segment, tally.as_deref_mut())?,
                TEXT => {
                    let columns = self.read_text(fields, segment)?;
                    note(&|| format!("text,columns={columns}"));
                }
                _ => unreachable!("the kind was checked"),
            }
            at += len;
        }
        Ok(())
    }

    fn read_dictionary(
        &mut self,
        fields: &mut Fields<'_>,
        data: &mut [u8],
        tally: Option<&mut Tally>,
    ) -> Result<(), PayloadError> {
        let mut dictionary = Dictionary::read_parameters(fields, data.len())?;
        let (width, rank_width) = (dictionary.number.width, rank_width(dictionary.len()));
        let (ranks_len, mut inner) =
            (data.len() / width * rank_width, tally.as_ref().map(|_| Tally::new()));
        self.read_sequence(fields, &mut dictionary.values, None, Within::Dictionary)?;
        self.read_sequence(fields, &mut data[..ranks_len], inner.as_mut(), Within::Dictionary)?;
        self.tables.start_block();
        if let Some((tally, inner)) = tally.zip(inner) {
            let what = if dictionary.has_differences { "differences" } else { "values" };
            for (name, len) in inner {
                let name = format!("dictionary={what},word-size={width},{name}");
                *tally.entry(name).or_default() += len * width as u64 / rank_width as u64;
            }
        }
        dictionary.restore(data)
    }

    /// Returns the number of columns.
    fn read_text(
        &mut self,
        fields: &mut Fields<'_>,
        data: &mut [u8],
    ) -> Result<usize, PayloadError> {
        let mut text = std::mem::take(&mut self.text);
        let columns = text.read(fields, data, &mut |fields, list| {
            self.read_sequence(fields, list, None, Within::Text)
        });
        self.text = text;
        self.tables.start_block();
        columns
    }

    /// Returns the size of a record.
    fn read_records(
        &mut self,
        fields: &mut Fields<'_>,
        records: &mut [u8],
    ) -> Result<usize, PayloadError> {
        let (width, len) = (read_within(fields, 1..=MAX_RECORD, "a record's size")?, records.len());
        if len % width > 0 || len > MAX_TABLE.min(width * MAX_ROWS) {
            return Err(PayloadError::Length(len));
        }
        let mut table = self.tables.pool.take(len);
        self.tables.start_segment();
        self.tables.read(fields, width, &mut table)?;
        transpose::join(&table, width, records);
        self.tables.pool.give(table);
        Ok(width)
    }
}
