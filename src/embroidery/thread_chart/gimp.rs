//! GIMP's palettes, in which Ink/Stitch keeps its thread charts.

use super::line::{bad_line, labelled};
use crate::embroidery::error::Error;
use crate::embroidery::thread::Thread;
use crate::text;

const SIGNATURE: &str = "gimp palette";

pub fn recognise(saved: &str) -> bool {
    lines(saved).next().is_some_and(|(_, line)| line.to_lowercase().starts_with(SIGNATURE))
}

pub fn read(saved: &str) -> Result<Vec<Thread>, Error> {
    let (mut threads, mut brand) = (Vec::new(), "");
    for (number, line) in lines(saved).filter(|(_, it)| !it.eq_ignore_ascii_case(SIGNATURE)) {
        match line.split_once(':').map(|(key, value)| (key.trim().to_lowercase(), value.trim())) {
            Some((key, name)) if key == "name" => {
                brand = name.strip_prefix("Ink/Stitch:").unwrap_or_default().trim();
            }
            Some((key, _)) if key == "columns" => {}
            _ => {
                let expected = "red, green and blue from 0 to 255, and then a name";
                let thread = thread(line).ok_or_else(|| bad_line(number, expected, line))?;
                threads.push(Thread { brand: brand.into(), ..thread });
            }
        }
    }
    Ok(threads)
}

/// The lines that are neither blank nor comments, with their numbers.
fn lines(saved: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text::lines(saved.as_bytes()).map(|it| str::from_utf8(it).unwrap_or_default());
    let trimmed = lines.map(|line| line.trim_start_matches('\u{feff}').trim());
    (1..).zip(trimmed).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

fn thread(line: &str) -> Option<Thread> {
    let mut words = line.split_whitespace();
    let mut channel = || words.next()?.parse().ok();
    let rgb = [channel()?, channel()?, channel()?];
    let label = Vec::from_iter(words).join(" ");
    Some(labelled(rgb, if label == "Untitled" { "" } else { &label }))
}
