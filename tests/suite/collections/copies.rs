//! Which files are copies of one design, and what is taken from each.

use super::stick::assert_settled;
use super::{Place, zip};
use crate::common::designs::{colours, convert, csv, parsed, stitches};

const RED: &str = "#e01020";
const BLUE: &str = "#1050a0";
const BLACK: &str = "#000000";

/// The rows of a zigzag of 40 stitches that starts at `x`.
fn zigzag(x: i32) -> Vec<String> {
    let stitches = (0..40).map(|step| format!("STITCH,{},{}", x + step % 2 * 30, 8 * step));
    [format!("JUMP,{x},0")].into_iter().chain(stitches).collect()
}

fn row(text: &str) -> Vec<String> {
    vec![text.into()]
}

fn design(colours: &[&str], parts: &[Vec<String>]) -> String {
    let threads = String::from_iter(colours.iter().map(|colour| format!("$,0,{colour}\n")));
    threads + &csv(&Vec::from_iter(parts.iter().flatten().map(String::as_str)))
}

/// A wide frame, with a letter of one stitch in it.
fn monogram(letter: i32, colour: &str) -> String {
    let letter = row(&format!("STITCH,{},300", 60 + letter));
    design(&[colour], &[zigzag(0), letter, zigzag(100), zigzag(200)])
}

/// Writes each design in the format of its name's suffix, and puts them all on a stick.
fn stick(files: &[(&str, &str)], brand: &str) -> Place {
    let place = Place::new();
    for (name, design) in files {
        place.write(&format!("in/{name}"), convert(*design, &name[name.len() - 3..]));
    }
    let line = format!("husdump in --machine {brand} --output-dir usb");
    place.shell(&line).success();
    assert_settled(&place, &line, "usb");
    place
}

#[test]
fn near_twins_stay_apart_and_each_takes_its_own_copies() {
    let [e, f, z] = [1, 2, 3].map(|letter| monogram(letter, RED));
    let apart = stick(&[("E/m.pes", &e), ("F/m.pes", &f), ("Z/m.jef", &z)], "janome");
    assert_eq!(apart.files("usb"), ["E/m.jef", "F/m.jef", "Z/m.jef"]);

    let files = [("PES/m.pes", &*e), ("Brother/m.pes", &f), ("JEF/m.jef", &f), ("XXX/m.xxx", &z)];
    let together = stick(&files, "brother");
    let found =
        together.files("usb").into_iter().map(|it| stitches(together.read(&format!("usb/{it}"))));
    assert_eq!(Vec::from_iter(found), [e, z, f].map(|it| stitches(convert(it, "pes"))));
}

#[test]
fn a_copy_goes_to_the_colourway_that_has_its_colours() {
    let [red, blue, green] = [RED, BLUE, "#20c020"].map(|colour| monogram(0, colour));
    let files = [
        ("Brother/a.pes", &*red),
        ("DST/a.dst", &red),
        ("PES/a.pes", &blue),
        ("VIP/a.vip", &green),
        ("XXX/a.xxx", &blue),
    ];
    let place = stick(&files, "viking");
    let found =
        place.files("usb").into_iter().flat_map(|it| colours(place.read(&format!("usb/{it}"))));
    let mut found = Vec::from_iter(found);
    found.sort();
    assert_eq!(found, [BLUE, "#20c020", "#ed171f"]);
}

#[test]
fn folders_merge_only_where_one_repeats_another_whole() {
    let [a, b, eye] = [0, 1, 2].map(|letter| monogram(letter, RED));
    let projects = [
        ("Bear/body.pes", &*a),
        ("Bear/eye.pes", &eye),
        ("Bear/Parts/nose.pes", &eye),
        ("Bunny/body.pes", &b),
        ("Bunny/eye.pes", &eye),
        ("Bunny/Parts/nose.pes", &eye),
        ("Eye/eye.pes", &eye),
    ];
    assert_eq!(stick(&projects, "brother").files("usb").len(), projects.len());

    for second in ["Pack (1)", "old/Pack", "Pack/Pack"] {
        let again = ["a.pes", "4x4/b.pes"].map(|name| format!("{second}/{name}"));
        let files = [("Pack/a.pes", &*a), ("Pack/a.dst", &a), ("Pack/4x4/b.pes", &b)];
        let files = [&files[..], &[(&again[0], &a), (&again[1], &b)]].concat();
        let place = stick(&files, "janome");
        assert_eq!(place.files("usb"), ["Pack/4x4/b.jef", "Pack/a.jef"], "{second}");
        let in_place = "husdump in --machine janome --output-dir in";
        place.shell(in_place).success();
        assert_settled(&place, in_place, "in");
    }
}

#[test]
fn an_archive_for_each_format_gives_one_folder() {
    let place = Place::new();
    let [rose, tulip] = [0, 1].map(|letter| monogram(letter, RED));
    place.write("in/Garden PES.zip", zip(&[("rose.pes", &convert(rose.clone(), "pes"))]));
    let [rose, tulip] = [rose, tulip].map(|design| convert(design, "vp3"));
    place.write("in/Garden (Viking).zip", zip(&[("rose.vp3", &rose), ("tulip.vp3", &tulip)]));
    place.shell("husdump in --machine brother --output-dir usb").success();
    assert_eq!(place.files("usb"), ["Garden/rose.pes", "Garden/tulip.pes"]);
}

#[test]
fn a_stop_is_kept_however_the_copies_tell_it() {
    let change = || row("COLOR_CHANGE,0,0");
    let parts = [zigzag(0), change(), zigzag(100), change(), zigzag(200)];
    let stopping = design(&[RED, RED, BLUE], &parts);
    let out_of_step = design(&[RED, BLUE, BLACK], &parts);
    let lacking = design(&[RED, BLUE], &[zigzag(0), zigzag(100), change(), zigzag(200)]);
    let packs: [&[(&str, &str)]; 4] = [
        &[("owl.pes", &stopping), ("owl.xxx", &out_of_step), ("owl.vp3", &lacking)],
        &[("owl.jef", &stopping), ("owl.xxx", &out_of_step)],
        &[("owl.xxx", &out_of_step), ("owl.vp3", &lacking)],
        &[("owl.dst", &stopping), ("owl.vp3", &lacking)],
    ];
    for files in packs {
        let place = stick(files, "viking");
        assert_eq!(place.files("usb"), ["owl.vp3"]);
        assert_eq!(colours(place.read("usb/owl.vp3")), [RED, RED, BLUE], "{}", files[0].0);
    }

    // A change between two true colours is no stop, and a black that others have is a thread.
    let outlined = design(&[RED, BLUE, BLACK], &parts);
    let place = stick(&[("owl.pes", &outlined), ("owl.vp3", &lacking)], "viking");
    assert_eq!(place.files("usb").len(), 2);
    let place = stick(&[("owl.pes", &outlined), ("owl.xxx", &outlined)], "viking");
    assert_eq!(colours(place.read("usb/owl.vp3")), [RED, BLUE, BLACK]);
}

#[test]
fn a_block_of_a_stitch_or_two_may_be_missing() {
    let change = || row("COLOR_CHANGE,0,0");
    let speck = [zigzag(0), change(), row("STITCH,-90,0"), change(), zigzag(100)];
    let with = design(&[RED, "#008777", BLUE], &speck);
    let without = design(&[RED, BLUE], &[zigzag(0), change(), zigzag(100)]);
    let pes = convert(with.clone(), "pes");
    let place = stick(&[("hen.pes", &with), ("hen.xxx", &without)], "brother");
    assert_eq!((place.files("usb"), place.read("usb/hen.pes")), (vec!["hen.pes".into()], pes));
    let place = stick(&[("hen.pes", &with), ("hen.xxx", &without)], "viking");
    assert_eq!(colours(place.read("usb/hen.vp3")), [RED, "#008777", BLUE]);
}

#[test]
fn the_stitches_come_from_the_copy_that_cuts_the_most_travel() {
    let trim = |x: i32| row(&format!("TRIM,{x},312"));
    let near =
        design(&[RED], &[zigzag(0), trim(30), zigzag(40), trim(70), zigzag(80), zigzag(1200)]);
    let far = design(&[RED], &[zigzag(0), zigzag(40), zigzag(80), trim(110), zigzag(1200)]);
    let place = stick(&[("a.jef", &near), ("a.exp", &far)], "brother --trims keep");
    assert_eq!(parsed(place.read("usb/a.pes"))["counts"]["trim"], 1);
}

#[test]
fn a_long_stitch_that_a_dst_machine_would_cut_is_no_reason_to_take_that_copy() {
    let long = design(&[RED], &[zigzag(0), row("STITCH,900,0"), row("STITCH,910,0")]);
    assert_eq!(parsed(convert(long.clone(), "dst"))["counts"]["trim"], 1);
    let place = stick(&[("a.dst", &long), ("a.pes", &long)], "janome");
    assert_eq!(parsed(place.read("usb/a.jef"))["counts"]["trim"], 0);
}
