//! One design in the catalogue, with its worksheet behind it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};

use super::super::folder_names::without_format_folders;
use super::drawing;
use super::thumbnail::thumbnail;
use crate::embroidery::page::template::{self, Tiling};
use crate::embroidery::page::{self, Worksheet};
use crate::embroidery::{Design, Format, Options, escape};

/// The most bytes in a card. It keeps the page under 35 KB for each design.
const MAX_LEN: usize = 34_000;
/// A card has room for this many colours.
const MAX_SWATCHES: usize = 7;

/// What the collection knows of a design.
#[derive(Default)]
pub struct Listing {
    /// Its path, without the folders that are named for a format.
    pub relative: PathBuf,
    pub copies: Vec<ListedCopy>,
}

/// One of a design's files.
pub struct ListedCopy {
    pub path: String,
    pub format: Option<Format>,
    /// Whether the worksheet's stitches, and so its figures, are from this file.
    pub gives_stitches: bool,
    pub gives_colours: bool,
}

/// Unless the `options` give its size, the picture is as large as the card has room for.
pub fn card(design: &Design, listing: &Listing, options: &Options) -> Result<String> {
    let name = listing.relative.file_stem().unwrap_or_default().to_string_lossy();
    let folder = escape(&folder_of(&listing.relative));
    let worksheet = Worksheet::of(design);
    let [width, height] = design.size().map(|tenths| f64::from(tenths) / 10.0);
    let colours = colours(&worksheet);
    let (stitches, threads) = (worksheet.stitches(), colours.len());

    let copies = || listing.copies.iter();
    let formats = joined(copies().filter_map(|copy| copy.format.map(Format::name)));
    let folders = escape(&joined(copies().map(|copy| folder_of(copy.path.as_ref()))));
    let files = String::from_iter(copies().map(|copy| file_item(copy, listing, design)));
    let (class, figure, heading) = (worksheet.class(), worksheet.stitch_figure(), escape(&name));
    let start = format!(
        r#"<article class="card {class}" data-width="{width}" data-height="{height}" data-stitches="{stitches}" data-threads="{threads}" data-formats="{formats}" data-folders="{folders}""#
    );
    let after = format!(
        r#"
<p class="folder"><bdi>{folder}</bdi></p>
<p class="figures"><span>{:.0} × {:.0} mm</span> <span>{figure} st</span></p>
<p class="turned">{}</p>
<p class="swatches">{}</p>
<details><summary aria-label="Worksheet of {heading}">Worksheet</summary><div class="worksheet">
{}<h3>Files</h3>
<ul>
{files}</ul></div></details>
</article>
"#,
        width.ceil(),
        height.ceil(),
        options.hoop.and_then(|hoop| turn_note(design.size(), hoop)).unwrap_or_default(),
        swatches(&colours),
        worksheet.markup(&name),
    );
    // Base64 takes four bytes for three. The heading is repeated as the picture's description.
    let room =
        |before: &str| MAX_LEN.saturating_sub(before.len() + heading.len() + after.len()) / 4 * 3;
    let template = template_attributes(design, room(&start) / 2)?;
    let before = format!("{start}{template}>\n<h2>{heading}</h2>\n");
    let (sides, png) = thumbnail(design, options.picture_size, room(&before))?;
    Ok([before, page::picture(&name, sides, &png), after].concat())
}

/// What the script makes the template from. Its lines are packed into `room` bytes.
fn template_attributes(design: &Design, room: usize) -> Result<String> {
    let Some(Tiling { size: [width, height], columns, rows }) = Tiling::of(design) else {
        return Ok(String::new());
    };
    let lines = drawing::pack(&Vec::from_iter(template::layers(design)), [width, height], room)?;
    let lines = BASE64_STANDARD.encode(lines);
    Ok(format!(r#" data-tiling="{width} {height} {columns} {rows}" data-lines="{lines}""#))
}

/// Every design with a card fits the hoop somehow, so one that misses it upright must be turned.
fn turn_note([width, height]: [u32; 2], hoop: [u32; 2]) -> Option<String> {
    let [across, down] = hoop.map(|tenths| f64::from(tenths) / 10.0);
    (width > hoop[0] || height > hoop[1])
        .then(|| format!("Fits {across} × {down} mm only if turned"))
}

/// A line of the list of files. Copies differ a little, so among several it says which were used.
fn file_item(copy: &ListedCopy, listing: &Listing, design: &Design) -> String {
    let note = match (copy.gives_stitches, copy.gives_colours && design.has_own_colours()) {
        _ if listing.copies.len() == 1 => "",
        (true, true) => "<small>figures and colours from here</small>",
        (true, false) => "<small>figures from here</small>",
        (false, true) => "<small>colours from here</small>",
        (false, false) => "",
    };
    format!("<li><span>{}</span>{note}</li>\n", escape(&copy.path))
}

fn folder_of(path: &Path) -> String {
    without_format_folders(path.parent().unwrap_or(Path::new(""))).to_string_lossy().into()
}

/// Each of `words` once.
fn joined(words: impl Iterator<Item = String>) -> String {
    Vec::from_iter(BTreeSet::from_iter(words)).join(" ")
}

/// Each colour once, in sewing order.
fn colours<'a>(worksheet: &'a Worksheet<'_>) -> Vec<&'a str> {
    let mut seen = BTreeSet::new();
    worksheet.threads.iter().map(|row| &*row.colour).filter(|&it| seen.insert(it)).collect()
}

fn swatches(colours: &[&str]) -> String {
    let mut swatches =
        colours.iter().map(|colour| format!(r#"<i style="background:{colour}"></i>"#));
    let first = String::from_iter(swatches.by_ref().take(MAX_SWATCHES));
    match swatches.count() {
        0 => first,
        more => format!("{first}+{more}"),
    }
}
