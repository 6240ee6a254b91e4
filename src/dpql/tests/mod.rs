//! Every engine against the reference.

mod folding;
mod programs;

use super::host::Host;
use super::{Engine, Error, Options, Program, Tape, reference};

const OPTIMISED: [Engine; 3] = [Engine::Interpreter, Engine::Jit, Engine::Auto];

/// The output, and the tape unless the steps ran out.
type Outcome = (Vec<u8>, Option<Tape>);

fn outcome(program: &Program, engine: Engine, wrap: bool, max_steps: Option<u64>) -> Outcome {
    let mut output = Vec::new();
    match program.run(&mut output, &Options { wrap, engine, max_steps }) {
        Ok(tape) => (output, Some(tape)),
        Err(Error::StepLimit { limit }) if Some(limit) == max_steps => (output, None),
        Err(error) => panic!("{error}"),
    }
}

/// The reference's outcome, and the steps that it took.
fn expected(text: &str, wrap: bool, limit: u64) -> (Outcome, u64) {
    let (mut output, mut steps) = (Vec::new(), 0);
    let tape = Host::serve(&mut output, Some(limit), |host| {
        reference::run(text.as_bytes(), Tape::blank(), wrap, host, |_| {
            steps += 1;
            Ok(())
        })
    });
    ((output, tape.ok()), steps)
}

/// Compares the engines with no limit, with just enough steps and with fewer. True if it ends.
#[track_caller]
fn check(text: &str, wrap: bool, budget: u64, engines: &[Engine]) -> bool {
    let program = Program::parse(text.as_bytes()).unwrap();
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
        for &engine in engines {
            let same = outcome(&program, engine, wrap, limit) == expected;
            assert!(same, "{engine:?}, wrap {wrap}, limit {limit:?}: {text}");
        }
    }
    ends
}

fn check_many(write: fn(u64) -> String, wrap: bool) {
    const PROGRAMS: u64 = 1500;
    let ends = |&seed: &u64| check(&write(seed), wrap, 100_000, &OPTIMISED);
    let ended = (0..PROGRAMS).filter(ends).count() as u64;
    assert!(ended > PROGRAMS / 3, "only {ended} programs left a tape to compare");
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
