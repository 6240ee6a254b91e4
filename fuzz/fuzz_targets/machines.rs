//! PES, PEC, JEF, EXP, VP3, XXX, SHV, PCS and SEW.
#![no_main]

/// SEW has its records behind more pictures than an input has bytes.
const SEW_RECORDS: usize = 0x1d78;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bitmill_fuzz::design::check(input);
    if let Some((colours @ [1..=32, 0, ..], records)) = input.split_first_chunk::<8>() {
        let mut file = colours.to_vec();
        file.resize(SEW_RECORDS, 0);
        file.extend(records);
        bitmill_fuzz::design::check(&file);
    }
});
