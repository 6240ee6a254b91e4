//! Lists of numbers: they read the same in any pieces, and plain ones as the standard library has them.
#![no_main]

use std::io::Read;

use bitmill::emod::Integer;
use bitmill::fuzzing::NumberReader;

fn read<T: Integer>(input: impl Read) -> Option<Vec<T>> {
    let (mut reader, mut values) = (NumberReader::<_, T>::new(input), Vec::new());
    loop {
        match reader.read_batch().ok()? {
            [] => return Some(values),
            batch => values.extend(batch),
        }
    }
}

fn check<T: Integer + std::str::FromStr>(input: &[u8]) {
    let whole = read::<T>(input);
    let (head, tail) = input.split_at(input.len() / 3);
    assert_eq!(whole, read(head.chain(tail)));
    if input.iter().all(|byte| b"0123456789 \n".contains(byte)) {
        let words = str::from_utf8(input).unwrap().split_whitespace();
        assert_eq!(whole, words.map(|word| word.parse().ok()).collect());
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check::<u64>(input);
    check::<i64>(input);
});
