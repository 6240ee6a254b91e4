//! The functions that encode and decode framed streams.

use std::io::{self, Read, Write};
use std::sync::Arc;

use super::auto::{Base, ReadAt};
use super::codecs::Algorithms;
use super::options::Options;
use crate::frame;

/// Encodes `data` as one framed stream.
pub fn encode(data: &[u8], options: &Options) -> Vec<u8> {
    packer(options).encode_to_vec(data)
}

/// Decodes one or more concatenated framed streams.
///
/// A few bytes can hold megabytes of data. For input that is not trusted, give a [`decoder`] or an
/// [`unpacker`] a `max_size`.
pub fn decode(encoded: &[u8]) -> Result<Vec<u8>, frame::Error> {
    unpacker().decode_to_vec(encoded)
}

/// Decodes into the start of `buffer`, and returns the length of the data.
///
/// [`decoded_len`](frame::Unpacker::decoded_len) tells how much room it needs.
pub fn decode_into(encoded: &[u8], buffer: &mut [u8]) -> Result<usize, frame::Error> {
    unpacker().decode_into(encoded, buffer)
}

/// Encodes `data` into the start of `buffer`, and returns the length of the stream.
///
/// It cannot fail if the buffer has [`max_encoded_len`] bytes.
pub fn encode_into(data: &[u8], buffer: &mut [u8], options: &Options) -> io::Result<usize> {
    packer(options).encode_into(data, buffer)
}

/// The size of a buffer in which [`encode_into`] fits any `len` bytes.
pub fn max_encoded_len(len: usize, options: &Options) -> usize {
    packer(options).max_encoded_len(len)
}

/// Starts a framed stream on `output`.
pub fn encoder<W: Write>(output: W, options: &Options) -> frame::Encoder<W> {
    packer(options).encoder(output)
}

/// Reads the data of the framed streams in `input`.
pub fn decoder<R: Read>(input: R) -> frame::Decoder<R> {
    unpacker().decoder(input)
}

/// Encodes whole inputs, on several threads if asked.
pub fn packer(options: &Options) -> frame::Packer {
    frame::Packer::new(Arc::new(options.clone()), options.block_size())
}

/// Decodes, recovers and lists whole inputs, on several threads if asked.
///
/// ```
/// use bitmill::huff::{self, Options};
///
/// let (mut stream, mut data) = (Vec::new(), Vec::new());
/// huff::packer(&Options::default()).threads(2).encode(&b"Hello"[..], &mut stream)?;
/// huff::unpacker().threads(2).decode(&stream[..], &mut data)?;
/// assert_eq!(data, b"Hello");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn unpacker() -> frame::Unpacker {
    frame::Unpacker::new(Arc::new(Algorithms(None)))
}

impl Base {
    /// A base of one file, which encoders take [as it is](Self::raw). It reads up to 256 KiB of
    /// `source`, for its fingerprint.
    pub fn new(source: impl ReadAt + 'static) -> io::Result<Self> {
        let base = Self::from_files([source])?.raw();
        base.identities().try_for_each(|identity| identity.map(drop))?;
        Ok(base)
    }

    /// A base of several files, such as the shards of a model. One that is a framed stream stands
    /// for its data.
    ///
    /// A stream knows the files that it uses by their content, so decoding needs only those, in any
    /// order, compressed or not.
    ///
    /// ```
    /// use bitmill::huff::{self, Base, Options};
    ///
    /// let old: Vec<u8> = (0..50_000u32).flat_map(|it| it.wrapping_pow(5).to_le_bytes()).collect();
    /// let (first, second) = (old[..70_000].to_vec(), old[70_000..].to_vec());
    /// let packed = huff::encode(&second, &Options::default());
    /// let base = Base::from_files([first.clone(), packed])?;
    /// let encoded = huff::encode(&old, &Options::default().with_base(base));
    /// assert!(encoded.len() < 200);
    /// assert_eq!(Base::from_files([second, first])?.unpacker().decode_to_vec(&encoded)?, old);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn from_files(files: impl IntoIterator<Item = impl ReadAt + 'static>) -> io::Result<Self> {
        Self::open(files.into_iter().map(|file| Arc::new(file) as _), unpacker)
    }

    /// The files whose data encoders cannot use, each as its place among those given and the reason.
    /// The first call reads the whole base, which spares the first encoder that work.
    ///
    /// ```
    /// use bitmill::huff::{self, Base, Options};
    ///
    /// let whole = huff::encode(b"Hello", &Options::default());
    /// let cut = whole[..whole.len() - 1].to_vec();
    /// let unusable = Base::from_files([whole, cut])?.unusable_files();
    /// assert!(matches!(unusable[..], [(1, _)]));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn unusable_files(&self) -> Vec<(usize, io::Error)> {
        let invalid = |reason| io::Error::new(io::ErrorKind::InvalidData, reason);
        let broken =
            self.broken_streams().map(|file| (file, invalid("it is a cut or damaged stream")));
        let unreadable = self.index().unreadable.iter().map(|it| match it.needs_base {
            true => (it.file, invalid("it needs a base of its own")),
            false => (it.file, io::Error::new(it.kind, it.reason.clone())),
        });
        broken.chain(unreadable).collect()
    }

    /// The places of the files that encoders have referred to since the last call, in order. Their
    /// streams need only these.
    ///
    /// ```
    /// use bitmill::huff::{self, Base, Options};
    ///
    /// let old: Vec<u8> = (0..50_000u32).flat_map(|it| it.wrapping_pow(5).to_le_bytes()).collect();
    /// let base = Base::from_files([b"Unrelated".to_vec(), old.clone()])?;
    /// huff::encode(&old, &Options::default().with_base(base.clone()));
    /// assert_eq!(base.take_used_files(), [1]);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn take_used_files(&self) -> Vec<usize> {
        self.take_usage().files.into_iter().collect()
    }

    /// As [`unpacker`], and it also reads the streams that were made with this base.
    pub fn unpacker(&self) -> frame::Unpacker {
        frame::Unpacker::new(Arc::new(Algorithms(Some(self.clone()))))
    }
}
