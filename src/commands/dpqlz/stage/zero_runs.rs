//! Zero runs, as Annex F shows them.

use std::iter::repeat_n;

use super::error::Error;
use super::job::Job;
use super::notation::{self, list};
use super::notes::Notes;
use crate::dpqlz::tally::Tally;
use crate::dpqlz::zero_runs::{self, FIRST_RANK};

const DIGITS: u32 = FIRST_RANK as u32;
/// The label of the step after the last item, which ends any run.
const END: &str = "end";

pub(super) fn forward(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let (body, notes) = Notes::split(saved);
    let ranks = notation::read_numbers(&body, u32::MAX - DIGITS)?;
    if job.explains {
        let rows = steps(&ranks, |rank| rank == 0).map(|(step, start, ends_run)| {
            let (zeros, item) = (step - start, ranks.get(step));
            let binary = if ends_run && zeros > 0 { format!("{:b}", zeros + 1) } else { "".into() };
            let run = if ends_run { &ranks[start..ranks.len().min(step + 1)] } else { &[] };
            let (after, written) = (if ends_run { 0 } else { zeros + 1 }, zero_runs::encode(run));
            let item = item.map_or(END.into(), u32::to_string);
            [step.to_string(), item, zeros.to_string(), after.to_string(), binary, list(written)]
        });
        let title = "Count zeros. At their end write the count plus 1 in binary, lowest digit \
                     first\nand without the top one. Add 2 to any other value";
        let headings = ["step", "value", "zeros", "new zeros", "zeros+1", "written"];
        job.table(title, headings, rows)?;
    }
    job.put_list(zero_runs::encode(&ranks), &notes)
}

pub(super) fn inverse(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let (body, notes) = Notes::split(saved);
    let symbols = notation::read_numbers(&body, u32::MAX)?;
    let mut tally = Tally::default();
    tally.push(&symbols.iter().map(|&symbol| symbol.min(DIGITS) as u8).collect::<Vec<_>>());
    job.check_count(tally.total)?;
    if job.explains {
        let rows = steps(&symbols, |symbol| symbol < DIGITS).map(|(step, start, ends_run)| {
            let digits = |end| symbols[start..end].iter().rev().map(u32::to_string).collect();
            let run = if ends_run { &symbols[start..symbols.len().min(step + 1)] } else { &[] };
            let zeros = zero_runs::rank_runs(&symbols[start..step]).next().filter(|_| ends_run);
            let number = zeros.map_or(String::new(), |(_, zeros)| (zeros + 1).to_string());
            let after = if ends_run { String::new() } else { digits(step + 1) };
            let item = symbols.get(step).map_or(END.into(), u32::to_string);
            let written = list(zero_runs::rank_runs(run).map(abridged));
            [step.to_string(), item, digits(step), number, after, written]
        });
        let title = "Put each 0 or 1 before the digits. At their end put a 1 before them: that is \
                     the\nzeros plus 1, in binary. Take 2 from any other value";
        let headings = ["step", "value", "digits", "zeros+1", "new digits", "written"];
        job.table(title, headings, rows)?;
    }
    let ranks = zero_runs::rank_runs(&symbols).flat_map(|(rank, count)| repeat_n(rank, count));
    job.put_list(ranks, &notes)
}

/// For each item and then the end: its index, where its run starts, and whether it ends that run.
fn steps(
    items: &[u32],
    is_in_run: fn(u32) -> bool,
) -> impl Iterator<Item = (usize, usize, bool)> + Clone {
    (0..=items.len()).scan(0, move |next_start, step| {
        let (start, ends_run) = (*next_start, !items.get(step).copied().is_some_and(is_in_run));
        if ends_run {
            *next_start = step + 1;
        }
        Some((step, start, ends_run))
    })
}

fn abridged((rank, count): (u32, usize)) -> String {
    if count <= 16 { list(repeat_n(rank, count)) } else { format!("({count} zeros)") }
}
