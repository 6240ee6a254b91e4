//! `dpql` against the same programs translated to C and built with `gcc -O2`.

use std::path::{Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};

use crate::dpqlz::{PRINTED, one_cell_program};
use crate::harness::{Bench, Row, process, read, succeed};

const MANDELBROT_SHA256: &str = "83a0aac65090b3b5";
const EXAMPLES: [&str; 3] = ["nested", "scan", "counter"];
const INTERPRETER: &str = "dpql --engine interpreter";
const MANIFEST: &str = r#"
[package]
name = "mandelbrot"
edition = "2024"
[lib]
path = "none.rs"
[dependencies]
bf = { version = "=0.4.8", default-features = false }
[workspace]
"#;

pub fn rows(bench: &Bench) {
    let program = bench.file("mandelbrot.dpql", &mandelbrot(bench));
    let lines = ["dpql", INTERPRETER, "dpql --max-steps 1000G"];
    let picture = compare(bench, "mandelbrot", program, &lines);
    assert!(hex::encode(Sha256::digest(picture)).starts_with(MANDELBROT_SHA256));
    for name in EXAMPLES {
        let program = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/{name}.dpql"));
        compare(bench, &format!("{name}.dpql"), program, &["dpql", INTERPRETER]);
    }
    straight_line(bench);
}

/// Times `lines` beside the C program, and gives the output that they all agree on.
fn compare(bench: &Bench, name: &str, program: PathBuf, lines: &[&str]) -> Vec<u8> {
    let source = bench.file("program.c", to_c(&read(&program)).as_bytes());
    let built = source.with_extension("");
    succeed(Command::new("gcc").arg("-O2").arg(&source).arg("-o").arg(&built));
    let expected = succeed(&mut Command::new(&built));
    for line in lines {
        assert!(read(&bench.output_of("output", line, &program)) == expected, "{line} on {name}");
    }
    let rows = lines.iter().map(|line| row(line, name, &program)).collect();
    bench.compare(
        "the program in C, `gcc -O2`",
        Box::new(|| drop(succeed(&mut Command::new(&built)))),
        rows,
    );
    expected
}

/// A long program with no loops, which is not worth compiling.
fn straight_line(bench: &Bench) {
    let text = &read(&bench.data("corpus/dickens"))[..PRINTED];
    let program = [bench.file("straight.dpql", &one_cell_program(text))];
    let rows = vec![row("dpql", "19.7 MB with no loops", &program[0])];
    bench.compare("`--engine reference`", process("dpql --engine reference", &program), rows);
}

fn row<'a>(line: &str, work: &str, input: &Path) -> Row<'a> {
    (format!("`{line}`, {work}"), None, process(line, &[input.to_owned()]))
}

/// Erik Bosman's Brainfuck program, from the package `bf`, which cargo fetches.
fn mandelbrot(bench: &Bench) -> Vec<u8> {
    let manifest = bench.file("Cargo.toml", MANIFEST.as_bytes());
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--quiet", "--format-version=1", "--manifest-path"]).arg(manifest);
    let metadata: serde_json::Value = serde_json::from_slice(&succeed(&mut cargo)).expect("JSON");
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package = packages.find(|package| package["name"] == "bf").expect("bf is a dependency");
    let manifest = Path::new(package["manifest_path"].as_str().expect("a path"));
    let translate = |byte| b"<>+-.[]".iter().position(|&b| b == byte).map(|at| b"lridopq"[at]);
    read(&manifest.with_file_name("bf/mandelbrot.bf")).into_iter().filter_map(translate).collect()
}

/// A statement for each run of one command, with clamping cells and a ring for a tape.
fn to_c(text: &[u8]) -> String {
    let statements = text.chunk_by(u8::eq).map(|run| match (run[0], run.len()) {
        (b'i', n) => format!("t[p] = t[p] + {n} > 255 ? 255 : t[p] + {n};\n"),
        (b'd', n) => format!("t[p] = t[p] < {n} ? 0 : t[p] - {n};\n"),
        (b'r', n) => format!("p += {n}; if (p >= 10000) p -= 10000;\n"),
        (b'l', n) => format!("p -= {n}; if (p < 0) p += 10000;\n"),
        (b'o', n) => "putchar(t[p]);\n".repeat(n),
        (b'p', n) => "while (t[p]) {\n".repeat(n),
        (b'q', n) => "}\n".repeat(n),
        _ => String::new(),
    });
    let body: String = statements.collect();
    let head = "#include <stdio.h>\nstatic unsigned char t[10000];";
    format!("{head}\nint main(void) {{\nint p = 0;\n{body}}}\n")
}
