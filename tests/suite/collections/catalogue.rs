//! What goes into the catalogue. Its use in a browser is among the conformance tests.

use predicates::str::contains;

use super::{Place, zip};
use crate::common::designs::{convert, csv};

fn cards(place: &Place, flags: &str) -> Vec<String> {
    let run = place.shell(&format!("husdump -r in --to html {flags}")).success().stderr("");
    let page = str::from_utf8(&run.get_output().stdout).unwrap();
    page.split("<article").skip(1).map(|it| it.split("</article>").next().unwrap().into()).collect()
}

fn line(x: u32, y: u32) -> String {
    format!("$,0,#8a5a2b\n{}", csv(&["STITCH,0,0", &format!("STITCH,{x},{y}")]))
}

#[test]
fn a_card_has_its_designs_facts_as_text() {
    let place = Place::with_samples(&["in/<i>/a\"&.hus"]);
    let marked = "@,name,<script>\n$,0,#102030,</li>\n*,0,STITCH,0,0\n*,1,STITCH,254,127\n";
    place.write("in/b.csv", marked);
    let cards = cards(&place, "--size 50").concat();
    let mut rest = &cards[..];
    for fact in [
        "data-folders=\"&lt;i&gt;\"",
        "<h2>a&quot;&amp;</h2>",
        "height=\"50\" src=\"data:image/png;base64,iVBOR",
        "2,729",
        "5 min",
        "Dark Green",
        "Dark Yellow",
        "<li><span>&lt;i&gt;/a&quot;&amp;.hus</span></li>",
        "<h2>b</h2>",
        "&lt;script&gt;",
        "25.4 × 12.7 mm <small>1.00 × 0.50 in",
        "&lt;/li&gt;",
        "0.03 m",
    ] {
        rest = rest.split_once(fact).expect(fact).1;
    }
    place.shell("husdump -r in --to html --output-dir each").success();
    let alone = String::from_utf8(place.read("each/b.html")).unwrap();
    assert!(alone.contains("<h1>b.csv</h1>") && alone.contains("at true size"));
    assert!([cards, alone].iter().all(|it| !it.contains("<script") && !it.contains("://")));
}

#[test]
fn copies_in_folders_and_archives_make_one_card_in_true_colours() {
    let place = Place::new();
    let [dst, pes, xxx] = ["dst", "pes", "xxx"].map(|format| convert(line(90, 40), format));
    place.write("in/shop/bear.dst", dst);
    place.write("in/shop.zip", zip(&[("PES/Bear.pes", &pes), ("XXX/BEAR.XXX", &xxx)]));
    let [card] = &cards(&place, "")[..] else { panic!("one card") };
    for fact in ["#8a5a2b", "\"DST PES XXX\"", ">shop/bear.dst", ">shop.zip/XXX/BEAR.XXX"] {
        assert!(card.contains(fact), "{fact}");
    }
    assert!(cards(&place, "--colour 1=123456")[0].contains("#123456"));
}

#[test]
fn a_colour_is_named_after_a_copy_only_if_that_looks_alike() {
    let place = Place::new();
    let copies = |name: &str, thread: &str, formats: [&str; 2]| {
        let design = format!("$,0,{thread}\n{}", csv(&["STITCH,0,0", "STITCH,90,40"]));
        for format in formats {
            place.write(&format!("in/{name}.{format}"), convert(&*design, format));
        }
    };
    copies("a", "#b52028,Poppy,Acme,17", ["xxx", "vp3"]);
    copies("b", "#2888c0", ["xxx", "pes"]);
    copies("c", "#754c46", ["xxx", "pes"]);
    copies("d", "#b52028", ["dst", "exp"]);
    let names = ["Poppy (Acme 17)", "near Sky Blue", "near Red Brown", "(no colour given)"];
    let cards = cards(&place, "");
    assert_eq!(cards.len(), names.len());
    for (card, name) in cards.iter().zip(names) {
        assert!(card.contains(&format!("<span>{name}</span>")), "{name}: {card}");
    }
}

#[test]
fn a_hoop_chooses_designs_either_way_round_and_in_silence() {
    let place = Place::new();
    for (name, x, y) in [("a", 1300, 1800), ("b", 1800, 1300), ("c", 1801, 1300)] {
        place.write(&format!("in/{name}.csv"), line(x, y));
    }
    let chosen = cards(&place, "--hoop 5x7in");
    assert!(chosen.len() == 2 && chosen[1].contains("180.0 × 130.0 mm"));
    let is_turned = |card: &String| card.contains("Fits 130 × 180 mm only if turned");
    assert!(!is_turned(&chosen[0]) && is_turned(&chosen[1]));
    assert_eq!(cards(&place, "--hoop 5x7in --shrink").len(), 3);
    let none = "husdump -r in --hoop 4x4in -o none.html || echo $?; test ! -e none.html";
    place.shell(none).success().stdout("1\n").stderr("husdump: no design fits the hoop\n");
    place.shell("husdump in/c.csv --hoop 5x7in --to html").code(1).stderr(contains("too wide"));
}

#[test]
fn the_busiest_design_keeps_to_its_size() {
    let (place, mut rng) = (Place::new(), fastrand::Rng::with_seed(1));
    let mut design = String::new();
    for _ in 0..40 {
        design += &format!("$,0,#{:06x}\n", rng.u32(..1 << 24));
        for _ in 0..30 {
            design += &format!("*,0,STITCH,{},{}\n", rng.u32(..900), rng.u32(..900));
        }
        design += "*,0,COLOR_BREAK,0,0\n";
    }
    place.write("in/noise.csv", design);
    assert!(cards(&place, "")[0].len() < 35_000 && cards(&place, "--size 360")[0].len() > 70_000);
}
