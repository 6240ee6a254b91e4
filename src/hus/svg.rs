//! A design as an SVG picture at its true size.

use std::io::{self, Write};

use super::Design;
use super::design::hex;
use super::preview::{CORE, FABRIC, THREAD_WIDTH, View, edge_colour, runs};
use crate::text::printable;

pub(super) fn write(design: &Design, output: &mut impl Write) -> io::Result<()> {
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
        for run in runs(records) {
            // A lone stitch is a line to itself, which the round cap draws as a dot.
            let repeated = run.first().filter(|_| run.len() == 1);
            for (index, record) in run.iter().chain(repeated).enumerate() {
                let ((x, y), verb) = (view.place(record), if index == 0 { 'M' } else { 'L' });
                path += &format!("{verb}{},{}", millimetres(x), millimetres(y));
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

fn escape(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
