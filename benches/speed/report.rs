//! The table of results, printed as it grows and then saved with its chart.

use std::fs;
use std::path::Path;
use std::sync::Mutex;

use crate::chart::{self, Point};

const HEAD: &str =
    "| Work | Ours | Yardstick | Its figure | Ratio | Target |\n|---|--:|---|--:|--:|---|";

/// Each line, and its place in the chart if it has a target.
static ROWS: Mutex<Vec<(String, Option<Point>)>> = Mutex::new(Vec::new());

pub fn print_head() {
    println!("{HEAD}");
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
    let line = format!("| {name} | {ours} | {yardstick} | {theirs} | {ratio:.3} | {verdict} |");
    println!("{line}");
    let point = target.filter(|_| ours.ends_with(" ms")).map(|target| Point {
        work: name.into(),
        yardstick: yardstick.into(),
        ratio,
        target,
    });
    ROWS.lock().expect("there is one thread").push((line, point));
}

/// Replaces the table in `performance.md`, and draws `speed.svg`.
pub fn save(docs: &Path) {
    let rows = std::mem::take(&mut *ROWS.lock().expect("there is one thread"));
    let (lines, points): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let page = docs.join("performance.md");
    let old = fs::read_to_string(&page).expect("the page exists");
    let (before, table) = old.split_once(HEAD).expect("the page has the table");
    let (_, after) = table.split_once("\n\n").expect("text follows the table");
    fs::write(page, format!("{before}{HEAD}\n{}\n\n{after}", lines.join("\n")))
        .expect("the page is writable");
    let points: Vec<Point> = points.into_iter().flatten().collect();
    fs::write(docs.join("speed.svg"), chart::draw(&points)).expect("the chart is writable");
}
