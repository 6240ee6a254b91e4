//! Schedules, single values and slices.

use fastrand::Rng;

use super::{reference_encoded, schedule, schedules, values};
use crate::cpu;
use crate::emod::reference::Partial;
use crate::emod::{Damage, DecodeError, EncodeError, MAX_LEN, Refusal, Schedule, ScheduleError};

pub(super) fn reference_decoded(
    schedule: &Schedule,
    bytes: &[u8],
) -> (Vec<u64>, Option<DecodeError>) {
    let (mut values, mut offset) = (Vec::new(), 0);
    while offset < bytes.len() {
        let mut partial = Partial::EMPTY;
        match partial.feed(schedule.moduli(), &bytes[offset..]) {
            Ok(Some(value)) => values.push(value),
            Ok(None) => return (values, Some(Damage::Truncated.at(offset as u64))),
            Err(damage) => return (values, Some(damage.at(offset as u64))),
        }
        offset += partial.len;
    }
    (values, None)
}

fn decoded(schedule: &Schedule, bytes: &[u8]) -> (Vec<u64>, Option<DecodeError>) {
    let mut values = Vec::new();
    let error = schedule.decode(bytes, &mut values).err();
    (values, error)
}

#[test]
fn optimised_equals_reference() {
    cpu::on_every_level(|| {
        let mut rng = Rng::with_seed(1);
        for schedule in schedules(&mut rng) {
            let values = values(&mut rng, &schedule);
            let (expected, mut bytes) = (reference_encoded(&schedule, &values), Vec::new());
            schedule.encode(&values, &mut bytes).unwrap();
            assert_eq!(bytes, expected, "{schedule}");
            assert_eq!(reference_decoded(&schedule, &bytes), (values.clone(), None), "{schedule}");
            assert_eq!(decoded(&schedule, &bytes), (values.clone(), None), "{schedule}");
            for value in values.into_iter().chain([schedule.max_value()]) {
                bytes.clear();
                schedule.encode_one(value, &mut bytes).unwrap();
                assert_eq!(bytes, reference_encoded(&schedule, &[value]), "{schedule}");
                assert_eq!(schedule.encoded_len(value), Some(bytes.len()), "{schedule}");
                assert_eq!(schedule.decode_one(&bytes), Ok((value, bytes.len())), "{schedule}");
            }
        }
    });
}

#[test]
fn whatever_decodes_encodes_back_to_itself() {
    cpu::on_every_level(|| {
        let mut rng = Rng::with_seed(2);
        for schedule in schedules(&mut rng) {
            for high_share in [0, 128, 220] {
                let len = rng.usize(..400);
                let byte = |_| if rng.u8(..) < high_share { rng.u8(250..) } else { rng.u8(..) };
                let bytes: Vec<u8> = (0..len).map(byte).collect();
                let (values, error) = decoded(&schedule, &bytes);
                assert_eq!(
                    (values.clone(), error),
                    reference_decoded(&schedule, &bytes),
                    "{schedule}"
                );
                let mut again = Vec::new();
                schedule.encode(&values, &mut again).unwrap();
                assert_eq!(again, bytes[..error.map_or(len, |error| error.offset as usize)]);
            }
        }
    });
}

#[test]
fn one_above_the_largest_u64_is_refused_at_every_modulus() {
    for modulus in 2..256_u16 {
        let (wide, mut rest, mut bytes) = (u128::from(modulus), 1_u128 << 64, vec![255; 100]);
        while let Some(over) = rest.checked_sub(256 - wide) {
            bytes.push((over % wide) as u8);
            rest = over / wide;
        }
        bytes.push((wide + rest) as u8);
        bytes.extend([255; 100]);
        let (values, error) = decoded(&Schedule::new(&[modulus]).unwrap(), &bytes);
        assert_eq!((values.len(), error), (100, Some(Damage::Overflow.at(100))));
    }
}

#[test]
fn both_directions_stop_at_the_same_length() {
    let (one, max) = (schedule("1"), 255 * MAX_LEN as u64 - 1);
    let mut bytes = Vec::new();
    let refusal = Refusal::TooLong { value: max + 1, max };
    assert_eq!(one.encode(&[max, max + 1], &mut bytes), Err(EncodeError { index: 1, refusal }));
    assert_eq!(one.decode_one(&bytes), Ok((max, MAX_LEN)));
    bytes.insert(0, 0);
    assert_eq!(one.decode_one(&bytes), Err(Damage::TooLong.at(0)));
}

#[test]
fn a_value_past_a_final_0_is_refused_wherever_it_is() {
    cpu::on_every_level(|| {
        for (index, value) in (0..40).zip([65536, 1 << 31, 1 << 32, u64::MAX].into_iter().cycle()) {
            let (mut values, mut bytes) = ([0x1234; 40], Vec::new());
            values[index] = value;
            let refusal = Refusal::TooLarge { value, max: 65535 };
            let error = EncodeError { index: index as u64, refusal };
            assert_eq!(schedule("256,0").encode(&values, &mut bytes), Err(error));
            assert_eq!(bytes, [0x34, 0x12].repeat(index));
        }
    });
}

#[test]
fn only_schedules_parse() {
    assert_eq!(schedule("7, 7,9,9,9").to_string(), "7,7,9");
    for (text, error) in [
        ("", ScheduleError::Modulus(String::new())),
        ("1,x", ScheduleError::Modulus("x".into())),
        ("257,1", ScheduleError::Modulus("257".into())),
        ("13,256", ScheduleError::Endless),
        ("0,0", ScheduleError::AfterEnd),
    ] {
        assert_eq!(text.parse::<Schedule>(), Err(error));
    }
    assert_eq!(Schedule::new(&[]), Err(ScheduleError::Count(0)));
    assert_eq!(Schedule::from_bits(8), Err(ScheduleError::Bits(8)));
}
