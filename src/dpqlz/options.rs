//! Options for encoding and decoding.

/// The most commands in any program: with the NUL, all that a 32-bit suffix array holds.
pub const MAX_SIZE: u64 = i32::MAX as u64 - 1;

/// How to encode and decode.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The most commands to accept: 2²⁸ by default. More than [`MAX_SIZE`] counts as that.
    pub max_size: u64,
    /// How the encoder sorts suffixes. The file does not depend on it.
    pub suffix_sort: SuffixSort,
}

/// A way to build a suffix array, in linear time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SuffixSort {
    /// Induced sorting, by libsais.
    #[default]
    Sais,
    /// The recursive algorithm that the specification teaches. It takes more time and memory.
    Dc3,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_size: 1 << 28, suffix_sort: SuffixSort::default() }
    }
}

impl Options {
    /// Sets the [most commands to accept](Self::max_size).
    #[must_use]
    pub fn with_max_size(self, max_size: u64) -> Self {
        Self { max_size, ..self }
    }

    /// Sets [how the encoder sorts suffixes](Self::suffix_sort).
    #[must_use]
    pub fn with_suffix_sort(self, suffix_sort: SuffixSort) -> Self {
        Self { suffix_sort, ..self }
    }

    pub(crate) fn limit(&self) -> u64 {
        self.max_size.min(MAX_SIZE)
    }
}

impl SuffixSort {
    /// The most memory that it needs beside the text.
    pub(crate) fn bytes_per_command(self) -> usize {
        match self {
            Self::Sais => 4,
            Self::Dc3 => 20,
        }
    }
}
