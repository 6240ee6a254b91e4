//! Tuning in batches, against the library's tuning of a slice.

use std::io::Cursor;

use fastrand::Rng;

use super::up_to_bits;
use crate::commands::emod::tuner::Tuner;
use crate::emod::tune;

#[test]
fn batches_give_the_same_tuning_as_a_slice() {
    let mut rng = Rng::with_seed(8);
    let mut samples = Vec::from(
        [13, 16, 26].map(|bits| (0..200).map(|_| up_to_bits(&mut rng, bits)).collect::<Vec<_>>()),
    );
    samples.push(vec![0, 300, 70_000, u64::MAX]);
    // The large values share a bucket, so only a second pass can count them.
    samples.push((0..40).flat_map(|step| [step, 13_107_200 + 3 * step]).collect());
    for values in samples {
        let mut tuner = Tuner::new(Cursor::new(Vec::new()));
        values.chunks(7).for_each(|batch| tuner.add(batch).unwrap());
        assert_eq!(tuner.tuning().unwrap(), tune(&values));
    }
}
