//! The tuner against a search of every schedule.

use fastrand::Rng;

use super::{reference_encoded, up_to_bits};
use crate::emod::{MAX_LEN, Schedule, tune};

/// The least size of `sorted` that is under `best`, for schedules whose entries start as given.
fn try_each_last_entry(sorted: &[u64], first: &[u128], mut best: u64) -> u64 {
    let reaching = |limit: u128| sorted.len() - sorted.partition_point(|&v| u128::from(v) < limit);
    let (mut size, mut limit, mut weight) = (0, 0, 1);
    for modulus in first {
        size += reaching(limit) as u64;
        (limit, weight) = (limit + weight * (256 - modulus), weight * modulus);
    }
    let needing_more = reaching(limit) as u64;
    for last in (0..256).rev() {
        let (mut size, mut limit, mut weight, mut left) = (size, limit, weight, needing_more);
        let mut len = first.len();
        while left > 0 && size + left < best && weight > 0 && len < MAX_LEN {
            (size, limit, weight) = (size + left, limit + weight * (256 - last), weight * last);
            (left, len) = (reaching(limit) as u64, len + 1);
        }
        if left == 0 {
            best = best.min(size);
        }
    }
    best
}

fn check(mut values: Vec<u64>) {
    let tuning = tune(&values);
    let size = |schedule: &Schedule| reference_encoded(schedule, &values).len() as u64;
    assert_eq!(size(&tuning.schedule), tuning.size);
    assert_eq!(size(&Schedule::new(&[tuning.modulus.into()]).unwrap()), tuning.modulus_size);
    let leb128 = values.iter().map(|value| u64::from((value | 1).ilog2() / 7 + 1));
    assert_eq!(leb128.sum::<u64>(), tuning.leb128_size);

    values.sort_unstable();
    assert_eq!(try_each_last_entry(&values, &[], u64::MAX), tuning.modulus_size);
    // A shorter schedule is one of these with its last entry repeated, or with any after its 0.
    let pairs = (0..=256).flat_map(|first| (0..=256).map(move |second| [first, second]));
    let best = pairs.fold(tuning.size + 1, |best, pair| try_each_last_entry(&values, &pair, best));
    assert_eq!(best, tuning.size);
}

fn sample(count: usize, mut draw: impl FnMut(&mut Rng) -> u64) -> Vec<u64> {
    let mut rng = Rng::with_seed(8);
    (0..count).map(|_| draw(&mut rng)).collect()
}

#[test]
fn small_values_match_an_exhaustive_search() {
    check(sample(500, |rng| up_to_bits(rng, 13)));
    check(sample(500, |rng| rng.u64(..65536)));
}

#[test]
fn values_of_every_size_match_an_exhaustive_search() {
    check(sample(60, |rng| up_to_bits(rng, 26)));
    check(vec![0, 300, 70_000, u64::MAX]);
}

#[test]
fn values_that_share_a_bucket_match_an_exhaustive_search() {
    // These straddle the third step of the moduli that reach furthest with a first of 200.
    check(sample(40, |rng| if rng.bool() { rng.u64(..56) } else { 13_107_200 + rng.u64(..120) }));
}

#[test]
fn ties_go_to_the_default_and_to_fewer_entries() {
    assert_eq!(tune(&[]).schedule, Schedule::default());
    assert_eq!(tune(&[1, 2, 3]).schedule, Schedule::default());
    assert_eq!(tune(&[255]).schedule.moduli(), [0]);
    assert_eq!(tune(&[65535]).schedule.moduli(), [256, 0]);
}
