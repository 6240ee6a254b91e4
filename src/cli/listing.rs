//! The table that `-l` prints.

use std::cmp::Reverse;
use std::io::{self, Write};

use super::Output;
use crate::frame::Tally;
use crate::text::printable;

/// Rows of sizes and parameters under one heading.
#[derive(Default)]
pub struct Listing {
    has_heading: bool,
}

impl Listing {
    /// Writes a row. `parameters` has no spaces, so that only the last column can.
    pub fn row(
        &mut self,
        output: &mut Output,
        encoded: u64,
        decoded: u64,
        parameters: &str,
        name: &str,
    ) -> io::Result<()> {
        output.is_listing = true;
        if !std::mem::replace(&mut self.has_heading, true) {
            write_row(output, ["encoded", "decoded", "ratio", "parameters", "name"])?;
        }
        let sizes = [encoded.to_string(), decoded.to_string(), ratio(encoded, decoded)];
        write_row(output, [&sizes[0], &sizes[1], &sizes[2], parameters, &printable(name)])
    }

    /// Writes under a row how much of its `decoded` bytes were coded in each way, the most first.
    pub(super) fn shares(output: &mut impl Write, tally: &Tally, decoded: u64) -> io::Result<()> {
        let mut shares: Vec<_> = tally.iter().collect();
        shares.sort_by_key(|&(_, &bytes)| Reverse(bytes));
        shares.into_iter().try_for_each(|(way, &bytes)| {
            writeln!(output, "{:>12} {bytes:>12} {:>7}  {way}", "", ratio(bytes, decoded))
        })
    }
}

fn write_row(output: &mut impl Write, cells: [&str; 5]) -> io::Result<()> {
    let [encoded, decoded, ratio, parameters, name] = cells;
    writeln!(output, "{encoded:>12} {decoded:>12} {ratio:>7}  {parameters:<40} {name}")
}

/// `part` as a percentage of `whole`.
pub(super) fn ratio(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}
