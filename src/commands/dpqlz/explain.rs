//! Prints every stage's result from the reference implementations, for people who are checking
//! their own.

use std::fmt::Display;
use std::io::{self, Write};

use crate::dpqlz::Error;
use crate::dpqlz::alphabet::{ALPHABET, NUL};
use crate::dpqlz::codec::transform_len;
use crate::dpqlz::header::{self, Header};
use crate::dpqlz::memory::check_memory;
use crate::dpqlz::{Options, SuffixSort};
use crate::dpqlz::{bwt, dc3, file, move_to_front, payload, suffix_array, zero_runs};
use crate::huffman::{self, Code};

/// The most rows for which the sorted rotations are shown.
pub(super) const MAX_ROTATIONS: usize = 48;
/// The most memory that the stages take for each command, the sort aside.
const BYTES_PER_COMMAND: usize = 12;

/// Shows how `commands` become a file.
pub(crate) fn encoding<E>(mut text: Vec<u8>, options: &Options, out: impl Write) -> Result<(), E>
where
    E: From<Error> + From<io::Error>,
{
    let sort = options.suffix_sort;
    check_memory(text.len(), BYTES_PER_COMMAND + sort.bytes_per_command())?;
    let mut page = Page::new(out)?;
    text.push(NUL);
    page.letters("Commands, and the NUL", &text)?;
    if sort == SuffixSort::Dc3 {
        let text = dc3::Text::new(&text);
        let sample = text.sample_order();
        page.numbers("DC3 order R12, of the suffixes at 1 and 2 modulo 3", &sample)?;
        page.numbers("DC3 order R0, of the suffixes at 0 modulo 3", &text.rest_order(&sample))?;
    }
    let order = suffix_array::build(&text, sort)?;
    page.numbers("Suffix array", &order)?;
    if text.len() <= MAX_ROTATIONS {
        page.rotations(&text, &order)?;
    }
    let (last, row) = bwt::from_suffix_array(&text, &order);
    page.transform(&last, row as u64)?;
    let ranks = move_to_front::encode(&last, &ALPHABET);
    page.ranks(&ranks)?;
    let symbols = zero_runs::encode(&ranks);
    page.symbols(&symbols)?;
    let (header, payload) = payload::encode(&symbols, row);
    page.code(&header, &symbols)?;
    let packed = header.join(&payload);
    page.packed(&packed)?;
    page.heading("File: DIROPQLZ, then the header and payload in Base85")?;
    page.0.write_all(&file::write(&packed))?;
    Ok(writeln!(page.0)?)
}

/// Shows how a header and payload become commands, up to the first stage that fails.
pub(crate) fn decoding<E>(packed: &[u8], options: &Options, out: impl Write) -> Result<(), E>
where
    E: From<Error> + From<io::Error>,
{
    let mut page = Page::new(out)?;
    page.packed(packed)?;
    let (header, payload) = Header::split(packed)?;
    let len = transform_len(&header, payload, options)?;
    check_memory(len, BYTES_PER_COMMAND)?;
    let mut symbols = Vec::new();
    payload::decode(&header, payload, |batch| {
        symbols.extend_from_slice(batch);
        Ok(())
    })?;
    page.code(&header, &symbols)?;
    page.symbols(&symbols)?;
    let ranks = zero_runs::decode(&symbols);
    page.ranks(&ranks)?;
    let last = move_to_front::decode(&ranks, &ALPHABET);
    page.transform(&last, header.row)?;
    bwt::check_nul(&last, header.row)?;
    Ok(page.letters("Commands", &bwt::inverse(&last, header.row as usize)?)?)
}

struct Page<W>(W);

impl<W: Write> Page<W> {
    fn new(mut out: W) -> io::Result<Self> {
        writeln!(
            out,
            "$ stands for NUL. Each line of a list starts with the index of its first item."
        )?;
        Ok(Self(out))
    }

    fn heading(&mut self, title: impl Display) -> io::Result<()> {
        writeln!(self.0, "\n{title}")
    }

    /// Lists items in columns of `width`, as many tens to a line as fit, or else five.
    fn list<T: Display>(
        &mut self,
        title: impl Display,
        width: usize,
        items: impl ExactSizeIterator<Item = T>,
    ) -> io::Result<()> {
        write!(self.0, "\n{title} (length {})", items.len())?;
        let per_line = (70 / (width + 1) / 10 * 10).max(5);
        for (index, item) in items.enumerate() {
            if index % per_line == 0 {
                write!(self.0, "\n{index:>6}:")?;
            }
            write!(self.0, " {item:>width$}")?;
        }
        writeln!(self.0)
    }

    fn numbers<T: Display + Ord>(&mut self, title: &str, numbers: &[T]) -> io::Result<()> {
        let width = numbers.iter().max().map_or(1, |largest| largest.to_string().len());
        self.list(title, width, numbers.iter())
    }

    fn letters(&mut self, title: impl Display, letters: &[u8]) -> io::Result<()> {
        self.list(title, 1, letters.iter().map(shown))
    }

    fn rotations(&mut self, text: &[u8], order: &[u32]) -> io::Result<()> {
        self.heading("Sorted rotations\n    row  start  rotation")?;
        for (row, &start) in order.iter().enumerate() {
            let (front, back) = text.split_at(start as usize);
            let rotation: String = back.iter().chain(front).map(shown).collect();
            let note = if start == 0 { "  <- row I" } else { "" };
            writeln!(self.0, "{row:>7}{start:>7}  {rotation}{note}")?;
        }
        Ok(())
    }

    fn transform(&mut self, last: &[u8], row: u64) -> io::Result<()> {
        self.letters(
            format_args!("Burrows-Wheeler transform: the last column, with I = {row}"),
            last,
        )
    }

    fn ranks(&mut self, ranks: &[u8]) -> io::Result<()> {
        self.numbers("Move to front, from the list $ d i l o p q r", ranks)
    }

    fn symbols(&mut self, symbols: &[u8]) -> io::Result<()> {
        self.numbers(
            "Zero runs: 0 and 1 are digits of a run, and the rest are ranks plus 2",
            symbols,
        )
    }

    fn code(&mut self, header: &Header, symbols: &[u8]) -> io::Result<()> {
        let words = huffman::codes(&header.lengths).map(|Code { bits, len }| match len.into() {
            0 => "-".to_owned(),
            width => format!("{bits:0width$b}"),
        });
        self.heading("Canonical Huffman code\n symbol    count  length  word")?;
        for (symbol, count) in payload::counts(symbols).into_iter().enumerate() {
            let (len, word) = (header.lengths[symbol], &words[symbol]);
            writeln!(self.0, "{symbol:>7}{count:>9}{len:>8}  {word}")?;
        }
        let width = words.iter().map(String::len).max().unwrap_or(1);
        let coded = symbols.iter().map(|&symbol| &words[usize::from(symbol)]);
        self.list(format_args!("Code words, {} bits in all", header.bits), width, coded)
    }

    fn packed(&mut self, packed: &[u8]) -> io::Result<()> {
        let hex = |byte: &u8| format!("{byte:02x}");
        let fields = [
            ("payload length", header::PAYLOAD_LEN, true),
            ("padding bits", header::PADDING, true),
            ("row I", header::ROW, true),
            ("code lengths", header::LENGTHS, false),
            ("reserved", header::RESERVED, false),
        ];
        self.heading("Header, in hexadecimal")?;
        for (name, range, is_number) in fields {
            let Some(field) = packed.get(range) else { return Ok(()) };
            let bytes = field.iter().map(hex).collect::<Vec<_>>().join(" ");
            let value = if is_number { format!(" = {}", header::number(field)) } else { "".into() };
            writeln!(self.0, "  {name:<16}{bytes}{value}")?;
        }
        self.list("Payload, in hexadecimal", 2, packed[header::LEN..].iter().map(hex))
    }
}

fn shown(&letter: &u8) -> char {
    if letter == NUL { '$' } else { letter.into() }
}
