//! The options for encoding and decoding.

use super::permutation::{Permutation, PermutationError};
use super::width::Width;
use crate::frame::BlockSize;

const DEFAULT_BLOCK_SIZE: BlockSize = BlockSize::new(128 << 10).unwrap();

/// Which coder does the work. All write the same bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest kernel that the processor can run.
    #[default]
    Auto,
    /// The state tables of the original design.
    Tables,
}

/// How to code. A decoder uses only the engine, the seed or permutation, and the size limit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    width: Width,
    key: Option<Key>,
    pub(super) engine: Engine,
    block_size: Option<BlockSize>,
    max_size: Option<u64>,
}

#[derive(Clone, Debug)]
enum Key {
    Seed(u32),
    Table(Permutation),
}

impl Options {
    /// Sets the width, which is 8 by default. A [permutation](Self::permutation) overrides it.
    #[must_use]
    pub fn width(self, width: Width) -> Self {
        Self { width, ..self }
    }

    /// Permutes chunks by [`Permutation::from_seed`] at whichever width is in use.
    pub fn seed(self, seed: u32) -> Result<Self, PermutationError> {
        Permutation::from_seed(Width::D4, seed)?;
        Ok(Self { key: Some(Key::Seed(seed)), ..self })
    }

    /// Permutes chunks by a table, in place of any seed, and encodes at the table's width.
    #[must_use]
    pub fn permutation(self, permutation: Permutation) -> Self {
        Self { key: Some(Key::Table(permutation)), ..self }
    }

    /// Sets the engine.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Sets how much data each block of a framed stream holds.
    #[must_use]
    pub fn block_size(self, size: BlockSize) -> Self {
        Self { block_size: Some(size), ..self }
    }

    /// Limits the data of a pair, or of all framed streams in one input, to `bytes`.
    ///
    /// Decoding writes no more than that, and then fails. There is no limit by default.
    ///
    /// ```
    /// use bitmill::frame::Error;
    /// use bitmill::npf::{self, Options};
    ///
    /// let stream = npf::encode(b"Hello", &Options::default());
    /// let decoded = npf::decode(&stream, &Options::default().with_max_size(4));
    /// assert!(matches!(decoded, Err(Error::TooLarge { limit: 4, .. })));
    /// ```
    #[must_use]
    pub fn max_size(self, bytes: u64) -> Self {
        Self { max_size: Some(bytes), ..self }
    }

    /// The same as [`width`](Self::width).
    #[must_use]
    pub fn with_width(self, width: Width) -> Self {
        self.width(width)
    }

    /// The same as [`seed`](Self::seed).
    pub fn with_seed(self, seed: u32) -> Result<Self, PermutationError> {
        self.seed(seed)
    }

    /// The same as [`permutation`](Self::permutation).
    #[must_use]
    pub fn with_permutation(self, permutation: Permutation) -> Self {
        self.permutation(permutation)
    }

    /// The same as [`engine`](Self::engine).
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        self.engine(engine)
    }

    /// The same as [`block_size`](Self::block_size).
    #[must_use]
    pub fn with_block_size(self, size: BlockSize) -> Self {
        self.block_size(size)
    }

    /// The same as [`max_size`](Self::max_size).
    #[must_use]
    pub fn with_max_size(self, bytes: u64) -> Self {
        self.max_size(bytes)
    }

    pub(super) fn limit(&self) -> u64 {
        self.max_size.unwrap_or(u64::MAX)
    }

    pub(super) fn block_size_in_force(&self) -> BlockSize {
        self.block_size.unwrap_or(DEFAULT_BLOCK_SIZE)
    }

    /// The width and the permutation to encode with.
    pub(crate) fn for_encoding(&self) -> (Width, Option<Permutation>) {
        let permutation = self.permutation_at(self.width);
        (permutation.as_ref().map_or(self.width, Permutation::width), permutation)
    }

    /// The permutation for data of `width`, which was made with one if `permuted`.
    pub(super) fn for_decoding(
        &self,
        width: Width,
        permuted: bool,
    ) -> Result<Option<Permutation>, String> {
        match (&self.key, permuted) {
            (None, true) => Err("made with a permutation".into()),
            (Some(_), false) => Err("made without a permutation".into()),
            (Some(Key::Table(table)), true) if table.width() != width => Err(format!(
                "made with a permutation of width {}, not {}",
                width.bits(),
                table.width().bits()
            )),
            _ => Ok(self.permutation_at(width)),
        }
    }

    fn permutation_at(&self, width: Width) -> Option<Permutation> {
        self.key.as_ref().map(|key| match key {
            Key::Seed(seed) => Permutation::from_seed(width, *seed).expect("checked when set"),
            Key::Table(table) => table.clone(),
        })
    }
}
