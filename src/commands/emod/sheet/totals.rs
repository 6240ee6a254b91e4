//! Distinguishes a row of totals from a row of data that only has such a label.

use crate::emod::Integer;

const LABELS: [&str; 6] = ["total", "totals", "subtotal", "grand total", "sum", "summe"];

pub(super) fn is_label(cell: &[u8]) -> bool {
    let word = cell.strip_suffix(b":").unwrap_or(cell);
    LABELS.iter().any(|label| label.as_bytes().eq_ignore_ascii_case(word))
}

/// Sums modulo 2^64, one for each decimal mark that the column may prove to have.
#[derive(Default)]
pub(super) struct Sums {
    /// None before the first number.
    all: Option<[u64; 2]>,
    /// What `all` was at the last total.
    counted: [u64; 2],
}

impl Sums {
    pub(super) fn is_empty(&self) -> bool {
        self.all.is_none()
    }

    pub(super) fn add<T: Integer>(&mut self, values: [T; 2]) {
        let all = self.all.unwrap_or_default();
        self.all = Some([0, 1].map(|mark| all[mark].wrapping_add(values[mark].to_bits())));
    }

    /// Whether `values` are the sum of all rows, or of those since the last total.
    pub(super) fn take_total<T: Integer>(&mut self, values: [T; 2]) -> bool {
        let Some(all) = self.all else { return false };
        let is_total = (0..2).any(|mark| {
            [all[mark], all[mark].wrapping_sub(self.counted[mark])]
                .contains(&values[mark].to_bits())
        });
        if is_total {
            self.counted = all;
        }
        is_total
    }
}
