//! The formats of home machines: what is written, what is read, and damage.

mod detection;
mod edits;
mod palettes;
mod threads;
mod travel;

use bitmill::embroidery::{self, Command, Design, Format, Options, PesVersion, Record, Thread};

use crate::common::designs::{SAMPLE, colours, convert, csv, parsed, records, stitches, warnings};
use crate::common::sewing::Sewing;
use crate::common::{command, failure};

const FLAG: &[u8] = include_bytes!("../../golden/designs/flag.csv");
/// What follows `--to` for each kind of file that holds stitches.
const WRITTEN: [&str; 7] = ["pes", "pes --pes-version 6", "pec", "jef", "exp", "vp3", "xxx"];

fn golden(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/golden/designs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn sewing(file: &[u8]) -> Sewing {
    Sewing::of(&embroidery::read(file).unwrap().0)
}

fn words(bytes: &[u8]) -> Vec<i32> {
    bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word)).collect()
}

fn halves(bytes: &[u8]) -> Vec<i32> {
    bytes.as_chunks().0.iter().map(|&half| i16::from_le_bytes(half).into()).collect()
}

/// A file of 2 red stitches, a jump and a trim, and 1 more, for each format that is only read.
fn read_only() -> [(&'static str, Vec<u8>); 3] {
    let block = |pairs: u8, colour: u8| [&[0, 0, 0, pairs, colour][..], &[0; 9]].concat();
    let shv = [
        &[0; 86][..],
        b"\x04Rose\x02\x03....pict\x02\xc4\x28",
        &[0; 12],
        &[0, 0, 0, 9],
        &block(2, 3),
        &block(6, 1),
        b"\x05\xfb\x05\x00\x80\x03\x80\x01\x01\x00\x00\x00\x01\x00\x80\x02\x00\x02",
    ];
    let mut sew = vec![2, 0, 9, 0, 1, 0];
    sew.resize(0x1d78, 0);
    sew.extend(b"\x05\x05\x05\x00\x80\x01\0\0\x80\x04\x7f\0\x00\xfe\x80\x10\0\0");
    let record =
        |x: i32, y: i32, flags: u8| [&x.to_le_bytes()[..], &y.to_le_bytes(), &[flags]].concat();
    let pcs = [
        b"\x32\x02\x02\0\x01\x02\x03\0\xff\0\0\0\x03\0".to_vec(),
        record(1, 0, 1),
        record(1536, 3072, 0),
        record(3072, 3072, 0),
        record(0, 0, 1),
        record(4608, 0, 4),
        record(4608, 77, 0),
        vec![0; 20],
    ];
    [("SHV", shv.concat()), ("SEW", sew), ("PCS", pcs.concat())]
}

#[test]
fn each_format_is_written_as_it_always_was() {
    let names = ["pes", "6.pes", "pec", "jef", "exp", "vp3", "xxx"];
    for (format, name) in WRITTEN.into_iter().zip(names) {
        let file = golden(&format!("flag.{name}"));
        let mut husdump = command(&format!("husdump -q --to {format}"));
        husdump
            .env_remove("SOURCE_DATE_EPOCH")
            .write_stdin(FLAG)
            .assert()
            .success()
            .stdout(file.clone());
        assert_eq!(sewing(&file), sewing(FLAG), "{format}");
    }
    assert_eq!(convert(FLAG, "edr"), b"\xed\x17\x1f\0\x12\x34\x56\0");
}

#[test]
fn formats_that_are_only_read_give_their_stitches_and_colours() {
    let [shv, sew, pcs] = read_only().map(|(name, file)| {
        assert_eq!(parsed(file.clone())["format"], name);
        assert_eq!(warnings("husdump -t", file.clone()), "");
        file
    });
    let opening = ["stitch 5 5", "stitch 10 5", "colour_change 10 5"];
    let rest = ["trim 10 5", "jump 266 5", "jump 267 5", "stitch 267 3", "end 267 3"];
    assert_eq!(records(shv.clone()), [&opening[..], &rest].concat());
    assert_eq!(parsed(shv.clone())["label"], "Rose");
    assert_eq!(colours(shv), ["#ff0000", "#0000ff"]);
    assert_eq!(records(sew), [&opening[..], &["jump 137 5", "stitch 137 3", "end 137 3"]].concat());
    assert_eq!(stitches(pcs.clone()), ["stitch -10 10", "stitch 0 10", "stitch 10 -9"]);
    assert_eq!(colours(pcs), ["#ff0000", "#010203"]);
    assert!(failure("husdump --to shv", FLAG, 2).contains("possible values"));
}

#[test]
fn stitches_that_spell_the_mark_of_shv_stay_stitches() {
    let [_, (_, sew), _] = read_only();
    let mut jef = golden("flag.jef");
    let records = words(&jef)[0] as usize;
    jef.splice(records..records, [1; 200]);
    let ours = [&b"\x80\x04\0\0"[..], &[1; 300]].concat();
    let theirs = [&[0, 0][..], &[1; 300], b"\x80\x04\0\0"].concat();
    for (name, mut file) in [("EXP", ours), ("EXP", theirs), ("JEF", jef), ("SEW", sew)] {
        // To a reader of SHV: a name of 100 bytes, a picture of 1 by 1, one block, and the mark.
        file[86] = 100;
        file[187..189].fill(1);
        file[194..197].copy_from_slice(&[1, 0xc4, 0x28]);
        assert_eq!(parsed(file)["format"], name);
    }
}

#[test]
fn codes_that_only_other_programs_write_are_read() {
    assert_eq!(
        records(b"\x80\x02\x05\x05\x01\x00\x80\x04\0\0")[..3],
        ["jump 5 5", "stitch 6 5", "jump 6 5"]
    );

    // A long stitch, a choice of the third colour, a long jump, and a last empty block.
    let body =
        b"\x7d\x2c\x01\0\0\x7f\x0b\0\0\x7e\0\0\x2c\x01\x01\x01\x7f\x18\0\0\x7f\x7f\x02\x14\0\0";
    let xxx = [&[0; 256][..], body, b"\0aaa\0bbb\0ccc\0\xff\xff\xff\0\x01"].concat();
    assert_eq!(stitches(xxx.clone()), ["stitch 300 0", "stitch 301 301"]);
    assert_eq!(colours(xxx), ["#616161", "#636363"]);

    let mut plus = golden("flag.jef");
    plus.splice(132..132, [0; 24]);
    plus[0] += 24;
    plus.extend(b"more data");
    assert_eq!(sewing(&plus), sewing(FLAG));

    // Only the PEC section of an unknown version is read, and it needs no pictures.
    let mut later = golden("flag.6.pes");
    later[4..8].copy_from_slice(b"0200");
    later.truncate(later.len() - 1000);
    assert_eq!(sewing(&later), sewing(FLAG));
    let mut blank = golden("flag.pec");
    (blank[8 + 48], blank[8 + 524]) = (0xff, 0xff);
    assert_eq!(records(blank), [""; 0]);
}

#[test]
fn random_designs_keep_their_needle_points_blocks_and_trims() {
    const COMMANDS: [Command; 4] =
        [Command::Stitch, Command::Jump, Command::Trim, Command::ColourChange];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut options = Options::default();
    for round in 0..400 {
        let (mut design, mut at) = (Design::default(), [0, 0]);
        for left in (0..=rng.usize(..40)).rev() {
            let edge =
                rng.choice([0, 1, 63, 64, 121, 124, 125, 127, 128, 2047, 2048, 9000]).unwrap();
            at = at.map(|from: i32| (from + edge * rng.i32(-1..=1)).clamp(-15_000, 15_000));
            let command = COMMANDS[if left == 0 { 0 } else { rng.usize(..7).saturating_sub(3) }];
            design.records.push(Record::new(command, at[0], at[1]));
        }
        design
            .threads
            .extend((0..rng.usize(..4)).map(|_| Thread::new([rng.u8(..), 9, rng.u8(..)])));
        options.pes_version = [PesVersion::V1, PesVersion::V6][round % 2];
        for format in Format::all().filter(|format| format.is_readable() && format.is_writable()) {
            let mut file = Vec::new();
            embroidery::write_with(&design, format, &options, &mut file).unwrap();
            let (read, _) = embroidery::read(&file).unwrap();
            let (mut found, wanted) = (Sewing::of(&read), Sewing::of(&design));
            if matches!(format, Format::Dst | Format::Vp3) {
                found.trims.retain(|trim| wanted.trims.contains(trim));
            }
            assert_eq!((read.source, found), (Some(format), wanted), "{design:?}");
        }
    }
}

#[test]
fn jef_is_centred_and_names_the_first_hoop_that_fits() {
    let jef = |width: i32, height: i32| {
        convert(
            csv(&[
                "STITCH,500,500",
                "JUMP,9000,0",
                &format!("STITCH,{},{}", 500 + width, 500 + height),
            ]),
            "jef",
        )
    };
    let sizes = [(1100, 1100, 0), (1101, 1100, 3), (1100, 1101, 2), (2000, 1400, 4), (9, 2001, -1)];
    for (width, height, hoop) in sizes {
        assert_eq!(words(&jef(width, height))[8], hoop, "{width} x {height}");
    }
    let file = jef(600, 200);
    let header = words(&file[..124]);
    assert_eq!(header[6..13], [1, (file.len() as i32 - 124) / 2, 0, 300, 100, 300, 100]);
    assert_eq!(header[13..25], [250, 450, 250, 450, -1, -1, -1, -1, 400, 900, 400, 900]);
    assert_eq!(stitches(file), ["stitch -300 100", "stitch 300 -100"]);

    let small = csv(&["STITCH,0,0", "STITCH,400,400"]);
    for (hoop, code) in [("140x200", 2), ("200x140", 2), ("50x50", 1), ("8x8in", 4), ("5x7in", 0)] {
        assert_eq!(
            words(&convert(small.clone(), &format!("jef --hoop {hoop}")))[8],
            code,
            "{hoop}"
        );
    }
    let wide = csv(&["STITCH,0,0", "STITCH,1700,400"]);
    assert_eq!(words(&convert(wide, "jef --hoop 200x140"))[8], 4);

    let dated = |date: &str| {
        command("husdump -q --to jef").env("SOURCE_DATE_EPOCH", date).write_stdin(FLAG).assert()
    };
    assert_eq!(&dated("1700000000").success().get_output().stdout[8..22], b"20231114221320");
    dated("yesterday").code(2);
}

#[test]
fn pes_holds_the_stitches_for_editors_and_pictures_for_the_screen() {
    let file = convert(SAMPLE, "pes");
    let class = file.windows(7).position(|name| name == b"CSewSeg").unwrap();
    let count = halves(&file[class - 8..])[0];
    let (numbers, mut points) = (halves(&file[class + 7..]), Vec::new());
    let mut rest = &numbers[..];
    for number in 0..count {
        let (segment, after) = rest.split_at(3 + 2 * rest[2] as usize);
        points.extend(segment[3..].chunks(2).filter(|_| segment[0] == 0).map(|it| [it[0], -it[1]]));
        rest = if number + 1 < count { after.strip_prefix(&[-0x7ffd]).unwrap() } else { after };
    }
    let moved = Vec::from_iter(points.iter().map(|[x, y]| [x - points[0][0], y - points[0][1]]));
    assert_eq!((moved, rest[0]), (sewing(SAMPLE).blocks.concat(), 6));

    let section = &file[words(&file)[2] as usize..];
    assert_eq!(halves(&section[520..524]), [560, 620]);
    let pictures = &section[512 + (words(&section[514..])[0] & 0xff_ffff) as usize..];
    assert_eq!(pictures.len(), 7 * 228);
    let (whole, blocks) = pictures.split_at(228);
    let union = (0..228).map(|at| blocks.chunks(228).fold(0, |ink, block| ink | block[at]));
    assert_eq!(Vec::from_iter(union), whole);
    // The grass is at the bottom and the hub above the middle, and each lies within the frame.
    let inked = |block: usize, row: usize| blocks[228 * block + 6 * row..][1..5] != [0; 4];
    assert_eq!(
        [inked(0, 33), inked(0, 14), inked(5, 33), inked(5, 14)],
        [true, false, false, true]
    );
    assert_eq!(whole[6..18], *b"\xf0\xff\xff\xff\xff\x0f\x08\0\0\0\0\x10");
}

#[test]
fn colours_are_kept_where_they_can_be_and_stay_apart_where_not() {
    for format in ["pes --pes-version 6", "vp3", "xxx"] {
        assert_eq!(colours(convert(FLAG, format)), ["#ed171f", "#123456"]);
    }
    let rows = ["STITCH,0,0", "COLOR_CHANGE,0,0"].repeat(3);
    let design = format!("$,0,#fe0101\n$,1,#fe0102\n$,2,#fe0102\n{}", csv(&rows[..5]));
    for format in ["pes", "jef"] {
        let found = colours(convert(design.clone(), format));
        assert!(found[0] != found[1] && found[1] == found[2], "{found:?}");
    }
    let mut applique = golden("flag.pec");
    applique[8 + 49] = 62;
    assert_eq!(convert(applique.clone(), "pec")[8 + 49], 62);
    assert!(convert(convert(applique, "vp3"), "pec")[8 + 49] < 62);
}

#[test]
fn each_loss_is_one_warning() {
    let black = |rows: &[&str]| format!("$,0,#000000\n{}", csv(rows));
    let named = |name: &str| format!("@,name,{name}\n{}", black(&["STITCH,0,0"]));
    let journey = ["STITCH,0,0", "JUMP,2100,0", "STITCH,2100,0"];
    let cases = [
        ("pec", String::from_utf8(FLAG.into()).unwrap(), "1 colour is changed"),
        ("exp", format!("$,0,#123456\n{}", csv(&["STITCH,0,0"])), "the colours are lost"),
        ("pes", named("Rosé garden"), "the name becomes 'Ros_ gar'"),
        ("dst", format!("@,name,Ромашка\n{}", csv(&["STITCH,0,0"])), "the name becomes '_______'"),
        ("xxx", named("Rose"), "the name is lost"),
        ("dst", csv(&journey), "1 move takes enough jumps to cut the thread"),
        ("vp3", black(&["STITCH,0,0", "JUMP,19,0", "STITCH,19,0"]), "1 jump is joined"),
        ("jef", black(&journey), "machines may refuse it"),
        ("xxx", black(&["STITCH,0,0", "STOP"].repeat(22)), "only 21 of the 22"),
        ("hus", csv(&["JUMP,5,5"]), "no stitches"),
    ];
    for (format, design, expected) in cases {
        let said = warnings(&format!("husdump --to {format}"), design);
        assert!(said.contains(expected) && said.lines().count() == 1, "{format}: {said}");
    }
    assert_eq!(warnings("husdump --to pes --pes-version 6", named("Rosé garden")), "");
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    for format in WRITTEN {
        let line = format!("husdump --to {format}");
        assert!(failure(&line, csv(&["JUMP,5,5"]), 1).contains("no stitches"));
        assert!(failure(&line, csv(&["STITCH,-1,0", "STITCH,32767,0"]), 1).contains("32767"));
    }
    for (format, most) in [("pec", 255), ("pes --pes-version 6", 127)] {
        let design = |threads| csv(&["STITCH,0,0", "STOP"].repeat(threads));
        assert_eq!(colours(convert(design(most), format)).len(), most);
        assert!(
            failure(&format!("husdump --to {format}"), design(most + 1), 1).contains("threads")
        );
    }
}

#[test]
fn damage_is_an_error_with_its_offset() {
    for (name, len) in [("pes", 745), ("pec", 545), ("jef", 150), ("vp3", 300), ("xxx", 270)] {
        let message = failure("husdump", &golden(&format!("flag.{name}"))[..len], 1);
        assert!(message.contains(&format!("file is cut short at byte {len}")), "{message}");
    }
    for (name, at, bytes) in
        [("jef", 132, &b"\x80\x55"[..]), ("xxx", 256, b"\x7f\x02"), ("pec", 536, b"\xc0")]
    {
        let mut file = golden(&format!("flag.{name}"));
        file[at..][..bytes.len()].copy_from_slice(bytes);
        assert!(failure("husdump", file, 1).contains(&format!("damaged at byte {at}")), "{name}");
    }
}

#[test]
fn no_cut_or_changed_byte_upsets_a_reader() {
    let written = WRITTEN.map(|format| convert(FLAG, format));
    for file in written.into_iter().chain(read_only().map(|(_, file)| file)) {
        let whole = sewing(&file).blocks.concat().len();
        for at in 0..file.len() {
            if let Ok((design, _)) = embroidery::read(&file[..at]) {
                assert!(Sewing::of(&design).blocks.concat().len() <= whole);
            }
            for byte in [0, 0x7f, 0x80, 0xff] {
                let changed = [&file[..at], &[byte], &file[at + 1..]].concat();
                if let Ok((design, _)) = embroidery::read(&changed) {
                    assert!(design.records.len() + design.threads.len() <= file.len());
                }
            }
        }
    }
}
