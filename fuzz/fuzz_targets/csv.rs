//! Designs in CSV.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| bitmill_fuzz::design::check(input));
