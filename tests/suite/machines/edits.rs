//! Mirroring, scaling, shrinking, thinning and colouring, and the length of each thread.

use bitmill::embroidery::{Command, Design, Mirror, Record};
use fastrand::Rng;

use crate::common::designs::{SAMPLE, colours, convert, csv, parsed, records, stitches, warnings};
use crate::common::failure;

/// A walk with runs of short stitches, long stitches in two parts, travel and trims.
fn random_design(rng: &mut Rng) -> Design {
    let (mut design, mut x, mut y) = (Design::default(), rng.i32(-500..500), rng.i32(-500..500));
    for _ in 0..rng.usize(1..300) {
        let (commands, reach): (&[Command], _) = match rng.u8(..20) {
            0 => (&[Command::Trim, Command::Jump], 127),
            1..4 => (&[Command::Jump, Command::Stitch], 140),
            _ => (&[Command::Stitch], 6),
        };
        let (dx, dy) = (rng.i32(-reach..=reach), rng.i32(-reach..=reach));
        for &command in commands {
            (x, y) = (x + dx, y + dy);
            design.records.push(Record::new(command, x, y));
        }
    }
    design
}

fn designs() -> impl Iterator<Item = (Design, Rng)> {
    (0..300).map(Rng::with_seed).map(|mut rng| (random_design(&mut rng), rng))
}

fn points(design: &Design) -> Vec<[i32; 2]> {
    let stitches = design.records.iter().filter(|it| it.command == Command::Stitch);
    stitches.map(|it| [it.x, it.y]).collect()
}

/// How many times the picture lifts its pen.
fn runs(design: &Design) -> usize {
    let mut svg = Vec::new();
    bitmill::embroidery::write(design, bitmill::embroidery::Format::Svg, &mut svg).unwrap();
    svg.iter().filter(|&&byte| byte == b'M').count()
}

#[test]
fn mirroring_twice_changes_nothing() {
    for (design, _) in designs() {
        for (mirror, [sx, sy]) in [(Mirror::Horizontal, [-1, 1]), (Mirror::Vertical, [1, -1])] {
            let mut edited = design.clone();
            edited.mirror(mirror);
            let expected = points(&design).into_iter().map(|[x, y]| [sx * x, sy * y]);
            assert_eq!(points(&edited), Vec::from_iter(expected));
            assert_eq!(edited.thread_lengths_mm(), design.thread_lengths_mm());
            edited.mirror(mirror);
            assert_eq!(edited, design);
        }
    }
}

#[test]
fn scaling_never_drifts_and_sews_what_was_sewn() {
    for (design, mut rng) in designs() {
        let (mut edited, percent) = (design.clone(), 10.0 + 290.0 * rng.f64());
        edited.scale(100.0);
        assert_eq!(edited, design);
        edited.scale(percent);
        let (old, new) = (points(&design), points(&edited));
        assert_eq!((new.len(), runs(&edited)), (old.len(), runs(&design)), "{percent}");
        for (&old, &new) in old.as_flattened().iter().zip(new.as_flattened()) {
            assert!((f64::from(old) * percent / 100.0 - f64::from(new)).abs() <= 0.5);
        }
    }
}

#[test]
fn shrinking_takes_no_more_than_it_needs_and_a_tenth_at_most() {
    for (design, mut rng) in designs() {
        let size = design.size();
        let hoop = size.map(|side| rng.u32(side * 85 / 100..=side * 110 / 100));
        let mut edited = design.clone();
        let can = (0..2).all(|axis| 10 * hoop[axis] >= 9 * size[axis]);
        assert_eq!(edited.shrink(hoop[0], hoop[1]).is_ok(), can);
        if !can || (size[0] <= hoop[0] && size[1] <= hoop[1]) {
            assert_eq!(edited, design);
        } else {
            assert!((0..2).any(|axis| edited.size()[axis] == hoop[axis]));
            edited.fit(hoop[0], hoop[1]).unwrap();
        }
    }
}

#[test]
fn short_stitches_go_but_the_ends_of_runs_stay() {
    let rows = ["STITCH,0,0", "STITCH,2,0", "STITCH,3,0", "STITCH,5,0", "STITCH,5,1", "TRIM,5,1"];
    let design = csv(&[&rows[..], &["STITCH,6,1", "STITCH,6,1", "STITCH,7,1"]].concat());
    let kept =
        ["stitch 0 0", "stitch 3 0", "stitch 5 -1", "trim 5 -1", "stitch 6 -1", "stitch 7 -1"];
    assert_eq!(records(convert(design, "csv --min-stitch 0,3mm"))[..6], kept);
    for (design, _) in designs() {
        let mut edited = design.clone();
        edited.drop_short_stitches(5.0);
        assert_eq!(runs(&edited), runs(&design));
    }
}

#[test]
fn travel_stays_travel_when_its_locks_are_dropped() {
    let locks = ["STITCH,0,0", "STITCH,2,0", "STITCH,0,0", "JUMP,100,0", "STITCH,200,0"];
    let locked = csv(&[&locks[..], &["STITCH,202,0", "STITCH,200,0"]].concat());
    assert_eq!(parsed(convert(locked, "csv --min-stitch 0.3"))["threads"][0]["length_mm"], 0.0);
}

#[test]
fn a_threads_length_counts_long_stitches_and_no_travel() {
    let first = ["STITCH,0,0", "STITCH,30,40", "JUMP,90,40", "STITCH,90,40", "JUMP,190,40"];
    let rest = ["STITCH,290,40", "COLOR_CHANGE,290,40", "STITCH,0,0", "STITCH,0,7"];
    let threads = &parsed(csv(&[&first[..], &rest].concat()))["threads"];
    assert_eq!([&threads[0]["length_mm"], &threads[1]["length_mm"]], [25.0, 0.7]);
}

#[test]
fn edits_apply_in_their_order_whatever_that_of_the_flags() {
    let design = csv(&["STITCH,0,0", "STITCH,3,0", "STITCH,100,0"]);
    let edited =
        convert(design, "csv --min-stitch 0.3 --rotate 90 --scale 80% --mirror horizontal");
    assert_eq!(stitches(edited), ["stitch 0 0", "stitch 0 80"]);
}

#[test]
fn a_scale_that_would_sew_badly_gets_a_warning_and_a_factor_an_error() {
    for (percent, said) in [("79.9", "too dense"), ("121", "too sparse")] {
        assert!(warnings(&format!("husdump --scale {percent}"), SAMPLE).contains(said));
    }
    assert_eq!(
        warnings("husdump --scale 80", SAMPLE) + &warnings("husdump --scale 120", SAMPLE),
        ""
    );
    for flags in ["--scale 1.1", "--scale nan", "--shrink", "--colour 0=#123456", "--color 1=red"] {
        crate::common::command(&format!("husdump {flags}")).write_stdin(SAMPLE).assert().code(2);
    }
}

#[test]
fn a_misfit_is_told_whether_shrinking_helps() {
    let wide = |width: u32| csv(&["STITCH,0,0", &format!("STITCH,{width},0")]);
    assert!(failure("husdump --hoop 100x100", wide(1111), 1).contains("--shrink would"));
    assert_eq!(parsed(convert(wide(1111), "csv --hoop 100x100 --shrink"))["width_mm"], 100.0);
    assert!(failure("husdump --hoop 100x100 --shrink", wide(1112), 1).contains("10% at most"));
}

#[test]
fn a_thread_is_changed_by_its_number_even_in_a_palette_or_a_file_without_colours() {
    let mut expected = colours(SAMPLE);
    (expected[0], expected[5]) = ("#ff0000".into(), "#0000e7".into());
    assert_eq!(colours(convert(SAMPLE, "hus --colour 6=#0000E7 --color 1=ff0000")), expected);
    assert_eq!(colours(convert(convert(SAMPLE, "dst"), "vp3 --colour 3=#123456"))[2], "#123456");
    assert!(failure("husdump --colour 7=#123456", SAMPLE, 1).contains("no thread 7"));
}
