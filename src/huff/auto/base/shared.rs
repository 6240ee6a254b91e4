//! The base that encoders and decoders share.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::{fmt, io};

use super::files::{Reader, View};
use super::identity::Identity;
use super::index::Index;
use super::source::ReadAt;
use crate::frame::Unpacker;

/// Data that the input is close to, such as the model that it was tuned from. The two need not line
/// up. Clones share one index, which the first encoder builds.
///
/// ```
/// use bitmill::huff::{self, Base, Options};
///
/// let old: Vec<u8> = (0..50_000u32).flat_map(|it| it.wrapping_pow(5).to_le_bytes()).collect();
/// let new = [b"A new header", &old[1000..]].concat();
/// let base = Base::new(old)?;
/// let encoded = huff::encode(&new, &Options::default().with_base(base.clone()));
/// assert!(encoded.len() < 200 && huff::decode(&encoded).is_err());
///
/// let mut decoded = Vec::new();
/// base.unpacker().decode(&encoded[..], &mut decoded)?;
/// assert_eq!(decoded, new);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
pub struct Base {
    shared: Arc<Shared>,
    /// Whether encoders take a file that is a framed stream as it is, and not for its data.
    is_raw: bool,
}

struct Shared {
    views: Vec<View>,
    /// The places of the views in the order of their lengths.
    by_len: Vec<usize>,
    /// One for each value of `is_raw`.
    indexes: [OnceLock<Index>; 2],
    /// The first error in reading the base while encoding.
    failure: OnceLock<io::ErrorKind>,
    usage: Mutex<Usage>,
}

/// What encoders have made of a base.
#[derive(Default)]
pub(crate) struct Usage {
    /// About how many bytes of output it saved.
    pub(crate) saved: u64,
    /// The files that they referred to.
    pub(crate) files: BTreeSet<usize>,
}

impl Base {
    /// `unpacker` decodes the files that are framed streams.
    pub(in crate::huff) fn open(
        files: impl Iterator<Item = Arc<dyn ReadAt>>,
        unpacker: fn() -> Unpacker,
    ) -> io::Result<Self> {
        let mut views = Vec::new();
        for (file, source) in files.enumerate() {
            views.extend(View::all_of(source, file, unpacker)?);
        }
        let mut by_len = Vec::from_iter(0..views.len());
        by_len.sort_by_key(|&view| views[view].len);
        let (indexes, failure, usage) = Default::default();
        let shared = Arc::new(Shared { views, by_len, indexes, failure, usage });
        Ok(Self { shared, is_raw: false })
    }

    /// The same base, but encoders take its framed streams as they are, and not for their data.
    /// This suits input that is a framed stream too. Decoders read both kinds with either base.
    #[must_use]
    pub fn raw(&self) -> Self {
        Self { shared: self.shared.clone(), is_raw: true }
    }

    /// Fails if an encoder could not read part of the base. The stream is still valid, but does not
    /// refer to that part.
    pub fn check(&self) -> io::Result<()> {
        let indexes = self.shared.indexes.iter().filter_map(OnceLock::get);
        match indexes.flat_map(|index| &index.unreadable).next() {
            Some(file) => Err(io::Error::new(file.kind, file.reason.clone())),
            None => self.check_indexed(),
        }
    }

    /// As [`check`](Self::check), but only for the files that the index could read.
    pub(crate) fn check_indexed(&self) -> io::Result<()> {
        self.shared.failure.get().map_or(Ok(()), |&kind| Err(kind.into()))
    }

    /// Returns what encoders made of the base since the last call.
    pub(crate) fn take_usage(&self) -> Usage {
        std::mem::take(&mut self.usage())
    }

    /// The first call reads the whole base.
    pub(crate) fn index(&self) -> &Index {
        let is_raw = self.is_raw && self.has_streams();
        let is_wanted = |view: &View| !view.is_framed || view.is_decoded() != is_raw;
        self.shared.indexes[usize::from(is_raw)].get_or_init(|| Index::of(self.views(), is_wanted))
    }

    /// The identities of the files as they are, where they can be read.
    pub(in crate::huff) fn identities(&self) -> impl Iterator<Item = io::Result<Identity>> {
        let files = self.views().iter().filter(|view| !view.is_decoded());
        files.map(|view| Reader::default().identify(view))
    }

    pub(super) fn views(&self) -> &[View] {
        &self.shared.views
    }

    pub(super) fn views_of_len(&self, len: u64) -> impl Iterator<Item = &View> {
        let Shared { views, by_len, .. } = &*self.shared;
        let first = by_len.partition_point(|&view| views[view].len < len);
        by_len[first..].iter().map(|&view| &views[view]).take_while(move |view| view.len == len)
    }

    /// Whether any file is a framed stream.
    pub(crate) fn has_streams(&self) -> bool {
        self.shared.views.len() > self.views().last().map_or(0, |view| view.file + 1)
    }

    /// The files that start as framed streams but are not whole, and so are taken as they are.
    pub(crate) fn broken_streams(&self) -> impl Iterator<Item = usize> {
        self.views().iter().filter(|view| view.is_broken).map(|view| view.file)
    }

    pub(super) fn has_one_file(&self) -> bool {
        self.views().last().is_some_and(|view| view.file == 0)
    }

    /// Remembers the error of an encoder's read.
    pub(super) fn note<T>(&self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| self.shared.failure.set(error.kind())).ok()
    }

    pub(super) fn usage(&self) -> MutexGuard<'_, Usage> {
        self.shared.usage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Bases are equal if a stream would identify their files in the same way.
impl PartialEq for Base {
    fn eq(&self, other: &Self) -> bool {
        self.identities().map(Result::ok).eq(other.identities().map(Result::ok))
    }
}

impl Eq for Base {}

impl fmt::Debug for Base {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lens = self.views().iter().filter(|view| !view.is_decoded()).map(|view| view.len);
        formatter.debug_struct("Base").field("file_lens", &Vec::from_iter(lens)).finish()
    }
}
