//! A catalogue of designs: one page that needs no other file. It is an opening, any number of
//! entries, and the closing.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::png;
use super::preview::FABRIC;
use super::wording::{STAND_INS, describe, escape, size};
use crate::embroidery::design::{Design, stitch_count};
use crate::embroidery::error::Error;
use crate::embroidery::options::Options;
use crate::embroidery::thread::hex;

const DEFAULT_SIZE: u32 = 600;

/// The page of one entry.
pub fn page(title: &str, entry: &str) -> String {
    [&opening(title), entry, &closing(0)].concat()
}

/// The end of a page that lacks this many files.
pub fn closing(missing: usize) -> String {
    let note = match missing {
        0 => String::new(),
        1 => "<footer>1 file could not be shown.</footer>\n".into(),
        _ => format!("<footer>{missing} files could not be shown.</footer>\n"),
    };
    format!("</main>\n{note}</body>\n</html>\n")
}

pub fn opening(title: &str) -> String {
    let title = escape(if title.is_empty() { "Embroidery designs" } else { title });
    let (style, fabric) = (include_str!("catalogue.css"), hex(FABRIC));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
:root {{ --fabric: {fabric}; }}
{style}</style>
</head>
<body>
<h1>{title}</h1>
<main>
"#
    )
}

/// One design. Its heading is the name of its `file`, if given, as labels are often left over from
/// other designs.
pub fn entry(design: &Design, file: Option<&str>, options: &Options) -> Result<String, Error> {
    let canvas = png::draw(design, options.picture_size.unwrap_or(DEFAULT_SIZE))?;
    let [width, height] = canvas.sides;
    let picture = BASE64_STANDARD.encode(canvas.into_png(FABRIC)?);
    let (folder, heading) = match file {
        Some(file) => file.rsplit_once('/').unwrap_or(("", file)),
        None if design.title().is_empty() => ("", "Design"),
        None => ("", design.title()),
    };
    let name = if design.title() == heading { "" } else { design.title() };
    let [millimetres, inches] = size(design);
    let facts = [
        ("Name", escape(name)),
        ("Folder", escape(folder)),
        ("Size", format!("{millimetres}<br>{inches}")),
        ("Stitches", stitch_count(design.sewn()).to_string()),
    ];
    let facts = facts.iter().filter(|(_, text)| !text.is_empty());
    let facts: String =
        facts.map(|(term, text)| format!("<dt>{term}</dt><dd>{text}</dd>\n")).collect();

    let threads = design.layers().map(|(thread, records)| (thread, stitch_count(records)));
    let threads: Vec<String> = threads
        .filter(|&(_, stitches)| stitches > 0)
        .map(|(thread, stitches)| {
            let (colour, name) = (hex(thread.rgb), escape(&describe(&thread)));
            let swatch = format!(r#"<i style="background:{colour}" title="{colour}"></i>"#);
            format!("<li>{swatch}<span>{name}</span> <small>{stitches}</small></li>\n")
        })
        .collect();
    let note = if design.threads.is_empty() && !threads.is_empty() {
        format!("<p>{STAND_INS}</p>\n")
    } else {
        String::new()
    };
    // A long list goes in columns, to keep a worksheet on one sheet.
    let class = match threads.len() {
        ..=16 => "few",
        17..=48 => "many",
        _ => "crowd",
    };
    let (heading, threads) = (escape(heading), threads.concat());
    Ok(format!(
        r#"<article class="{class}">
<h2>{heading}</h2>
<img alt="{heading}" width="{width}" height="{height}" src="data:image/png;base64,{picture}">
<dl>
{facts}</dl>
<h3>Threads in sewing order <small>Stitches</small></h3>
<ol>
{threads}</ol>
{note}</article>
"#
    ))
}
