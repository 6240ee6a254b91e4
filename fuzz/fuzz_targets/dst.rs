//! DST files, as their records alone, which the 512 bytes of a header would crowd out.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (label, records) = input.split_at(input.len().min(16));
    let mut file = [b"LA:", label].concat();
    bitmill_fuzz::design::check(&file);
    file.resize(512, b' ');
    file.extend(records);
    bitmill_fuzz::design::check(&file);
});
