//! A design as an SVG picture at its true size.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::preview::{CORE, FABRIC, Strand, THREAD_WIDTH, View, edge_colour, strands};
use super::wording::escape;
use crate::embroidery::design::Design;
use crate::embroidery::thread::hex;

pub fn write(design: &Design, output: &mut impl Write) -> io::Result<()> {
    let view = View::of(design);
    let (width, height) = (millimetres(view.width), millimetres(view.height));
    writeln!(output, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(
        output,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm""#
    )?;
    writeln!(output, r#" viewBox="0 0 {width} {height}">"#)?;
    if !design.title().is_empty() {
        writeln!(output, "<title>{}</title>", escape(design.title()))?;
    }
    writeln!(output, r#"<rect width="{width}" height="{height}" fill="{}"/>"#, hex(FABRIC))?;
    writeln!(output, r#"<g fill="none" stroke-linecap="round" stroke-linejoin="round">"#)?;
    for (thread, records) in design.layers() {
        let mut path = String::new();
        for Strand { ends, continues } in strands(records) {
            let [from, to] = ends.map(|end| view.place(end));
            for (verb, (x, y)) in [('M', from), ('L', to)].into_iter().skip(continues.into()) {
                write!(path, "{verb}{},{}", millimetres(x), millimetres(y))
                    .expect("a string has room");
            }
        }
        let strokes = [(edge_colour(thread.rgb), THREAD_WIDTH), (thread.rgb, THREAD_WIDTH * CORE)];
        for (colour, width) in strokes.into_iter().filter(|_| !path.is_empty()) {
            let (colour, width) = (hex(colour), width / 10.0);
            writeln!(output, r#"<path stroke="{colour}" stroke-width="{width:.2}" d="{path}"/>"#)?;
        }
    }
    writeln!(output, "</g>\n</svg>")
}

fn millimetres(tenths: i64) -> f64 {
    tenths as f64 / 10.0
}
