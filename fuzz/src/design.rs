//! The check on every reader of designs.

use bitmill::embroidery::{self, Command, Design, Format, Options, Trims};

/// A design with more records or a longer reach is slow to write, and shows nothing new.
const MAX_RECORDS: usize = 2000;
const MAX_REACH: u32 = 200_000;

/// Whatever is read can be shown, and keeps its needle points in each format that holds it.
pub fn check(file: &[u8]) {
    check_with(file, &Options::default());
}

/// As [`check`], with options for reading.
pub fn check_with(file: &[u8], options: &Options) {
    let Ok((mut design, _)) = embroidery::read_with(file, options) else { return };
    design.set_trims([Trims::Keep, Trims::Remove, Trims::Add(20)][file.len() % 3]);
    if file.len().is_multiple_of(5) {
        design.scale(87.5);
        design.drop_short_stitches(3.0);
    }
    let far = |record: &embroidery::Record| {
        record.x.unsigned_abs().max(record.y.unsigned_abs()) > MAX_REACH
    };
    if design.records.len() > MAX_RECORDS || design.records.iter().any(far) {
        return;
    }
    for format in [Format::Text, Format::Json, Format::Svg] {
        embroidery::write(&design, format, std::io::sink()).expect("any design can be shown");
    }
    embroidery::write_png(&design, 8, std::io::sink()).expect("any design can be drawn");
    for format in Format::all().filter(|format| format.is_readable() && format.is_writable()) {
        let mut written = Vec::new();
        if embroidery::write(&design, format, &mut written).is_ok() {
            let (read, _) = embroidery::read(&written).expect("what was written can be read");
            assert_eq!(read.source, Some(format));
            let points = [&read, &design].map(|design| needle_points(design, format));
            assert_eq!(points[0], points[1], "{format:?}");
        }
    }
}

/// They count from the first where `format` does not keep the origin.
fn needle_points(design: &Design, format: Format) -> Vec<(i32, i32)> {
    let sewn = design.records.iter().take_while(|record| record.command != Command::End);
    let mut stitches = sewn.filter(|record| record.command == Command::Stitch).peekable();
    let (x, y) = match stitches.peek() {
        Some(first) if matches!(format, Format::Pes | Format::Pec | Format::Jef) => {
            (first.x, first.y)
        }
        _ => (0, 0),
    };
    stitches.map(|at| (at.x - x, at.y - y)).collect()
}
