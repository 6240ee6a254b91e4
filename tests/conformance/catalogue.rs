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

/// A short line in each of these colours.
fn stripes(colours: &[&str]) -> String {
    let threads = String::from_iter(colours.iter().map(|colour| format!("$,0,{colour}\n")));
    let rows = ["STITCH,0,0", "STITCH,90,100", "COLOR_CHANGE,90,100"].repeat(colours.len());
    threads + &csv(&rows[..rows.len() - 1])
}

/// A red ring of 100 mm around a hole of 60, with far more stitches than a card has room for.
fn dense_ring() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let stitch = |index: u32| {
        let radius = if index.is_multiple_of(2) { 500.0 } else { 300.0 };
        let (sine, cosine) = (f64::from(index) / 1000.0 + rng.f64() / 8.0).sin_cos();
        format!("*,0,STITCH,{:.0},{:.0}\n", radius * cosine, radius * sine)
    };
    format!("$,0,#fa0a0a\n{}", String::from_iter((0..40_000).map(stitch)))
}

/// The files of the larger catalogue. Those in `Fonts` are to be zipped.
fn shop() -> Vec<(String, Vec<u8>)> {
    let small = convert(frame(300, 300), "pes");
    let letters = ('A'..='Z').map(|letter| format!("Fonts/Bordados/Alfabeto Violão/{letter}.pes"));
    let names = ["Mothers Day", "mother’s love", "primrose", "a rose bud", "rose", "zipper"];
    let paths = letters.chain(names.map(|name| format!("{name}.pes"))).chain([
        "Seasonal collection of the year/Winter and its holidays/Ornaments/bell.pes".into(),
    ]);
    let [red, green, blue, pink] = ["#ff0000", "#00c600", "#0000e7", "#ff8ca5"];
    let others = [
        ("rose.dst", convert(frame(200, 200), "dst")),
        ("sky.xxx", convert(stripes(&["#aad5ff"]), "xxx")),
        ("sky.dst", convert(stripes(&["#aad5ff"]), "dst")),
        ("four colours.csv", stripes(&[red, green, blue, pink, red, green]).into()),
        ("five colours.csv", stripes(&[red, green, blue, pink, "#000000"]).into()),
        (&format!("wide {}.csv", "W".repeat(100)), frame(2500, 1200).into()),
        ("huge.csv", frame(20_000, 20_000).into()),
        ("ring.csv", dense_ring().into()),
        ("<b>broken.pes", small[..30].into()),
        ("lost.art", b"art".into()),
    ];
    let others = others.map(|(name, file)| (name.to_owned(), file));
    paths.map(|path| (path, small.clone())).chain(others).collect()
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
    shop().iter().for_each(|(name, file)| write(&format!("shop/{name}"), file));
    for (name, width, height) in
        [("single", 1700, 1200), ("tall", 1800, 2550), ("full", 1870, 2190)]
    {
        write(&format!("{name}.html"), &convert(frame(width, height), "html"));
    }
    let script = "husdump -r in -o catalogue.html
        (cd shop; python3 -m zipfile -c Fonts.zip Fonts; rm -r Fonts)
        husdump -r shop -o shop.html || test $? = 1
        rm -r in shop; node \"$TESTS\"";
    let tests = format!("{ROOT}/tests/conformance/catalogue.test.js");
    shell(place.path(), script).env("TESTS", tests).assert().success();
}
