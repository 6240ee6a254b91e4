//! `Encoder` and `Decoder`, with values split across reads.

use fastrand::Rng;

use super::code::reference_decoded;
use super::{Pieces, reference_encoded, schedule, schedules, up_to_bits, values};
use crate::emod::{Damage, DecodeError, Decoder, EncodeError, Encoder, Integer, Refusal, Schedule};

fn drain<T: Integer>(decoder: Decoder<Pieces<'_>, T>) -> (Vec<T>, Option<DecodeError>) {
    let (mut values, mut failure) = (Vec::new(), None);
    for item in decoder {
        assert_eq!(failure, None, "an error ends the stream");
        match item {
            Ok(value) => values.push(value),
            Err(error) => failure = Some(error.downcast().unwrap()),
        }
    }
    (values, failure)
}

#[test]
fn streams_equal_the_reference_however_they_are_split_or_damaged() {
    let mut rng = Rng::with_seed(3);
    for schedule in schedules(&mut rng) {
        let values = values(&mut rng, &schedule);
        let mut encoder = Encoder::new(Vec::new(), &schedule);
        values.chunks(rng.usize(1..200)).for_each(|batch| encoder.write(batch).unwrap());
        let mut bytes = encoder.finish().unwrap();
        assert_eq!(bytes, reference_encoded(&schedule, &values), "{schedule}");
        for _ in 0..3 {
            let decoder = Decoder::new(Pieces(&bytes, rng.fork()), &schedule);
            assert_eq!(drain(decoder), reference_decoded(&schedule, &bytes), "{schedule}");
            let place = rng.usize(..=bytes.len());
            bytes.splice(place..place, vec![0; rng.usize(..20)]);
            bytes.pop();
        }
    }
}

#[test]
fn signed_differences_wrap() {
    let (mut rng, schedule) = (Rng::with_seed(4), Schedule::default());
    let mut values = vec![i64::MIN, i64::MAX, 0, i64::MIN, -1];
    values.extend((0..5000).map(|_| up_to_bits(&mut rng, 64) as i64));
    for delta in [false, true] {
        let mut encoder = Encoder::new(Vec::new(), &schedule).delta(delta);
        values[..100].iter().for_each(|&value| encoder.write_one(value).unwrap());
        encoder.write(&values[100..]).unwrap();
        let bytes = encoder.finish().unwrap();
        let second = if delta { 1 } else { u64::MAX - 1 };
        assert_eq!(reference_decoded(&schedule, &bytes).0[..2], [u64::MAX, second]);
        let decoder = Decoder::new(Pieces(&bytes, rng.fork()), &schedule).delta(delta);
        assert_eq!(drain(decoder), (values.clone(), None));
    }
}

#[test]
fn an_unsigned_sum_may_not_wrap() {
    let schedule = Schedule::default();
    let bytes = reference_encoded(&schedule, &[u64::MAX - 200, 200, 1, 0]);
    for seed in 0..20 {
        let decoder = Decoder::new(Pieces(&bytes, Rng::with_seed(seed)), &schedule).delta(true);
        let error = Damage::SumOverflow(1).at(12);
        assert_eq!(drain(decoder), (vec![u64::MAX - 200, u64::MAX], Some(error)));
    }
}

#[test]
fn an_encoder_goes_on_after_a_refusal() {
    let mut encoder = Encoder::new(Vec::new(), &schedule("0")).delta(true);
    let mut refused = |values: &[u64]| encoder.write(values).unwrap_err().downcast().ok();
    let refusal = Refusal::TooLarge { value: 990, max: 255 };
    assert_eq!(refused(&[10, 1000, 5]), Some(EncodeError { index: 1, refusal }));
    let refusal = Refusal::Decrease { value: 11, previous: 12 };
    assert_eq!(refused(&[12, 11]), Some(EncodeError { index: 2, refusal }));
    let error = encoder.write_one(1000).unwrap_err();
    assert!(error.to_string().starts_with("index 2: cannot code 988"));
    encoder.write_one(15).unwrap();
    assert_eq!(encoder.finish().unwrap(), [10, 2, 3]);
}
