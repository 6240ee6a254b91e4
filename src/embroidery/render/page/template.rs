//! A design at true size on paper, for placing it on the cloth. Only a printer shows it.
//!
//! A design that is larger than a sheet is cut into tiles, which all show the one drawing.

use std::io::{self, Write};

use crate::embroidery::design::Design;
use crate::embroidery::render::preview::{Strand, THREAD_WIDTH, View, edge_colour, strands};
use crate::embroidery::thread::hex;

/// What both A4 and Letter have room for, in 0.1 mm.
const TILE: [u64; 2] = [1880, 2200];
/// A design that would take more sheets is larger than any hoop, and gets none.
const MAX_TILES: u64 = 36;

/// It shows whether the printer has kept the size.
pub const RULER: &str = r#"<div class="ruler"><span>100 mm</span><span>4 in</span></div>
<p>Print at 100%, not “fit to page”, and measure the ruler. The lines cross at the middle of the design.</p>"#;

/// `heading` is markup.
pub fn write(design: &Design, heading: &str, output: &mut impl Write) -> io::Result<()> {
    let view = View::of(design);
    let [width, height] = [view.width, view.height].map(i64::unsigned_abs);
    let [columns, rows] = [width.div_ceil(TILE[0]), height.div_ceil(TILE[1])];
    if columns * rows > MAX_TILES {
        return Ok(());
    }
    write_drawing(design, &view, output)?;
    let [across, down] = [width, height].map(|tenths| tenths as f64 / 10.0);
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let place = match columns * rows {
            1 => String::new(),
            _ => format!(": row {} of {rows}, column {} of {columns}", row + 1, column + 1),
        };
        writeln!(
            output,
            r##"<section class="template" style="--width:{across}mm;--height:{down}mm;--columns:{columns};--rows:{rows};--column:{column};--row:{row}">
<h2>{heading} <small>at true size{place}</small></h2>
<div class="tile"><div><svg viewBox="0 0 {width} {height}"><use href="#stitches"/></svg></div></div>
{RULER}
</section>"##
        )?;
    }
    Ok(())
}

/// Lines stay sharp at any size, and leave the paper bare around them.
fn write_drawing(design: &Design, view: &View, output: &mut impl Write) -> io::Result<()> {
    writeln!(output, r#"<svg class="drawing"><g id="stitches" stroke-width="{THREAD_WIDTH}">"#)?;
    for (thread, records) in design.layers().filter(|(_, records)| !records.is_empty()) {
        let is_pale = thread.rgb.iter().all(|&channel| channel > 0xd0);
        let colour = hex(if is_pale { edge_colour(thread.rgb) } else { thread.rgb });
        write!(output, r#"<path stroke="{colour}" d=""#)?;
        for Strand { ends, continues } in strands(records) {
            let [(x, y), (to_x, to_y)] = ends.map(|end| view.place(end));
            if !continues {
                write!(output, "M{x} {y}l")?;
            }
            write!(output, "{:+}{:+}", to_x - x, to_y - y)?;
        }
        writeln!(output, r#""/>"#)?;
    }
    writeln!(output, "</g></svg>")
}
