//! Framed streams, past their checksums: recovery agrees with whatever strict decoding accepts.
#![no_main]

use bitmill::{huff, npf};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let stream = bitmill_fuzz::seal::sealed(input);
    let strict = [huff::decode(&stream), npf::decode(&stream, &npf::Options::default())];
    for (strict, salvaged) in strict.into_iter().zip(bitmill::fuzzing::salvage(&stream)) {
        if let Ok(data) = strict {
            assert_eq!(Some(data), salvaged);
        }
    }
});
