//! Framed streams, past their checksums: recovery and seeking agree with strict decoding.
#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};

use bitmill::{huff, npf};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let stream = bitmill_fuzz::seal::sealed(input);
    let strict = [huff::decode(&stream), npf::decode(&stream, &npf::Options::default())];
    let (mut decoder, mut tail) = (huff::decoder(Cursor::new(&stream)), Vec::new());
    let sought =
        decoder.seek(SeekFrom::End(0)).and_then(|len| decoder.seek(SeekFrom::Start(len / 2)));
    let read = sought.and_then(|_| decoder.read_to_end(&mut tail));
    if let Ok(data) = &strict[0] {
        assert!(read.is_ok() && tail == data[data.len() / 2..]);
    }
    for (strict, salvaged) in strict.into_iter().zip(bitmill::fuzzing::salvage(&stream)) {
        if let Ok(data) = strict {
            assert_eq!(Some(data), salvaged);
        }
    }
});
