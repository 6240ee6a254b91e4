//! Travel, trims, and where a jump lands.

use super::{FLAG, golden, sewing};
use crate::common::designs::{convert, csv, records, stitches, text};
use crate::common::pipe;

/// Travel of 1.9 mm, 2 mm and 5 mm, and then a stitch of 20 mm in two parts.
fn islands() -> String {
    let travels = ["JUMP,19,0", "STITCH,19,0", "JUMP,31,16", "STITCH,31,16", "JUMP,81,16"];
    csv(&[&["STITCH,0,0"][..], &travels, &["STITCH,81,16", "JUMP,181,16", "STITCH,281,16"]]
        .concat())
}

#[test]
fn trims_are_added_before_travel_that_is_long_enough() {
    let trims = |format: &str| sewing(&convert(islands(), format)).trims;
    assert_eq!(trims("vp3"), [2, 3]);
    for format in ["pes", "jef", "exp", "xxx", "hus", "dst"] {
        assert_eq!(trims(format), [0; 0], "{format}");
        assert_eq!(trims(&format!("{format} --trims 0")), [1, 2, 3], "{format}");
        assert_eq!(trims(&format!("{format} --trims 5")), [3], "{format}");
        assert_eq!(trims(&format!("{format} --trims 5.1")), [0; 0], "{format}");
    }
}

#[test]
fn what_a_picture_leaves_undrawn_is_not_sewn() {
    // These jumps are those of a long stitch, and only the locks show them to be travel.
    let locks = ["STITCH,0,0", "STITCH,5,0", "STITCH,0,0", "JUMP,100,0", "STITCH,200,0"];
    let locked = csv(&[&locks[..], &["STITCH,205,0", "STITCH,200,0"]].concat());
    let vp3 = convert(locked.clone(), "vp3");
    assert_eq!(sewing(&vp3).trims, [3]);
    assert_eq!(text(vp3, "svg"), text(locked, "svg"));
    assert_eq!(sewing(&convert(csv(&locks), "vp3")).trims, [0; 0]);
}

#[test]
fn travel_stays_travel_when_its_trim_is_removed() {
    let design = csv(&["STITCH,0,0", "TRIM,0,0", "STITCH,50,0", "TRIM,90,0", "STITCH,90,0"]);
    let untrimmed = convert(design.clone(), "csv --trims none");
    let expected = ["stitch 0 0", "jump 50 0", "stitch 50 0", "jump 90 0", "stitch 90 0"];
    assert_eq!(records(untrimmed.clone()), expected);
    assert_eq!(text(untrimmed, "svg"), text(design, "svg"));
}

#[test]
fn a_cut_that_dst_implies_is_not_doubled() {
    let rows = ["STITCH,0,0", "JUMP,50,0", "STITCH,50,0", "JUMP,500,0", "STITCH,500,0"];
    let once = convert(convert(csv(&rows), "dst"), "dst --trims 2");
    assert_eq!(once.len(), convert(csv(&rows), "dst").len() + 3 * 3);
    assert_eq!(convert(once.clone(), "dst --trims 2"), once);
}

#[test]
fn brother_means_a_needle_point_where_a_jump_lands() {
    let pec = |records: &[u8]| stitches([&golden("flag.pec")[..536], records, b"\xff"].concat());
    let brother = b"\x90\0\x90\0\x0a\0\xa0\x14\xa0\0\x0a\0";
    assert_eq!(pec(brother), ["stitch -20 0", "stitch -10 0", "stitch 10 0", "stitch 20 0"]);
    assert_eq!(pec(&brother[..6]).len(), 1);
    assert_eq!(pec(&[&brother[..], b"\x90\x05\x90\0\0\0"].concat()).len(), 3);
    assert_eq!(sewing(&convert(FLAG, "pec")), sewing(FLAG));
}

#[test]
fn a_vp3_step_of_over_127_is_travel() {
    let vp3 = convert(csv(&["STITCH,0,0", "STITCH,127,127", "STITCH,255,127"]), "vp3");
    let expected = ["stitch 0 0", "stitch 127 -127", "jump 255 -127", "stitch 255 -127"];
    assert_eq!(records(vp3.clone())[1..5], expected);
    assert_eq!(sewing(&pipe("husdump -q --machine brother", vp3)).trims, [2]);
}

#[test]
fn a_machine_gets_trims_where_the_source_format_may_lack_them() {
    let trims =
        |format| sewing(&pipe("husdump -q --machine janome", convert(islands(), format))).trims;
    for format in ["dst", "exp", "xxx", "hus", "vip"] {
        assert_eq!(trims(format), [2, 3], "{format}");
    }
    assert_eq!(trims("pes"), [0; 0]);
}

#[test]
fn the_corner_that_an_older_writer_puts_before_pec_records_is_skipped() {
    let body = b"\x90\x05\x90\0\0\0\x0a\0\0\x0a\xff";
    // 336 gives the two bytes of a colour change.
    for edges in [[100, 100], [400, 400], [336, 9], [-50, 70], [70, -50], [5000, 0], [-50, -50_i16]]
    {
        let corner = edges.map(|edge| (0x9000 | -edge as u16).to_be_bytes());
        let file = [&golden("flag.pec")[..536], corner.as_flattened(), body].concat();
        assert_eq!(stitches(file), ["stitch -5 5", "stitch 5 5", "stitch 5 -5"], "{edges:?}");
    }
}
