//! A design as text for people.

use std::io::{self, Write};

use super::design::{Extents, hex, stitch_count};
use super::{Command, Design, Record, Thread, palette, steps};
use crate::text::printable;

/// Writes the summary, the threads and, if asked, the records.
pub(super) fn write(
    design: &Design,
    with_records: bool,
    output: &mut impl Write,
) -> io::Result<()> {
    let format = design.source.map(|format| format.name()).unwrap_or_default();
    let name = if design.name == design.label { "" } else { &design.name };
    for (heading, text) in [("Format:", &*format), ("Label:", &design.label), ("Name:", name)] {
        if !text.is_empty() {
            writeln!(output, "{heading:16}{}", printable(text))?;
        }
    }
    let stitched = design.stitched_extents();
    let [width, height] = [stitched.width(), stitched.height()].map(|tenths| tenths as f64 / 10.0);
    let inches = format!("{:.2} x {:.2} in", width / 25.4, height / 25.4);
    writeln!(output, "{:16}{width:.1} x {height:.1} mm ({inches})", "Size:")?;
    let Extents { min_x, max_x, min_y, max_y } = Extents::of(&design.records);
    writeln!(output, "{:16}x {min_x} to {max_x}, y {min_y} to {max_y} (0.1 mm, y up)", "Extents:")?;
    let counts = [
        ("Records:", design.records.len()),
        ("Stitches:", design.count(Command::Stitch)),
        ("Jumps:", design.count(Command::Jump)),
        ("Trims:", design.count(Command::Trim)),
        ("Colour changes:", design.count(Command::ColourChange)),
    ];
    for (heading, count) in counts {
        writeln!(output, "{heading:16}{count}")?;
    }

    writeln!(output, "\nThread  Colour   Stitches  Name")?;
    for (number, (thread, records)) in (1..).zip(design.layers()) {
        let (colour, stitches) = (hex(thread.rgb), stitch_count(records));
        writeln!(output, "{number:6}  {colour}  {stitches:8}  {}", describe(&thread))?;
    }
    if design.threads.is_empty() && !design.records.is_empty() {
        writeln!(output, "The file has no colours; these stand in for them.")?;
    }
    if with_records { write_records(&design.records, output) } else { Ok(()) }
}

fn describe(thread: &Thread) -> String {
    let name = match &*thread.name {
        "" => format!("near {}", palette::thread(palette::nearest(thread.rgb)).name),
        name => name.to_owned(),
    };
    printable(&match format!("{} {}", thread.brand, thread.catalogue).trim() {
        "" => name,
        origin => format!("{name} ({origin})"),
    })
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
