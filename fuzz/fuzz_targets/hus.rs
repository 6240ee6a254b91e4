//! HUS and VIP files, and their compression alone.
#![no_main]

use bitmill::embroidery::compression::{compress, decompress};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bitmill_fuzz::design::check(input);
    assert_eq!(decompress(&compress(input), input.len()).unwrap().data, input);
});
