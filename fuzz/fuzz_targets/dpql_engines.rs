//! Every engine gives the reference's output and tape, under clamping, wrapping and a step limit.
#![no_main]

use bitmill::dpql::{Engine, Options, Program, Tape};

const STEPS: u64 = 20_000;

/// A balanced program in which each byte is a command, a run or an idiom.
fn program(input: &[u8]) -> Program {
    let (mut text, mut depth) = (String::new(), 0);
    for &byte in input {
        let count = [1, 1, 1, 1, 1, 1, 2, 2, 3, 4, 5, 8, 17, 100, 128, 254][usize::from(byte >> 4)];
        match byte % 16 {
            0 | 1 => text += &"i".repeat(count),
            2 | 3 => text += &"d".repeat(count),
            4 | 5 => text += &"r".repeat(count),
            6 | 7 => text += &"l".repeat(count),
            8 => text += "o",
            9 | 10 => (text, depth) = (text + "p", depth + 1),
            11 | 12 if depth > 0 => (text, depth) = (text + "q", depth - 1),
            13 => text += &format!("pd{0}i{1}q", "r".repeat(count), "l".repeat(count)),
            14 => text += &format!("pd{0}i{1}q", "l".repeat(count), "r".repeat(count)),
            15 if byte == 255 => text += &"r".repeat(9_999),
            _ => text += "pdq",
        }
    }
    Program::parse((text + &"q".repeat(depth)).as_bytes()).unwrap()
}

fn run(
    program: &Program,
    wrap: bool,
    engine: Engine,
    limit: Option<u64>,
) -> (Vec<u8>, Option<Tape>) {
    let (mut options, mut output) = (Options::default(), Vec::new());
    (options.wrap, options.engine, options.max_steps) = (wrap, engine, limit);
    let tape = program.run(&mut output, &options).ok();
    (output, tape)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(Program::parse(input));
    let program = program(&input[..input.len().min(200)]);
    for wrap in [false, true] {
        let expected = run(&program, wrap, Engine::Reference, Some(STEPS));
        for engine in [Engine::Interpreter, Engine::Jit] {
            assert!(run(&program, wrap, engine, Some(STEPS)) == expected, "{engine:?}, {wrap}");
            // With no steps to count, the optimiser does more.
            if expected.1.is_some() {
                assert!(run(&program, wrap, engine, None) == expected, "{engine:?}, {wrap}");
            }
        }
    }
});
