//! Recognises a row of headings that are numbers, such as years, and so would pass for data.

use std::ops::RangeInclusive;

use super::cell::{Cell, is_like_data, is_number};
use super::rows::Row;

const YEARS: RangeInclusive<i64> = 1800..=2200;

/// Whether the first of `rows` has a number at `index`, but differs from the rest as headings do.
///
/// If `is_headed`, there are headings above it already, and it takes more evidence.
pub(super) fn starts_with_headings(
    text: &[u8],
    rows: &[Row],
    index: usize,
    is_headed: bool,
) -> bool {
    let [first, below @ ..] = rows else { return false };
    if below.is_empty() || !is_number(first.cell(text, index)) {
        return false;
    }
    let stands_out = |test: &dyn Fn(&Row) -> bool| {
        test(first) && 2 * below.iter().filter(|row| test(row)).count() < below.len()
    };
    let numbers = |row: &Row| row.contents(text).filter_map(integer).collect::<Vec<_>>();
    let is_year = |row: &Row| integer(row.cell(text, index)).is_some_and(is_year_or_date);
    let has_years = |row: &Row| {
        let are_near = |pair: &[i64]| (1..=10).contains(&pair[0].abs_diff(pair[1]));
        let years: Vec<_> = numbers(row).into_iter().filter(|n| YEARS.contains(n)).collect();
        is_year(row) && years.len() > 1 && years.windows(2).all(are_near)
    };
    // A pivot table leaves its top left cell empty.
    let has_empty_corner = stands_out(&|row| row.cell(text, 0).is_empty());
    if is_headed {
        return stands_out(&is_year) && (has_empty_corner || has_years(first));
    }
    let is_evenly_spaced = |row: &Row| {
        let steps: Vec<_> = numbers(row).windows(2).map(|n| n[1].wrapping_sub(n[0])).collect();
        steps.len() > 1 && steps.iter().all(|&step| step == steps[0] && step != 0)
    };
    let has_word_above_numbers = |column: usize| {
        let cell = first.cell(text, column);
        !cell.is_empty()
            && !is_like_data(cell)
            && stands_out(&|row| !is_like_data(row.cell(text, column)))
    };
    has_empty_corner
        || stands_out(&is_year) && first.cells.len() > 1
        || stands_out(&has_years)
        || stands_out(&is_evenly_spaced)
        || (0..first.cells.len()).any(has_word_above_numbers)
}

/// Whether `number` could be a year, or a date such as 202401 or 20240131.
pub(super) fn is_year_or_date(number: i64) -> bool {
    let is_month = |n: i64| YEARS.contains(&(n / 100)) && (1..=12).contains(&(n % 100));
    let is_day = |n: i64| is_month(n / 100) && (1..=31).contains(&(n % 100));
    YEARS.contains(&number) || is_month(number) || is_day(number)
}

fn integer(cell: &[u8]) -> Option<i64> {
    match Cell::read(cell) {
        Ok(Cell::Unambiguous(value, None)) => Some(value),
        _ => None,
    }
}
