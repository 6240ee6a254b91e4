//! A design at true size on paper, for placing it on the cloth. Only a printer shows it.
//!
//! A design that is larger than a sheet is cut into tiles, which all show the one drawing. Lengths
//! are in 0.1 mm.

use std::io::{self, Write};

use crate::embroidery::design::Design;
use crate::embroidery::render::preview::{Strand, THREAD_WIDTH, View, edge_colour, strands};
use crate::embroidery::thread::hex;

/// What both A4 and Letter have room for.
const TILE: [u64; 2] = [1880, 2200];
/// Neighbouring tiles have at least this much in common, so that they can be lined up.
const OVERLAP: u64 = 100;
/// A design that needs more sheets than this is larger than any hoop, and has no template.
pub(super) const MAX_TILES: u64 = 36;

/// How a template is cut into sheets.
pub struct Tiling {
    /// The width and height of the whole drawing.
    pub size: [u64; 2],
    pub columns: u64,
    pub rows: u64,
}

impl Tiling {
    /// Returns `None` if the design is too large to print.
    pub fn of(design: &Design) -> Option<Self> {
        let view = View::of(design);
        let size = [view.width, view.height].map(i64::unsigned_abs);
        let [columns, rows] = [0, 1].map(|axis| match size[axis] {
            side if side <= TILE[axis] => 1,
            side => side.div_ceil(TILE[axis] - OVERLAP),
        });
        (columns * rows <= MAX_TILES).then_some(Self { size, columns, rows })
    }
}

/// A position from the top left corner of the drawing.
pub type Point = [i64; 2];

/// What one thread draws.
pub struct Layer {
    /// Its colour, darkened if it would not show on paper.
    pub ink: [u8; 3],
    /// Each has two points or more.
    pub polylines: Vec<Vec<Point>>,
}

/// The drawing of `design`, from the bottom up.
pub fn layers(design: &Design) -> impl Iterator<Item = Layer> {
    let view = View::of(design);
    design.layers().filter(|(_, records)| !records.is_empty()).map(move |(thread, records)| {
        let mut polylines: Vec<Vec<Point>> = Vec::new();
        for Strand { ends, continues } in strands(records) {
            let [from, to] = ends.map(|end| view.place(end).into());
            match polylines.last_mut() {
                Some(polyline) if continues => polyline.push(to),
                _ => polylines.push(vec![from, to]),
            }
        }
        let is_pale = thread.rgb.iter().all(|&channel| channel > 0xd0);
        Layer { ink: if is_pale { edge_colour(thread.rgb) } else { thread.rgb }, polylines }
    })
}

/// The hidden drawing that holds these `paths`. Its style is in attributes, because a rule that
/// selects by an ancestor does not reach the copies that `<use>` makes.
pub fn drawing(paths: &str) -> String {
    format!(
        r#"<svg class="drawing"><g id="stitches" fill="none" stroke-width="{THREAD_WIDTH}" stroke-linecap="round" stroke-linejoin="round">
{paths}</g></svg>"#
    )
}

/// One printed sheet. Its ruler shows whether the printer has kept the size.
pub fn sheet(attributes: &str, heading: &str, place: &str, [width, height]: [u64; 2]) -> String {
    format!(
        r##"<section class="template"{attributes}>
<h2><span>{heading}</span> <small>at true size{place}</small></h2>
<div class="tile"><div><svg viewBox="0 0 {width} {height}"><use href="#stitches"/></svg></div></div>
<div class="ruler"><span>100 mm</span><span>4 in</span></div>
<p>Print at 100%, not “fit to page”, and measure the ruler. The lines cross at the middle of the design.</p>
<p class="joining">The sheets overlap. Cut one along its dotted line, and lay it on the dotted line of the next.</p>
</section>"##
    )
}

/// `heading` is markup.
pub fn write(design: &Design, heading: &str, output: &mut impl Write) -> io::Result<()> {
    let Some(Tiling { size, columns, rows }) = Tiling::of(design) else { return Ok(()) };
    writeln!(output, "{}", drawing(&String::from_iter(layers(design).map(path))))?;
    let [width, height] = size.map(|tenths| tenths as f64 / 10.0);
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let mut attributes = format!(
            r#" style="--width:{width}mm;--height:{height}mm;--columns:{columns};--rows:{rows};--column:{column};--row:{row}""#
        );
        let mut place = String::new();
        if columns * rows > 1 {
            attributes += " data-tiled";
            place = format!(": row {} of {rows}, column {} of {columns}", row + 1, column + 1);
        }
        writeln!(output, "{}", sheet(&attributes, heading, &place, size))?;
    }
    Ok(())
}

fn path(Layer { ink, polylines }: Layer) -> String {
    let step =
        |pair: &[Point]| format!("{:+}{:+}", pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
    let mut path = format!(r#"<path stroke="{}" d=""#, hex(ink));
    for points in polylines {
        path += &format!("M{} {}l", points[0][0], points[0][1]);
        path.extend(points.windows(2).map(step));
    }
    path + "\"/>\n"
}
