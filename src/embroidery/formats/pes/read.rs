//! The stitches always come from the PEC section. Only a name and threads are taken from the rest.

use crate::embroidery::context::Context;
use crate::embroidery::design::Design;
use crate::embroidery::error::Error;
use crate::embroidery::formats::fields::{Fields, Length};
use crate::embroidery::formats::pec::section;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;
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
    // Errors in this part are not fatal, since the PEC section has the stitches and its own
    // colours.
    let head = |length| {
        let mut fields = Fields::new(file, context.format, STRINGS);
        let name = if version >= 40 { string(&mut fields, length).ok() } else { None };
        (name.unwrap_or_default(), threads(&mut fields, version, length))
    };
    let (name, threads) = match head(Length::Bytes) {
        whole @ (_, Ok(Some(_))) => whole,
        by_bytes => {
            Some(head(Length::Letters)).filter(|it| matches!(it.1, Ok(Some(_)))).unwrap_or(by_bytes)
        }
    };
    let listed = threads.as_ref().ok().and_then(Option::as_deref).unwrap_or_default();
    let design = section::read(file, start, listed, context)?;
    if threads.is_err() {
        context.warn(Warning::ThreadList(context.format));
    }
    Ok(Design { name: name.trim().into(), requirement: version.into(), ..design })
}

/// The list of threads, from just after the name, unless its place is not known.
fn threads(
    fields: &mut Fields<'_>,
    version: u16,
    length: Length,
) -> Result<Option<Vec<Thread>>, Error> {
    // The lengths of the settings before and after the path of a background picture.
    let (before, after) = match version {
        50 | 55 | 56 => (24, 24),
        60 | 70 => (36, 24),
        80 => (38, 26),
        90 => (30, 34),
        100 => (38, 34),
        110 | 111 => (46, 34),
        _ => return Ok(None),
    };
    for _ in ["category", "author", "keywords", "comments"] {
        string(fields, length)?;
    }
    if version >= 90 {
        fields.take(14)?;
        string(fields, length)?;
    }
    fields.take(before)?;
    string(fields, length)?;
    fields.take(after)?;
    // These count fill patterns, whose length is not known.
    if fields.array()? != [0; 6] {
        return Ok(None);
    }
    let count = u16::from_le_bytes(fields.array()?);
    let threads = (0..count).map(|_| thread(fields, length)).collect::<Result<_, _>>()?;
    // The number of objects follows, and then the first of them, if the file has any.
    match fields.array()? {
        [_, _, 0xff, 0xff] | [0, 0, 0, 0] => Ok(Some(threads)),
        found => Err(fields.damaged("the end of the threads", &found)),
    }
}

fn thread(fields: &mut Fields<'_>, length: Length) -> Result<Thread, Error> {
    let catalogue = string(fields, length)?;
    let [red, green, blue, ..] = fields.array::<8>()?;
    let [name, brand, _chart] =
        [string(fields, length)?, string(fields, length)?, string(fields, length)?];
    Ok(Thread { name, brand, catalogue, ..Thread::new([red, green, blue]) })
}

fn string(fields: &mut Fields<'_>, length: Length) -> Result<String, Error> {
    if !fields.rest().starts_with(&WIDE) {
        let len = fields.byte()?;
        return fields.text(len.into(), length).map(text::legacy);
    }
    let [.., count] = fields.array::<4>()?;
    let units = fields.take(2 * usize::from(count))?.as_chunks().0;
    Ok(String::from_utf16_lossy(&Vec::from_iter(units.iter().copied().map(u16::from_le_bytes))))
}
