//! Round trips through pipes with default threads, as people run them, against pigz's.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::harness::{Bench, Job, read, succeed};
use crate::huff::SILESIA;

const PIGZ: &str = "pigz -H | pigz -d";
const PIPELINES: [&str; 3] =
    ["huff -e | huff -d", "huff -e -a planes | huff -d", "npf -e | npf -d"];

pub fn rows(bench: &Bench) {
    let files = SILESIA.map(|name| read(&bench.data(&format!("corpus/{name}"))));
    let plain = bench.file("large", &files.concat().repeat(3));
    let rows = PIPELINES.map(|stages| {
        succeed(&mut shell(&format!("{stages} | cmp - \"$1\""), &plain));
        (label(stages), None, job(stages, &plain))
    });
    bench.compare(&label(PIGZ), job(PIGZ, &plain), rows.into());
}

/// A bar would end the table's cell.
fn label(stages: &str) -> String {
    format!("`cat x | {stages}`").replace('|', "\\|")
}

fn job<'a>(stages: &str, input: &Path) -> Job<'a> {
    let mut command = shell(stages, input);
    Box::new(move || drop(succeed(command.stdout(Stdio::null()))))
}

/// Sends `input` through `stages`, with the built commands first in `PATH`.
fn shell(stages: &str, input: &Path) -> Command {
    let built = Path::new(env!("CARGO_BIN_EXE_huff")).parent().expect("it is in a folder");
    let path = format!("{}:{}", built.display(), std::env::var("PATH").expect("PATH is set"));
    let mut command = Command::new("bash");
    command.args(["-o", "pipefail", "-c", &format!("cat \"$1\" | {stages}"), "bash"]);
    command.arg(input).env("PATH", path);
    command
}
