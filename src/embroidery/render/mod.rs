//! Ways to show a design: text, JSON, pictures and a page.

mod canvas;
pub mod json;
pub mod page;
pub mod png;
pub mod preview;
mod report;
mod svg;
pub mod wording;

use super::context::{Context, Sink};
use super::design::Design;
use super::error::Error;

pub fn as_text(design: &Design, _: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    Ok(report::write(design, true, output)?)
}

pub fn as_info(design: &Design, _: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    Ok(report::write(design, false, output)?)
}

pub fn as_json(design: &Design, _: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    Ok(json::write(design, None, output)?)
}

pub fn as_svg(design: &Design, _: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    Ok(svg::write(design, output)?)
}

pub fn as_png(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    png::write_png(design, context.options.picture_size.unwrap_or(png::DEFAULT_SIZE), output)
}

pub fn as_html(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    page::write(design, None, &context.options, output)
}
