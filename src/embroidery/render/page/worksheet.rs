//! What someone at the machine needs to know of a design.

use std::fmt::Write as _;

use super::template::{MAX_TILES, Tiling};
use crate::embroidery::design::{Design, stitch_count};
use crate::embroidery::render::wording::{PLACEHOLDERS, describe, escape, size};
use crate::embroidery::thread::hex;

/// A usual speed of a home machine.
const STITCHES_A_MINUTE: usize = 600;

pub struct Worksheet<'a> {
    design: &'a Design,
    /// The threads that sew, in their order.
    pub threads: Vec<Row>,
}

pub struct Row {
    /// Its place among all the threads, from 1.
    number: usize,
    /// As `#rrggbb`.
    pub colour: String,
    name: String,
    stitches: usize,
    millimetres: f64,
}

impl<'a> Worksheet<'a> {
    pub fn of(design: &'a Design) -> Self {
        let layers = (1..).zip(design.layers()).zip(design.thread_lengths_mm());
        let rows = layers.map(|((number, (thread, records)), millimetres)| Row {
            number,
            colour: hex(thread.rgb),
            name: describe(&thread),
            stitches: stitch_count(records),
            millimetres,
        });
        Self { design, threads: rows.filter(|row| row.stitches > 0).collect() }
    }

    pub fn stitches(&self) -> usize {
        self.threads.iter().map(|row| row.stitches).sum()
    }

    /// The number of stitches, for people.
    pub fn stitch_figure(&self) -> String {
        grouped(self.stitches())
    }

    /// The style that keeps this many threads on one printed sheet.
    pub fn class(&self) -> &'static str {
        match self.threads.len() {
            ..=16 => "few",
            17..=48 => "many",
            _ => "crowd",
        }
    }

    /// The facts and the threads, to follow `heading`.
    pub fn markup(&self, heading: &str) -> String {
        let name = Some(self.design.title()).filter(|&name| name != heading).unwrap_or_default();
        let [millimetres, inches] = size(self.design).map(|size| size.replace('x', "×"));
        let length = length(self.threads.iter().map(|row| row.millimetres).sum());
        let facts = [
            ("Label", escape(name)),
            ("Size", format!("{millimetres} <small>{inches}</small>")),
            ("Stitches", self.stitch_figure()),
            ("Thread", format!("{length} <small>on the cloth</small>")),
            ("Time", self.time()),
            ("Template", self.template()),
        ];
        let mut markup = String::from("<dl>");
        for (term, text) in facts.iter().filter(|(_, text)| !text.is_empty()) {
            write!(markup, "<dt>{term}</dt><dd>{text}</dd>").expect("a string has room");
        }
        markup += "</dl>\n<h3>Sewing order <small>Stitches</small><small>Length</small>";
        markup += "</h3>\n<ol>\n";
        markup.extend(self.threads.iter().map(Row::markup));
        markup += "</ol>\n";
        if !self.design.has_own_colours() && !self.threads.is_empty() {
            writeln!(markup, "<p>{PLACEHOLDERS}</p>").expect("a string has room");
        }
        markup
    }

    /// What to expect of the template, unless it is one sheet.
    fn template(&self) -> String {
        match Tiling::of(self.design).map(|tiling| tiling.columns * tiling.rows) {
            Some(1) => String::new(),
            Some(sheets) => format!("{sheets} sheets"),
            None => format!("None: the design is too large to print on {MAX_TILES} sheets"),
        }
    }

    fn time(&self) -> String {
        let time = match self.stitches().div_ceil(STITCHES_A_MINUTE) {
            minutes @ ..60 => format!("{minutes} min"),
            minutes => format!("{} h {} min", minutes / 60, minutes % 60),
        };
        let changes = if self.threads.len() > 1 { ", plus changes of thread" } else { "" };
        format!("{time} <small>at {STITCHES_A_MINUTE} stitches a minute{changes}</small>")
    }
}

impl Row {
    fn markup(&self) -> String {
        let Self { number, colour, .. } = self;
        let (name, stitches) = (escape(&self.name), grouped(self.stitches));
        let swatch = format!(r#"<i style="background:{colour}" title="{colour}"></i>"#);
        let figures =
            format!("<small>{stitches}</small><small>{}</small>", length(self.millimetres));
        format!("<li><b>{number}</b>{swatch}<span>{name}</span>{figures}</li>\n")
    }
}

fn length(millimetres: f64) -> String {
    // Adding zero turns the minus zero of an empty sum into zero.
    format!("{:.2} m", millimetres / 1000.0 + 0.0)
}

/// A number with a comma between its thousands.
fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
