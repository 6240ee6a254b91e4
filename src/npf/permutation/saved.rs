//! Permutations as text.

use std::io::{self, BufWriter, Write};

use super::{Permutation, PermutationError, Width, heading};
use crate::text;

impl Permutation {
    /// Reads lines of `index;value` in any order, or of one value each.
    ///
    /// A comma, a tab or spaces may stand for the semicolon, and headings may come first. Lines
    /// that start with `#` are comments. The first column is the index, whatever its heading.
    pub fn parse(width: Width, saved: &[u8]) -> Result<Self, PermutationError> {
        Ok(Self::read(width, saved)?.0)
    }

    /// As [`parse`](Self::parse), with the line of any headings that put the value first.
    pub(crate) fn read(
        width: Width,
        saved: &[u8],
    ) -> Result<(Self, Option<usize>), PermutationError> {
        let needed = 1 << width.bits();
        let (mut forward, mut taken) = (vec![None; needed], vec![false; needed]);
        let (mut rows, mut columns, mut line) = (0, None, 0);
        let (mut last_heading, mut reversed) = (None, None);
        for row in text::lines(&text::decode(saved)) {
            line += 1;
            let row = String::from_utf8_lossy(row);
            let mut numbers: Vec<_> = fields(&row).map(whole_number).collect();
            let starts_as_number = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
            let is_heading = rows == 0
                && row.contains(char::is_alphabetic)
                && !fields(&row).next().is_some_and(starts_as_number);
            let is_comment = row.trim_start().starts_with('#');
            if is_heading {
                reversed = heading::is_reversed(&row).then_some(line).or(reversed);
            }
            if is_heading && !is_comment {
                last_heading = Some((line, row.to_string()));
            }
            if numbers.is_empty() || is_heading || is_comment {
                continue;
            }
            // An empty cell beside the only number is a missing index or value.
            if numbers.len() == 1 && row.contains([';', ',']) {
                numbers.push(None);
            }
            let (index, value) = match (*columns.get_or_insert(numbers.len()), &numbers[..]) {
                (1, &[Some(value)]) => (rows as u64, value),
                (2, &[Some(index), Some(value)]) => (index, value),
                (columns, _) => return Err(bad_row(line, columns, &row)),
            };
            let largest = needed as u32 - 1;
            let [value, index] = [value, index].map(|number| {
                let fitting = u32::try_from(number).ok().filter(|&number| number <= largest);
                fitting.ok_or(PermutationError::Range { line, number, largest })
            });
            let (value, index) = (value?, index?);
            if forward[index as usize].replace(value).is_some() {
                return Err(PermutationError::Repeated { line, column: "index", number: index });
            }
            if std::mem::replace(&mut taken[value as usize], true) {
                return Err(PermutationError::Repeated { line, column: "value", number: value });
            }
            rows += 1;
        }
        if let Some(forward) = forward.into_iter().collect() {
            return Ok((Self { width, forward }, reversed.filter(|_| columns == Some(2))));
        }
        // The row that is missing may be the one that passed for headings.
        let unused = taken.iter().position(|taken| !taken).filter(|_| rows + 1 == needed);
        Err(match last_heading.zip(columns) {
            Some(((line, row), columns)) if is_mistyped(&row, columns, unused) => {
                bad_row(line, columns, &row)
            }
            _ => PermutationError::Short { line: line.max(1), rows, needed },
        })
    }

    /// Writes it as `index;value` lines.
    pub fn write_to(&self, output: impl Write) -> io::Result<()> {
        let mut output = BufWriter::new(output);
        for (index, value) in self.forward.iter().enumerate() {
            writeln!(output, "{index};{value}")?;
        }
        output.flush()
    }
}

fn bad_row(line: usize, columns: usize, row: &str) -> PermutationError {
    let expected = if columns == 1 { "one value" } else { "index;value" };
    PermutationError::Syntax { line, expected, found: row.trim().chars().take(40).collect() }
}

/// Whether `row` is all but numbers, or has the one value that the table lacks.
fn is_mistyped(row: &str, columns: usize, unused: Option<usize>) -> bool {
    let last = fields(row).last().and_then(whole_number);
    let has_unused = unused.is_some_and(|unused| last == Some(unused as u64));
    let resembles_row =
        fields(row).count() <= columns && fields(row).all(heading::resembles_number);
    has_unused || resembles_row
}

/// The cells of a row, less the quotes and the empty cells that spreadsheets add.
fn fields(row: &str) -> impl Iterator<Item = &str> {
    let cells = row.split(|c: char| matches!(c, ';' | ',') || c.is_whitespace());
    cells.map(|cell| cell.trim_matches('"')).filter(|cell| !cell.is_empty())
}

/// Numeric programs write 7 as `7.0` or `7.000e+00`.
fn whole_number(cell: &str) -> Option<u64> {
    let real = || cell.parse::<f64>().ok().filter(|real| *real >= 0.0 && real.fract() == 0.0);
    let has_point_or_exponent =
        cell.contains(['e', 'E']) || cell.trim_end_matches('0').ends_with('.');
    cell.parse().ok().or_else(|| real().filter(|_| has_point_or_exponent).map(|real| real as u64))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reversal(row: impl Fn(u32, u32) -> String) -> String {
        (0..16).map(|index| row(index, 15 - index)).collect()
    }

    #[test]
    fn every_way_of_saving_a_table_reads_the_same() {
        let tables = [
            reversal(|i, v| format!("{i};{v}\n")),
            reversal(|i, v| format!("{v}\t{i} \r\n\r\n")),
            reversal(|_, v| format!("{v}\r")),
            format!(
                "# Saved: 2026\n{}# end",
                reversal(|i, v| format!("{i}.0 {v:.3e}\n", v = f64::from(v)))
            ),
            format!("\u{feff}index,value\n{}", reversal(|i, v| format!("\"{i}\",\"{v}\",,\n"))),
            format!("Key for 2026\n\nfrom;to\n{};;\n", reversal(|i, v| format!(" {i}  {v}\n"))),
        ];
        for table in tables {
            let parsed = Permutation::parse(Width::D4, table.as_bytes()).unwrap();
            assert_eq!(parsed.forward(), Vec::from_iter((0..16).rev()), "{table}");
        }
    }

    #[test]
    fn headings_that_put_the_value_first_are_noted() {
        let reversed =
            ["value,index", "\"Value\";\"Index\"", "# to from", "Output byte\tInput byte"];
        let usual = ["index,value", "from to", "a;b", "index;new index", "The value of each index"];
        for (headings, noted) in [(&reversed[..], Some(2)), (&usual, None)] {
            for heading in headings {
                let table = format!("Key\n{heading}\n{}", reversal(|i, v| format!("{i};{v}\n")));
                assert_eq!(
                    Permutation::read(Width::D4, table.as_bytes()).unwrap().1,
                    noted,
                    "{heading}"
                );
            }
        }
    }

    #[test]
    fn anything_else_is_refused_with_its_line() {
        let cases = [
            ("0;1\n1;1\n", "line 2: value 1 appears twice"),
            ("0;1\n\n0;2\n", "line 3: index 0 appears twice"),
            ("0;16\n", "line 1: 16 is above 15, the largest at this width"),
            ("0;1x\n", "line 1: expected index;value, found '0;1x'"),
            ("0;NaN\n", "line 1: expected index;value, found '0;NaN'"),
            ("0;1.5\n", "line 1: expected index;value, found '0;1.5'"),
            ("0;\n1;\n", "line 1: expected index;value, found '0;'"),
            ("-1;1\n", "line 1: expected index;value, found '-1;1'"),
            ("O;0\n1;1\n", "line 1: expected index;value, found 'O;0'"),
            ("from;to\nl;x5\n0;1\n", "line 2: expected index;value, found 'l;x5'"),
            ("O\n1\n", "line 1: expected one value, found 'O'"),
            ("Key 2026\n0;1\n", "line 2: the table ends after 1 rows, and this width needs 16"),
            ("3\n1;2\n", "line 2: expected one value, found '1;2'"),
            ("0;1\n1;0\n", "line 2: the table ends after 2 rows, and this width needs 16"),
        ];
        for (table, message) in cases {
            let error = Permutation::parse(Width::D4, table.as_bytes()).unwrap_err();
            assert_eq!(error.to_string(), message);
        }
    }
}
