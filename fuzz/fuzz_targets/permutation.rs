//! Permutation files: a table that is accepted prints as one that reads the same.
#![no_main]

use bitmill::npf::{Permutation, Width};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for width in [Width::D4, Width::D8] {
        if let Ok(table) = Permutation::parse(width, input) {
            let mut printed = Vec::new();
            table.write_to(&mut printed).unwrap();
            assert!(Permutation::parse(width, &printed).unwrap() == table);
        }
    }
});
