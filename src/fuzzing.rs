//! What the fuzz targets need beyond the public API. Only `cargo fuzz` builds it.

pub use crate::commands::emod::numbers::reader::NumberReader;
use crate::frame::{BlockDecoder, BlockEncoder};
use crate::{huff, npf};

/// Decodes a payload of segments that holds `len` bytes, with the optimised and the reference
/// decoder.
pub fn decode_planes(payload: &[u8], len: usize) -> [Option<Vec<u8>>; 2] {
    let mut data = vec![0; len];
    let optimised = huff::planes::Decoder::default().decode(payload, &mut data);
    [optimised.ok().map(|()| data), huff::planes::reference::decode(payload, len)]
}

/// What the optimised and the reference decoder make of a payload of `auto` that holds `len` bytes.
pub fn decode_auto(payload: &[u8], len: usize, base: &[&[u8]]) -> [Option<Vec<u8>>; 2] {
    let mut data = vec![0; len];
    let files = huff::Base::from_files(base.iter().map(|file| file.to_vec())).ok();
    let optimised = huff::auto::Decoder::new(files).decode(payload, &mut data);
    [optimised.ok().map(|()| data), huff::auto::reference::decode(payload, len, base)]
}

/// The payload that `auto` makes of `data`, which is not empty.
pub fn encode_auto(data: &[u8], base: huff::Base) -> Vec<u8> {
    huff::auto::Encoder::new(None, Some(base)).encode(data).to_vec()
}

/// Segments of numbers as text, whose lists are not coded.
pub fn encode_text(text: &[u8], delimiter: u8) -> Vec<u8> {
    huff::auto::bare_text::encode(text, delimiter)
}

/// The text of such segments. It panics unless the optimised and the reference decoder agree.
pub fn decode_text(payload: &[u8]) -> Option<Vec<u8>> {
    huff::auto::bare_text::decode(payload).map(|texts| texts.concat())
}

/// What `-d --recover` gives in `huff` and in `npf`, if it loses nothing.
pub fn salvage(encoded: &[u8]) -> [Option<Vec<u8>>; 2] {
    [huff::unpacker(), npf::unpacker(&npf::Options::default())].map(|unpacker| {
        let (mut data, mut lost) = (Vec::new(), false);
        let result = unpacker.recover(encoded, &mut data, |loss| lost |= loss.len != Some(0));
        (result.is_ok() && !lost).then_some(data)
    })
}
