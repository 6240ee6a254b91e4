//! The file as text: a signature and Base85, with white space anywhere, alone or in a message.

use super::envelope::{Envelope, SIGNATURE};
use super::error::Error;
use super::memory::reserve;
use super::options::Options;
use super::text_input::{self, Pieces, Place};
use super::{base85, header};
use crate::huffman::MAX_LEN;
use crate::text;

/// How much of a message may come before its file.
const MAX_PREAMBLE: usize = 1 << 20;

/// The file for a header and payload.
pub(crate) fn write(packed: &[u8]) -> Vec<u8> {
    let mut file = SIGNATURE.into();
    base85::encode(packed, &mut file);
    file
}

/// Whether `file` starts with `DIROPQLZ`, in UTF-8 or UTF-16, a byte-order mark and white space
/// aside, or its first 64 KiB show a file in mail's quoting or Markdown's backticks.
pub fn is_diropqlz(file: &[u8]) -> bool {
    let head = text::decode(&file[..file.len().min(64 << 10)]);
    has_signature(file) || Envelope::find(&head).is_some_and(|envelope| envelope.is_unambiguous())
}

/// Whether nothing but white space comes before the signature.
pub(crate) fn has_signature(file: &[u8]) -> bool {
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
            && let Some((character, len)) = text_input::first_character(text)
        {
            if SIGNATURE[self.matched..].starts_with(character) {
                self.matched += 1;
            } else if !text_input::is_blank(character) {
                return Err(Error::NotDiropqlz);
            }
            text = &text[len..];
        }
        Ok(text)
    }
}

/// Collects the header and payload from a file's text.
///
/// A bare file is decoded as it arrives. A message is buffered whole, since later text decides
/// where the file in it ends.
pub(crate) struct Reader {
    /// None once the text has proved to be a message.
    signature: Option<Signature>,
    /// The text so far, unless it is a bare file.
    held: Vec<u8>,
    decoder: base85::Decoder,
    place: Place,
    limit: u64,
}

impl Reader {
    pub(crate) fn new(options: &Options) -> Self {
        let (held, decoder, place) = Default::default();
        Self { signature: Some(Signature::default()), held, decoder, place, limit: options.limit() }
    }

    /// Makes the reader accept digits that have no signature before them.
    pub(crate) fn skip_signature(&mut self) {
        self.signature = Some(Signature { matched: SIGNATURE.len() });
    }

    /// Takes the next whole characters of the text.
    pub(crate) fn push(&mut self, text: &[u8]) -> Result<(), Error> {
        let rest = self.signature.as_mut().and_then(|signature| signature.take(text).ok());
        match (rest, &self.signature) {
            (Some(rest), Some(signature)) if signature.is_complete() => self.decode(text, rest)?,
            // White space may be endless, so only a bounded amount of it is kept.
            (Some(_), _) if self.held.len() >= MAX_PREAMBLE => {}
            (Some(_), _) => self.held.extend_from_slice(text),
            (None, _) => self.hold(text)?,
        }
        self.place = self.place.after(text);
        // Each codeword stands for at least one row, which bounds a valid file's length. So even an
        // endless input is soon refused.
        let longest = header::LEN as u64 + (self.limit + 1) * MAX_LEN as u64 / 8 + 1;
        let message = if self.signature.is_none() { self.held.len() } else { 0 };
        if self.decoder.bytes.len().max(message.saturating_sub(2 * MAX_PREAMBLE)) as u64 > longest {
            return Err(Error::TooLarge { limit: self.limit });
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Vec<u8>, Error> {
        if !self.signature.is_some_and(|signature| signature.is_complete()) {
            self.decoder.push(&Envelope::find(&self.held).ok_or(Error::NotDiropqlz)?.open()?)?;
        }
        self.decoder.finish()
    }

    /// Takes the digits of a bare file in `rest`, which is the end of `text`.
    fn decode(&mut self, text: &[u8], mut rest: &[u8]) -> Result<(), Error> {
        reserve(&mut self.decoder.bytes, rest.len() + 8)?;
        while let Some((character, len)) = {
            rest = self.decoder.push(rest.trim_ascii_start())?;
            text_input::first_character(rest)
        } {
            if !text_input::is_blank(character) {
                let place = self.place.after(&text[..text.len() - rest.len()]);
                let (line, column) = place.line_and_column();
                return Err(Error::Character { character, line, column });
            }
            rest = &rest[len..];
        }
        Ok(())
    }

    fn hold(&mut self, text: &[u8]) -> Result<(), Error> {
        let unchecked = self.signature.take().is_some() || self.held.len() < MAX_PREAMBLE;
        reserve(&mut self.held, text.len())?;
        self.held.extend_from_slice(text);
        if unchecked && self.held.len() >= MAX_PREAMBLE && Envelope::find(&self.held).is_none() {
            return Err(Error::NotDiropqlz);
        }
        Ok(())
    }
}
