//! The schedule that codes some values smallest.
//!
//! A schedule's size is a sum, over its thresholds, of how many values reach each. A histogram
//! bounds those counts from both sides, which rules out nearly every schedule. Further passes over
//! the values give exact counts for the rest.

mod histogram;
mod search;
mod selection;

use std::convert::Infallible;

pub(crate) use self::histogram::{EXACT, Histogram};
pub use self::selection::Tuning;
pub(crate) use self::selection::choose;

/// Finds the schedule of up to three entries that codes `values` smallest.
///
/// ```
/// let tuning = bitmill::emod::tune(&[200, 210, 220, 9000]);
/// assert_eq!(tuning.schedule.moduli(), [35, 5]);
/// assert_eq!((tuning.size, tuning.leb128_size), (5, 8));
/// ```
pub fn tune(values: &[u64]) -> Tuning {
    let mut histogram = Histogram::new();
    histogram.add(values);
    let Ok(tuning) = choose::<Infallible>(&histogram.ranks(), &mut |visit| {
        visit(values);
        Ok(())
    });
    tuning
}
