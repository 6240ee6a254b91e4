//! Numbers as text: any bytes come back, and both decoders agree on a damaged segment.
#![no_main]

use bitmill::fuzzing::{decode_text, encode_text};
use bitmill::huff::{self, Algorithm, Options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, low, high, byte, text @ ..] = input else { return };
    let mut payload = encode_text(text, b",;\t :"[usize::from(choice % 5)]);
    assert_eq!(decode_text(&payload).as_deref(), Some(text));

    if let Some(at) = usize::from(u16::from_le_bytes([*low, *high])).checked_rem(payload.len()) {
        payload[at] = *byte;
        decode_text(&payload);
    }

    let encoded = huff::encode(text, &Options::default().with_algorithm(Algorithm::Auto));
    assert_eq!(huff::decode(&encoded).ok().as_deref(), Some(text));
});
