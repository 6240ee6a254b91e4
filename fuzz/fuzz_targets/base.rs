//! The search in a base: data that is pieced together from it, and changed, comes back.
#![no_main]

use bitmill::huff::{self, Base, Options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[count], rest)) = input.split_first_chunk() else { return };
    let Some((edits, seed)) = rest.split_at_checked(6 * usize::from(count % 8)) else { return };
    // Each round differs from the others, so that a short input gives a base with many anchors.
    let round = |round: u8| {
        seed.iter().map(move |byte| byte.wrapping_mul(2 * round + 1).rotate_left(round.into()))
    };
    let old: Vec<u8> = (0..12).flat_map(round).collect();

    let mut data = Vec::new();
    for &[a, b, c, d, step, change] in edits.as_chunks().0 {
        let start = usize::from(u16::from_le_bytes([a, b])) % (old.len() + 1);
        let piece = old[start..].iter().take(u16::from_le_bytes([c, d]).into()).enumerate();
        let changes = |at: usize| {
            if at.is_multiple_of(usize::from(step) + 1) {
                change.wrapping_mul(at as u8 % 7)
            } else {
                0
            }
        };
        data.extend(piece.map(|(at, byte)| byte.wrapping_add(changes(at))));
    }
    let base = Base::new(old).expect("memory can be read");
    let encoded = huff::encode(&data, &Options::default().with_base(base.clone()));
    assert_eq!(base.unpacker().decode_to_vec(&encoded).ok(), Some(data));
});
