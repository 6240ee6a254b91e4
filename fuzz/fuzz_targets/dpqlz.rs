//! diropqlz files, and programs: whatever decodes, and any program, comes back under both sorts.
#![no_main]

use bitmill::dpqlz::{self, Options, SuffixSort};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut options = Options::default();
    options.max_size = 1 << 15;
    let as_commands = |_| input.iter().map(|byte| b"diropql"[usize::from(byte % 7)]).collect();
    let program: Vec<u8> = dpqlz::decode(input, &options).unwrap_or_else(as_commands);
    let file = dpqlz::encode(&program, &options).unwrap();
    assert_eq!(dpqlz::decode(&file, &options).unwrap(), program);
    options.suffix_sort = SuffixSort::Dc3;
    assert_eq!(dpqlz::encode(&program, &options).unwrap(), file);
});
