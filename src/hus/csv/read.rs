use csv::{ByteRecord, ReaderBuilder};

use super::needs_guard;
use crate::hus::{Command, Design, Error, Format, Record, Thread, Warning, palette};
use crate::text;

/// A kilometre, in 0.1 mm.
const MAX_POSITION: f64 = 1e7;

pub(in crate::hus) fn read(file: &[u8], warnings: &mut Vec<Warning>) -> Result<Design, Error> {
    let text = &*text::decode(file);
    let delimiter = text::lines(text).find_map(delimiter_of).ok_or(Error::Unrecognised)?;
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    let (mut reader, mut cells) = (builder.from_reader(text), ByteRecord::new());
    let mut parts = Parts::default();
    while reader.read_byte_record(&mut cells).map_err(std::io::Error::from)? {
        let row = Row { cells: &cells, text, delimiter };
        match row.cell(0) {
            b"*" => parts.add_record(&row, warnings)?,
            b"$" => parts.design.threads.push(row.noting_encoding(warnings).thread()?),
            b"@" if row.cell(1).eq_ignore_ascii_case(b"name") => {
                parts.design.name = row.noting_encoding(warnings).text(2);
            }
            // Skipping a record that has another separator would lose a stitch in silence.
            [b'*', _, ..] if delimiter_of(row.cell(0)).is_some() => {
                return Err(row.error(0, "the same separator as in the rows before"));
            }
            _ => {}
        }
    }
    Ok(parts.finish(warnings))
}

/// What follows the marker of a row that only a design has.
fn delimiter_of(line: &[u8]) -> Option<u8> {
    let mut bytes = line.iter().filter(|byte| !b"\" ".contains(byte));
    bytes.next().filter(|marker| b">$*".contains(marker))?;
    bytes.next().copied().filter(|delimiter| b",;\t|".contains(delimiter))
}

#[derive(Default)]
struct Parts {
    design: Design,
    /// Whether the current thread has sewn anything.
    stitched: bool,
    /// For each colour change, whether it was a `STOP`, which lists no thread of its own.
    stops: Vec<bool>,
}

impl Parts {
    fn add_record(&mut self, row: &Row<'_>, warnings: &mut Vec<Warning>) -> Result<(), Error> {
        let word = row
            .cell(2)
            .split(u8::is_ascii_whitespace)
            .next()
            .unwrap_or_default()
            .to_ascii_uppercase();
        let (command, has_position) = match &word[..] {
            b"STITCH" | b"SEW_TO" | b"NEEDLE_AT" => (Command::Stitch, true),
            b"JUMP" => (Command::Jump, true),
            b"TRIM" => (Command::Trim, true),
            b"SEQUENCE_BREAK" => (Command::Trim, false),
            b"END" => (Command::End, true),
            b"NEEDLE_SET" | b"COLOR_BREAK" if !self.stitched => return Ok(()),
            b"COLOR_CHANGE" | b"STOP" | b"NEEDLE_SET" => (Command::ColourChange, true),
            b"COLOR_BREAK" => (Command::ColourChange, false),
            [b'A'..=b'Z', rest @ ..]
                if rest.iter().all(|&c| c.is_ascii_uppercase() || c == b'_') =>
            {
                // Finding the line takes a pass over the file, so it is done once.
                if !warnings.iter().any(|warning| matches!(warning, Warning::Command { .. })) {
                    warnings.push(Warning::Command { line: row.line(), command: row.excerpt(2) });
                }
                return Ok(());
            }
            _ => return Err(row.error(2, "a command such as STITCH in the third column")),
        };
        let records = &mut self.design.records;
        let omitted =
            command != Command::Stitch && row.cell(3).is_empty() && row.cell(4).is_empty();
        let (x, y) = if has_position && !omitted {
            (row.position(3)?, -row.position(4)?)
        } else {
            records.last().map_or((0, 0), |last| (last.x, last.y))
        };
        records.push(Record::new(command, x, y));
        if command == Command::ColourChange {
            self.stops.push(word == b"STOP");
        }
        self.stitched =
            command == Command::Stitch || (self.stitched && command != Command::ColourChange);
        Error::check_record_count(records.len() as u64)
    }

    fn finish(self, warnings: &mut Vec<Warning>) -> Design {
        let Self { mut design, stops, .. } = self;
        let (colours, changes) = (design.threads.len(), stops.len());
        if colours > 0 && colours <= changes {
            let indices = stops.iter().scan(0, |index, &is_stop| {
                *index += usize::from(!is_stop);
                Some(*index)
            });
            let threads =
                [0].into_iter().chain(indices).map_while(|index| design.threads.get(index));
            design.threads = threads.cloned().collect();
        }
        if colours > 0 && !design.records.is_empty() && design.threads.len() != changes + 1 {
            warnings.push(Warning::ColourCount { colours, changes });
        }
        Design { label: design.name.clone(), source: Some(Format::Csv), ..design }
    }
}

struct Row<'a> {
    cells: &'a ByteRecord,
    /// The whole file.
    text: &'a [u8],
    delimiter: u8,
}

impl Row<'_> {
    fn cell(&self, column: usize) -> &[u8] {
        let cell = self.cells.get(column).unwrap_or_default();
        // After a space, the parser takes quotes as part of the cell.
        match cell.trim_ascii() {
            [b'"', inner @ .., b'"'] if cell[0] == b' ' => inner.trim_ascii(),
            trimmed => trimmed,
        }
    }

    /// Nothing says which code page a file that is not Unicode is in.
    fn noting_encoding(&self, warnings: &mut Vec<Warning>) -> &Self {
        if str::from_utf8(self.cells.as_slice()).is_err() {
            Warning::CodePage.add_once(warnings);
        }
        self
    }

    fn text(&self, column: usize) -> String {
        match text::legacy(self.cell(column)) {
            text if text == "None" => String::new(),
            text if text.starts_with('\'') && needs_guard(&text) => text[1..].into(),
            text => text,
        }
    }

    /// Where commas do not separate cells, a comma is a decimal point.
    fn position(&self, column: usize) -> Result<i32, Error> {
        let cell = String::from_utf8_lossy(self.cell(column));
        let number = cell.parse::<f64>().ok().or_else(|| {
            let cell = cell.replace('\u{2212}', "-");
            if self.delimiter == b',' { cell } else { cell.replace(',', ".") }.parse().ok()
        });
        let number = number.filter(|number| number.abs() <= MAX_POSITION);
        let error =
            || self.error(column, "a position in 0.1 mm, such as -12.5, within a kilometre");
        // Halves round one way, so that a shape keeps its size on either side of zero.
        number.map(|number| (number + 0.5).floor() as i32).ok_or_else(error)
    }

    fn thread(&self) -> Result<Thread, Error> {
        let cell = text::legacy(self.cell(2));
        let digits = cell.trim_start_matches('#');
        let colour = u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 6);
        let rgb = palette::rgb(colour.ok_or_else(|| self.error(2, "a colour such as #ff8000"))?);
        let [name, brand, catalogue] = [3, 4, 5].map(|column| self.text(column));
        Ok(Thread { rgb, name, brand, catalogue, palette_index: None })
    }

    /// The parser counts only line feeds, and starts a row before the blank lines above it.
    fn line(&self) -> usize {
        let start = self.cells.position().map_or(0, |position| position.byte() as usize);
        let blank = self.text[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        text::lines(&self.text[..=start + blank]).count()
    }

    fn excerpt(&self, column: usize) -> String {
        text::legacy(self.cell(column)).chars().take(40).collect()
    }

    fn error(&self, column: usize, expected: &'static str) -> Error {
        Error::Cell { line: self.line(), expected, found: self.excerpt(column) }
    }
}
