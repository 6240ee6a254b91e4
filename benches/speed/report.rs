//! The results, printed as they come and then put into `performance.md` and `benchmarks.md`.
//!
//! Each page chooses its rows. Each is found by its first two cells, and gets fresh figures.

use std::fs;
use std::path::Path;
use std::sync::{Mutex, MutexGuard};

use crate::chart::{self, Point};

const RATIOS_HEAD: &str = "| Work | Beside | Ours | Theirs | Ratio |";
const COMPRESSORS_HEAD: &str = "| Data | Command | Size | Compress | Decompress |";
/// How the rows start that only some processors can measure. The others leave them as they are.
pub const AVX512_ROW: &str = "AVX-512: ";

struct Results {
    rows: Vec<String>,
    charted: Vec<Point>,
}

fn results() -> MutexGuard<'static, Results> {
    static RESULTS: Mutex<Results> = Mutex::new(Results { rows: Vec::new(), charted: Vec::new() });
    RESULTS.lock().expect("there is one thread")
}

pub fn print_head() {
    println!("{RATIOS_HEAD} Target |\n|---|---|--:|--:|--:|---|");
}

pub fn print_row(
    name: &str,
    values: [String; 2],
    yardstick: &str,
    ratio: f64,
    target: Option<f64>,
) {
    let verdict = match target {
        Some(target) if ratio <= target => format!("≤ {target}, met"),
        Some(target) => format!("≤ {target}, **short**"),
        None => "none".into(),
    };
    let [ours, theirs] = values;
    let row = format!("| {name} | {yardstick} | {ours} | {theirs} | {ratio:.3} |");
    println!("{row} {verdict} |");
    results().rows.push(row);
}

pub fn print_compressors_head() {
    println!("\n{COMPRESSORS_HEAD}\n|---|---|--:|--:|--:|");
}

pub fn print_compressor(data: &str, &Point { name, size, encode, decode }: &Point) {
    let percent = 100.0 * size;
    let row =
        format!("| {data} | `{name}` | {percent:.1}% | {encode:.0} MB/s | {decode:.0} MB/s |");
    println!("{row}");
    results().rows.push(row);
}

pub fn chart(points: Vec<Point>) {
    results().charted = points;
}

/// Renews the figures of both pages, and draws `speed.svg`.
pub fn save(docs: &Path) {
    let results = results();
    ["performance.md", "benchmarks.md"].iter().for_each(|name| renew(&docs.join(name), &results));
    fs::write(docs.join("speed.svg"), chart::draw(&results.charted)).expect("a writable chart");
}

fn renew(page: &Path, results: &Results) {
    let (mut renewed, mut in_table) = (String::new(), false);
    for mut line in fs::read_to_string(page).expect("the page exists").lines() {
        if in_table && line.starts_with("| ") {
            let fresh = results.rows.iter().find(|row| key(row).eq(key(line)));
            let may_stay = line[2..].starts_with(AVX512_ROW);
            assert!(fresh.is_some() || may_stay, "nothing measures {line}");
            line = fresh.map_or(line, String::as_str);
        }
        in_table = [RATIOS_HEAD, COMPRESSORS_HEAD].contains(&line) || in_table && !line.is_empty();
        renewed.extend([line, "\n"]);
    }
    fs::write(page, renewed).expect("the page is writable");
}

fn key(row: &str) -> impl Iterator<Item = &str> {
    row.split(" | ").take(2)
}
