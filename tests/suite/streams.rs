//! The library's streams under reads and writes that are short, interrupted or fail.
//!
//! A decoder must resume exactly. An encoder must either do so, or keep failing.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

use bitmill::emod::{self, Schedule};
use bitmill::frame::{self, BlockSize};
use bitmill::huff::bare::{self, Format};
use bitmill::huff::{self, Algorithm};
use bitmill::npf::{self, Width};
use fastrand::Rng;

use crate::common::{noise, prose};

const SEEDS: u64 = 40;
const BLOCK: BlockSize = BlockSize::new(1024).unwrap();
const FORMATS: [Format; 3] = [Format::Fgk, Format::Vitter, Format::Classic];
const INJECTED: &str = "injected";

/// A reader or writer whose calls are short or interrupted, and of which one in `rarity` fails.
struct Faulty<T> {
    inner: T,
    rng: Rng,
    rarity: u32,
    failures: usize,
}

impl<T> Faulty<T> {
    fn new(inner: T, seed: u64, rarity: u32) -> Self {
        Self { inner, rng: Rng::with_seed(seed), rarity, failures: 0 }
    }

    /// How much of `len` this call takes.
    fn allow(&mut self, len: usize) -> io::Result<usize> {
        if self.rng.u32(..self.rarity) == 0 {
            self.failures += 1;
            let kinds = [ErrorKind::WouldBlock, ErrorKind::TimedOut, ErrorKind::InvalidData];
            return Err(io::Error::new(kinds[self.rng.usize(..3)], INJECTED));
        }
        match self.rng.u8(..4) {
            0 => Err(ErrorKind::Interrupted.into()),
            1 => Ok(len),
            2 => Ok(len.min(self.rng.usize(1..8))),
            _ => Ok(len.min(self.rng.usize(1..3000))),
        }
    }
}

impl<T: Read> Read for Faulty<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.allow(buffer.len())?;
        self.inner.read(&mut buffer[..len])
    }
}

impl<T: Write> Write for Faulty<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.allow(bytes.len())?;
        self.inner.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allow(0).map(drop)
    }
}

impl<T: Seek> Seek for Faulty<T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

type Sink = Faulty<Vec<u8>>;

fn is_injected(error: &impl ToString) -> bool {
    error.to_string() == INJECTED
}

/// From nearly every call failing to none.
fn rarity(seed: u64) -> u32 {
    [3, 30, 300, u32::MAX][seed as usize % 4]
}

fn sample(seed: u64) -> Vec<u8> {
    [prose(9000 + seed as usize, seed), noise(2500, seed), prose(3000, seed)].concat()
}

fn huff_options(seed: u64) -> huff::Options {
    use Algorithm::{Fast, Fgk, Fgk16, Planes, Vitter};
    let mut options = huff::Options::default();
    options.algorithm = [Fgk, Vitter, Fast, Planes, Fgk16][seed as usize % 5];
    options.block_size = Some(BLOCK);
    options
}

fn npf_options(seed: u64) -> npf::Options {
    let widths = [Width::D4, Width::D8, Width::D12, Width::D16, Width::D20];
    npf::Options::default().width(widths[seed as usize % 5]).block_size(BLOCK)
}

fn schedule() -> Schedule {
    Schedule::new(&[13]).unwrap()
}

fn emod_encoded(values: &[i64]) -> Vec<u8> {
    let mut encoder = emod::Encoder::new(Vec::new(), &schedule()).delta(true);
    encoder.write(values).unwrap();
    encoder.finish().unwrap()
}

fn pair(data: &[u8], options: &npf::Options) -> (Vec<u8>, Vec<u8>) {
    let (mut pl, mut di) = (Vec::new(), Vec::new());
    npf::encode_pair(data, &mut pl, io::Cursor::new(&mut di), options).unwrap();
    (pl, di)
}

/// What the encoders have in common.
trait Encoder {
    /// Returns how much of `data` was taken.
    fn put(&mut self, data: &[u8]) -> io::Result<usize>;
    fn pass_on(&mut self) -> io::Result<()>;
    fn end(&mut self) -> io::Result<()>;
    fn sink(&mut self) -> &mut Sink;
}

macro_rules! encoder {
    ($type:ty, $put:expr) => {
        impl Encoder for $type {
            fn put(&mut self, data: &[u8]) -> io::Result<usize> {
                $put(self, data)
            }

            fn pass_on(&mut self) -> io::Result<()> {
                self.flush()
            }

            fn end(&mut self) -> io::Result<()> {
                self.try_finish()
            }

            fn sink(&mut self) -> &mut Sink {
                self.get_mut()
            }
        }
    };
}
encoder!(frame::Encoder<Sink>, Write::write);
encoder!(bare::Encoder<Sink>, Write::write);
encoder!(emod::Encoder<Sink, i64>, put_values);

fn put_values(encoder: &mut emod::Encoder<Sink, i64>, data: &[u8]) -> io::Result<usize> {
    // Large values fill the encoder's buffer between two flushes.
    let values: Vec<i64> = data.iter().map(|&byte| i64::from(byte) << 40).collect();
    match values[..] {
        [value, ..] if value >> 40 & 1 == 0 => encoder.write_one(value).map(|()| 1),
        _ => encoder.write(&values).map(|()| values.len()),
    }
}

/// Repeats `call` until it succeeds, or fails with an error of the encoder's own.
fn insist<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if is_injected(&error) => {}
            result => return result,
        }
    }
}

fn feed(encoder: &mut impl Encoder, seed: u64) -> io::Result<()> {
    let (mut rng, data) =
        (Rng::with_seed(seed), sample(seed).repeat(1 + seed as usize % 7 / 6 * 9));
    let mut rest = &data[..];
    while !rest.is_empty() {
        let piece = &rest[..rest.len().min(rng.usize(1..3000))];
        rest = &rest[insist(|| encoder.put(piece))?..];
        if rng.usize(..data.len()) < 3000 {
            insist(|| encoder.pass_on())?;
        }
    }
    insist(|| encoder.end())
}

fn hold_encoder<E: Encoder>(new: impl Fn(Sink, u64) -> E) {
    let mut outcomes = [0; 2];
    for seed in 0..SEEDS {
        let mut sound = new(Faulty::new(Vec::new(), seed, u32::MAX), seed);
        feed(&mut sound, seed).unwrap();
        let mut encoder = new(Faulty::new(Vec::new(), seed, rarity(seed)), seed);
        let result = feed(&mut encoder, seed);
        outcomes[usize::from(result.is_ok())] += 1;
        if let Err(error) = result {
            assert!(encoder.sink().failures > 0, "seed {seed}: {error}");
            assert_eq!(error.kind(), ErrorKind::Other, "a caller must not try for ever");
            encoder.sink().rarity = u32::MAX;
            assert!(encoder.put(b"a").is_err() && encoder.put(b"b").is_err(), "seed {seed}");
            assert!(encoder.pass_on().is_err() && encoder.end().is_err(), "seed {seed}");
            assert!(sound.sink().inner.starts_with(&encoder.sink().inner), "seed {seed}");
        } else {
            insist(|| encoder.end()).unwrap();
            assert!(sound.sink().inner == encoder.sink().inner, "seed {seed}");
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 5), "{outcomes:?}");
}

#[test]
fn an_encoder_resumes_exactly_or_keeps_failing() {
    hold_encoder(|sink, seed| huff::encoder(sink, &huff_options(seed)));
    hold_encoder(|sink, seed| npf::encoder(sink, &npf_options(seed)));
    hold_encoder(|sink, seed| bare::Encoder::new(sink, FORMATS[seed as usize % 3]));
    hold_encoder(|sink, _| emod::Encoder::new(sink, &schedule()).delta(true));
}

/// All the data, and the error of the decoder's own that ends it, if any.
fn drain(mut decoder: impl Read, seed: u64) -> (Vec<u8>, Option<String>) {
    let (mut rng, mut data, mut piece) = (Rng::with_seed(seed), Vec::new(), [0; 2000]);
    loop {
        match insist(|| decoder.read(&mut piece[..rng.usize(1..2000)])) {
            Ok(0) => return (data, None),
            Ok(len) => data.extend(&piece[..len]),
            Err(error) => {
                let again = decoder.read(&mut piece).unwrap_err();
                assert_eq!((again.kind(), again.to_string()), (error.kind(), error.to_string()));
                return (data, Some(error.to_string()));
            }
        }
    }
}

/// The stream as it is, cut, changed and followed by junk.
fn variants(stream: Vec<u8>, seed: u64) -> [Vec<u8>; 4] {
    let at = Rng::with_seed(seed).usize(..stream.len());
    let mut changed = stream.clone();
    changed[at] ^= 0x10;
    [stream.clone(), stream[..at].to_vec(), changed, [&stream[..], b"\0\0junk"].concat()]
}

fn hold_decoder(
    encode: impl Fn(&[u8], u64) -> Vec<u8>,
    new: impl for<'a> Fn(Box<dyn Read + 'a>, u64) -> Box<dyn Read + 'a>,
) {
    for seed in 0..SEEDS {
        let data = sample(seed);
        for (index, stream) in variants(encode(&data, seed), seed).iter().enumerate() {
            let expected = drain(new(Box::new(&stream[..]), seed), seed);
            assert!(index > 0 || expected == (data.clone(), None), "seed {seed}");
            let input = Faulty::new(&stream[..], seed, rarity(seed));
            assert!(drain(new(Box::new(input), seed), seed) == expected, "seed {seed}, {index}");
        }
    }
}

#[test]
fn a_decoder_resumes_exactly_and_repeats_an_error() {
    let two_padded = |data: &[u8], encode: &dyn Fn(&[u8]) -> Vec<u8>| {
        [encode(&data[..5000]), encode(&data[5000..]), vec![0; 300]].concat()
    };
    hold_decoder(
        |data, seed| two_padded(data, &|part| huff::encode(part, &huff_options(seed))),
        |input, _| Box::new(huff::decoder(input)),
    );
    hold_decoder(
        |data, seed| two_padded(data, &|part| npf::encode(part, &npf_options(seed))),
        |input, _| Box::new(npf::decoder(input, &npf::Options::default())),
    );
    hold_decoder(
        |data, seed| bare::encode(data, FORMATS[seed as usize % 3]),
        |input, seed| Box::new(bare::Decoder::new(input, FORMATS[seed as usize % 3])),
    );
}

#[test]
fn an_integer_decoder_resumes_exactly() {
    fn items(input: impl Read) -> Vec<Result<i64, String>> {
        let decoder = emod::Decoder::new(input, &schedule()).delta(true);
        let items = decoder.map(|item| item.map_err(|error| error.to_string()));
        items.filter(|item| !item.as_ref().is_err_and(is_injected)).collect()
    }
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let values: Vec<i64> = (0..3000).map(|_| rng.i64(..) >> rng.u32(..64)).collect();
        let streams = variants(emod_encoded(&values), seed);
        assert!(items(&streams[0][..]).into_iter().eq(values.into_iter().map(Ok)));
        for stream in streams {
            let input = Faulty::new(&stream[..], seed, rarity(seed));
            assert!(items(input) == items(&stream[..]), "seed {seed}");
        }
    }
}

/// A whole job must write `expected`, or else a part of it and return the failure.
fn hold_job<E: ToString>(
    seed: u64,
    input: &[u8],
    expected: &[u8],
    job: impl FnOnce(&mut Faulty<&[u8]>, &mut Sink) -> Result<(), E>,
) {
    let mut input = Faulty::new(input, seed, rarity(seed / 4));
    let mut sink = Faulty::new(Vec::new(), !seed, rarity(seed));
    match job(&mut input, &mut sink) {
        Ok(()) => assert!(sink.inner == expected && input.failures + sink.failures == 0, "{seed}"),
        Err(error) => assert!(is_injected(&error) && expected.starts_with(&sink.inner), "{seed}"),
    }
}

#[test]
fn a_whole_job_is_exact_or_returns_the_failure() {
    for seed in 0..2 * SEEDS {
        let (data, threads) = (sample(seed), 1 + seed as usize % 3);
        let (huff_options, npf_options) = (huff_options(seed), npf_options(seed));
        for (packer, unpacker, stream) in [
            (huff::packer(&huff_options), huff::unpacker(), huff::encode(&data, &huff_options)),
            (
                npf::packer(&npf_options),
                npf::unpacker(&npf_options),
                npf::encode(&data, &npf_options),
            ),
        ] {
            let (packer, unpacker) = (packer.threads(threads), unpacker.threads(threads));
            hold_job(seed, &data, &stream, |input, sink| packer.encode(input, sink));
            hold_job(seed, &stream, &data, |input, sink| unpacker.decode(input, sink));
            hold_job(seed, &stream, &data, |input, sink| {
                unpacker.recover(input, sink, |loss| panic!("{loss:?}"))
            });
            hold_job(seed, &stream, b"", |input, _| {
                let listed = unpacker.list(input).collect::<Result<Vec<_>, _>>();
                listed.map(|rows| assert_eq!(rows[0].decoded, data.len() as u64))
            });
        }
    }
}

#[test]
fn a_pair_is_exact_or_returns_the_failure() {
    for seed in 0..2 * SEEDS {
        let (data, options) = (sample(seed), npf_options(seed));
        let (pl, di) = pair(&data, &options);
        let mut new_di = Faulty::new(io::Cursor::new(Vec::new()), seed + 1, rarity(seed / 16));
        hold_job(seed, &data, &pl, |input, sink| {
            let result = npf::encode_pair(input, &mut *sink, &mut new_di, &options);
            let new_di = &new_di.inner.get_ref()[..];
            let is_refused =
                npf::decode_pair(&sink.inner[..], new_di, io::sink(), &options).is_err();
            assert!(new_di == di || (result.is_err() && is_refused), "seed {seed}");
            result
        });
        hold_job(seed, &pl, &data, |input, sink| {
            npf::decode_pair(
                input,
                Faulty::new(&di[..], seed + 1, rarity(seed / 16)),
                sink,
                &options,
            )
        });
    }
}

#[test]
fn every_decoder_takes_its_limit_and_no_more() {
    let data = sample(1);
    let values: Vec<i64> = data.iter().map(|&byte| byte.into()).collect();
    let (huffed, framed) =
        (huff::encode(&data, &huff_options(0)), npf::encode(&data, &npf_options(0)));
    let (twice, integers) =
        (huff::encode(&data[..500], &huff_options(0)).repeat(2), emod_encoded(&values));
    for limit in [0, 999, 5000, data.len() - 1, data.len(), data.len() + 1] {
        let check = |decode: &dyn Fn(&mut Vec<u8>, u64) -> io::Result<()>| {
            let mut decoded = Vec::new();
            let kind = decode(&mut decoded, limit as u64).err().map(|error| error.kind());
            assert_eq!(kind, (limit < data.len()).then_some(ErrorKind::FileTooLarge), "{limit}");
            assert!(data.starts_with(&decoded) && decoded.len() <= limit, "{limit}");
            assert!(kind.is_some() || decoded == data);
        };
        check(&|out, max| huff::decoder(&huffed[..]).max_size(max).read_to_end(out).map(drop));
        check(&|out, max| {
            Ok(huff::unpacker().threads(2).max_size(max).decode(&huffed[..], out)?)
        });
        check(&|out, max| Ok(huff::unpacker().max_size(max).recover(&huffed[..], out, drop)?));
        let limited = |max| npf::Options::default().max_size(max);
        check(&|out, max| Ok(npf::decode(&framed, &limited(max)).map(|data| *out = data)?));
        check(&|out, max| npf::decoder(&framed[..], &limited(max)).read_to_end(out).map(drop));
        check(&|out, max| Ok(npf::unpacker(&limited(max)).decode(&framed[..], out)?));
        for (pl, di) in (0..5).map(|width| pair(&data, &npf_options(width))) {
            check(&|out, max| Ok(npf::decode_pair(&pl[..], &di[..], out, &limited(max))?));
        }
        for format in FORMATS {
            let stream = bare::encode(&data, format);
            check(&|out, max| {
                bare::Decoder::new(&stream[..], format).max_size(max).read_to_end(out).map(drop)
            });
        }
        check(&|out, max| {
            let decoder = emod::Decoder::<_, i64>::new(&integers[..], &schedule());
            decoder
                .max_size(max)
                .delta(true)
                .try_for_each(|value| value.map(|it| out.push(it as u8)))
        });
        let together = huff::unpacker().max_size(limit as u64).decode(&twice[..], io::sink());
        assert_eq!(together.is_ok(), limit >= 1000);
    }
}

#[test]
fn dropping_cuts_a_framed_stream_short_and_flushes_integers() {
    let mut stream = Vec::new();
    let mut encoder = huff::encoder(&mut stream, &huff_options(0));
    encoder.write_all(&sample(0)).and_then(|()| encoder.flush()).unwrap();
    // This compiles only while the encoder has no `Drop`, which callers may rely on.
    assert!(matches!(huff::decode(&stream), Err(frame::Error::Truncated { .. })));

    let mut bytes = Vec::new();
    emod::Encoder::new(&mut bytes, &schedule()).delta(true).write(&[7_i64, 9]).unwrap();
    assert_eq!(bytes, emod_encoded(&[7, 9]));
}

#[test]
fn nothing_follows_a_finished_stream() {
    let mut framed = huff::encoder(Vec::new(), &huff::Options::default());
    framed.write_all(b"abc").and_then(|()| framed.try_finish()).unwrap();
    assert!(framed.write(b"d").is_err());
    assert_eq!(framed.finish().unwrap(), huff::encode(b"abc", &huff::Options::default()));

    let mut bare = bare::Encoder::new(Vec::new(), Format::Fgk);
    bare.write_all(b"abc").and_then(|()| bare.try_finish()).unwrap();
    assert!(bare.write(b"d").is_err());
    assert_eq!(bare.finish().unwrap(), bare::encode(b"abc", Format::Fgk));
}

#[test]
fn a_decoder_goes_on_with_input_that_is_added_through_get_mut() {
    /// Has nothing yet, rather than nothing more, when it is empty.
    struct Queue<'a>(&'a [u8]);

    impl Read for Queue<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            if self.0.is_empty() { Err(ErrorKind::WouldBlock.into()) } else { self.0.read(buffer) }
        }
    }

    let (stream, mut data) = (huff::encode(&sample(0), &huff_options(0)), Vec::new());
    let mut decoder = huff::decoder(Queue(&[]));
    for byte in stream.chunks(1) {
        decoder.get_mut().0 = byte;
        assert_eq!(decoder.read_to_end(&mut data).unwrap_err().kind(), ErrorKind::WouldBlock);
        assert!(decoder.get_ref().0.is_empty());
    }
    assert_eq!(data, sample(0));
}

#[test]
fn debug_output_is_short() {
    let (bytes, long) = (vec![1; 10_000], Schedule::new(&[[1, 2]; 500].concat()).unwrap());
    let table = npf::Permutation::from_seed(Width::D16, 1).unwrap();
    let options = npf::Options::default().permutation(table);
    let items: [&dyn std::fmt::Debug; 9] = [
        &npf::encoder(bytes.clone(), &options),
        &npf::decoder(&bytes[..], &options),
        &npf::packer(&options),
        &npf::unpacker(&options),
        &options,
        &bare::Encoder::new(bytes.clone(), Format::Fgk),
        &bare::Decoder::new(&bytes[..], Format::Fgk),
        &emod::Encoder::<_>::new(bytes.clone(), &long),
        &emod::Decoder::<_>::new(&bytes[..], &long),
    ];
    for text in items.map(|item| format!("{item:?}")) {
        assert!(text.len() < 200, "{text}");
    }
}

#[test]
fn streams_keep_their_auto_traits() {
    use std::panic::{RefUnwindSafe, UnwindSafe};
    fn movable<T: Send + Unpin>() {}
    fn plain<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn shareable<T: Send + Sync + Unpin>() {}
    shareable::<(frame::Encoder<Vec<u8>>, frame::Decoder<&[u8]>, frame::Packer, frame::Unpacker)>();
    movable::<(bare::Encoder<Vec<u8>>, bare::Decoder<&[u8]>)>();
    plain::<(emod::Encoder<Vec<u8>>, emod::Decoder<&[u8]>, huff::Options, npf::Options)>();
}
