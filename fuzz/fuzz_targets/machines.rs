//! PES, PEC, JEF, EXP, VP3, XXX, SHV, PCS, SEW and INF.
#![no_main]

use bitmill::embroidery::{Design, Format, Options};

/// SEW has its records behind more pictures than an input has bytes.
const SEW_RECORDS: usize = 0x1d78;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bitmill_fuzz::design::check(input);
    // A format that is named is read without passing its test.
    let formats = Vec::from_iter(Format::all().filter(|format| format.is_readable()));
    let mut options = Options::default();
    options.from = Some(formats[input.len() % formats.len()]);
    bitmill_fuzz::design::check_with(input, &options);
    Design::default().colour_from_inf(input);
    if let Some((colours @ [1..=32, 0, ..], records)) = input.split_first_chunk::<8>() {
        let mut file = colours.to_vec();
        file.resize(SEW_RECORDS, 0);
        file.extend(records);
        bitmill_fuzz::design::check(&file);
    }
});
