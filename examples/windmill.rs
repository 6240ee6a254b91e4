//! Draws the sample design with the library: `cargo run --example windmill > windmill.hus`.

use std::f32::consts::PI;

use bitmill::hus::{self, Command, Design, Format, Record, Thread};

/// In 0.1 mm, with y up.
type Point = (f32, f32);

const ROW_SPACING: f32 = 4.0;
const STITCH_LENGTH: f32 = 35.0;
const HUB: Point = (0.0, 90.0);

fn between(from: Point, to: Point, share: f32) -> Point {
    (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
}

fn distance(from: Point, to: Point) -> f32 {
    (to.0 - from.0).hypot(to.1 - from.1)
}

fn add(design: &mut Design, command: Command, (x, y): Point) {
    design.records.push(Record::new(command, x.round() as i32, y.round() as i32));
}

fn stop_for(design: &mut Design, command: Command) {
    if let Some(last) = design.records.last() {
        design.records.push(Record::new(command, last.x, last.y));
    }
}

fn change_thread(design: &mut Design, rgb: [u8; 3]) {
    stop_for(design, Command::ColourChange);
    design.threads.push(Thread::new(rgb));
}

/// Sews to and fro along the rows that `row` gives for shares from 0 to 1 of `depth`.
fn fill(design: &mut Design, depth: f32, row: impl Fn(f32) -> [Point; 2]) {
    let rows = (depth / ROW_SPACING * 2.0) as usize;
    add(design, Command::Jump, row(0.0)[0]);
    for index in 0..=rows {
        let ends = row(index as f32 / rows as f32);
        let (from, to) = (ends[index % 2], ends[1 - index % 2]);
        add(design, Command::Stitch, from);
        // Staggering the needle points keeps them from lining up as a ridge.
        let mut along = STITCH_LENGTH * (0.7 + (index % 4) as f32 / 4.0);
        while along + STITCH_LENGTH / 2.0 < distance(from, to) {
            add(design, Command::Stitch, between(from, to, along / distance(from, to)));
            along += STITCH_LENGTH;
        }
    }
    stop_for(design, Command::Trim);
}

/// Fills the four-sided shape between two edges.
fn band(design: &mut Design, first: [Point; 2], last: [Point; 2]) {
    let row = |share| [0, 1].map(|end| between(first[end], last[end], share));
    fill(design, distance(first[0], last[0]), row);
}

/// Fills a disc, or with a `sweep` below π its upper part.
fn dome(design: &mut Design, centre: Point, radii: Point, sweep: f32) {
    fill(design, radii.1 * sweep, |share| {
        let (sin, cos) = (share * sweep).sin_cos();
        [-1.0, 1.0].map(|side| (centre.0 + side * radii.0 * sin, centre.1 + radii.1 * cos))
    });
}

fn main() -> Result<(), hus::Error> {
    let design = &mut Design::default();
    design.label = "Windmill".into();
    change_thread(design, [0x00, 0x84, 0x00]);
    dome(design, (0.0, -300.0), (280.0, 70.0), PI / 2.0);
    change_thread(design, [0x7b, 0x00, 0x00]);
    band(design, [(-105.0, -250.0), (105.0, -250.0)], [(-58.0, 70.0), (58.0, 70.0)]);
    change_thread(design, [0x52, 0x31, 0x00]);
    dome(design, (0.0, 70.0), (68.0, 70.0), PI / 2.0);
    band(design, [(-24.0, -250.0), (24.0, -250.0)], [(-24.0, -170.0), (24.0, -170.0)]);
    for (rgb, from, sides) in
        [([0xff; 3], 70.0, [0.0, 62.0]), ([0xb5, 0xa5, 0x84], 0.0, [-7.0, 7.0])]
    {
        change_thread(design, rgb);
        for sail in 0..4 {
            let (sin, cos) = (0.55 + sail as f32 * PI / 2.0).sin_cos();
            let edge = |out: f32| {
                sides.map(|side| (HUB.0 + out * cos - side * sin, HUB.1 + out * sin + side * cos))
            };
            band(design, edge(from), edge(265.0));
        }
    }
    change_thread(design, [0xff, 0xde, 0x00]);
    dome(design, HUB, (18.0, 18.0), PI);
    hus::write(design, Format::Hus, std::io::stdout().lock())
}
