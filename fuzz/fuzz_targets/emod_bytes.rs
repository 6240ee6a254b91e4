//! EncodeMod bytes after a schedule: slices, single values and streams agree, and encode back.
#![no_main]

use bitmill::emod::{Decoder, Schedule};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[shape, first, second, third], bytes)) = input.split_first_chunk() else { return };
    let first = if shape & 4 == 0 { first.into() } else { 256 };
    let moduli = [first, second.into(), third.into()];
    let Ok(schedule) = Schedule::new(&moduli[..usize::from(shape % 4)]) else { return };

    let (mut singly, mut rest) = (Vec::new(), bytes);
    while let Ok((value, len)) = schedule.decode_one(rest) {
        singly.push(value);
        rest = &rest[len..];
    }
    let mut values = Vec::new();
    assert_eq!(schedule.decode(bytes, &mut values).is_ok(), rest.is_empty());
    assert_eq!(values, singly);

    let (mut decoder, mut streamed) = (Decoder::<_, u64>::new(bytes, &schedule), Vec::<u64>::new());
    while let Ok(batch @ [_, ..]) = decoder.read_batch() {
        streamed.extend(batch);
    }
    assert_eq!(streamed, singly);

    let mut again = Vec::new();
    schedule.encode(&values, &mut again).unwrap();
    assert_eq!(again, bytes[..bytes.len() - rest.len()]);
});
