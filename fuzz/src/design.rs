//! The check on every reader of designs.

use bitmill::hus::{self, Command, Design, Format};

/// A design with more records or a longer reach is slow to write, and shows nothing new.
const MAX_RECORDS: usize = 2000;
const MAX_REACH: u32 = 200_000;

/// Whatever is read can be shown, and keeps its needle points in each format that holds it.
pub fn check(file: &[u8]) {
    let Ok((design, _)) = hus::read(file) else { return };
    let far =
        |record: &hus::Record| record.x.unsigned_abs().max(record.y.unsigned_abs()) > MAX_REACH;
    if design.records.len() > MAX_RECORDS || design.records.iter().any(far) {
        return;
    }
    for format in [Format::Text, Format::Json, Format::Svg] {
        hus::write(&design, format, std::io::sink()).expect("any design can be shown");
    }
    hus::write_png(&design, 8, std::io::sink()).expect("any design can be drawn");
    for format in [Format::Hus, Format::Vip, Format::Dst, Format::Csv] {
        let mut written = Vec::new();
        if hus::write(&design, format, &mut written).is_ok() {
            let (read, _) = hus::read(&written).expect("what was written can be read");
            assert_eq!(needle_points(&read), needle_points(&design), "{format:?}");
        }
    }
}

fn needle_points(design: &Design) -> Vec<(i32, i32)> {
    let sewn = design.records.iter().take_while(|record| record.command != Command::End);
    sewn.filter(|record| record.command == Command::Stitch).map(|at| (at.x, at.y)).collect()
}
