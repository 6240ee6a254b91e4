//! A design as text for people.

use std::io::{self, Write};

use super::wording::{PLACEHOLDERS, describe, size};
use crate::embroidery::design::{Command, Design, Extents, Record, stitch_count};
use crate::embroidery::edit::steps;
use crate::embroidery::thread::hex;
use crate::text::printable;

/// Writes the summary, the threads and, if asked, the records.
pub fn write(design: &Design, with_records: bool, output: &mut impl Write) -> io::Result<()> {
    let format = design.source.map(|format| format.name()).unwrap_or_default();
    let name = if design.name == design.label { "" } else { &design.name };
    for (heading, text) in [("Format:", &*format), ("Label:", &design.label), ("Name:", name)] {
        if !text.is_empty() {
            writeln!(output, "{heading:16}{}", printable(text))?;
        }
    }
    let [millimetres, inches] = size(design);
    writeln!(output, "{:16}{millimetres} ({inches})", "Size:")?;
    let Extents { min_x, max_x, min_y, max_y } = Extents::of(&design.records);
    writeln!(output, "{:16}x {min_x} to {max_x}, y {min_y} to {max_y} (0.1 mm, y up)", "Extents:")?;
    let counts = [
        ("Records:", design.records.len()),
        ("Stitches:", design.count(Command::Stitch)),
        ("Jumps:", design.count(Command::Jump)),
        ("Trims:", design.count(Command::Trim)),
        ("Colour changes:", design.count(Command::ColourChange)),
    ];
    let sequins = Some(("Sequins:", design.count(Command::Sequin))).filter(|&(_, count)| count > 0);
    for (heading, count) in counts.into_iter().chain(sequins) {
        writeln!(output, "{heading:16}{count}")?;
    }

    writeln!(output, "\nThread  Colour   Stitches  Name")?;
    for (number, (thread, records)) in (1..).zip(design.layers()) {
        let (colour, stitches) = (hex(thread.rgb), stitch_count(records));
        writeln!(output, "{number:6}  {colour}  {stitches:8}  {}", describe(&thread))?;
    }
    if !design.has_own_colours() && !design.records.is_empty() {
        writeln!(output, "{PLACEHOLDERS}")?;
    }
    if with_records { write_records(&design.records, output) } else { Ok(()) }
}

fn write_records(records: &[Record], output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "\nRecord  Command          dx    dy       x       y")?;
    for (index, (Record { x, y, .. }, (command, [dx, dy]))) in
        records.iter().zip(steps::moves(records)).enumerate()
    {
        match command {
            Command::Unknown(attribute) => write!(output, "{index:6}  unknown_{attribute:#04x} ")?,
            _ => write!(output, "{index:6}  {:13}", command.name())?,
        }
        writeln!(output, " {dx:5} {dy:5} {x:7} {y:7}")?;
    }
    Ok(())
}
