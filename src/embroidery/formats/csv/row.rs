//! The cells of one row, as text, numbers and threads.

use csv::ByteRecord;

use super::guard::needs_guard;
use crate::embroidery::error::Error;
use crate::embroidery::thread::{Thread, parse_hex};
use crate::embroidery::warning::Warning;
use crate::text;

pub(super) struct Row<'a> {
    pub(super) cells: &'a ByteRecord,
    /// The whole file.
    pub(super) text: &'a [u8],
    pub(super) delimiter: u8,
}

impl Row<'_> {
    pub(super) fn cell(&self, column: usize) -> &[u8] {
        let cell = self.cells.get(column).unwrap_or_default();
        // After a space, the parser takes quotes as part of the cell.
        match cell.trim_ascii() {
            [b'"', inner @ .., b'"'] if cell[0] == b' ' => inner.trim_ascii(),
            trimmed => trimmed,
        }
    }

    /// Nothing says which code page a file that is not Unicode is in.
    pub(super) fn noting_encoding(&self, warnings: &mut Vec<Warning>) -> &Self {
        if str::from_utf8(self.cells.as_slice()).is_err() {
            Warning::CodePage.add_once(warnings);
        }
        self
    }

    pub(super) fn text(&self, column: usize) -> String {
        match text::legacy(self.cell(column)) {
            text if text == "None" => String::new(),
            text if text.starts_with('\'') && needs_guard(&text) => text[1..].into(),
            text => text,
        }
    }

    /// Where commas do not separate cells, a comma is a decimal point.
    pub(super) fn number(&self, column: usize, expected: &'static str) -> Result<f64, Error> {
        let cell = String::from_utf8_lossy(self.cell(column));
        let number = cell.parse::<f64>().ok().or_else(|| {
            let cell = cell.replace('\u{2212}', "-");
            if self.delimiter == b',' { cell } else { cell.replace(',', ".") }.parse().ok()
        });
        number.filter(|number| number.is_finite()).ok_or_else(|| self.error(column, expected))
    }

    /// The colour of one of Embroidermodder's thread rows, which has a cell for each channel.
    pub(super) fn decimal_colour(&self) -> Option<[u8; 3]> {
        let channel = |column| {
            let cell = self.cell(column);
            // Six digits, such as 000080, are a whole colour that has lost its `#`.
            str::from_utf8(cell).ok().filter(|_| cell.len() != 6)?.parse().ok()
        };
        Some([channel(2)?, channel(3)?, channel(4)?])
    }

    pub(super) fn thread(&self) -> Result<Thread, Error> {
        if let Some(rgb) = self.decimal_colour() {
            return Ok(Thread { name: self.text(5), catalogue: self.text(6), ..Thread::new(rgb) });
        }
        let rgb = parse_hex(&text::legacy(self.cell(2)));
        let rgb = rgb.ok_or_else(|| self.error(2, "a colour such as #ff8000"))?;
        let [name, brand, catalogue] = [3, 4, 5].map(|column| self.text(column));
        Ok(Thread { name, brand, catalogue, ..Thread::new(rgb) })
    }

    /// The parser counts only line feeds, and starts a row before the blank lines above it.
    pub(super) fn line(&self) -> usize {
        let start = self.cells.position().map_or(0, |position| position.byte() as usize);
        let blank = self.text[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        text::lines(&self.text[..=start + blank]).count()
    }

    pub(super) fn excerpt(&self, column: usize) -> String {
        text::legacy(self.cell(column)).chars().take(40).collect()
    }

    pub(super) fn error(&self, column: usize, expected: &'static str) -> Error {
        Error::Cell { line: self.line(), expected, found: self.excerpt(column) }
    }
}
