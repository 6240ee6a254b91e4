use std::io;

use csv::{QuoteStyle, WriterBuilder};

use super::guard::needs_guard;
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::{Command, Design, Extents};
use crate::embroidery::error::Error;
use crate::embroidery::thread::hex;
use crate::text::printable;

fn command_name(command: Command) -> &'static str {
    match command {
        Command::Stitch => "STITCH",
        Command::Jump | Command::Unknown(_) | Command::Sequin | Command::SequinMode => "JUMP",
        Command::ColourChange => "COLOR_CHANGE",
        Command::Trim => "TRIM",
        Command::End => "END",
    }
}

fn text_cell(text: &str) -> String {
    match printable(text) {
        text if text.is_empty() => "None".into(),
        text if needs_guard(&text) => format!("'{text}"),
        text => text,
    }
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    context.note_placeholders(design.threads_used());
    Ok(write_rows(design, output)?)
}

fn write_rows(design: &Design, output: &mut Sink<'_>) -> io::Result<()> {
    let mut table =
        WriterBuilder::new().flexible(true).quote_style(QuoteStyle::Always).from_writer(output);
    let (records, extents) = (design.sewn(), Extents::of(design.sewn()));
    let count =
        |name| records.iter().filter(|record| command_name(record.command) == name).count() as i64;

    table.write_record(["#", "[VAR_NAME]", "[VAR_VALUE]"])?;
    let figures = [
        ("STITCH_COUNT:", records.len() as i64),
        // pyembroidery counts colour changes here, despite the field's name.
        ("THREAD_COUNT:", count("COLOR_CHANGE")),
        ("NEEDLE_COUNT:", 0),
        ("EXTENTS_LEFT:", extents.min_x),
        ("EXTENTS_TOP:", -extents.max_y),
        ("EXTENTS_RIGHT:", extents.max_x),
        ("EXTENTS_BOTTOM:", -extents.min_y),
        ("EXTENTS_WIDTH:", extents.width()),
        ("EXTENTS_HEIGHT:", extents.height()),
    ];
    for (name, value) in figures {
        table.write_record([">", name, &value.to_string()])?;
    }
    for name in ["STITCH", "JUMP", "COLOR_CHANGE", "TRIM", "END"] {
        table.write_record([">", &format!("COMMAND_{name}"), &count(name).to_string()])?;
    }
    if !design.title().is_empty() {
        table.write_record(["#", "[METADATA_NAME]", "[METADATA]"])?;
        table.write_record(["@", "name", &text_cell(design.title())])?;
    }

    let heading =
        "#,[THREAD_NUMBER],[HEX_COLOR],[DESCRIPTION],[BRAND],[CATALOG_NUMBER],[DETAILS],[WEIGHT]";
    table.write_record(heading.split(','))?;
    for (index, (thread, _)) in design.layers().enumerate() {
        let texts = [&*thread.name, &thread.brand, &thread.catalogue, "", ""].map(text_cell);
        table.write_record(
            ["$".into(), index.to_string(), hex(thread.rgb)].into_iter().chain(texts),
        )?;
    }

    table.write_record(["#", "[STITCH_INDEX]", "[STITCH_TYPE]", "[X]", "[Y]"])?;
    let [mut index_text, mut x, mut y] = [itoa::Buffer::new(); 3];
    for (index, record) in records.iter().enumerate() {
        let (x, y) = (x.format(record.x), y.format(-i64::from(record.y)));
        table.write_record(["*", index_text.format(index), command_name(record.command), x, y])?;
    }
    table.flush()
}
