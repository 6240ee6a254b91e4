//! `emod --tune` on real numbers.

use std::collections::HashMap;

use integer_encoding::VarInt;

use crate::common::pipe;
use crate::data;

/// For each word, how many words ago it last occurred, or its place from 1 if it is new.
fn word_gaps(text: &[u8]) -> Vec<u64> {
    let text = text.to_ascii_lowercase();
    let words = text.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    let mut last_seen = HashMap::new();
    words.zip(1..).map(|(word, place)| place - last_seen.insert(word, place).unwrap_or(0)).collect()
}

/// docs/emod.md quotes these figures.
#[test]
fn a_tuned_schedule_beats_leb128_on_the_word_gaps_of_book1() {
    let gaps = word_gaps(&data::read("corpus/book1"));
    let text: String = gaps.iter().map(|gap| format!("{gap}\n")).collect();
    let schedule = String::from_utf8(pipe("emod --tune -q", text.clone())).unwrap();
    let stream = pipe(&format!("emod -m {schedule}"), text.clone());
    let leb128: usize = gaps.iter().map(|gap| gap.required_space()).sum();
    assert_eq!(
        (gaps.len(), schedule.trim(), stream.len(), leb128),
        (140_767, "80,6,4", 229_951, 237_818)
    );
    assert_eq!(pipe(&format!("emod -d -m {schedule}"), stream), text.as_bytes());
}
