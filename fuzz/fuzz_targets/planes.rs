//! Planes: both decoders agree on any payload, and any data comes back.
#![no_main]

use bitmill::huff::{self, Algorithm, Options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&len, payload)) = input.split_first_chunk() else { return };
    let len = usize::from(u16::from_le_bytes(len));
    let [optimised, reference] = bitmill::fuzzing::decode_planes(payload, len.max(512));
    assert_eq!(optimised, reference);

    let mut options = Options::default();
    options.algorithm = Algorithm::Planes;
    let data = reference.unwrap_or_else(|| payload.to_vec());
    assert_eq!(huff::decode(&huff::encode(&data, &options)).ok(), Some(data));
});
