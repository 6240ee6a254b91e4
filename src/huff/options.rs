//! The options for encoding.

use super::auto::{Base, Level, RecordSize};
use super::planes::WordSize;
use crate::frame::BlockSize;

/// How the code follows the data, and what its symbols are.
///
/// ```
/// use bitmill::huff::{self, Algorithm, Options};
///
/// let text = "abracadabra ".repeat(100);
/// let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
/// let mut options = Options::default();
/// options.algorithm = Algorithm::Vitter16;
/// let encoded = huff::encode(&utf16, &options);
/// assert!(encoded.len() < huff::encode(&utf16, &Options::default()).len());
/// assert_eq!(huff::decode(&encoded)?, utf16);
/// # Ok::<(), bitmill::frame::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The algorithm of Faller, Gallager and Knuth.
    #[default]
    Fgk,
    /// Vitter's algorithm, which stays within one bit a symbol of a static Huffman code.
    Vitter,
    /// A code that is rebuilt at intervals from decaying counts. It is far faster than the trees,
    /// and follows data that drifts.
    Fast,
    /// FGK on pairs of bytes, for UTF-16 text and 16-bit samples. The data may have any length.
    Fgk16,
    /// Vitter's algorithm on pairs of bytes.
    Vitter16,
    /// A code for each byte of a word, for model weights, samples, pictures and other numbers. It
    /// finds the word size by itself, and its bytes are the same in every release.
    ///
    /// ```
    /// use bitmill::huff::{self, Algorithm, Options};
    ///
    /// let wave = (0..50_000).map(|step| (9000.0 * (step as f32 / 300.0).sin()) as i16);
    /// let samples: Vec<u8> = wave.flat_map(i16::to_le_bytes).collect();
    /// let mut options = Options::default();
    /// options.algorithm = Algorithm::Planes;
    /// let encoded = huff::encode(&samples, &options);
    /// assert!(encoded.len() < samples.len() / 2);
    /// assert_eq!(huff::decode(&encoded)?, samples);
    /// # Ok::<(), bitmill::frame::Error>(())
    /// ```
    Planes,
    /// For any numbers: tables of records, point clouds, times, decimals and sparse weights. It finds
    /// the records and their fields by itself, and leaves repeated strings to zstd.
    ///
    /// ```
    /// use bitmill::huff::{self, Algorithm, Options};
    ///
    /// let prices = (0..40_000).map(|step| f64::from(900 + step / 9 + step * step % 7) / 100.0);
    /// let data: Vec<u8> = prices.flat_map(f64::to_le_bytes).collect();
    /// let encoded = huff::encode(&data, &Options::default().with_algorithm(Algorithm::Auto));
    /// assert!(encoded.len() < data.len() / 16);
    /// assert_eq!(huff::decode(&encoded)?, data);
    /// # Ok::<(), bitmill::frame::Error>(())
    /// ```
    Auto,
}

/// How to encode. A stream records its options, so decoding takes none but a [`Base`]. Every
/// combination is valid.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// FGK by default.
    pub algorithm: Algorithm,
    /// How much data each model sees. `None` is 4 MiB, since a new model costs time, or 1 MiB for
    /// [`Algorithm::Fast`] and [`Algorithm::Planes`].
    pub block_size: Option<BlockSize>,
    /// The word size of [`Algorithm::Planes`]; the others ignore it. `None` finds it in the data.
    pub word_size: Option<WordSize>,
    /// The record size of [`Algorithm::Auto`]; the others ignore it. `None` finds it in the data.
    pub record_size: Option<RecordSize>,
    /// What [`Algorithm::Auto`] codes the differences from; the others ignore it.
    pub base: Option<Base>,
    /// The level of [`Algorithm::Auto`]; the others ignore it.
    pub level: Level,
}

impl Options {
    /// Sets [`algorithm`](Self::algorithm).
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets [`block_size`](field@Self::block_size).
    #[must_use]
    pub fn with_block_size(self, size: BlockSize) -> Self {
        Self { block_size: Some(size), ..self }
    }

    /// Sets [`word_size`](Self::word_size).
    #[must_use]
    pub fn with_word_size(self, size: WordSize) -> Self {
        Self { word_size: Some(size), ..self }
    }

    /// Sets [`record_size`](Self::record_size).
    #[must_use]
    pub fn with_record_size(self, size: RecordSize) -> Self {
        Self { record_size: Some(size), ..self }
    }

    /// Sets [`level`](Self::level).
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets [`base`](Self::base), and chooses [`Algorithm::Auto`].
    #[must_use]
    pub fn with_base(self, base: Base) -> Self {
        Self { algorithm: Algorithm::Auto, base: Some(base), ..self }
    }
}
