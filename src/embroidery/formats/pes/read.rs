//! The stitches always come from the PEC section. Only a name and threads are taken from the rest.

use crate::embroidery::context::Context;
use crate::embroidery::design::Design;
use crate::embroidery::error::Error;
use crate::embroidery::formats::fields::Fields;
use crate::embroidery::formats::pec::section;
use crate::embroidery::thread::Thread;
use crate::text;

/// Where the five strings start, from version 40.
const STRINGS: usize = 16;
/// What opens a string in UTF-16, from version 110.
const WIDE: [u8; 3] = [0xff, 0xfe, 0xff];

pub fn recognise(file: &[u8]) -> bool {
    file.starts_with(b"#PES")
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let mut fields = Fields::new(file, context.format, 4);
    let version: u16 = text::legacy(fields.take(4)?).parse().unwrap_or(0);
    let start = u32::from_le_bytes(fields.array()?) as usize;
    // Trouble in this part costs no stitch, and the section has colours of its own.
    fields.at = STRINGS;
    let name = if version >= 40 { string(&mut fields).unwrap_or_default() } else { String::new() };
    let threads = threads(&mut fields, version).unwrap_or_default();
    Ok(Design { name: name.trim().into(), ..section::read(file, start, &threads, context)? })
}

/// The list of threads, from just after the name. It is empty if it cannot be found.
fn threads(fields: &mut Fields<'_>, version: u16) -> Result<Vec<Thread>, Error> {
    // The lengths of the settings before and after the path of a background picture.
    let (before, after) = match version {
        50 | 55 | 56 => (24, 24),
        60 | 70 => (36, 24),
        80 => (38, 26),
        90 => (30, 34),
        100 => (38, 34),
        110 | 111 => (46, 34),
        _ => return Ok(Vec::new()),
    };
    for _ in ["category", "author", "keywords", "comments"] {
        string(fields)?;
    }
    if version >= 90 {
        fields.take(14)?;
        string(fields)?;
    }
    fields.take(before)?;
    string(fields)?;
    fields.take(after)?;
    // These count fill patterns, whose length is not known.
    if fields.array()? != [0; 6] {
        return Ok(Vec::new());
    }
    (0..u16::from_le_bytes(fields.array()?)).map(|_| thread(fields)).collect()
}

fn thread(fields: &mut Fields<'_>) -> Result<Thread, Error> {
    let catalogue = string(fields)?;
    let [red, green, blue, ..] = fields.array::<8>()?;
    let [name, brand, _chart] = [string(fields)?, string(fields)?, string(fields)?];
    Ok(Thread { name, brand, catalogue, ..Thread::new([red, green, blue]) })
}

fn string(fields: &mut Fields<'_>) -> Result<String, Error> {
    if !fields.rest().starts_with(&WIDE) {
        let len = fields.byte()?;
        return fields.take(len.into()).map(text::legacy);
    }
    let [.., count] = fields.array::<4>()?;
    let units = fields.take(2 * usize::from(count))?.as_chunks().0;
    Ok(String::from_utf16_lossy(&Vec::from_iter(units.iter().copied().map(u16::from_le_bytes))))
}
