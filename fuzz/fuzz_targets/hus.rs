//! HUS and VIP files, and their compression alone.
#![no_main]

use bitmill::embroidery::compression::{compress, decompress, decompress_to_end};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bitmill_fuzz::design::check(input);
    let stream = compress(input);
    assert_eq!(decompress(&stream, input.len()).unwrap().data, input);
    assert_eq!(decompress_to_end(&stream, input.len()).unwrap(), input);
    if let Ok(data) = decompress_to_end(input, 1 << 20) {
        assert!(decompress(input, data.len()).is_ok_and(|it| it.terminated && it.data == data));
    }
});
