//! Seeded tests that compare each optimised path with the reference implementation.

mod code;
mod streams;
mod tuning;

use std::io::{self, Read};

use fastrand::Rng;

use super::{Schedule, reference};

fn schedule(text: &str) -> Schedule {
    text.parse().unwrap()
}

/// Every single modulus, and random schedules rich in the special entries.
fn schedules(rng: &mut Rng) -> Vec<Schedule> {
    let mut random = || {
        let entries = if rng.bool() { rng.usize(2..=3) } else { rng.usize(2..=11) };
        let entry = |_| [rng.u16(0..=256), 1 << rng.u8(..=8), 256, rng.u16(..3)][rng.usize(..4)];
        Schedule::new(&(0..entries).map(entry).collect::<Vec<_>>()).ok()
    };
    let single = (0..256).map(|modulus| Schedule::new(&[modulus]).unwrap());
    let whole_words = (1..=9).map(|bytes| schedule(&format!("{}0", "256,".repeat(bytes))));
    single
        .chain(whole_words)
        .chain(std::iter::repeat_with(&mut random).flatten().take(300))
        .collect()
}

/// A value of any magnitude up to this many bits.
pub(crate) fn up_to_bits(rng: &mut Rng, bits: u32) -> u64 {
    rng.u64(..) >> (64 - rng.u32(1..=bits))
}

/// Values in runs that suit each kernel, many of them next to a step.
fn values(rng: &mut Rng, schedule: &Schedule) -> Vec<u64> {
    let steps: Vec<_> = schedule.steps().take(80).collect();
    let mut values = Vec::new();
    for longest in [1, 3, 4, 6, 8, 80, 2] {
        let max = steps.get(longest - 1).map_or(schedule.max_value(), |step| step - 1);
        values.extend((0..rng.usize(..150)).map(|_| {
            let value = match rng.choice(&steps[..steps.len().min(longest)]) {
                Some(step) if rng.bool() => step - rng.u64(..2),
                _ if rng.u8(..20) == 0 => (1 << [31, 50][rng.usize(..2)]) - rng.u64(..2),
                _ => up_to_bits(rng, (max | 1).ilog2() + 1),
            };
            value.min(max)
        }));
    }
    values
}

fn reference_encoded(schedule: &Schedule, values: &[u64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    values.iter().for_each(|&value| reference::encode(schedule.moduli(), value, &mut bytes));
    bytes
}

/// Gives its bytes in pieces of any size, and is sometimes interrupted.
pub(crate) struct Pieces<'a>(pub &'a [u8], pub Rng);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match up_to_bits(&mut self.1, 13) as usize {
            0 => Err(io::ErrorKind::Interrupted.into()),
            most => self.0.by_ref().take(most as u64).read(buffer),
        }
    }
}
