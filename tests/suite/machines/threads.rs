//! Stops, colours that stand in, and lists of threads.

use bitmill::embroidery::{self, Format, Options, Warning};

use super::{FLAG, golden, words};
use crate::common::designs::{colours, convert, csv, parsed, warnings};

/// `file` with the length before each `text` lowered from its bytes to its letters.
fn counting_letters(mut file: Vec<u8>, text: &str) -> Vec<u8> {
    let counted = [&[text.len() as u8], text.as_bytes()].concat();
    assert!(file.windows(counted.len()).any(|found| found == counted));
    while let Some(at) = file.windows(counted.len()).position(|found| found == counted) {
        file[at] = text.chars().count() as u8;
    }
    file
}

#[test]
fn a_stop_survives_in_jef() {
    let design = format!("$,0,#ff0000\n{}", csv(&["STITCH,0,0", "STOP"].repeat(4)[..7]));
    let jef = convert(design, "jef");
    assert_eq!(words(&jef[116..132]), [10, 0, 10, 0]);
    assert_eq!(warnings("husdump -t", jef.clone()), "");
    assert_eq!(colours(jef), ["#ff0000"; 4]);
}

#[test]
fn only_an_empty_block_between_two_others_is_a_lost_stop() {
    let rows = ["STOP", "STITCH,0,0", "STOP", "STOP", "STOP", "STITCH,9,0", "STOP", "STOP"];
    let design = format!("$,0,#000000\n{}", csv(&rows));
    for format in super::WRITTEN {
        let said = warnings(&format!("husdump --to {format}"), design.clone());
        assert!(said.contains("2 stops are lost"), "{format}: {said}");
    }
}

#[test]
fn colours_that_stand_in_are_never_written_in_silence() {
    let mut unknown = golden("flag.jef");
    unknown[120] = 200;
    for format in "hus vip pes pec jef vp3 xxx csv edr inf".split(' ') {
        let says = |file: &[u8]| {
            warnings(&format!("husdump --to {format}"), file).contains("colours are made up")
        };
        assert!(says(&golden("flag.exp")) && says(&unknown) && !says(FLAG), "{format}");
    }
    assert_eq!(warnings("husdump --to dst", golden("flag.exp")), "");

    let (mut design, _) = embroidery::read(&unknown).unwrap();
    design.threads[1].rgb = [1, 2, 3];
    let lost = embroidery::write_with(&design, Format::Xxx, &Options::default(), Vec::new());
    assert_eq!(lost.unwrap(), []);
}

#[test]
fn names_whose_length_counts_letters_are_read() {
    let stitches = csv(&["STITCH,0,0", "COLOR_CHANGE,0,0", "STITCH,9,0"]);
    let design = format!("@,name,Café\n$,0,#123456,Grün,绿色\n$,1,#654321,Grün\n{stitches}");
    for (format, texts) in
        [("vp3", &["Grün", "绿色"][..]), ("pes --pes-version 6", &["Grün", "绿色", "Café"])]
    {
        let right = convert(design.clone(), format);
        let wrong = texts.iter().fold(right.clone(), |file, text| counting_letters(file, text));
        assert_eq!(parsed(right.clone())["threads"][1]["name"], "Grün");
        assert_eq!(parsed(wrong), parsed(right), "{format}");
    }
}

#[test]
fn a_list_of_threads_that_ends_astray_is_given_up() {
    let design = format!("$,0,#ed1720,Rose\n{}", csv(&["STITCH,0,0"]));
    let mut pes = convert(design, "pes --pes-version 6");
    let name = pes.windows(4).position(|found| found == b"Rose").unwrap();
    pes[name - 1] = 5;
    assert!(warnings("husdump -t", pes.clone()).contains("list of threads is damaged"));
    assert_eq!(colours(pes), ["#ed171f"]);
}

#[test]
fn a_pec_section_may_have_256_blocks() {
    let mut pec = golden("flag.pec")[..536].to_vec();
    pec[8 + 48] = 0xff;
    pec[8 + 49..][..256].fill(5);
    pec.extend(b"\x01\x01\xfe\xb0\x01".repeat(256).into_iter().chain([0xff]));
    assert_eq!(colours(pec), ["#ed171f"; 256]);
}

#[test]
fn inf_holds_the_colours_and_their_names() {
    let design = format!("$,0,#123456,Grün,Isacord\n{}", csv(&["STITCH,0,0"]));
    let inf = convert(design.clone(), "inf");
    let header = b"\0\0\0\x01\0\0\0\x08\0\0\0\x1f\0\0\0\x01\0\x17\0\x01\x12\x34\x56\0\x01";
    assert_eq!(inf, [header, "Grün\0Isacord\0".as_bytes()].concat());

    let (mut exp, _) = embroidery::read(&convert(design.clone(), "exp")).unwrap();
    for len in 0..inf.len() {
        assert_eq!(exp.colour_from_inf(&inf[..len]), Some(Warning::ThreadList(Format::Inf)));
        assert_eq!(exp.threads, []);
    }
    assert_eq!(exp.colour_from_inf(&inf), None);
    assert_eq!(exp.threads, embroidery::read(design.as_bytes()).unwrap().0.threads);

    let (mut longer, _) = embroidery::read(&golden("flag.exp")).unwrap();
    assert!(matches!(longer.colour_from_inf(&inf), Some(Warning::ColourCount { .. })));
}
