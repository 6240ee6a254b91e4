//! Tests that compiling costs in proportion to what runs, and that delaying it loses no folding.

use super::{OPTIMISED, check, outcome};
use crate::dpql::arithmetic::Mode;
use crate::dpql::budget::{Budget, Thresholds};
use crate::dpql::host::Host;
use crate::dpql::ir::Instruction;
use crate::dpql::optimise::Optimiser;
use crate::dpql::outline::Outline;
use crate::dpql::{Engine, Options, driver};

/// A nest of counted loops that runs `core` 7^`depth` times, `depth` cells to the right.
fn nest(depth: usize, core: &str) -> String {
    format!("{}{core}{}", "iiiiiiipr".repeat(depth), "ldq".repeat(depth))
}

/// How many commands a run gives the optimiser.
fn commands_compiled(text: &str, engine: Engine) -> u64 {
    let (options, mut budget) =
        (Options { engine, ..Options::default() }, Budget::new(Thresholds::of(engine)));
    let run = |host: &mut Host| driver::run(text.as_bytes(), &options, &mut budget, host);
    Host::serve(&mut Vec::new(), None, run).unwrap();
    budget.compiled + budget.spent
}

#[test]
fn a_stub_is_one_instruction() {
    let text = format!("pp{}qrq", nest(90, "i"));
    let mut outline = Outline::new(text.as_bytes());
    outline.expand(0);
    let (_, code) = Optimiser::new(&outline, Mode::Clamp, false).compile(&outline, 0);
    assert!(matches!(code[..], [_, Instruction::Bailout { number: 1, .. }, _]), "{code:?}");
}

#[test]
fn loops_that_are_never_entered_are_not_compiled() {
    let dead = format!("p{}q", nest(90, "i").repeat(100));
    let busy = |core: &str| nest(5, &format!("o{core}"));
    for text in [busy("") + &dead, busy(&dead), format!("ip{}pdqq", busy(&dead))] {
        for engine in [Engine::Auto, Engine::Jit, Engine::Interpreter] {
            assert!((1..1000).contains(&commands_compiled(&text, engine)), "{engine:?}");
        }
    }
}

#[test]
fn loops_that_are_entered_late_are_not_compiled_over_and_over() {
    // Each iteration of the outer loop enters one more of the inner ones.
    const LOOPS: usize = 250;
    let chain = format!("{}{}", "pdrol".repeat(LOOPS), "pdqq".repeat(LOOPS));
    let text = format!("{}prripdlirrilqrpdlirqll{chain}ldq", "i".repeat(LOOPS));
    assert!(check(&text, false, 1 << 24, &OPTIMISED));
    let compiled = commands_compiled(&text, Engine::Auto);
    assert!(compiled < 20 * text.len() as u64, "{compiled} of {}", text.len());
}

/// Run one iteration at a time, these would never finish.
#[test]
fn a_loop_that_is_never_entered_does_not_keep_a_nest_from_folding() {
    // The second tests a cell that is worked out afresh, and so cannot be assumed to be zero.
    let long = format!("p{}pdqq", "rrrilll".repeat(12));
    for core in [format!("ir{long}l"), format!("irrrpdlirrilqrpdlirqlld{long}ll")] {
        let text = format!(
            "{0}i{1}{2}{3}o",
            "r".repeat(33),
            "l".repeat(33),
            nest(30, &core),
            "r".repeat(30)
        );
        for setup in OPTIMISED {
            assert_eq!(outcome(&text, setup, false, None).0, [255]);
        }
    }
}
