//! Bare Huffman streams: any data comes back, and a stream that decodes has no other spelling.
#![no_main]

use bitmill::huff::bare::{self, Format};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for format in [Format::Fgk, Format::Vitter, Format::Classic] {
        if let Ok(data) = bare::decode(input, format) {
            assert_eq!(bare::encode(&data, format), input);
        }
        assert_eq!(bare::decode(&bare::encode(input, format), format).unwrap(), input);
    }
});
