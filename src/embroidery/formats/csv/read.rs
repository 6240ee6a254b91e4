use csv::{ByteRecord, ReaderBuilder};

use super::matrix::Matrix;
use super::row::Row;
use crate::embroidery::context::Context;
use crate::embroidery::design::{Command, Design, Record};
use crate::embroidery::error::Error;
use crate::embroidery::warning::Warning;
use crate::text;

/// A kilometre, in 0.1 mm.
const MAX_POSITION: f64 = 1e7;

pub fn recognise(file: &[u8]) -> bool {
    text::lines(&text::decode(file)).any(|line| delimiter_of(line).is_some())
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let warnings = &mut context.warnings;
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
            b"$" => {
                parts.design.threads.push(row.noting_encoding(warnings).thread()?);
                if row.decimal_colour().is_none() {
                    parts.dialect.get_or_insert(PYEMBROIDERY);
                }
            }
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

/// How one program lays out the row of a record.
#[derive(Clone, Copy)]
struct Dialect {
    /// The column of the command. Those of x and y follow.
    column: usize,
    /// What makes x and y into 0.1 mm with y down.
    scale: [f64; 2],
    expected_command: &'static str,
    expected_position: &'static str,
}

const PYEMBROIDERY: Dialect = Dialect {
    column: 2,
    scale: [1.0, 1.0],
    expected_command: "a command such as STITCH in the third column",
    expected_position: "a position in 0.1 mm, such as -12.5, within a kilometre",
};

const EMBROIDERMODDER: Dialect = Dialect {
    column: 1,
    scale: [10.0, -10.0],
    expected_command: "a command such as STITCH in the second column",
    expected_position: "a position in mm, such as -1.25, within a kilometre",
};

#[derive(Default)]
struct Parts {
    design: Design,
    /// Set by the first row that shows it, as a mixture would be misread by a factor of ten.
    dialect: Option<Dialect>,
    matrix: Matrix,
    /// The last position, transformed but not rounded, with y down.
    at: [f64; 2],
    /// Whether the current thread has sewn anything.
    stitched: bool,
    /// The record of a break that no stitch has followed yet.
    open_break: Option<usize>,
    /// For each colour change, whether it was a `STOP`, which lists no thread of its own.
    stops: Vec<bool>,
}

impl Parts {
    fn add_record(&mut self, row: &Row<'_>, warnings: &mut Vec<Warning>) -> Result<(), Error> {
        let dialect = *self.dialect.get_or_insert_with(|| {
            let starts_with_word =
                |column| row.cell(column).first().is_some_and(u8::is_ascii_alphabetic);
            let no_index = starts_with_word(1) && !starts_with_word(2) && row.cell(4).is_empty();
            if no_index { EMBROIDERMODDER } else { PYEMBROIDERY }
        });
        let column = dialect.column;
        let word = row.cell(column).split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let word = word.to_ascii_uppercase();
        let is_break = matches!(&word[..], b"NEEDLE_SET" | b"COLOR_BREAK");
        let (command, has_position) = match &word[..] {
            b"STITCH" | b"SEW_TO" | b"NEEDLE_AT" => (Command::Stitch, true),
            b"JUMP" => (Command::Jump, true),
            b"TRIM" => (Command::Trim, true),
            b"SEQUENCE_BREAK" => (Command::Trim, false),
            b"END" => (Command::End, true),
            _ if is_break && !self.stitched => return Ok(()),
            b"COLOR_CHANGE" | b"COLOR" | b"STOP" | b"NEEDLE_SET" => (Command::ColourChange, true),
            b"COLOR_BREAK" => (Command::ColourChange, false),
            _ if self.transform(&word, row, column + 1)? => return Ok(()),
            [b'A'..=b'Z', rest @ ..]
                if rest.iter().all(|&c| c.is_ascii_uppercase() || c == b'_') =>
            {
                // Finding the line takes a pass over the file, so it is done once.
                if !warnings.iter().any(|warning| matches!(warning, Warning::Command { .. })) {
                    warnings
                        .push(Warning::Command { line: row.line(), command: row.excerpt(column) });
                }
                return Ok(());
            }
            _ => return Err(row.error(column, dialect.expected_command)),
        };
        let omitted = row.cell(column + 1).is_empty() && row.cell(column + 2).is_empty();
        if command == Command::Stitch || (has_position && !omitted) {
            self.move_to(row, dialect)?;
        }
        if command == Command::Stitch {
            (self.stitched, self.open_break) = (true, None);
        } else if command == Command::ColourChange {
            self.drop_open_break();
            self.stops.push(word == b"STOP");
            (self.stitched, self.open_break) =
                (false, is_break.then_some(self.design.records.len()));
        }
        // Halves round one way, so that a shape keeps its size on either side of zero.
        let [x, y] = self.at.map(|position| (position + 0.5).floor() as i32);
        self.design.records.push(Record::new(command, x, -y));
        Error::check_record_count(self.design.records.len() as u64)
    }

    fn move_to(&mut self, row: &Row<'_>, dialect: Dialect) -> Result<(), Error> {
        let (column, expected) = (dialect.column + 1, dialect.expected_position);
        let read = |axis: usize| {
            Ok::<_, Error>(row.number(column + axis, expected)? * dialect.scale[axis])
        };
        self.at = self.matrix.apply([read(0)?, read(1)?]);
        let near = self.at.map(|position| position.abs() <= MAX_POSITION);
        near.iter()
            .position(|near| !near)
            .map_or(Ok(()), |axis| Err(row.error(column + axis, expected)))
    }

    /// Carries out a `MATRIX` row, whose numbers start at `column`. False for any other row.
    fn transform(&mut self, word: &[u8], row: &Row<'_>, column: usize) -> Result<bool, Error> {
        let Some(verb) = word.strip_prefix(b"MATRIX_") else { return Ok(false) };
        let (verb, pivot) =
            verb.strip_suffix(b"_ORIGIN").map_or((verb, self.at), |verb| (verb, [0.0; 2]));
        let number = |index: usize| row.number(column + index, "a number, such as 1.5");
        let step = match verb {
            b"TRANSLATE" => Matrix::translation([number(0)?, number(1)?]),
            b"SCALE" if row.cell(column + 1).is_empty() => Matrix::scaling([number(0)?; 2]),
            b"SCALE" => Matrix::scaling([number(0)?, number(1)?]),
            b"ROTATE" => Matrix::rotation(number(0)?),
            b"RESET" => {
                self.matrix = Matrix::default();
                return Ok(true);
            }
            _ => return Ok(false),
        };
        self.matrix = self.matrix.then(step.about(pivot));
        Ok(true)
    }

    /// A break only asks for the next thread once there is something to sew with it.
    fn drop_open_break(&mut self) -> bool {
        let Some(index) = self.open_break.take() else { return false };
        self.design.records.remove(index);
        self.stops.pop();
        true
    }

    fn finish(mut self, warnings: &mut Vec<Warning>) -> Design {
        if self.drop_open_break() && self.design.threads.len() == self.stops.len() + 2 {
            self.design.threads.pop();
        }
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
        Design { label: design.name.clone(), ..design }
    }
}
