//! Bases: data that is pieced together from their files, and changed, comes back, and both decoders
//! agree on damaged references.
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
    let files: Vec<&[u8]> = old.chunks(1 + old.len() / (1 + usize::from(count / 8 % 4))).collect();
    let pack = |(at, file): (usize, &&[u8])| {
        if count >> (5 + at % 3) & 1 == 1 {
            huff::encode(file, &Options::default())
        } else {
            file.to_vec()
        }
    };
    let base = Base::from_files(files.iter().enumerate().map(pack)).expect("memory can be read");
    let encoded = huff::encode(&data, &Options::default().with_base(base.clone()));
    assert_eq!(base.unpacker().decode_to_vec(&encoded).ok().as_ref(), Some(&data));

    // Only a payload with the right fingerprints gets far, so a sound one is damaged.
    if let (512.., [place, high, change, ..]) = (data.len(), seed) {
        let mut payload = bitmill::fuzzing::encode_auto(&data, base);
        let at = (usize::from(*place) << (high % 8)) % payload.len();
        payload[at] ^= change;
        let [optimised, reference] = bitmill::fuzzing::decode_auto(&payload, data.len(), &files);
        assert_eq!(optimised, reference);
    }
});
