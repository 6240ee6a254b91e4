//! `husdump` on one design, in HUS, VIP, DST and CSV, and as a picture.

use bitmill::hus::compression::compress;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::common::designs::{
    SAMPLE, colours, convert, csv, parsed, records, stitches, text, warnings,
};
use crate::common::{command, failure, pipe, shell};

/// A HUS file put together without the writer under test.
fn hus(colours: &[u16], attributes: &[u8], steps: &[i8]) -> Vec<u8> {
    let steps: Vec<u8> = steps.iter().map(|&step| step as u8).collect();
    let streams = [attributes, &steps, &steps].map(compress);
    let start = 0x2a + 2 * colours.len();
    let offsets = [start, start + streams[0].len(), start + streams[0].len() + streams[1].len()];
    let words = [0xc8af5b, attributes.len(), colours.len(), 0, 0].into_iter().chain(offsets);
    let mut file: Vec<u8> = words.flat_map(|word| (word as u32).to_le_bytes()).collect();
    file.extend(b"12345678??");
    file.extend(colours.iter().flat_map(|colour| colour.to_le_bytes()));
    [file, streams.concat()].concat()
}

#[test]
fn an_unknown_attribute_that_stays_in_place_before_a_jump_is_a_trim() {
    let attributes = [0x80, 0xe8, 0x81, 0x80, 0x88, 0x81, 0x80, 0x00, 0x81, 0x80, 0x90];
    let file = hus(&[1], &attributes, &[0, 0, 9, 0, 0, 9, 0, 0, 9, 0, 0]);
    assert_eq!(parsed(file.clone())["counts"]["trim"], 3);
    assert_eq!(warnings("husdump -t", file.clone()), "");
    assert_eq!(pipe("husdump --stream attr", file), attributes);
    let moving = hus(&[1], &[0x80, 0xe8, 0x81, 0x80, 0x90], &[0, 1, 9, 0, 0]);
    assert_eq!(parsed(moving)["counts"]["trim"], 0);
}

#[test]
fn text_has_the_summary_the_threads_and_the_records() {
    let file = hus(&[3, 12], &[0x80, 0x80, 0x84, 0x81, 0x80, 0x90], &[0, 127, 0, 127, -4, 0]);
    let expected = "\
Format:         HUS
Label:          12345678
Size:           25.0 x 25.0 mm (0.98 x 0.98 in)
Extents:        x 0 to 254, y 0 to 254 (0.1 mm, y up)
Records:        6
Stitches:       3
Jumps:          1
Trims:          0
Colour changes: 1

Thread  Colour   Stitches  Name
     1  #ff0000         2  Red (Hus 014)
     2  #ffffff         1  White (Hus 022)

Record  Command          dx    dy       x       y
     0  stitch            0     0       0       0
     1  stitch          127   127     127     127
     2  colour_change     0     0     127     127
     3  jump            127   127     254     254
     4  stitch           -4    -4     250     250
     5  end               0     0     250     250
";
    command("husdump").write_stdin(file.clone()).assert().success().stdout(expected).stderr("");
    assert_eq!(text(file.clone(), "info"), expected.split("\nRecord ").next().unwrap());
    assert_eq!(pipe("husdump --stream x", file), [0, 127, 0, 127, 252, 0]);
}

#[test]
fn a_square_keeps_its_size_wherever_it_lies() {
    for offset in [0.0, -50.5, 3000.0] {
        let corners = [(0.0, 0.0), (100.0, 0.0), (100.0, 100.0), (0.0, 100.0), (0.0, 0.0)];
        let square = csv(&corners
            .map(|(x, y)| format!("STITCH,{},{}", x + offset, y + offset))
            .each_ref()
            .map(|row| &**row));
        for format in ["hus", "vip", "dst"] {
            let back = convert(convert(square.clone(), format), "csv");
            assert!(text(back.clone(), "info").contains("10.0 x 10.0 mm"));
            assert_eq!(stitches(back), stitches(square.clone()));
        }
    }
}

#[test]
fn long_steps_add_and_move_no_needle_point() {
    let steps: Vec<i8> = (120..=127).flat_map(|step| [step, -step]).chain([-128]).collect();
    let file = hus(&[0], &vec![0x80; steps.len()], &steps);
    assert_eq!(stitches(convert(file.clone(), "dst")), stitches(file.clone()));
    assert_eq!(records(convert(file.clone(), "hus")), records(file));
    let far = csv(&["STITCH,-128,128", "STITCH,32767,-1", "STITCH,-32768,32768"]);
    for format in ["hus", "dst"] {
        assert_eq!(stitches(convert(far.clone(), format)), stitches(far.clone()));
    }
}

#[test]
fn a_design_too_large_for_the_header_is_refused() {
    for (format, row) in
        [("hus", "STITCH,32768,0"), ("vip", "JUMP,0,32769"), ("dst", "STITCH,100000,0")]
    {
        assert!(failure(&format!("husdump --to {format}"), csv(&[row]), 1).contains("too large"));
    }
    let zigzag = csv(&["STITCH,9000000,0", "STITCH,-9000000,0"].repeat(100));
    assert!(failure("husdump --stream x", zigzag, 1).contains("16000000"));
}

#[test]
fn dst_has_the_standard_header_and_records() {
    let design = format!(
        "@,name,Tiny\n{}",
        csv(&["STITCH,1,1", "TRIM,1,1", "COLOR_CHANGE,1,1", "STITCH,-4,1"])
    );
    let file = convert(design, "dst");
    let header = "LA:Tiny            \rST:      7\rCO:  1\r+X:    1\r-X:    4\r+Y:    0\r-Y:    1\r\
                  AX:-    4\rAY:-    1\rMX:+    0\rMY:+    0\rPD:******\r\x1a";
    assert_eq!(file[..512], *format!("{header:512}").as_bytes());
    assert_eq!(hex::encode(&file[512..]), "4100034281834242834281830000c30901030000f3");
    let padded = [&file[..], b"\x1a junk"].concat();
    assert_eq!(
        records(padded),
        ["stitch 1 -1", "trim 1 -1", "colour_change 1 -1", "stitch -4 -1", "end -4 -1"]
    );
    let short = command("husdump").write_stdin(&file[..file.len() - 1]).assert().success();
    short.stdout(contains("Stitches:       2")).stderr(contains("cut short at byte 532"));
    command("husdump")
        .write_stdin(&file[..file.len() - 3])
        .assert()
        .success()
        .stderr(contains("no end record"));
}

#[test]
fn written_files_stay_readable() {
    let vip = hex::decode(concat!(
        "5dfc9001030000000100000005000700ecff070044000000510000005d000000526f73e900000000",
        "0000360000003c8a3857010000000500000052006f007300e90000000004286867ff1b3ec5590005",
        "80000428493ff42d9ae040018c0004286c47ff637f10008c",
    ))
    .unwrap();
    assert_eq!(records(vip.clone()), ["stitch 5 7", "stitch -20 7", "end -20 7"]);
    assert_eq!(
        (&parsed(vip.clone())["name"], &parsed(vip)["threads"][0]["colour"]),
        (&json!("Rosé"), &json!("#123456"))
    );
    assert_eq!(parsed(SAMPLE)["label"], "Windmill");
}

#[test]
fn content_decides_the_input_and_the_suffix_the_output() {
    let directory = tempfile::tempdir().unwrap();
    let mut script =
        shell(directory.path(), "husdump -o a.VIP; mv a.VIP a.hus; husdump --to info a.hus a.hus");
    script
        .write_stdin(SAMPLE)
        .assert()
        .success()
        .stdout(contains("File:           a.hus\nFormat:         VIP").count(2));
    for line in [
        "husdump -o a.shv",
        "husdump --to dst a b",
        "husdump --size 9",
        "husdump --to png --size 9000",
    ] {
        failure(line, SAMPLE, 2);
    }
}

#[test]
fn odd_designs_work_in_every_format() {
    let odd = [
        (hus(&[], &[], &[]), ""),
        (hus(&[0], &[0x88, 0x80], &[1, 2]), ""),
        (hus(&[29], &[0x80, 0x90], &[1, 2]), "palette index 29"),
        (hus(&[1], &[0x80, 0x82, 0x90], &[1, 2, 0]), "record 1 has the unknown attribute 0x82"),
        (hus(&[1, 2, 3], &[0x80, 0x90], &[1, 0]), "3 colours for 0 colour changes"),
    ];
    for (file, warning) in odd {
        let assert = command("husdump -t")
            .write_stdin(file.clone())
            .assert()
            .success()
            .stderr(contains(warning));
        assert_eq!(assert.get_output().stderr.is_empty(), warning.is_empty());
        assert_eq!(parsed(convert(file.clone(), "hus")), parsed(file.clone()));
        for format in ["vip", "dst", "csv"] {
            assert_eq!(stitches(convert(file.clone(), format)), stitches(file.clone()));
        }
        assert!(
            text(file.clone(), "svg").ends_with("</svg>\n")
                && convert(file, "png").starts_with(b"\x89PNG")
        );
    }
}

#[test]
fn a_wrong_colour_count_costs_neither_stitches_nor_colours() {
    let vip = convert(SAMPLE, "vip");
    for count in [0, 1, 9, u32::MAX] {
        let mut patched = vip.clone();
        patched[8..12].copy_from_slice(&count.to_le_bytes());
        command("husdump -t")
            .write_stdin(patched.clone())
            .assert()
            .success()
            .stderr(contains("warning"));
        assert_eq!(parsed(patched), parsed(vip.clone()));
    }
}

#[test]
fn damage_is_a_clear_error() {
    let file = hus(&[0], &[0x80; 40], &Vec::from_iter(0..40));
    // The last two bytes hold at most the end symbol, whose loss is a warning.
    for len in 0..file.len() - 2 {
        failure("husdump", &file[..len], 1);
    }
    command("husdump -t")
        .write_stdin(&file[..file.len() - 1])
        .assert()
        .success()
        .stderr(contains("y stream"));
    let patches = [
        (0x04, u32::MAX, "4294967295 records are more than the limit"),
        (0x04, 16_000_000, "ends after only 40 records"),
        (0x18, 0x2b, "out of order or past the end"),
        (0x1c, 9999, "out of order or past the end"),
    ];
    for (at, value, message) in patches {
        let mut patched = file.clone();
        patched[at..at + 4].copy_from_slice(&value.to_le_bytes());
        assert!(failure("husdump", patched, 1).contains(message), "{message}");
    }
}

#[test]
fn other_formats_are_named() {
    for (file, name) in [("%PDF-1.4", "PDF"), ("Rar!", "RAR"), ("a,b\n1,2\n", "not a HUS")] {
        assert!(failure("husdump", file, 1).contains(name), "{name}");
    }
    let pes = convert(SAMPLE, "pes");
    assert!(failure("huff -d", pes, 1).contains("a PES embroidery design; read it with 'husdump'"));
    assert_eq!(pipe("dpql", "LA: a test\nio"), [1]);
}

#[test]
fn a_label_stays_text_in_every_output() {
    let labelled = |label: &[u8; 8]| [&SAMPLE[..0x20], label, &SAMPLE[0x28..]].concat();
    let markup = labelled(b"<a>&\"=1\0");
    assert!(text(markup.clone(), "svg").contains("<title>&lt;a&gt;&amp;&quot;=1</title>"));
    for format in ["csv", "dst", "vip", "hus"] {
        assert_eq!(parsed(convert(markup.clone(), format))["label"], "<a>&\"=1");
    }
    let formula = convert(labelled(b"=1+2\0\0\0\0"), "csv");
    assert!(String::from_utf8_lossy(&formula).contains(r#""@","name","'=1+2""#));
    assert_eq!(parsed(formula)["name"], "=1+2");
    for format in ["text", "json", "svg", "csv"] {
        let output = text(labelled(b"\x1b[2J\x9b\x7f\r\0"), format);
        assert!(!output.contains(|c: char| c.is_control() && c != '\n'), "{format}");
    }
}

#[test]
fn csv_reads_as_other_programs_write_it() {
    let rows = [
        "NEEDLE_SET n1,0,0",
        "STITCH,0.4,0",
        "STITCH t0,0.8,-1.2",
        "COLOR_BREAK,0,0",
        "COLOR_BREAK,0,0",
    ];
    let design =
        csv(&[&rows[..], &["JUMP,1e1,0", "STITCH,10,0", "STOP", "STITCH,11,0", "END,11,0"]]
            .concat());
    let design = format!("#,a comment\n$,0,#FF0000,None\n$,1,#0000ff,Blue\n{design}");
    let expected = [
        "stitch 0 0",
        "stitch 1 1",
        "colour_change 1 1",
        "jump 10 0",
        "stitch 10 0",
        "colour_change 10 0",
    ];
    assert_eq!(records(design.clone())[..6], expected);
    let names = parsed(design.clone())["threads"]
        .as_array()
        .unwrap()
        .iter()
        .map(|t| t["name"].clone())
        .collect();
    assert_eq!(Value::Array(names), json!(["", "Blue", "Blue"]));
    let resaved = design.replace(',', ";").replace('.', ",").replace('\n', ";;;\r\n");
    assert_eq!(parsed(format!("sep=;\r\n{resaved}")), parsed(design));
    for bad in
        ["STITCH,x,1", "STITCH,1", "STITCH,NaN,1", "STITCH,1e99,1", "STITCH,\"1,5\",1", "5,6"]
    {
        assert!(
            failure("husdump", format!("\r\n*,0,JUMP,0,0\r\n\r\n*,1,{bad}"), 1).contains("line 4"),
            "{bad}"
        );
    }
}

#[test]
fn pictures_are_upright_and_true_with_no_line_along_a_jump() {
    // An L of 20 by 10 mm in white, and a lone stitch at the top right.
    let rows = ["STITCH,0,0", "STITCH,0,100", "STITCH,200,100", "JUMP,200,0", "STITCH,200,0"];
    let design = format!("$,0,#ffffff\n{}", csv(&rows));
    let svg = text(design.clone(), "svg");
    assert!(svg.contains(r#"width="21mm" height="11mm" viewBox="0 0 21 11""#));
    assert!(svg.contains(r#"d="M0.5,0.5L0.5,10.5L20.5,10.5M20.5,0.5L20.5,0.5""#));
    let picture =
        tiny_skia::Pixmap::decode_png(&pipe("husdump --to png --size 420", design)).unwrap();
    assert_eq!((picture.width(), picture.height()), (420, 220));
    let white = [(10, 100), (200, 210), (410, 10), (200, 10), (410, 100)]
        .map(|(x, y)| picture.pixel(x, y).unwrap().blue() == 255);
    assert_eq!(white, [true, true, true, false, false]);
}

#[test]
fn a_guessed_code_page_is_a_warning_and_a_mistyped_command_an_error() {
    let design = b"$,0,#ff0000,Ros\xe9\n*,0,STITCH,1,1\n*,1,SEQUIN_EJECT,1,1\n";
    let run = command("husdump --to info").write_stdin(design).assert().success();
    run.stdout(contains("Rosé")).stderr(contains("save as UTF-8")).stderr(contains("SEQUIN_EJECT"));
    assert!(failure("husdump", csv(&["STITCH.,1,1"]), 1).contains("found 'STITCH.'"));
}

/// A DST file with these header fields. Each record is a step right by 1 and its third byte.
fn dst(fields: &str, flags: &[u8]) -> Vec<u8> {
    let records = flags.iter().flat_map(|&flags| [1, 0, flags]).chain([0, 0, 0xf3]);
    format!("{:512}", format!("LA:Test\r{fields}\x1a")).bytes().chain(records).collect()
}

const STITCH: u8 = 0x03;
const JUMP: u8 = 0x83;
const SEQUINS: u8 = 0x43;
const COLOUR: u8 = 0xc3;

#[test]
fn enough_dst_jumps_between_stitches_cut_the_thread() {
    let trims = |file: Vec<u8>, flags: &str| {
        let design: Value =
            serde_json::from_slice(&convert(file, &format!("json {flags}"))).unwrap();
        design["counts"]["trim"].as_u64().unwrap()
    };
    for (jumps, flags, expected) in
        [(2, "", 0), (3, "", 1), (9, "", 1), (5, "--trim-jumps 6", 0), (2, "--trim-jumps 2", 1)]
    {
        let run = &vec![JUMP; jumps][..];
        let file = dst("", &[run, &[STITCH], run, &[STITCH], run].concat());
        assert_eq!(trims(file.clone(), flags), expected, "{jumps} {flags}");
        assert_eq!(trims(convert(file.clone(), &format!("pes {flags}")), ""), expected);
        assert_eq!(convert(file.clone(), &format!("dst {flags}"))[512..], file[512..]);
    }
    let written = convert(csv(&["STITCH,0,0", "TRIM,0,0", "STITCH,5,0"]), "dst --trim-jumps 5");
    assert_eq!(written[512..].chunks(3).filter(|record| record[2] == JUMP).count(), 5);
    assert_eq!(trims(written, "--trim-jumps 5"), 1);
}

#[test]
fn sequins_survive_only_in_dst() {
    let file = dst("", &[STITCH, SEQUINS, JUMP, JUMP, JUMP, STITCH, SEQUINS, JUMP, STITCH]);
    assert_eq!(pipe("husdump --to dst", file.clone())[512..], file[512..]);
    assert_eq!(parsed(file.clone())["counts"]["trim"], 0);
    for format in ["hus", "vip", "csv", "pes", "jef", "exp", "vp3", "xxx"] {
        let said = warnings(&format!("husdump --to {format}"), file.clone());
        assert_eq!(said.matches("3 sequins are lost").count(), 1, "{format}: {said}");
    }
}

#[test]
fn dst_takes_colours_from_its_header_or_an_edr_file() {
    let flags = [STITCH, COLOUR, STITCH];
    let file = dst("TC:#ff8000,Amber,12\rTC:008080,Teal,None\r", &flags);
    assert_eq!(colours(file.clone()), ["#ff8000", "#008080"]);
    assert_eq!(parsed(convert(file.clone(), "dst"))["threads"], parsed(file)["threads"]);
    assert!(warnings("husdump -t", dst("TC:ff8000\r", &flags)).contains("colour for thread 2"));

    let directory = tempfile::tempdir().unwrap();
    let write =
        |name: &str, bytes: &[u8]| std::fs::write(directory.path().join(name), bytes).unwrap();
    write("A.DST", &dst("", &flags));
    write("A.exp", &convert(dst("", &flags), "exp"));
    // The third entry is the cloth.
    write("A.EDR", b"\x01\x02\x03\0\x04\x05\x06\0\xff\xff\xff\0");
    for name in ["A.DST", "A.exp"] {
        let run = shell(directory.path(), &format!("husdump --to edr {name}")).assert();
        run.success().stdout(&b"\x01\x02\x03\0\x04\x05\x06\0"[..]).stderr("");
    }
    shell(directory.path(), "husdump A.DST -o A.EDR").assert().code(1).stderr(contains("an input"));
}

#[test]
fn a_long_stitch_is_drawn_in_every_format_and_a_journey_in_none() {
    for width in [122, 140, 250, 360] {
        let rows = Vec::from_iter((0..9).map(|n| format!("STITCH,{},{}", n % 2 * width, 7 * n)));
        let journey = format!("JUMP,{width},90");
        let landing = format!("STITCH,{width},90");
        let rows = Vec::from_iter(rows.iter().chain([&journey, &landing]).map(String::as_str));
        let design = csv(&rows);
        let path =
            |svg: String| svg.split(" d=\"").nth(1).unwrap().split('"').next().unwrap().to_owned();
        let expected = path(text(design.clone(), "svg"));
        assert_eq!((expected.matches('M').count(), expected.matches('L').count()), (2, 9));
        for format in ["dst", "hus", "vip", "pes", "jef", "exp", "xxx"] {
            assert_eq!(
                path(text(convert(design.clone(), format), "svg")),
                expected,
                "{format} {width}"
            );
        }
    }
}

#[test]
fn a_move_between_two_locks_is_a_journey_however_it_is_split() {
    let strokes = |before: &[&str], after: &[&str]| {
        let rows = [before, &["STITCH,0,0", "JUMP,90,0", "STITCH,180,0"], after].concat();
        let svg = text(csv(&rows), "svg");
        svg.split(" d=\"").nth(1).unwrap().split('"').next().unwrap().matches('M').count()
    };
    let (off, on) = (["STITCH,0,0", "STITCH,7,0"], ["STITCH,186,2", "STITCH,180,0"]);
    assert_eq!([strokes(&off, &on), strokes(&off, &[]), strokes(&[], &on)], [2, 1, 1]);
}

#[test]
fn stitches_that_pile_up_are_drawn_and_past_a_limit_refused() {
    let crossing = |heights: usize| {
        let mut rng = fastrand::Rng::with_seed(1);
        let row = |n: usize| format!("*,{n},STITCH,{},{}\n", n % 2 * 1000, rng.usize(..heights));
        String::from_iter((0..50_000).map(row))
    };
    assert!(convert(crossing(7), "png").starts_with(b"\x89PNG"));
    assert!(failure("husdump --to png", crossing(1000), 1).contains("too dense"));
}

#[test]
fn matrix_rows_and_last_breaks_and_millimetres_are_read() {
    let moved = csv(&[
        "STITCH,10,0",
        "MATRIX_SCALE,2,3",
        "STITCH,20,10",
        "MATRIX_RESET",
        "MATRIX_ROTATE_ORIGIN,90",
        "MATRIX_TRANSLATE,5,0",
        "STITCH,10,0",
        "COLOR_BREAK,0,0",
        "END",
    ]);
    assert_eq!(
        records(moved.clone()),
        ["stitch 10 0", "stitch 30 -30", "stitch 5 -10", "end 5 -10"]
    );
    assert_eq!(colours(moved).len(), 1);

    let other =
        "$,1,0,0,128,Navy,7\n$,2,9,8,7,,\n*,STITCH,1.25,-2\n*,COLOR,1.25,-2\n*,STITCH,0,0.3\n";
    assert_eq!(records(other), ["stitch 13 -20", "colour_change 13 -20", "stitch 0 3"]);
    assert_eq!(colours(other), ["#000080", "#090807"]);
}

#[test]
fn a_design_is_turned_centred_and_held_to_a_hoop() {
    let design = csv(&["STITCH,100,0", "JUMP,5000,0", "STITCH,1600,-200"]);
    let placed = |flags: &str| stitches(convert(design.clone(), &format!("csv {flags}")));
    assert_eq!(placed("--rotate 90"), ["stitch 0 -100", "stitch 200 -1600"]);
    assert_eq!(placed("--rotate 180"), ["stitch -100 0", "stitch -1600 -200"]);
    assert_eq!(placed("--rotate 270 --center"), ["stitch 100 -750", "stitch -100 750"]);
    assert_eq!(placed("--hoop 150x20"), ["stitch -750 -100", "stitch 750 100"]);
    assert_eq!(parsed(convert(design.clone(), "dst --hoop 6x1in"))["extents"]["max_x"], 762);
    for (hoop, said) in [
        (
            "140x200",
            "10.0 mm too wide for a hoop of 140 x 200 mm, and would fit if turned: use --rotate 90",
        ),
        ("4x4in", "50.0 mm too wide for a hoop of 100 x 100 mm, and turning it would not help"),
        ("149.9x19", "0.1 mm too wide and 1.0 mm too tall"),
    ] {
        let message = failure(&format!("husdump -t --hoop {hoop}"), design.clone(), 1);
        assert!(message.contains(said), "{message}");
    }
    for flags in [
        "--hoop 100",
        "--rotate 45",
        "--trim-jumps 0",
        "--trims some",
        "--from png",
        "--pes-version 2",
    ] {
        failure(&format!("husdump {flags}"), "", 2);
    }
}

#[test]
fn a_bare_stream_holds_any_bytes_and_nothing_else() {
    use crate::common::{failure, noise, pipe, prose};
    for data in [vec![], vec![7], noise(70_000, 1), prose(140_000, 2), SAMPLE.to_vec()] {
        let stream = pipe("husdump --raw -e", data.clone());
        assert_eq!(pipe("husdump --raw -d", [&stream[..], &[0]].concat()), data);
        let cut = failure("husdump --raw -d", &stream[..stream.len() - 2], 1);
        assert!(cut.contains("cut short"), "{cut}");
        assert!(failure("husdump --raw -t", stream.repeat(2), 1).contains("other data"));
    }
    let offset = |at: usize| u32::from_le_bytes(SAMPLE[at..at + 4].try_into().unwrap()) as usize;
    let x = &SAMPLE[offset(0x18)..offset(0x1c)];
    assert_eq!(pipe("husdump --raw -d", x), pipe("husdump --stream x", SAMPLE));
}

#[test]
fn a_bare_stream_has_a_limit() {
    use bitmill::embroidery::compression::{Fault, compress, decompress_to_end};
    let stream = compress(&[0; 1000]);
    assert_eq!(decompress_to_end(&stream, 1000).unwrap(), [0; 1000]);
    assert_eq!(decompress_to_end(&stream, 999).unwrap_err().fault, Fault::TooLong(999));
    assert!(
        crate::common::failure("husdump --raw -e", vec![0; 16_000_001], 1).contains("16000000")
    );
}
