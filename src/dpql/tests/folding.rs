//! Tests that loops are folded, and not merely run correctly.

use super::{OPTIMISED, check, outcome};
use crate::dpql::arithmetic::{Change, Mode};
use crate::dpql::ir::Instruction;
use crate::dpql::optimise::Optimiser;
use crate::dpql::outline::{LoopNumber, Outline};

const MODES: [Mode; 2] = [Mode::Clamp, Mode::Wrap];
/// Adds the current cell to the next, by way of the one after.
const COPY: &str = "pdririllqrrpdllirrqll";

/// Whether any loop is left that can run twice, given these `cells` and zeros after them.
fn repeats(cells: &str, text: &str, mode: Mode) -> bool {
    let known = format!("{}{}", "rpdq".repeat(12), "l".repeat(12));
    let unknown: String =
        cells.chars().map(|cell| if cell == '0' { "pdqr" } else { "r" }).collect();
    let start = if cells.is_empty() { known } else { unknown + &"l".repeat(cells.len()) };
    let once = format!("pr{start}{text}lpdqq");
    let mut outline = Outline::new(once.as_bytes());
    (0..outline.count() as LoopNumber).for_each(|number| outline.expand(number));
    let (_, code) = Optimiser::new(&outline, mode, false).compile(&outline, 0);
    code.iter().any(|instruction| matches!(instruction, Instruction::Repeat { .. }))
}

#[test]
fn changes_compose_exactly() {
    let mut rng = fastrand::Rng::with_seed(1);
    for mode in MODES {
        for _ in 0..300 {
            let runs: Vec<i32> =
                (0..rng.usize(1..6)).map(|_| rng.i32(-300..300) / rng.i32(1..9)).collect();
            let changes = runs.iter().map(|&run| Change::by(run.into(), mode));
            let whole = changes.fold(Change::NONE, |first, next| first.then(next, mode));
            for cell in 0..=255 {
                let stepped = runs.iter().fold(cell, |cell, run| mode.fit(i32::from(cell) + run));
                assert_eq!(whole.apply(cell, mode), stepped, "{runs:?} on {cell}");
            }
        }
    }
}

#[test]
fn counted_loops_become_straight_code() {
    let multiply = format!("pdr{COPY}lq");
    let cube = format!("pdr{COPY}rpdrr{COPY}llqllq");
    for mode in MODES {
        for (cells, text) in [
            ("x", "pdq"),
            ("xx", "pdddriiiiilq"),
            ("xx", "pdriidddlq"),
            ("xx", "piddrilq"),
            ("xx", "prilpdqq"),
            ("xxx", "pdrpdqiiipdriilqlq"),
            ("xxx0", &multiply),
            ("xxx0x", &format!("pdrrpdrrillql{COPY}lq")),
            ("xx00xx0", &cube),
            ("", "pdriiipdriiipdriiipdrilqlqlqlq"),
        ] {
            assert!(!repeats(cells, text, mode), "{mode:?} {text}");
        }
    }
    assert!(!repeats("xx0", &format!("p{COPY}dq"), Mode::Wrap), "a sum of the counter");
    assert!(!repeats("xx0", "pdrpdriiilqrpdlirqlilq", Mode::Wrap), "3x + 1, over and over");
    assert!(repeats("x", "podq", Mode::Clamp));
}

#[test]
fn scratch_cells_may_start_with_anything() {
    // The third cell is added to the fifth, and refilled from the second by way of the fourth.
    let settling = format!("pdrrpdrrillql{COPY}lq");
    for wrap in [false, true] {
        for scratch in ["", "i", "iiiiiii"] {
            let cells = format!("iiiiiriiirir{scratch}lll");
            assert!(check(&(cells + &settling), wrap, 1 << 20, &OPTIMISED));
        }
    }
}

#[test]
fn every_step_gives_the_right_count_from_every_start() {
    for wrap in [false, true] {
        for step in [1, 2, 3, 6, 7, 64, 127, 128, 200, 255] {
            let each = format!("rrpdqll{COPY}rp{}rrillqrropdqlll", "d".repeat(step));
            // With wrapping, an even step ends only from its multiples.
            let stride = if wrap { 1 << step.trailing_zeros() } else { 1 };
            let text = format!("{}p{each}{}q", "i".repeat(256 - stride), "d".repeat(stride));
            assert!(check(&text, wrap, 1 << 26, &OPTIMISED[..2]), "{step}");
        }
    }
}

/// Run one iteration at a time, these would never finish.
#[test]
fn deep_nests_finish_and_count_their_steps() {
    let nest = |depth| {
        format!("{}i{}{}o", "iiiiiiipr".repeat(depth), "ldq".repeat(depth), "r".repeat(depth))
    };
    let steps = |depth: u64| (0..depth).fold(1, |inner, _| 8 + 7 * (inner + 4)) + depth + 1;
    let [deep, countable] = [60, 20].map(nest);
    for setup in OPTIMISED {
        assert_eq!(outcome(&deep, setup, false, None).0, [255]);
        assert_eq!(outcome(&deep, setup, true, None).0, [7_u8.wrapping_pow(60)]);
        assert_eq!(outcome(&deep, setup, true, Some(u64::MAX - 1)), (vec![], None));
        assert_eq!(outcome(&countable, setup, false, Some(steps(20))).0, [255]);
        assert_eq!(outcome(&countable, setup, false, Some(steps(20) - 1)), (vec![], None));
    }
}

#[test]
fn steps_are_counted_through_nests_whose_counts_are_cells() {
    // Each level counts down its own copy of the first cell, made by way of the cell before that.
    let nest = |count: usize, depth| {
        let level = |inner: String, at: usize| {
            let (there, back) = ("r".repeat(at), "l".repeat(at));
            format!("pdli{there}ri{back}qlpdrilqr{there}pd{back}{inner}{there}q{back}")
        };
        let loops = (1..=depth).fold("llirr".to_owned(), level);
        format!("{}{loops}llo", "i".repeat(count))
    };
    for wrap in [false, true] {
        assert!(check(&nest(3, 7), wrap, 1 << 24, &OPTIMISED));
    }
    let (long, endless) = (nest(101, 7), nest(255, 9));
    for setup in OPTIMISED {
        assert_eq!(outcome(&long, setup, true, Some(1 << 60)).0, [101_u8.wrapping_pow(7)]);
        assert_eq!(outcome(&endless, setup, true, Some(u64::MAX - 1)), (vec![], None));
    }
}
