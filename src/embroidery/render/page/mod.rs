//! The page of one design, which needs no other file, and the parts of it that a catalogue repeats.

pub mod template;
mod worksheet;

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::png;
use super::preview::FABRIC;
use super::wording::escape;
use crate::embroidery::design::Design;
use crate::embroidery::error::Error;
use crate::embroidery::options::Options;
use crate::embroidery::thread::hex;
pub use worksheet::Worksheet;

const DEFAULT_SIZE: u32 = 600;

/// The start of a page, up to its body, with more `style` than every page has.
pub fn head(title: &str, style: &str, has_script: bool) -> String {
    let (title, shared, fabric) = (escape(title), include_str!("page.css"), hex(FABRIC));
    let scripts = if has_script { "; script-src 'unsafe-inline'" } else { "" };
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'{scripts}">
<title>{title}</title>
<style>
:root {{ --fabric: {fabric}; }}
{shared}{style}</style>
</head>
"#
    )
}

/// A PNG file within the page.
pub fn picture(name: &str, [width, height]: [u32; 2], png: &[u8]) -> String {
    let (name, data) = (escape(name), BASE64_STANDARD.encode(png));
    format!(
        r#"<img alt="{name}" width="{width}" height="{height}" src="data:image/png;base64,{data}">"#
    )
}

/// Writes the page. Its heading is the name of the design's `file`, if given, as labels are often
/// left over from other designs.
pub fn write(
    design: &Design,
    file: Option<&str>,
    options: &Options,
    output: &mut impl Write,
) -> Result<(), Error> {
    let title = file.or(Some(design.title()).filter(|it| !it.is_empty())).unwrap_or("Design");
    let canvas = png::draw(design, options.picture_size.unwrap_or(DEFAULT_SIZE))?;
    let picture = picture(title, canvas.sides, &canvas.into_png(FABRIC)?);
    let (worksheet, heading) = (Worksheet::of(design), escape(title));
    let (class, worksheet) = (worksheet.class(), worksheet.markup(title));
    writeln!(
        output,
        r#"{}<body class="single">
<main class="sheet {class}">
<h1>{heading}</h1>
{picture}
<div class="worksheet">
{worksheet}</div>
</main>"#,
        head(title, "", false)
    )?;
    template::write(design, &heading, output)?;
    Ok(writeln!(output, "</body>\n</html>")?)
}
