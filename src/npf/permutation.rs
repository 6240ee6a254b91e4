//! The substitution that is applied to chunks before they are coded.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use super::Width;
use crate::text;

const MAX_SEED: u32 = (1 << 31) - 1;

/// A one-to-one map of the chunk values of one [`Width`]. Clones share their table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permutation {
    width: Width,
    forward: Arc<[u32]>,
}

/// Why there is no such permutation. Lines count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PermutationError {
    /// The seed is above 2^31−1.
    #[error("seed {0} is above the largest, {MAX_SEED}")]
    Seed(u32),
    /// A line is not a row of the table.
    #[error("line {line}: expected {expected}, found '{found}'")]
    #[non_exhaustive]
    Syntax {
        /// Where.
        line: usize,
        /// The form that the line should have.
        expected: &'static str,
        /// The start of the line.
        found: String,
    },
    /// An index or a value does not fit the width.
    #[error("line {line}: {number} is above {largest}, the largest at this width")]
    #[non_exhaustive]
    Range {
        /// Where.
        line: usize,
        /// The index or value.
        number: u64,
        /// 2^D−1.
        largest: u32,
    },
    /// An index or a value appears twice.
    #[error("line {line}: {column} {number} appears twice")]
    #[non_exhaustive]
    Repeated {
        /// Where it appears again.
        line: usize,
        /// `index` or `value`.
        column: &'static str,
        /// The index or value.
        number: u32,
    },
    /// There are too few rows.
    #[error("line {line}: the table ends after {rows} rows, and this width needs {needed}")]
    #[non_exhaustive]
    Short {
        /// The last line.
        line: usize,
        /// How many rows there are.
        rows: usize,
        /// 2^D.
        needed: usize,
    },
}

impl Permutation {
    /// The permutation that changes nothing.
    pub fn identity(width: Width) -> Self {
        Self { width, forward: (0..1 << width.bits()).collect() }
    }

    /// The permutation that NPFCoding's generator makes from `seed` with glibc.
    pub fn from_seed(width: Width, seed: u32) -> Result<Self, PermutationError> {
        if seed > MAX_SEED {
            return Err(PermutationError::Seed(seed));
        }
        let (mut random, mut pool) = (GlibcRandom::new(seed), Pool::full(width.bits()));
        let remaining = (1..=1 << width.bits()).rev();
        Ok(Self {
            width,
            forward: remaining.map(|count| pool.take(random.next() % count)).collect(),
        })
    }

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

    /// The width whose values it maps.
    pub fn width(&self) -> Width {
        self.width
    }

    /// Writes it as `index;value` lines.
    pub fn write_to(&self, output: impl Write) -> io::Result<()> {
        let mut output = BufWriter::new(output);
        for (index, value) in self.forward.iter().enumerate() {
            writeln!(output, "{index};{value}")?;
        }
        output.flush()
    }

    pub(crate) fn forward(&self) -> &[u32] {
        &self.forward
    }

    pub(crate) fn inverse(&self) -> Vec<u32> {
        let mut inverse = vec![0; self.forward.len()];
        for (index, &value) in (0..).zip(self.forward.iter()) {
            inverse[value as usize] = index;
        }
        inverse
    }

    /// What a framed stream records: the CRC-32 of the values as little-endian `u32`s.
    pub(crate) fn fingerprint(&self) -> u32 {
        let bytes: Vec<u8> = self.forward.iter().flat_map(|value| value.to_le_bytes()).collect();
        crc32fast::hash(&bytes)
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

/// glibc's `rand`: an additive generator over its last 31 values.
struct GlibcRandom {
    recent: [u32; 31],
    index: usize,
}

impl GlibcRandom {
    fn new(seed: u32) -> Self {
        let mut recent = [seed.max(1); 31];
        for i in 1..31 {
            recent[i] = (16807 * u64::from(recent[i - 1]) % u64::from(MAX_SEED)) as u32;
        }
        // Values 31 to 33 repeat 0 to 2, which already sit in their slots.
        let mut random = Self { recent, index: 34 };
        while random.index < 344 {
            random.next();
        }
        random
    }

    fn next(&mut self) -> u32 {
        let value = self.recent[self.index % 31].wrapping_add(self.recent[(self.index - 3) % 31]);
        self.recent[self.index % 31] = value;
        self.index += 1;
        value >> 1
    }
}

/// The values not yet taken, as a binary tree in which each branch counts those on its left.
struct Pool {
    on_left: Vec<u32>,
}

impl Pool {
    fn full(bits: u32) -> Self {
        Self {
            on_left: (0..1u32 << bits).map(|node| 1 << (bits - 1 - node.max(1).ilog2())).collect(),
        }
    }

    /// Removes the value that has `rank` smaller ones.
    fn take(&mut self, mut rank: u32) -> u32 {
        let mut node = 1;
        while let Some(on_left) = self.on_left.get_mut(node) {
            // The direction is random, so a branch would be mispredicted at every other level.
            let right = rank >= *on_left;
            rank -= std::hint::select_unpredictable(right, *on_left, 0);
            *on_left -= u32::from(!right);
            node = 2 * node + usize::from(right);
        }
        (node - self.on_left.len()) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nibbles() -> Width {
        Width::from_bits(4).unwrap()
    }

    fn reversal(row: impl Fn(u32, u32) -> String) -> String {
        (0..16).map(|index| row(index, 15 - index)).collect()
    }

    #[test]
    fn the_generator_is_glibcs() {
        let mut random = GlibcRandom::new(1);
        assert_eq!([random.next(), random.next()], [1_804_289_383, 846_930_886]);
    }

    #[test]
    fn a_seed_draws_from_an_ordered_pool() {
        for seed in [0, 272, MAX_SEED] {
            let (mut random, mut pool) = (GlibcRandom::new(seed), Vec::from_iter(0..4096));
            let plain: Vec<u32> =
                (0..4096).map(|_| pool.remove(random.next() as usize % pool.len())).collect();
            let drawn = Permutation::from_seed(Width::from_bits(12).unwrap(), seed).unwrap();
            assert_eq!(drawn.forward(), plain);
        }
        assert_eq!(
            Permutation::from_seed(nibbles(), 1 << 31),
            Err(PermutationError::Seed(1 << 31))
        );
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
            let parsed = Permutation::parse(nibbles(), table.as_bytes()).unwrap();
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
            let error = Permutation::parse(nibbles(), table.as_bytes()).unwrap_err();
            assert_eq!(error.to_string(), message);
        }
    }
}
