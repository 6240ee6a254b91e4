//! `auto`: both decoders agree on any payload, and any data comes back.
#![no_main]

use bitmill::huff::{self, Algorithm, Options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&len, payload)) = input.split_first_chunk() else { return };
    let len = usize::from(u16::from_le_bytes(len)).clamp(512, 8192);
    let [optimised, reference] = bitmill::fuzzing::decode_auto(
        payload,
        len,
        &[&include_bytes!("../../LICENSE").repeat(8)],
    );
    assert_eq!(optimised, reference);

    let data = reference.unwrap_or_else(|| payload.to_vec());
    let encoded = huff::encode(&data, &Options::default().with_algorithm(Algorithm::Auto));
    assert_eq!(huff::decode(&encoded).ok(), Some(data));
});
