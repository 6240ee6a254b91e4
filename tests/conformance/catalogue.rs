//! `husdump`'s pages: their size, and their use in headless Chromium.

use crate::common::designs::{SAMPLE, convert, csv};
use crate::common::installation::ROOT;
use crate::common::{command, shell};
use crate::data;

/// A red frame of this size in 0.1 mm, with ten stitches to a side.
fn frame(width: i32, height: i32) -> String {
    let along = |step: i32| step.min(30 - step).clamp(0, 10);
    let stitch = |it| format!("STITCH,{},{}", along(it) * width / 10, along(it - 10) * height / 10);
    let rows = Vec::from_iter((0..=40).map(stitch));
    format!("$,0,#fa0a0a\n{}", csv(&Vec::from_iter(rows.iter().map(String::as_str))))
}

#[test]
fn real_designs_take_a_card_each_and_under_35_kb() {
    let folders = ["machines", "hus"].map(data::path);
    let run = command("husdump -qr --to html").args(folders).assert().success();
    let page = str::from_utf8(&run.get_output().stdout).unwrap();
    let cards = Vec::from_iter(page.split("<article").skip(1));
    assert!(page.len() <= 35_000 * cards.len(), "{} bytes for {}", page.len(), cards.len());
    let geometric = Vec::from_iter(cards.iter().filter(|it| it.contains("geometric_objects.jef")));
    assert!(geometric.len() == 1 && geometric[0].contains("geometric_objects.jef+"));
}

#[test]
fn a_person_can_find_open_and_print_designs() {
    let place = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| {
        let path = place.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    };
    write("in/<img src=x onerror=alert(1)><b>\"'&amp;.hus", SAMPLE);
    write(&format!("in/{0}/{0}.csv", "W".repeat(120)), frame(300, 300).as_bytes());
    write("in/Garten/PES/Klein/Rosé.pes", &convert(frame(1000, 500), "pes"));
    for format in ["DST", "PES", "XXX"] {
        let name = format!("in/Garten/{format}/Große/Rosé.{}", format.to_lowercase());
        write(&name, &convert(frame(1700, 1200), format));
    }
    for count in [16, 48, 100, 127] {
        let threads = "$,0,#336699,Light Sky Blue,Madeira,1075\n".repeat(count);
        let rows = ["STITCH,0,0", "STITCH,90,300", "COLOR_CHANGE,90,300"].repeat(count);
        let design = format!("@,name,<script>x</script>\n{threads}{}", csv(&rows[..3 * count - 1]));
        write(&format!("in/many {count}.csv"), design.as_bytes());
    }
    for (name, width, height) in
        [("single", 1700, 1200), ("tall", 1800, 2550), ("full", 1870, 2190)]
    {
        write(&format!("{name}.html"), &convert(frame(width, height), "html"));
    }
    let script = "husdump -r in -o catalogue.html; rm -r in; node \"$TESTS\"";
    let tests = format!("{ROOT}/tests/conformance/catalogue.test.js");
    shell(place.path(), script).env("TESTS", tests).assert().success();
}
