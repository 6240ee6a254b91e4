//! An SVG chart of bytes against value.

use std::io::{self, Write};
use std::num::NonZero;

use crate::emod::Schedule;

const WIDTH: f64 = 960.0;
/// The edges of the plot.
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 32.0;
const TOP: f64 = 52.0;
const BOTTOM: f64 = 452.0;
const LEGEND_TOP: f64 = BOTTOM + 76.0;
const LEGEND_ROW: f64 = 22.0;
/// The whole chart's x axis ends at this power of ten.
const LAST_DECADE: u32 = 8;
/// The unzoomed y axis shows this many lengths, starting from the shortest.
const LEVELS: usize = 8;
/// The most lengths on a zoomed chart's y axis.
const MAX_LEVELS: usize = 4 * LEVELS;
/// Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES: [&str; 3] = ["none", "8 4", "2 3"];

/// The y axis, in bytes, is linear. The x axis is logarithmic, or linear from 0 when zoomed, as in
/// Bloom's charts.
struct Axes {
    values: std::ops::RangeInclusive<u64>,
    lengths: std::ops::RangeInclusive<usize>,
}

impl Axes {
    fn fitting(schedules: &[Schedule], max: Option<NonZero<u64>>) -> Self {
        let first_step = schedules.iter().filter_map(|schedule| schedule.steps().next()).min();
        let shortest = || schedules.iter().filter_map(|schedule| schedule.encoded_len(0));
        let (low, high) = (shortest().min().unwrap_or(1), shortest().max().unwrap_or(1));
        let Some(max) = max.map(NonZero::get) else {
            let first = if first_step.is_none_or(|step| step > 20) { 10 } else { 1 };
            let lengths = low..=(low + LEVELS - 1).max(high + 2);
            return Self { values: first..=10_u64.pow(LAST_DECADE), lengths };
        };
        let len_at_end = |schedule: &Schedule| schedule.encoded_len(max.min(schedule.max_value()));
        let longest = || schedules.iter().filter_map(len_at_end);
        // A line that climbs far above the rest, as that of modulus 1 does, runs off the top of the
        // chart.
        let fitting = longest().filter(|&len| len < low + MAX_LEVELS).max();
        let least = if longest().max() == fitting { low + 1 } else { low + LEVELS - 1 };
        Self { values: 0..=max, lengths: low..=fitting.unwrap_or(low).max(least).max(high) }
    }

    fn is_linear(&self) -> bool {
        *self.values.start() == 0
    }

    fn x(&self, value: u64) -> f64 {
        let scale =
            |value: u64| if self.is_linear() { value as f64 } else { (value as f64).log10() };
        let (first, last) = (scale(*self.values.start()), scale(*self.values.end()));
        LEFT + (RIGHT - LEFT) * (scale(value) - first) / (last - first)
    }

    /// The values that get a label: powers of ten, or round steps and the last value.
    fn ticks(&self) -> Vec<u64> {
        let (first, last) = (*self.values.start(), *self.values.end());
        if !self.is_linear() {
            return (first.ilog10()..=last.ilog10()).map(|decade| 10_u64.pow(decade)).collect();
        }
        let most = if last < 10_u64.pow(9) { 8 } else { 4 };
        let round = (0..=last.ilog10())
            .flat_map(|decade| [1, 2, 5].map(|n| 10_u64.pow(decade).saturating_mul(n)));
        let step = round.into_iter().find(|step| last / step <= most).unwrap_or(last);
        let room = 8.0 * grouped(last).len() as f64 * if most == 4 { 1.5 } else { 1.0 };
        let steps = (0..=last / step).map(|count| count * step);
        steps.filter(|&tick| self.x(tick) + room < RIGHT).chain([last]).collect()
    }

    /// Half a level is left free at each end, and longer lengths are at the top edge.
    fn y(&self, len: usize) -> f64 {
        let level = (len - self.lengths.start()) as f64 + 0.5;
        (BOTTOM - (BOTTOM - TOP) * level / self.lengths.clone().count() as f64).max(TOP)
    }

    fn write(&self, svg: &mut impl Write) -> io::Result<()> {
        for tick in self.ticks() {
            let (x, label) = (self.x(tick), grouped(tick));
            writeln!(svg, r##"<path d="M{x:.1},{TOP}V{}" stroke="#ddd"/>"##, BOTTOM + 5.0)?;
            let overhangs = x + 4.0 * label.len() as f64 > WIDTH + 20.0;
            write_text(svg, x, BOTTOM + 20.0, if overhangs { "end" } else { "middle" }, &label)?;
        }
        for len in self.lengths.clone().step_by(self.lengths.clone().count().div_ceil(2 * LEVELS)) {
            let y = self.y(len);
            writeln!(svg, r##"<path d="M{},{y:.1}H{RIGHT}" stroke="#ddd"/>"##, LEFT - 5.0)?;
            write_text(svg, LEFT - 10.0, y + 4.0, "end", &len.to_string())?;
        }
        writeln!(svg, r#"<path d="M{LEFT},{TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="black"/>"#)?;
        let title = if self.is_linear() { "Value" } else { "Value (log scale)" };
        write_text(svg, LEFT.midpoint(RIGHT), BOTTOM + 44.0, "middle", title)?;
        writeln!(svg, r#"<g transform="rotate(-90)">"#)?;
        write_text(svg, -TOP.midpoint(BOTTOM), 24.0, "middle", "Bytes")?;
        writeln!(svg, "</g>")
    }

    /// The path of a schedule's line, with its level stretches moved down by `nudge`.
    fn staircase(&self, schedule: &Schedule, nudge: f64) -> String {
        let len = |value| schedule.encoded_len(value).expect("the schedule holds it");
        let first = *self.values.start();
        let last = schedule.max_value().min(*self.values.end());
        let mut path = format!("M{LEFT},{:.1}", self.y(len(first)) + nudge);
        for step in schedule.steps().skip_while(|&step| step <= first) {
            if step > last {
                break;
            }
            path += &format!("H{:.1}", self.x(step));
            if !self.lengths.contains(&len(step)) {
                return format!("{path}V{TOP}");
            }
            path += &format!("V{:.1}", self.y(len(step)) + nudge);
        }
        format!("{path}H{:.1}", self.x(last))
    }
}

/// Writes a chart with a line for each schedule, zoomed to the values up to any `max`.
pub(crate) fn write(
    schedules: &[Schedule],
    max: Option<NonZero<u64>>,
    svg: &mut impl Write,
) -> io::Result<()> {
    const TITLE: &str = "EncodeMod: bytes for each value";
    let count = schedules.len() as f64;
    let (width, height) = (WIDTH + 20.0, LEGEND_TOP + LEGEND_ROW * count);
    writeln!(svg, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(svg, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}""#)?;
    writeln!(svg, r#" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#)?;
    writeln!(svg, "<title>{TITLE}</title>")?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(svg, r#"<text x="{LEFT}" y="32" font-size="17">{TITLE}</text>"#)?;
    let axes = Axes::fitting(schedules, max);
    axes.write(svg)?;
    // Lines at the same length lie side by side, so that none hides another.
    let spacing = (24.0 / count).min(3.5);
    for (index, schedule) in schedules.iter().enumerate() {
        let colour = COLOURS[index % COLOURS.len()];
        let dashes = DASHES[index / COLOURS.len() % DASHES.len()];
        let pen = format!(r#"stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#);
        let line = axes.staircase(schedule, spacing * (index as f64 - (count - 1.0) / 2.0));
        writeln!(svg, r#"<path d="{line}" fill="none" {pen}/>"#)?;
        let y = LEGEND_TOP + LEGEND_ROW * index as f64;
        writeln!(svg, r#"<path d="M{LEFT},{}h32" {pen}/>"#, y - 4.0)?;
        write_text(svg, LEFT + 42.0, y, "start", &caption(schedule))?;
    }
    writeln!(svg, "</svg>")
}

fn caption(schedule: &Schedule) -> String {
    let mut steps = schedule.steps().map(grouped);
    let mut facts: Vec<_> = steps.by_ref().take(5).collect();
    if let Some(first) = facts.first_mut() {
        first.insert_str(0, "steps at ");
    }
    match steps.next() {
        Some(_) => facts.push("…".into()),
        None => facts.push(format!("ends at {}", grouped(schedule.max_value()))),
    }
    format!("mod {schedule}: {}", facts.join("; "))
}

fn write_text(svg: &mut impl Write, x: f64, y: f64, anchor: &str, text: &str) -> io::Result<()> {
    writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)
}

/// A number with commas between its thousands.
fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
