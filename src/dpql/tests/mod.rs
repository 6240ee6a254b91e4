//! Every engine against the reference.

mod counters;
mod folding;
mod programs;
mod start_up;

use super::budget::{Budget, Thresholds};
use super::host::Host;
use super::{Engine, Error, Options, Tape, driver, reference};

/// An engine, and how soon it turns from one way of running to another.
#[derive(Clone, Copy, Debug)]
enum Setup {
    Usual(Engine),
    /// Compiles within a few steps, so that even short programs are partly compiled, paused and
    /// interrupted.
    Eager(Engine),
}

const OPTIMISED: [Setup; 5] = [
    Setup::Usual(Engine::Interpreter),
    Setup::Usual(Engine::Jit),
    Setup::Usual(Engine::Auto),
    Setup::Eager(Engine::Interpreter),
    Setup::Eager(Engine::Jit),
];

/// The output, and the tape unless the steps ran out.
type Outcome = (Vec<u8>, Option<Tape>);

fn outcome(text: &str, setup: Setup, wrap: bool, max_steps: Option<u64>) -> Outcome {
    let mut output = Vec::new();
    let result = Host::serve(&mut output, max_steps, |host| {
        let (engine, thresholds) = match setup {
            Setup::Usual(engine) => (engine, Thresholds::of(engine)),
            Setup::Eager(engine) => {
                host.quantum = [5, 60, 700][text.len() % 3];
                (
                    engine,
                    Thresholds {
                        min_steps: 1 + text.len() % 16,
                        steps_per_command: 1,
                        initial_credit: 0,
                    },
                )
            }
        };
        let options = Options { wrap, engine, max_steps };
        driver::run(text.as_bytes(), &options, &mut Budget::new(thresholds), host)
    });
    match result {
        Ok(tape) => (output, Some(tape)),
        Err(Error::StepLimit { limit }) if Some(limit) == max_steps => (output, None),
        Err(error) => panic!("{error}"),
    }
}

/// The reference's outcome, and the steps that it took.
fn expected(text: &str, wrap: bool, limit: u64) -> (Outcome, u64) {
    let (mut output, mut steps) = (Vec::new(), 0);
    let tape = Host::serve(&mut output, Some(limit), |host| {
        reference::run(text.as_bytes(), wrap, host, |_| {
            steps += 1;
            Ok(())
        })
    });
    ((output, tape.ok()), steps)
}

/// Compares the engines with no limit, with just enough steps and with fewer. True if it ends.
#[track_caller]
fn check(text: &str, wrap: bool, budget: u64, setups: &[Setup]) -> bool {
    let (whole, steps) = expected(text, wrap, budget);
    let ends = whole.1.is_some();
    let mut cases = vec![(Some(steps), whole.clone())];
    if ends && steps > 0 {
        // Only the last command is missing, which may be an `o`.
        let printed = whole.0.len() - usize::from(text.ends_with('o'));
        cases.push((Some(steps - 1), (whole.0[..printed].to_vec(), None)));
        let fewer = fastrand::Rng::with_seed(steps).u64(..steps);
        cases.extend([(Some(fewer), expected(text, wrap, fewer).0), (None, whole)]);
    }
    for (limit, expected) in cases {
        for &setup in setups {
            let same = outcome(text, setup, wrap, limit) == expected;
            assert!(same, "{setup:?}, wrap {wrap}, limit {limit:?}: {text}");
        }
    }
    ends
}

/// `DPQL_PROGRAMS` sets how many, for a longer search.
fn check_many(write: fn(u64) -> String, wrap: bool) {
    let programs = std::env::var("DPQL_PROGRAMS").map_or(1000, |count| count.parse().unwrap());
    let ends = |&seed: &u64| check(&write(seed), wrap, 100_000, &OPTIMISED);
    let ended = (0..programs).filter(ends).count() as u64;
    assert!(ended > programs / 3, "only {ended} programs left a tape to compare");
}

#[test]
fn engines_agree_on_nested_loops_that_clamp() {
    check_many(programs::program, false);
}

#[test]
fn engines_agree_on_nested_loops_that_wrap() {
    check_many(programs::program, true);
}

#[test]
fn engines_agree_on_noise() {
    check_many(programs::noise, false);
    check_many(programs::noise, true);
}

#[test]
fn engines_agree_on_counters_that_clamp() {
    check_many(counters::counter, false);
}

#[test]
fn engines_agree_on_counters_that_wrap() {
    check_many(counters::counter, true);
}

#[test]
fn engines_agree_on_loops_that_wander() {
    check_many(counters::wanderer, false);
    check_many(counters::wanderer, true);
}

#[test]
fn scans_and_walks_go_round_the_ring() {
    for (forth, back) in [("r", "l"), ("l", "r")] {
        for stride in [1, 2, 3, 4, 8, 9, 16, 1000, 1001, 5000] {
            let filled = format!("i{forth}").repeat(9999) + &forth.repeat(38);
            let (step, step_back) = (forth.repeat(stride), back.repeat(stride));
            for body in [
                format!("p{step}q"),
                format!("pi{step}q"),
                format!("ppd{step_back}i{step}q{step}q"),
            ] {
                check(&format!("{filled}{body}io"), false, 200_000, &OPTIMISED);
            }
        }
    }
}

#[test]
fn blocks_outgrow_the_registers_and_their_own_limit() {
    for (cells, wrap) in [(12, false), (12, true), (40, false), (700, true)] {
        let values: String =
            (0..cells).map(|cell| "r".to_owned() + &"i".repeat(cell % 11)).collect();
        let (there, back) = ("r".repeat(cells), "l".repeat(cells));
        // Each cell moves one to the right, and the last comes round to the first.
        let rotate = format!("{there}{}{there}rpd{back}i{there}q{back}l", "pdrilql".repeat(cells));
        assert!(check(&format!("{values}{back}iiip{rotate}dq"), wrap, 1 << 24, &OPTIMISED));
    }
}

#[test]
fn output_outgrows_its_buffer() {
    let text = format!("{0}pr{0}prioooldqldq", "i".repeat(255));
    assert!(check(&text, true, 1 << 24, &OPTIMISED));
}
