//! A design as one JSON object on one line.

use std::fmt::Write as _;
use std::io::{self, Write};

use crate::embroidery::design::{Command, Design, Extents, Record, stitch_count};
use crate::embroidery::thread::hex;
use crate::text;

pub fn write(design: &Design, file: Option<&str>, output: &mut impl Write) -> io::Result<()> {
    let file = file.map(|file| format!(r#""file":{},"#, string(file))).unwrap_or_default();
    let format = design.source.map_or("null".into(), |format| string(&format.name()));
    let (label, name) = (string(&design.label), string(&design.name));
    write!(output, r#"{{{file}"format":{format},"label":{label},"name":{name},"#)?;
    let [width, height] = design.size().map(|tenths| f64::from(tenths) / 10.0);
    write!(output, r#""width_mm":{width:.1},"height_mm":{height:.1},"#)?;
    let Extents { min_x, max_x, min_y, max_y } = Extents::of(&design.records);
    write!(
        output,
        r#""extents":{{"min_x":{min_x},"max_x":{max_x},"min_y":{min_y},"max_y":{max_y}}},"#
    )?;
    write!(output, r#""counts":{{"records":{}"#, design.records.len())?;
    for command in [Command::Stitch, Command::Jump, Command::Trim, Command::ColourChange] {
        write!(output, r#","{}":{}"#, command.name(), design.count(command))?;
    }

    write!(output, r#"}},"threads":["#)?;
    let lengths = design.thread_lengths_mm();
    for (index, (thread, records)) in design.layers().enumerate() {
        let [name, brand, catalogue] =
            [&thread.name, &thread.brand, &thread.catalogue].map(|text| string(text));
        let palette_index = thread.palette_index.map_or("null".into(), |index| index.to_string());
        write!(output, r#"{}{{"colour":"{}","name":{name},"#, comma(index), hex(thread.rgb))?;
        write!(
            output,
            r#""brand":{brand},"catalogue":{catalogue},"palette_index":{palette_index},"#
        )?;
        write!(
            output,
            r#""stitches":{},"length_mm":{:.1}}}"#,
            stitch_count(records),
            lengths[index]
        )?;
    }
    write!(output, r#"],"records":["#)?;
    for (index, Record { command, x, y }) in design.records.iter().enumerate() {
        write!(output, r#"{}{{"command":"{}","x":{x},"y":{y}}}"#, comma(index), command.name())?;
    }
    writeln!(output, "]}}")
}

fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

/// Escapes more than JSON requires, so that the result is also safe on a terminal.
fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            _ if text::acts_on_terminal(character) => {
                write!(quoted, "\\u{:04x}", u32::from(character)).expect("a string has room");
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
