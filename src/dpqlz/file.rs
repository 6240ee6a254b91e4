//! The file as text: a signature and Base85, with white space anywhere.

use super::saved::{self, Pieces, Place};
use super::{Error, Options, base85, header, reserve};
use crate::huffman::MAX_LEN;

const SIGNATURE: &str = "DIROPQLZ";

/// The file for a header and payload.
pub(super) fn write(packed: &[u8]) -> Vec<u8> {
    let mut file = SIGNATURE.into();
    base85::encode(packed, &mut file);
    file
}

/// Whether `file` starts with `DIROPQLZ`, in UTF-8 or UTF-16, a byte-order mark and white space
/// aside. The rest is not looked at.
pub fn is_diropqlz(file: &[u8]) -> bool {
    let (mut pieces, mut signature) = (Pieces::new(file), Signature::default());
    while !signature.is_complete()
        && let Ok(Some(piece)) = pieces.next()
        && signature.take(piece).is_ok()
    {}
    signature.is_complete()
}

#[derive(Default)]
struct Signature {
    matched: usize,
}

impl Signature {
    fn is_complete(&self) -> bool {
        self.matched == SIGNATURE.len()
    }

    /// Takes what `text` has of the signature, and returns the rest.
    fn take<'a>(&mut self, mut text: &'a [u8]) -> Result<&'a [u8], Error> {
        while !self.is_complete()
            && let Some((character, len)) = saved::first_character(text)
        {
            if SIGNATURE[self.matched..].starts_with(character) {
                self.matched += 1;
            } else if !saved::is_blank(character) {
                return Err(Error::NotDiropqlz);
            }
            text = &text[len..];
        }
        Ok(text)
    }
}

/// Collects the header and payload from a file's text.
pub(crate) struct Reader {
    signature: Signature,
    decoder: base85::Decoder,
    place: Place,
    limit: u64,
}

impl Reader {
    pub(crate) fn new(options: &Options) -> Self {
        let (signature, decoder, place) = Default::default();
        Self { signature, decoder, place, limit: options.limit() }
    }

    /// Takes the next whole characters of the text.
    pub(crate) fn push(&mut self, text: &[u8]) -> Result<(), Error> {
        let mut rest = self.signature.take(text)?;
        reserve(&mut self.decoder.bytes, rest.len() + 8)?;
        while let Some((character, len)) = {
            rest = self.decoder.push(rest.trim_ascii_start())?;
            saved::first_character(rest)
        } {
            if !saved::is_blank(character) {
                let place = self.place.after(&text[..text.len() - rest.len()]);
                let (line, column) = place.line_and_column();
                return Err(Error::Character { character, line, column });
            }
            rest = &rest[len..];
        }
        self.place = self.place.after(text);
        // Each code word stands for a row at least, so even an endless input is soon refused.
        let longest = header::LEN as u64 + (self.limit + 1) * MAX_LEN as u64 / 8 + 1;
        if self.decoder.bytes.len() as u64 > longest {
            return Err(Error::TooLarge { limit: self.limit });
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Vec<u8>, Error> {
        if self.signature.is_complete() { self.decoder.finish() } else { Err(Error::NotDiropqlz) }
    }
}
