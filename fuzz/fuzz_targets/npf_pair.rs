//! The PL/DI pair, as the length of DI in one byte, DI and PL: whatever decodes can go round again.
#![no_main]

use std::io::Cursor;

use bitmill::npf::{self, Options, Width};

fn decode(pl: &[u8], di: &[u8]) -> Option<Vec<u8>> {
    let mut data = Vec::new();
    npf::decode_pair(pl, di, &mut data, &Options::default()).ok().map(|()| data)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&di_len, rest)) = input.split_first() else { return };
    let (di, pl) = rest.split_at(rest.len().min(di_len.into()));
    let data = decode(pl, di).unwrap_or_else(|| rest.to_vec());

    let width = Width::from_bits(4 + 4 * u32::from(di_len % 5)).unwrap();
    let (mut pl, mut di) = (Vec::new(), Vec::new());
    let options = Options::default().width(width);
    npf::encode_pair(&data[..], &mut pl, Cursor::new(&mut di), &options).unwrap();
    assert_eq!(decode(&pl, &di), Some(data));
});
