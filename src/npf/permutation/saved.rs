//! Permutations as text.

use std::io::{self, BufWriter, Write};

use super::error::PermutationError;
use super::heading::{self, HeadingWarning, Wide};
use super::table::Permutation;
use crate::npf::width::Width;
use crate::text;

impl Permutation {
    /// Reads lines of `index;value` in any order, or of one value each.
    ///
    /// A comma, a tab or spaces may stand for the semicolon, and headings may come first. Lines
    /// that start with `#` are comments. The first column is the index, whatever its heading. Under
    /// three or more headings, the columns that are not the index or the value are ignored.
    pub fn parse(width: Width, saved: &[u8]) -> Result<Self, PermutationError> {
        Ok(Self::read(width, saved)?.0)
    }

    /// As [`parse`](Self::parse), and also returns any warning about the headings.
    pub(crate) fn read(
        width: Width,
        saved: &[u8],
    ) -> Result<(Self, Option<HeadingWarning>), PermutationError> {
        let needed = 1 << width.bits();
        let (mut forward, mut taken) = (vec![None; needed], vec![false; needed]);
        let (mut rows, mut columns, mut line) = (0, None, 0);
        let (mut reversed, mut lone_index, mut wide) = (None, None, None);
        let decoded = text::decode(saved);
        for row in text::lines(&decoded) {
            line += 1;
            let row = String::from_utf8_lossy(row);
            let mut numbers: Vec<_> = fields(&row).map(whole_number).collect();
            let pair = wide.map(|wide: Wide| wide.pair(&row).map(whole_number));
            let is_data = matches!(pair, Some([Some(_), Some(_)]));
            let is_heading = rows == 0 && !is_data && is_like_heading(&row);
            if is_heading {
                reversed = heading::is_reversed(&row).then_some(line).or(reversed);
                lone_index = heading::is_index(&row).then_some(line);
                wide = Wide::of(&row).or(wide);
            }
            if numbers.is_empty() || is_heading || is_comment(&row) {
                continue;
            }
            if let Some(pair) = pair.filter(|_| numbers.len() > 2) {
                numbers = pair.into();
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
            let permutation = Self { width, forward };
            let warning = match columns {
                Some(2) => reversed.map(HeadingWarning::Reversed),
                _ => lone_index
                    .filter(|_| permutation == Self::identity(width))
                    .map(HeadingWarning::NoValues),
            };
            return Ok((permutation, warning));
        }
        // The missing row may have been mistaken for headings or a comment.
        let unused = taken.iter().position(|taken| !taken).filter(|_| rows + 1 == needed);
        let skipped = (1..).zip(text::lines(&decoded).map(String::from_utf8_lossy));
        let mistyped = columns.and_then(|columns| {
            let (line, row) =
                skipped.filter(|(_, row)| is_mistyped(row, columns, unused)).last()?;
            Some(bad_row(line, columns, &row))
        });
        Err(mistyped.unwrap_or(PermutationError::Short { line: line.max(1), rows, needed }))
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

fn is_like_heading(row: &str) -> bool {
    let starts_as_number = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
    row.contains(char::is_alphabetic) && !fields(row).next().is_some_and(starts_as_number)
}

/// Whether `row` is a comment. A Markdown code fence counts as one.
fn is_comment(row: &str) -> bool {
    ["#", "```"].iter().any(|mark| row.trim_start().starts_with(mark))
}

/// Whether a skipped `row` looks like mistyped data: it is nearly all numbers, or has the one value
/// that the table lacks.
fn is_mistyped(row: &str, columns: usize, unused: Option<usize>) -> bool {
    let last = fields(row).last().and_then(whole_number);
    let has_unused = unused.is_some_and(|unused| last == Some(unused as u64));
    let resembles_row =
        || fields(row).count() <= columns && fields(row).all(heading::resembles_number);
    if is_comment(row) {
        return has_unused;
    }
    is_like_heading(row) && (has_unused || resembles_row())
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
            format!("```csv\n{}```\n", reversal(|i, v| format!("{i},{v}\n"))),
            format!("index;value;note\n{}", reversal(|i, v| format!("{i};{v};seen 2, ok\n"))),
            format!(",index,value\n{}", reversal(|i, v| format!("{},{i},{v}\n", i + 1))),
            format!("by,from,to\n{}", reversal(|i, v| format!("\"Ann, B\",{i},{v}\n"))),
            format!("Key for 2026\n\nfrom;to\n{};;\n", reversal(|i, v| format!(" {i}  {v}\n"))),
        ];
        for table in tables {
            let parsed = Permutation::parse(Width::D4, table.as_bytes()).unwrap();
            assert_eq!(parsed.forward(), Vec::from_iter((0..16).rev()), "{table}");
        }
    }

    #[test]
    fn headings_that_put_the_value_first_are_noted() {
        let reversed = [
            "value,index",
            "value,index,note",
            "\"Value\";\"Index\"",
            "# to from",
            "Output byte\tInput byte",
        ];
        let usual = ["index,value", "from to", "a;b", "index;new index", "The value of each index"];
        for (headings, noted) in
            [(&reversed[..], Some(HeadingWarning::Reversed(2))), (&usual, None)]
        {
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
    fn a_table_that_has_lost_its_values_is_noted() {
        let warning =
            |rows: String| Permutation::read(Width::D4, format!("index\n{rows}").as_bytes());
        assert_eq!(
            warning(reversal(|i, _| format!("{i}\n"))).unwrap().1,
            Some(HeadingWarning::NoValues(1))
        );
        assert_eq!(warning(reversal(|_, v| format!("{v}\n"))).unwrap().1, None);
    }

    #[test]
    fn a_row_that_passed_for_headings_or_a_comment_is_named() {
        for (first, line) in [("zero", 1), ("#REF!", 1), ("Key\nindex;value\nnil", 3)] {
            let table = reversal(|i, v| format!("{i};{v}\n")).replacen('0', first, 1);
            let error = Permutation::parse(Width::D4, table.as_bytes()).unwrap_err();
            assert!(error.to_string().starts_with(&format!("line {line}: expected")), "{error}");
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
            ("0;1;2\n", "line 1: expected index;value, found '0;1;2'"),
            ("a;b;c\n0;1;2\n", "line 2: expected index;value, found '0;1;2'"),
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
