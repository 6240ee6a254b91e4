//! `auto`: both decoders agree on any payload, and any data comes back.
#![no_main]

use bitmill::huff::{self, Algorithm, Level, Options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&len, payload)) = input.split_first_chunk() else { return };
    let len = usize::from(u16::from_le_bytes(len)).clamp(512, 8192);
    let [optimised, reference] =
        bitmill::fuzzing::decode_auto(payload, len, &[&include_bytes!("../../LICENSE").repeat(8)]);
    assert_eq!(optimised, reference);

    let data = reference.unwrap_or_else(|| payload.to_vec());
    let level = Level::new(1 + input[0] % 9).expect("a level");
    let options = Options::default().with_algorithm(Algorithm::Auto).with_level(level);
    let encoded = huff::encode(&data, &options);
    assert_eq!(huff::decode(&encoded).ok(), Some(data));
});
