//! A list of threads as a spreadsheet saves it. Headings say what each column holds, and where
//! there are none, its cells do.

use std::cmp::Reverse;

use csv::ReaderBuilder;

use super::line::{bad_line, is_lab, is_number, labelled};
use crate::embroidery::error::Error;
use crate::embroidery::thread::{Thread, parse_hex};
use crate::text;

/// The delimiters to try. In a tie the last wins, since names may contain commas.
const DELIMITERS: [u8; 4] = *b",|;\t";
/// The layout is judged by this many rows and columns.
const SAMPLE: usize = 64;
/// The words of headings. One that has several, such as `Colour name`, means the first here.
#[rustfmt::skip]
const HEADINGS: [(Heading, &[&str]); 7] = [
    (Heading::Brand,  &["brand", "maker", "make", "manufacturer", "marke", "marque", "marca"]),
    (Heading::Name,   &["name", "description", "nom", "nombre", "nome", "naam", "farbname"]),
    (Heading::Colour, &["hex", "rgb", "html"]),
    (Heading::Number, &["number", "no", "nr", "num", "code", "catalog", "catalogue", "nummer", "numéro"]),
    (Heading::Colour, &["colour", "color", "farbe", "couleur", "colore", "kleur"]),
    (Heading::Name,   &["thread", "shade"]),
    (Heading::Number, &["id", "sku", "ref"]),
];
const CHANNELS: [[&str; 2]; 3] = [["r", "red"], ["g", "green"], ["b", "blue"]];

#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Brand,
    Name,
    Number,
    Colour,
}

struct Row {
    /// Where the parser began it, which is before any blank lines.
    offset: usize,
    cells: Vec<String>,
}

/// Which columns hold what.
struct Layout {
    /// One column, or one for each channel.
    colour: Vec<usize>,
    name: Option<usize>,
    number: Option<usize>,
    brand: Option<usize>,
}

pub fn read(saved: &str) -> Result<Vec<Thread>, Error> {
    let splits = |&it: &u8| rows(saved, it).take(SAMPLE).filter(|row| row.cells.len() > 1).count();
    let delimiter = DELIMITERS.into_iter().max_by_key(splits).unwrap_or(b',');
    let mut rows = rows(saved, delimiter);
    let mut sample = Vec::from_iter(rows.by_ref().take(SAMPLE));
    // Titles may stand above the headings, or in a cell of their own above the first thread.
    let top = || sample.iter().take_while(|row| !row.has_colour());
    let header = top().enumerate().filter(|(_, row)| row.is_header()).last().map(|it| it.0);
    let titles = header.map_or_else(|| top().take_while(|it| it.is_title()).count(), |it| it + 1);
    let header = sample.drain(..titles).next_back().filter(|_| header.is_some());
    let bad = |row: &Row, expected, found: &str| bad_line(row.line(saved), expected, found);
    let Some(first) = sample.first() else { return Ok(Vec::new()) };
    let layout = Layout::of(header.as_ref(), &sample).ok_or_else(|| {
        bad(first, "a colour such as #ff8000, or columns headed R, G and B", &first.cells.join(" "))
    })?;
    let is_data = |row: &Row| header.as_ref().is_none_or(|header| header.cells != row.cells);
    let threads = sample.into_iter().chain(rows).filter(is_data).map(|row| {
        let colour = Vec::from_iter(layout.colour.iter().map(|&it| row.cell(it))).join(" ");
        let expected = match layout.colour[..] {
            [_] => "a colour such as #ff8000",
            _ => "red, green and blue from 0 to 255",
        };
        layout.thread(&row, &colour).ok_or_else(|| bad(&row, expected, &colour))
    });
    // One more than a chart holds is enough to have it refused.
    threads.take(usize::from(u16::MAX) + 1).collect()
}

/// The rows that are neither blank nor comments.
fn rows(saved: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    let rows = builder.from_reader(saved.as_bytes()).into_records().flatten().map(|record| Row {
        offset: record.position().map_or(0, |position| position.byte() as usize),
        cells: record.iter().map(normalise).collect(),
    });
    rows.filter(|row| {
        let is_comment = row.cell(0).starts_with("# ") && !row.has_colour();
        row.filled().next().is_some() && !is_comment
    })
}

/// A cell without the spaces, quotes and marks that only say that it is text.
fn normalise(cell: &str) -> String {
    let cell = cell.replace(['\u{feff}', '\u{200b}'], "");
    let cell = Vec::from_iter(cell.split_whitespace()).join(" ");
    // Programs that hold every number as a fraction write 200 as 200.0.
    let cell = cell.strip_suffix(".0").filter(|it| it.parse::<u32>().is_ok()).unwrap_or(&cell);
    let quoted = cell.trim_start_matches('=').strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    quoted.unwrap_or(cell.strip_prefix('\'').unwrap_or(cell)).into()
}

/// `#ff8000` with or without its `#`, `255, 128, 0` or `rgb(255 128 0)`.
fn parse_colour(cell: &str) -> Option<[u8; 3]> {
    let cell = cell.to_lowercase();
    parse_hex(cell.trim_start_matches("0x")).or_else(|| {
        let list = cell.trim_start_matches("rgb").split(['(', ')', ',', ';', ' ']);
        let channels = list.filter(|it| !it.is_empty()).map(|it| it.parse().ok());
        channels.collect::<Option<Vec<u8>>>()?.try_into().ok()
    })
}

fn heading(cell: &str) -> Option<(usize, Heading)> {
    let cell = cell.to_lowercase().replace('#', " no ");
    let has = |word: &&str| cell.split(|c: char| !c.is_alphanumeric()).any(|it| it == *word);
    let rank = HEADINGS.iter().position(|(_, words)| words.iter().any(has))?;
    Some((rank, HEADINGS[rank].0))
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    fn filled(&self) -> impl Iterator<Item = &String> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    /// Whether it has a colour, or what was meant for one.
    fn has_colour(&self) -> bool {
        let is_marked = |it: &str| it.strip_prefix('#').is_some_and(starts_as_hex);
        self.cells.iter().any(|it| parse_colour(it).is_some() || is_marked(it))
            || !self.channel_starts().is_empty()
    }

    /// The first columns of three in a row that could be red, green and blue.
    fn channel_starts(&self) -> Vec<usize> {
        let are_channels = |cells: &[String]| cells.iter().all(|it| it.parse::<u8>().is_ok());
        let windows = self.cells.windows(3).take(SAMPLE).enumerate();
        windows.filter(|(_, cells)| are_channels(cells)).map(|(column, _)| column).collect()
    }

    fn is_header(&self) -> bool {
        let is_heading = |cell: &String| heading(cell).is_some();
        let is_known = self.cells.iter().any(is_heading) || self.channel_headings().is_some();
        is_known && self.filled().count() > 1
    }

    fn is_title(&self) -> bool {
        self.filled().count() == 1
    }

    fn channel_headings(&self) -> Option<Vec<usize>> {
        let column = |names: &[&str; 2]| {
            self.cells.iter().position(|cell| names.iter().any(|it| cell.eq_ignore_ascii_case(it)))
        };
        CHANNELS.iter().map(column).collect()
    }

    fn line(&self, saved: &str) -> usize {
        let start = saved.len() - saved[self.offset..].trim_start_matches(['\r', '\n']).len();
        text::lines(&saved.as_bytes()[..=start]).count()
    }
}

fn starts_as_hex(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_hexdigit())
}

impl Layout {
    fn of(header: Option<&Row>, rows: &[Row]) -> Option<Self> {
        let width = rows.iter().map(|row| row.cells.len()).max()?.min(SAMPLE);
        let count = |column, test: &dyn Fn(&str) -> bool| {
            rows.iter().filter(|row| test(row.cell(column))).count()
        };
        let heading_of = |column| heading(header?.cell(column));
        let is_headed = |column, wanted| heading_of(column).is_some_and(|it| it.1 == wanted);
        // Six digits may as well be a number in a catalogue, so they need a heading.
        let likeness = |column| {
            let is_colour = |cell: &str| parse_colour(cell).is_some();
            let sure = count(column, &|cell| is_colour(cell) && cell.parse::<u32>().is_err());
            sure + if is_headed(column, Heading::Colour) { count(column, &is_colour) } else { 0 }
        };
        let single =
            (0..width).min_by_key(|&it| Reverse(likeness(it))).filter(|&it| likeness(it) > 0);
        let colour = header.and_then(Row::channel_headings).or(single.map(|it| vec![it]));
        let colour = colour.or_else(|| {
            let starts = rows.iter().map(Row::channel_starts).find(|it| !it.is_empty())?;
            (starts.len() == 1).then(|| Vec::from_iter(starts[0]..starts[0] + 3))
        })?;

        let others = || (0..width).filter(|column| !colour.contains(column));
        let headed = |wanted| {
            let columns = others().filter(|&column| is_headed(column, wanted));
            columns.min_by_key(|&column| heading_of(column).map(|it| it.0))
        };
        let mostly = |column, test: &dyn Fn(&str) -> bool| 2 * count(column, test) > rows.len();
        let is_worded = |&column: &usize| {
            !is_headed(column, Heading::Brand)
                && mostly(column, &|cell| !cell.is_empty() && !is_number(cell) && !is_lab(cell))
        };
        let name = headed(Heading::Name).or(headed(Heading::Colour)).or(others().find(is_worded));
        // Under a heading that is not known, numbers may be prices or counts of spools.
        let number = match header {
            Some(_) => headed(Heading::Number),
            None => others().find(|&column| mostly(column, &is_number)),
        };
        Some(Self { name, number, brand: headed(Heading::Brand), colour })
    }

    fn thread(&self, row: &Row, colour: &str) -> Option<Thread> {
        let rgb = parse_colour(colour)?;
        let [name, catalogue, brand] = [self.name, self.number, self.brand]
            .map(|column| column.map_or("", |column| row.cell(column)).to_owned());
        Some(match self.number {
            Some(_) => Thread { name, catalogue, brand, ..Thread::new(rgb) },
            None => Thread { brand, ..labelled(rgb, &name) },
        })
    }
}
