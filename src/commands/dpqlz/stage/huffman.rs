//! The Huffman code, as Annex G builds it and makes it canonical.

use std::io;

use super::error::{Error, refuse};
use super::job::Job;
use super::merges::Merges;
use super::notation::{self, list, quoted};
use super::notes::{Name, Notes};
use super::symbols::{MAX_SYMBOLS, Symbols};
use super::tree::Tree;
use crate::bits::{BitReader, BitWriter};
use crate::dpqlz::payload;
use crate::huffman::{self, MAX_LEN, OverSubscribed, Table};

type Lengths = [u8; MAX_SYMBOLS];

/// The longest word of a code that is given in full. No tree of 256 leaves is deeper.
const MAX_GIVEN_LEN: usize = MAX_SYMBOLS - 1;

pub(super) fn forward(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let (symbols, message, notes) = Symbols::read(saved, job)?;
    let (names, mut counts, mut taken) = (symbols.names(), [0; MAX_SYMBOLS], Vec::new());
    message.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    let lengths =
        huffman::code_lengths_with_merges(&counts, MAX_LEN as u8, |node| taken.push(node));
    let words = canonical_codewords(&lengths);
    if job.explains {
        let merges = Merges { pairs: taken.as_chunks().0, counts: &counts, names: &names };
        merges.explain(job)?;
        let tree_codewords = merges.words();
        Tree::new(&tree_codewords)?.draw("The tree: 0 is left, and 1 right", &names, job)?;
        job.say(format_args!("In the tree's words: {}", list(coded(&message, &tree_codewords))))?;
        if tree_codewords.iter().any(|word| word.len() > MAX_LEN) {
            job.say(format_args!("Words over {MAX_LEN} bits are shortened, and others grow."))?;
        }
        let rows = canonical_steps(&words, &names).map(|(symbol, [name, len, shift, word])| {
            [name, tree_codewords[symbol].clone(), len, shift, word]
        });
        job.table(CANONICAL, ["symbol", "tree's word", "length", "shift", "word"], rows)?;
    }
    let notes = symbols.noted(notes).with(Name::Lengths, list(&lengths[..names.len()]));
    job.put_list(coded(&message, &words), &notes)
}

pub(super) fn inverse(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let (body, mut notes) = Notes::split(saved);
    let bits = read_bits(&body)?;
    let given = notes.read(Name::Codewords, read_codewords)?;
    let lengths = notes.read(Name::Lengths, |text| notation::read_numbers(text, MAX_LEN as u32))?;
    let Some(count) = given.as_ref().map(Vec::len).or(lengths.as_ref().map(Vec::len)) else {
        return refuse("the code is missing; add a line such as 'lengths = 0 3 0 2 0 3 1 0 0 0'");
    };
    let symbols = Symbols::take(&mut notes, count)?;
    let names = symbols.names();
    let message = match given {
        Some(words) => {
            let tree = Tree::new(&words)?;
            if job.explains {
                explain_decoding(&tree, &bits, &names, job)?;
            }
            tree.decode(&bits)?
        }
        None => decode_canonical(&bits, &lengths.unwrap_or_default(), &names, job)?,
    };
    symbols.put(&message, &notes, job)
}

const CANONICAL: &str =
    "The canonical code, by length and then symbol: add 1, and shift left as the length grows";

fn decode_canonical(
    bits: &[bool],
    given: &[u32],
    names: &[String],
    job: &mut Job<'_>,
) -> Result<Vec<u8>, Error> {
    let lengths: Lengths = std::array::from_fn(|symbol| *given.get(symbol).unwrap_or(&0) as u8);
    let used: Vec<_> = (0..).zip(lengths).filter(|&(_, len)| len > 0).collect();
    let mut table = Table::<512, MAX_SYMBOLS>::new();
    table.build(&used).or_else(|OverSubscribed| {
        refuse("the code is over-subscribed: there are not so many words of those lengths")
    })?;
    if job.explains {
        let words = canonical_codewords(&lengths);
        let rows = canonical_steps(&words, names).map(|(_, row)| row);
        job.table(CANONICAL, ["symbol", "length", "shift", "word"], rows)?;
        explain_decoding(&Tree::new(&words)?, bits, names, job)?;
    }
    let mut writer = BitWriter::default();
    bits.iter().for_each(|&bit| writer.write(bit.into(), 1));
    let (bytes, end) = (writer.into_bytes(), bits.len() as u64);
    let (mut reader, mut message) = (BitReader::new(&bytes), Vec::new());
    while reader.position() < end {
        message.push(payload::decode_one(&table, &mut reader, end)?);
    }
    Ok(message)
}

fn explain_decoding(
    tree: &Tree,
    bits: &[bool],
    names: &[String],
    job: &mut Job<'_>,
) -> io::Result<()> {
    tree.draw("The tree: 0 is left, and 1 right", names, job)?;
    tree.explain_walk(bits, names, job)
}

fn coded<'a>(message: &[u8], words: &'a [String]) -> impl Iterator<Item = &'a String> {
    message.iter().map(|&symbol| &words[usize::from(symbol)])
}

/// Each symbol's word, which is empty if it is unused.
fn canonical_codewords(lengths: &Lengths) -> [String; MAX_SYMBOLS] {
    huffman::codes(lengths).map(|code| match usize::from(code.len) {
        0 => String::new(),
        width => format!("{:0width$b}", code.bits),
    })
}

/// Each used symbol in canonical order, with its name, length, shift and word.
fn canonical_steps(
    words: &[String],
    names: &[String],
) -> impl Iterator<Item = (usize, [String; 4])> + Clone {
    let mut used: Vec<_> = (0..names.len()).filter(|&symbol| !words[symbol].is_empty()).collect();
    used.sort_by_key(|&symbol| words[symbol].len());
    used.into_iter().scan(None, |last_len, symbol| {
        let (name, word) = (names[symbol].clone(), words[symbol].clone());
        let shift = word.len() - last_len.replace(word.len()).unwrap_or(word.len());
        Some((symbol, [name, word.len().to_string(), shift.to_string(), word]))
    })
}

fn read_bits(text: &[u8]) -> Result<Vec<bool>, Error> {
    let bits = |word| binary(word).map(|word| word.bytes().map(|bit| bit == b'1'));
    let words: Vec<_> = notation::words(text).map(bits).collect::<Result<_, _>>()?;
    Ok(words.into_iter().flatten().collect())
}

/// A word for each symbol, or `-` if it has none.
fn read_codewords(text: &[u8]) -> Result<Vec<String>, Error> {
    let read = |word: &[u8]| match word {
        b"-" => Ok(String::new()),
        _ if word.len() > MAX_GIVEN_LEN => refuse(format!("a word has over {MAX_GIVEN_LEN} bits")),
        _ => binary(word).map(str::to_owned),
    };
    notation::words(text).map(read).collect()
}

fn binary(word: &[u8]) -> Result<&str, Error> {
    let bits = str::from_utf8(word).ok().filter(|word| word.bytes().all(|bit| bit | 1 == b'1'));
    bits.map_or_else(|| refuse(format!("{} is not made of 0 and 1", quoted(word))), Ok)
}
