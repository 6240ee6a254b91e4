//! Codes text with bare lists in place of nested sequences, for the tests and the fuzzer.
//!
//! So any bytes become text, whatever that costs, and damage reaches every field.

use super::dialect::Dialect;
use super::encode::TextRun;
use super::{TextDecoder, TextEffort, reference};
use crate::bits::BitWriter;
use crate::huff::payload::Fields;

/// Returns the segments for `text`, with their kinds and lengths.
pub(crate) fn encode(text: &[u8], delimiter: u8) -> Vec<u8> {
    let run = TextRun { range: 0..text.len(), dialect: Dialect { delimiter, fields: 1 } };
    let effort = TextEffort { samples: 4, reach: 8, trials: 1, is_thorough: false };
    let mut payload = BitWriter::default();
    let nested = &mut |list: &[u8], _, payload: &mut BitWriter| payload.extend(list);
    run.write(text, &effort, &mut payload, nested);
    payload.into_bytes()
}

/// Returns the text of each segment, or `None` if one is damaged. It panics unless both decoders
/// agree.
pub(crate) fn decode(payload: &[u8]) -> Option<Vec<Vec<u8>>> {
    let (mut fields, mut texts) = (Fields(payload), Vec::new());
    while fields.byte().is_ok() {
        let mut text = vec![0xaa; fields.varint(3).ok()?? as usize];
        let mut input = fields.0;
        let nested = &mut |input: &mut &[u8], len| Some(input.split_off(..len)?.to_vec());
        let expected = reference::segment(&mut input, text.len(), nested).map(|text| (text, input));
        let result = TextDecoder::default().read(&mut fields, &mut text, &mut |fields, list| {
            fields.take(list.len()).map(|bytes| list.copy_from_slice(bytes))
        });
        assert!(result.ok().map(|_| (text, fields.0)) == expected);
        texts.push(expected?.0);
    }
    Some(texts)
}
