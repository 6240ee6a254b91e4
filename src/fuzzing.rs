//! What the fuzz targets need beyond the public API. Only `cargo fuzz` builds it.

use std::sync::Arc;

pub use crate::emod::numbers::NumberReader;
use crate::frame::{self, Family, Salvage};
use crate::{huff, npf};

/// What `-d --recover` gives in `huff` and in `npf`, if it loses nothing.
pub fn salvage(encoded: &[u8]) -> [Option<Vec<u8>>; 2] {
    let families: [Arc<dyn Family>; 2] =
        [Arc::new(huff::Algorithms), npf::Streams::new(&npf::Options::default())];
    families.map(|family| {
        let (mut data, mut lost) = (Vec::new(), false);
        let scanner = Salvage::new(encoded, |loss| lost |= loss.len != Some(0));
        let result = frame::decode(scanner, &mut data, family, 1);
        (result.is_ok() && !lost).then_some(data)
    })
}
