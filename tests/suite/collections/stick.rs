//! `--best` and `--machine`.

use predicates::prelude::*;
use predicates::str::contains;

use super::{Place, zip};
use crate::common::designs::{SAMPLE, colours, convert, csv, parsed};

const BROWN: &str = "#8a5a2b";

/// Two rows of stitches that are `width` apart, with a trim between them, in one colour.
fn design(width: i32, colour: &str) -> String {
    let row = |x: i32, count| (0..count).map(move |step| format!("STITCH,{x},{}", 20 * step));
    let travel = ["TRIM,0,0".to_owned(), format!("JUMP,{width},0")];
    let rows = Vec::from_iter(row(0, 30).chain(travel).chain(row(width, 10)));
    format!("$,0,{colour}\n{}", csv(&Vec::from_iter(rows.iter().map(String::as_str))))
}

/// A design as shops sell it: the PES has trims, the XXX true colours, and the EXP neither.
fn copies(width: i32) -> [Vec<u8>; 3] {
    let source = design(width, BROWN);
    let mut pes = convert(source.clone(), "pes");
    pes.extend(b"shop");
    [pes, convert(source.clone(), "xxx --trims none"), convert(source, "exp --trims none")]
}

fn purchase() -> Vec<u8> {
    let ([a, b, c], [d, e, f]) = (copies(300), copies(1200));
    zip(&[
        ("Pack/PES/small/Rosé.pes", &a),
        ("Pack/XXX files/small/ROSÉ.XXX", &b),
        ("Pack/exp/small/Rose\u{301}.exp", &c),
        ("Pack/PES/large/Rosé.pes", &d),
        ("Pack/XXX files/large/Rosé.xxx", &e),
        ("Pack/exp/large/Rosé.exp", &f),
        ("Pack/threads.csv", b"name,number\nRed,800\n"),
    ])
}

fn trims(file: Vec<u8>) -> u64 {
    parsed(file)["counts"]["trim"].as_u64().unwrap()
}

/// Runs `line` twice more, and checks that no file below `folder` is written, even anew.
pub fn assert_settled(place: &Place, line: &str, folder: &str) {
    let list = format!("ls -Ri {folder}");
    place
        .shell(&format!("before=$({list}); {line}; {line}; test \"$before\" = \"$({list})\""))
        .success();
}

#[test]
fn a_purchase_gives_the_shops_own_file_or_the_best_of_its_copies() {
    let place = Place::new();
    place.write("Downloads/bought.zip", purchase());
    place.write("Downloads/bought (1).zip", purchase());
    let run = place.shell("husdump Downloads --machine brother --output-dir a");
    run.success().stderr("husdump: a: 2 copied, 0 converted\n");
    assert_eq!(place.files("a"), ["Pack/large/Rose.pes", "Pack/small/Rose.pes"]);
    assert_eq!(place.read("a/Pack/small/Rose.pes"), copies(300)[0]);

    place.shell("husdump --best --to vip --output-dir b < Downloads/bought.zip").success();
    let converted = place.read("b/Pack/small/Rosé.vip");
    assert_eq!((colours(converted.clone()), trims(converted)), (vec![BROWN.into()], 1));

    for (flags, is_copied) in
        [("--trims 99", true), ("--trims none", false), ("--pes-version 6", false)]
    {
        place
            .shell(&format!("rm -r a; husdump Downloads --machine brother {flags} --output-dir a"))
            .success();
        assert_eq!(place.read("a/Pack/small/Rose.pes").ends_with(b"shop"), is_copied, "{flags}");
    }
    assert_eq!(colours(place.read("a/Pack/small/Rose.pes")), [BROWN]);
}

#[test]
fn colours_come_from_beside_any_copy_and_trims_are_added_where_no_copy_has_them() {
    let place = Place::new();
    let [pes, _, exp] = copies(300);
    place.write("in/a.pes", pes);
    place.write("in/a.edr", b"\x01\x02\x03\0");
    place.write("in/b.exp", exp);
    let run = place.shell("husdump in --machine singer --output-dir out");
    run.success().stderr(contains("in in/b.exp, colours are made up"));
    assert_eq!(colours(place.read("out/a.xxx")), ["#010203"]);
    assert_eq!(trims(place.read("out/b.xxx")), 1);
}

#[test]
fn designs_that_only_share_a_name_and_a_size_are_all_kept() {
    let place = Place::new();
    for (folder, colour, turn) in
        [("a", BROWN, ""), ("b", "#0000ff", ""), ("c", BROWN, "--rotate 180")]
    {
        for format in ["vip", "dst"] {
            let file = convert(design(300, colour), &format!("{format} {turn}"));
            place.write(&format!("in/{format}/{folder}/wing.{format}"), file);
        }
    }
    place.shell("husdump in --machine pfaff --output-dir out").success();
    assert_eq!(place.files("out"), ["a/wing.vp3", "b/wing.vp3", "c/wing.vp3"]);
}

#[test]
fn a_design_is_turned_for_the_hoop_or_left_out() {
    let place = Place::new();
    place.write("bought.zip", purchase());
    let line = "husdump bought.zip --machine brother --hoop";
    place
        .shell(&format!("{line} 60x130 --output-dir a"))
        .success()
        .stderr(contains("1 of them turned"));
    assert_eq!(parsed(place.read("a/Pack/large/Rose.pes"))["height_mm"], 120.0);
    assert_eq!(place.read("a/Pack/small/Rose.pes"), copies(300)[0]);

    let listed = contains("left out, at 120.0 x 58.0 mm: bought.zip/Pack/PES/large/Rosé.pes");
    place.shell(&format!("{line} 4x4in --output-dir b")).success().stderr(listed);
    assert_eq!(place.files("b"), ["Pack/small/Rose.pes"]);
    place
        .shell(&format!("{line} 5x5 --output-dir c"))
        .code(1)
        .stderr(contains("no design fits").and(contains("5x5in")));
    for flags in ["", "--machine janome"] {
        place
            .shell(&format!("husdump sample {flags} --hoop 5x7 -t"))
            .code(1)
            .stderr(contains("5x7in"));
    }
}

#[test]
fn a_bernina_gets_its_colours_beside_each_design() {
    let place = Place::new();
    place.write("bought.zip", purchase());
    place.write("out/Pack/large/rose.INF", "another design's");
    let line = "husdump bought.zip --machine bernina --output-dir out";
    place.shell(line).success();
    let expected = [
        "large/Rose-2.exp",
        "large/Rose-2.inf",
        "large/rose.INF",
        "small/Rose.exp",
        "small/Rose.inf",
    ];
    assert_eq!(place.files("out/Pack"), expected);
    place.shell("husdump --to info out/Pack/small/Rose.exp").success().stdout(contains(BROWN));
    assert_settled(&place, line, "out");
}

#[test]
fn every_name_suits_fat_and_nothing_on_the_stick_is_replaced() {
    let place = Place::new();
    let names = [
        "Who?.csv",
        "WHO.csv",
        "Misc./con.csv",
        "misc/a:b.csv",
        "バラ.csv",
        "Роза.csv",
        "Ёлка/Größe.csv",
    ];
    let files = Vec::from_iter((1..=7).map(|number| design(100 * number, BROWN)));
    let members = Vec::from_iter(names.into_iter().zip(files.iter().map(String::as_bytes)));
    place.write("bought.zip", zip(&members));
    place.write("usb/who.JEF", SAMPLE);
    let line = "husdump bought.zip --machine janome --output-dir usb";
    place.shell(line).success();
    let folder = format!("{:04}/Grosse.jef", crc32fast::hash("Ёлка".as_bytes()) % 10_000);
    let mut expected = [
        "1.jef",
        "2.jef",
        &folder,
        "Misc/a_b.jef",
        "Misc/con_.jef",
        "WHO-2.jef",
        "Who-3.jef",
        "who.JEF",
    ];
    expected.sort_unstable();
    assert_eq!(place.files("usb"), expected);
    assert_eq!(place.read("usb/who.JEF"), SAMPLE);
    assert_settled(&place, line, "usb");
    place
        .shell(&format!("SOURCE_DATE_EPOCH=9 {line}"))
        .success()
        .stderr(contains("7 there already"));
}

#[test]
fn running_again_in_place_changes_nothing() {
    for flags in ["-r --best --to pes", "--machine brother", "--machine bernina --hoop 60x130"] {
        let place = Place::new();
        let [pes, xxx, exp] = copies(1200);
        place.write("in/PES/Rosé.PES", pes);
        place.write("in/XXX/Rosé.xxx", xxx);
        place.write("in/EXP/Rosé.exp", exp);
        for (index, name) in
            ["a.pes", "a.hus", "HUS/a.hus", "PES/a.pes", "PES files/a.pes"].iter().enumerate()
        {
            place.write(
                &format!("in/{name}"),
                convert(design(100 + 50 * index as i32, BROWN), &name[name.len() - 3..]),
            );
        }
        let line = format!("husdump in {flags} --output-dir in");
        place.shell(&line).success().stderr(contains(".bak").not());
        assert_settled(&place, &line, "in");
    }
}

#[test]
fn archives_in_folders_and_in_archives_are_opened() {
    let place = Place::new();
    let inner = zip(&[("HUS/a.hus", SAMPLE), ("deep.zip", &zip(&[("b.hus", SAMPLE)]))]);
    place.write("in/shop/Bundle.ZIP", zip(&[("Mills.zip", &inner)]));
    place.write("in/cut.zip", &purchase()[..99]);
    let said = contains("cut.zip: the ZIP file is damaged").and(contains("deep.zip: warning"));
    place.shell("husdump in --machine viking --output-dir out").code(1).stderr(said);
    assert_eq!(place.files("out"), ["shop/Bundle/Mills/a.vp3"]);
}

#[test]
fn a_design_is_shrunk_for_the_way_round_that_costs_it_less() {
    let place = Place::new();
    let sizes = [("a", "1350,1000"), ("b", "1850,1250"), ("c", "1200,1900"), ("d", "2100,900")];
    for (name, corner) in sizes {
        let design = csv(&["STITCH,0,0", &format!("STITCH,{corner}")]);
        place.write(&format!("in/{name}.pes"), convert(design, "pes"));
    }
    let said = contains("3 converted, 2 of them turned, 2 of them shrunk, 1 left out");
    let script = "husdump in --machine brother --hoop 5x7in --shrink --output-dir usb";
    place.shell(script).success().stderr(said);
    let sizes = place.files("usb").into_iter().map(|name| {
        bitmill::embroidery::read(&place.read(&format!("usb/{name}"))).unwrap().0.size()
    });
    assert_eq!(Vec::from_iter(sizes), [[1000, 1350], [1216, 1800], [1136, 1800]]);
}

#[test]
fn an_edited_design_is_no_copy_of_the_one_that_is_there() {
    let place = Place::new();
    place.write("in/a.vp3", convert(SAMPLE, "vp3"));
    let script = "for flag in '' --colour=1=123456 --colour=1=123456; do
        husdump in --machine pfaff $flag --output-dir usb; done";
    place.shell(script).success();
    assert_eq!(place.files("usb"), ["a-2.vp3", "a.vp3"]);
    assert_eq!(colours(place.read("usb/a-2.vp3"))[0], "#123456");
}

#[test]
fn a_jef_plus_is_a_copy_of_its_jef_even_in_other_colours() {
    let place = Place::new();
    place.write("in/a.jef", convert(SAMPLE, "jef"));
    let mut plus = convert(SAMPLE, "jef --colour 1=0000ff");
    let start = usize::from(plus[0]);
    plus.splice(start..start, [0; 8]);
    plus[0] += 8;
    place.write("in/a.jef+", plus);
    place.shell("husdump in --machine janome --output-dir usb; cmp in/a.jef usb/a.jef").success();
    assert_eq!(place.files("usb"), ["a.jef"]);
}

#[test]
fn only_what_this_run_would_write_is_there_already() {
    let place = Place::new();
    let red = design(300, "#ed171f");
    let rounds = [
        (red.clone(), "", 1),
        (format!("@,name,Heart\n{red}"), "", 1),
        (design(300, "#0a55a3"), "", 2),
        (red.replace("STITCH,0,100", "STITCH,1,100"), "", 3),
        (red.replace("STITCH,0,100", "COLOR_CHANGE,0,80\n*,0,STITCH,0,100"), "", 4),
        (red.clone(), "--trims none", 5),
        (red.clone(), "--pes-version 6", 6),
        (red, "--pes-version 1", 6),
    ];
    for (source, flags, count) in rounds {
        place.write("in/heart.csv", source);
        let line = format!("husdump in --machine brother {flags} --output-dir usb");
        place.shell(&line).success();
        assert_eq!(place.files("usb").len(), count, "{flags}");
        assert_settled(&place, &line, "usb");
    }
}

#[test]
fn a_name_that_fat_takes_stays_and_no_number_takes_it() {
    let place = Place::new();
    let names = ["\"", "(", "+", "1", "A", "St.", "a", "a  b", "a-2"];
    for (width, name) in (100..).step_by(50).zip(names) {
        place.write(&format!("in/{name}.pes"), convert(design(width, BROWN), "pes"));
    }
    let line = "husdump in --machine brother --output-dir usb";
    place.shell(line).success();
    for (name, kept) in
        names.into_iter().zip(["2", "(", "+", "1", "A", "St.", "a-3", "a  b", "a-2"])
    {
        assert_eq!(place.read(&format!("usb/{kept}.pes")), place.read(&format!("in/{name}.pes")));
    }
    assert_settled(&place, line, "usb");
}

#[test]
fn a_design_without_a_label_shows_its_name() {
    let place = Place::new();
    for (name, label) in [("Été", ""), ("owl", "Untitled"), ("rose", "Tea")] {
        place.write(&format!("in/{name}.csv"), format!("@,name,{label}\n{}", design(300, BROWN)));
    }
    let run = place.shell("husdump in --machine brother --output-dir usb");
    run.success().stderr(contains("name").not());
    let labels = place
        .files("usb")
        .into_iter()
        .map(|it| parsed(place.read(&format!("usb/{it}")))["label"].clone());
    assert_eq!(Vec::from_iter(labels), ["Ete", "owl", "Tea"]);
}

#[test]
fn a_copy_whose_jumps_leave_the_hoop_is_rewritten() {
    let place = Place::new();
    let stray = convert(csv(&["STITCH,0,0", "STITCH,50,50", "JUMP,900,0"]), "dst");
    place.write("in/stray.dst", &stray);
    place.shell("husdump in --machine tajima --hoop 200x200 --output-dir large").success();
    assert_eq!(place.read("large/stray.dst"), stray);
    place.shell("husdump in --machine tajima --hoop 100x100 --output-dir small").success();
    assert_eq!(parsed(place.read("small/stray.dst"))["extents"]["max_x"], 500);
}

#[test]
fn every_file_is_accounted_for() {
    let place = Place::new();
    place.write("in/bought.zip", purchase());
    place.write("in/more.zip", zip(&[("Owls.7z", b"7z"), ("hen.art", b""), ("a.art", b"")]));
    place.write("in/a.hus", SAMPLE);
    place.write("in/a.RAR", "Rar!");
    let line = "husdump in --machine brother --output-dir usb";
    let unopened = contains("a.RAR: warning: only ZIP archives are opened; unpack this one first")
        .and(contains("more.zip/Owls.7z"))
        .and(contains("more.zip/hen.art"))
        .and(contains("2 copied, 1 converted, 3 not opened"));
    place.shell(line).success().stderr(unopened);
    place.shell("husdump in/a.RAR").code(1).stderr(contains("unpack this one first"));
    let each =
        contains("XXX files/large/Rosé.xxx: a copy of in/bought.zip/Pack/PES/large/Rosé.pes")
            .and(contains(": a copy of").count(4))
            .and(contains("there already as").count(3))
            .and(contains("more.zip/a.art"));
    place.shell(&format!("{line} -v")).success().stderr(each);
}

/// The kernel counts what a process reads, and adds a child's count to its parent's.
#[cfg(target_os = "linux")]
#[test]
fn inner_archives_are_not_read_again_for_each_design() {
    let bytes_read = |count: usize| {
        let place = Place::new();
        let mut rng = fastrand::Rng::with_seed(1);
        let ballast = Vec::from_iter((0..2000 * count).map(|_| rng.u8(..)));
        let [pes, _, exp] = copies(300);
        // The first copy of each design is in the first archive, and the best in each in turn.
        let inner = (0..5).map(|archive| {
            let members = Vec::from_iter((0..count).map(|design| match design % 5 == archive {
                true => (format!("Set/{design}.pes"), &pes[..]),
                false => (format!("Set/{design}.exp"), &exp[..]),
            }));
            let members = members.iter().map(|(name, bytes)| (&**name, *bytes));
            zip(&Vec::from_iter(members.chain([("manual.pdf", &ballast[..])])))
        });
        let inner = Vec::from_iter(inner);
        let names = ["0.zip", "1.zip", "2.zip", "3.zip", "4.zip"].into_iter();
        place.write("all.zip", zip(&Vec::from_iter(names.zip(inner.iter().map(Vec::as_slice)))));
        let script =
            "husdump -q all.zip --machine brother --output-dir usb; grep rchar /proc/$$/io; true";
        let said = place.shell(script).success().get_output().stdout.clone();
        assert_eq!(place.files("usb").len(), count);
        assert!(place.files("usb").iter().all(|name| place.read(&format!("usb/{name}")) == pes));
        String::from_utf8(said).unwrap().trim_start_matches("rchar:").trim().parse::<u64>().unwrap()
    };
    let [few, many] = [50, 200].map(bytes_read);
    assert!(many < 6 * few, "{few} and {many} bytes");
}
