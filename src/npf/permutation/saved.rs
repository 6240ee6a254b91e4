//! Permutations as text.

use std::io::{self, BufWriter, Write};

use super::{Permutation, PermutationError, Width};
use crate::text;

impl Permutation {
    /// Reads lines of `index;value` in any order, or of one value each.
    ///
    /// A comma, a tab or spaces may stand for the semicolon, and headings may come first. Lines
    /// that start with `#` are comments.
    pub fn parse(width: Width, saved: &[u8]) -> Result<Self, PermutationError> {
        let needed = 1 << width.bits();
        let (mut forward, mut taken) = (vec![None; needed], vec![false; needed]);
        let (mut rows, mut columns, mut line) = (0, None, 0);
        for row in text::lines(&text::decode(saved)) {
            line += 1;
            let row = String::from_utf8_lossy(row);
            let mut numbers: Vec<_> = fields(&row).map(whole_number).collect();
            let starts_as_number = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
            let is_heading = rows == 0
                && row.contains(char::is_alphabetic)
                && !fields(&row).next().is_some_and(starts_as_number);
            if numbers.is_empty() || is_heading || row.trim_start().starts_with('#') {
                continue;
            }
            // An empty cell beside the only number is a missing index or value.
            if numbers.len() == 1 && row.contains([';', ',']) {
                numbers.push(None);
            }
            let (index, value) = match (*columns.get_or_insert(numbers.len()), &numbers[..]) {
                (1, &[Some(value)]) => (rows as u64, value),
                (2, &[Some(index), Some(value)]) => (index, value),
                (columns, _) => {
                    let expected = if columns == 1 { "one value" } else { "index;value" };
                    let found = row.trim().chars().take(40).collect();
                    return Err(PermutationError::Syntax { line, expected, found });
                }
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
        let forward = forward.into_iter().collect::<Option<_>>();
        let short = PermutationError::Short { line: line.max(1), rows, needed };
        Ok(Self { width, forward: forward.ok_or(short)? })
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
            ("3\n1;2\n", "line 2: expected one value, found '1;2'"),
            ("0;1\n1;0\n", "line 2: the table ends after 2 rows, and this width needs 16"),
        ];
        for (table, message) in cases {
            let error = Permutation::parse(Width::D4, table.as_bytes()).unwrap_err();
            assert_eq!(error.to_string(), message);
        }
    }
}
