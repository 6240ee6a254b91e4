//! One design in the catalogue, with its worksheet behind it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::super::folder_names::without_format_folders;
use super::thumbnail::thumbnail;
use crate::embroidery::page::{self, Worksheet};
use crate::embroidery::{Design, Format, escape};

/// The most bytes in a card. It keeps the page under 35 KB for each design.
const MAX_LEN: usize = 32_000;
/// A card has room for this many colours.
const MAX_SWATCHES: usize = 7;

/// What the collection knows of a design.
#[derive(Default)]
pub struct Listing {
    /// Its path, without the folders that are named for a format.
    pub relative: PathBuf,
    /// Where each copy lies, and what it is.
    pub copies: Vec<(String, Option<Format>)>,
}

/// With no `size` in pixels, the picture is as large as the card has room for.
pub fn card(design: &Design, listing: &Listing, size: Option<u32>) -> Result<String> {
    let name = listing.relative.file_stem().unwrap_or_default().to_string_lossy();
    let folder = escape(&folder_of(&listing.relative));
    let worksheet = Worksheet::of(design);
    let [width, height] = design.size().map(|tenths| f64::from(tenths) / 10.0);
    let (stitches, threads) = (worksheet.stitches(), worksheet.threads.len());

    let copies = || listing.copies.iter();
    let formats = joined(copies().filter_map(|(_, format)| format.map(Format::name)));
    let folders = escape(&joined(copies().map(|(path, _)| folder_of(path.as_ref()))));
    let files = String::from_iter(copies().map(|(path, _)| format!("<li>{}</li>\n", escape(path))));
    let (class, figure, heading) = (worksheet.class(), worksheet.stitch_figure(), escape(&name));
    let before = format!(
        r#"<article class="card {class}" data-width="{width}" data-height="{height}" data-stitches="{stitches}" data-threads="{threads}" data-formats="{formats}" data-folders="{folders}">
<h2>{heading}</h2>
"#
    );
    let after = format!(
        r#"
<p class="folder"><bdi>{folder}</bdi></p>
<p class="figures"><span>{:.0} × {:.0} mm</span> <span>{figure} st</span></p>
<p class="swatches">{}</p>
<details><summary aria-label="Worksheet of {heading}">Worksheet</summary><div class="worksheet">
{}<h3>Files</h3>
<ul>
{files}</ul></div></details>
</article>
"#,
        width.ceil(),
        height.ceil(),
        swatches(&worksheet),
        worksheet.markup(&name),
    );
    // Base64 takes four bytes for three.
    let room = MAX_LEN.saturating_sub(before.len() + after.len()) / 4 * 3;
    let (sides, png) = thumbnail(design, size, room)?;
    Ok([before, page::picture(&name, sides, &png), after].concat())
}

fn folder_of(path: &Path) -> String {
    without_format_folders(path.parent().unwrap_or(Path::new(""))).to_string_lossy().into()
}

/// Each of `words` once.
fn joined(words: impl Iterator<Item = String>) -> String {
    Vec::from_iter(BTreeSet::from_iter(words)).join(" ")
}

/// Each colour once, in sewing order.
fn swatches(worksheet: &Worksheet<'_>) -> String {
    let mut seen = BTreeSet::new();
    let colours = worksheet.threads.iter().map(|row| &row.colour).filter(|&it| seen.insert(it));
    let mut swatches = colours.map(|colour| format!(r#"<i style="background:{colour}"></i>"#));
    let first = String::from_iter(swatches.by_ref().take(MAX_SWATCHES));
    match swatches.count() {
        0 => first,
        more => format!("{first}+{more}"),
    }
}
