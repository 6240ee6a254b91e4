//! What the fuzz targets need beyond the public API. Only `cargo fuzz` builds it.

pub use crate::commands::emod::numbers::reader::NumberReader;
use crate::frame::BlockDecoder;
use crate::{huff, npf};

/// What the tuned and the plain decoder make of a payload of segments that holds `len` bytes.
pub fn decode_planes(payload: &[u8], len: usize) -> [Option<Vec<u8>>; 2] {
    let mut data = vec![0; len];
    let tuned = huff::planes::Decoder::default().decode(payload, &mut data);
    [tuned.ok().map(|()| data), huff::planes::reference::decode(payload, len)]
}

/// What `-d --recover` gives in `huff` and in `npf`, if it loses nothing.
pub fn salvage(encoded: &[u8]) -> [Option<Vec<u8>>; 2] {
    [huff::unpacker(), npf::unpacker(&npf::Options::default())].map(|unpacker| {
        let (mut data, mut lost) = (Vec::new(), false);
        let result = unpacker.recover(encoded, &mut data, |loss| lost |= loss.len != Some(0));
        (result.is_ok() && !lost).then_some(data)
    })
}
