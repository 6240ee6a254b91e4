//! Workloads and timing.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;

use crate::report::print_row;

const RUNS: usize = 5;

/// Something to time.
pub type Job<'a> = Box<dyn FnMut() + 'a>;

/// A row of the table: its name, the ratio that it must not exceed if it has one, and its work.
pub type Row<'a> = (String, Option<f64>, Job<'a>);

pub struct Bench {
    directory: TempDir,
}

impl Bench {
    pub fn new() -> Self {
        Self {
            directory: TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).expect("a scratch directory"),
        }
    }

    /// A file of the reference data.
    pub fn data(&self, relative: &str) -> PathBuf {
        let root = std::env::var_os("BITMILL_DATA").unwrap_or("../shared/data".into());
        let path = Path::new(&root).join(relative);
        path.canonicalize().unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    /// Writes a scratch file.
    pub fn file(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.directory.path().join(name);
        fs::write(&path, bytes).expect("room for a scratch file");
        settled(path)
    }

    /// Saves what `line` makes of `input` as a scratch file.
    pub fn output_of(&self, name: &str, line: &str, input: &Path) -> PathBuf {
        let path = self.directory.path().join(name);
        let output = File::create(&path).expect("a scratch file");
        succeed(command(line, input).current_dir(&self.directory).stdout(output));
        settled(path)
    }

    /// Runs `line` on `input`, among the scratch files.
    pub fn run(&self, line: &str, input: &Path) {
        succeed(command(line, input).current_dir(&self.directory).stdout(Stdio::null()));
    }

    /// Times the yardstick and the rows in turn, so that drift touches all alike, and prints them.
    pub fn compare<'a>(&self, yardstick: &str, yardstick_job: Job<'a>, rows: Vec<Row<'a>>) {
        let (labels, mut jobs): (Vec<_>, Vec<_>) =
            rows.into_iter().map(|(name, target, job)| ((name, target), job)).unzip();
        jobs.insert(0, yardstick_job);
        let medians = median_times(&mut jobs);
        for ((name, target), time) in labels.iter().zip(&medians[1..]) {
            print_times(name, [*time, medians[0]], yardstick, *target);
        }
    }

    /// `tool` on two threads against one, in each direction.
    pub fn compare_threads(&self, tool: &str, plain: PathBuf) {
        let encoded = self.output_of("encoded", tool, &plain);
        for (direction, input) in [("-e", [plain]), ("-d", [encoded])] {
            let rows = vec![row(&format!("{tool} {direction} -T2"), None, &input)];
            self.compare(
                "its own `-T1`",
                process(&format!("{tool} {direction} -T1"), &input),
                rows,
            );
        }
    }
}

/// The seconds that each job takes when they run in turn.
pub fn median_times(jobs: &mut [Job<'_>]) -> Vec<f64> {
    let mut times = vec![Vec::new(); jobs.len()];
    for _ in 0..RUNS {
        jobs.iter_mut().zip(&mut times).for_each(|(job, times)| times.push(timed(job).1));
    }
    times.into_iter().map(median).collect()
}

/// A round trip that times itself, so that its start-up and its checks are left out.
#[derive(Default)]
pub struct Trial {
    pub size: usize,
    pub encode_seconds: f64,
    pub decode_seconds: f64,
}

impl Trial {
    /// Runs a program that prints the three fields in order.
    pub fn printed_by(command: &mut Command) -> Self {
        let printed = String::from_utf8(succeed(command)).expect("text");
        let mut words = printed.split_whitespace();
        let mut word = || words.next().expect("three numbers");
        Self {
            size: word().parse().expect("a size"),
            encode_seconds: word().parse().expect("a time"),
            decode_seconds: word().parse().expect("a time"),
        }
    }
}

/// Runs the two in turn, and prints a row each for encoding, decoding and size.
pub fn compare_trials(
    name: &str,
    ours: impl Fn() -> Trial,
    yardstick: &str,
    theirs: impl Fn() -> Trial,
) {
    compare_trials_with(name, ours, yardstick, theirs, [None; 3]);
}

/// As [`compare_trials`], with a target for each row.
pub fn compare_trials_with(
    name: &str,
    ours: impl Fn() -> Trial,
    yardstick: &str,
    theirs: impl Fn() -> Trial,
    targets: [Option<f64>; 3],
) {
    let runs: [[Trial; 2]; RUNS] = std::array::from_fn(|_| [ours(), theirs()]);
    let medians = |seconds: fn(&Trial) -> f64| {
        [0, 1].map(|side| median(runs.iter().map(|run| seconds(&run[side])).collect()))
    };
    let encoding = medians(|trial| trial.encode_seconds);
    let decoding = medians(|trial| trial.decode_seconds);
    let sizes = runs[0].each_ref().map(|trial| trial.size);
    print_times(&format!("{name}, encode"), encoding, yardstick, targets[0]);
    print_times(&format!("{name}, decode"), decoding, yardstick, targets[1]);
    print_sizes(&format!("{name}, size"), sizes, yardstick, targets[2]);
}

fn print_times(name: &str, seconds: [f64; 2], yardstick: &str, target: Option<f64>) {
    print_row(name, seconds.map(milliseconds), yardstick, seconds[0] / seconds[1], target);
}

/// Prints a row of two sizes: ours, then the yardstick's.
pub fn print_sizes(name: &str, sizes: [usize; 2], yardstick: &str, target: Option<f64>) {
    let ratio = sizes[0] as f64 / sizes[1] as f64;
    print_row(name, sizes.map(|size| format!("{size} B")), yardstick, ratio, target);
}

/// A row that runs `line` on each of `inputs`.
pub fn row<'a>(line: &str, target: Option<f64>, inputs: &[PathBuf]) -> Row<'a> {
    (format!("`{line}`"), target, process(line, inputs))
}

/// Runs `line` once with each of `inputs` as standard input. It is a program and its words, after
/// at most one `VARIABLE=value`.
pub fn process<'a>(line: &str, inputs: &[PathBuf]) -> Job<'a> {
    let (line, inputs) = (line.to_owned(), inputs.to_vec());
    Box::new(move || {
        for input in &inputs {
            succeed(command(&line, input).stdout(Stdio::null()));
        }
    })
}

fn command(line: &str, input: &Path) -> Command {
    let mut words = line.split(' ').peekable();
    let variable = words.next_if(|word| word.contains('=')).and_then(|word| word.split_once('='));
    let program = words.next().expect("a program");
    let built = Path::new(env!("CARGO_BIN_EXE_huff")).with_file_name(program);
    let mut command = if built.exists() { Command::new(built) } else { Command::new(program) };
    command.envs(variable).args(words).stdin(File::open(input).expect("the input exists"));
    command
}

/// Runs `command`, and gives its output.
pub fn succeed(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (status, message) = (output.status, String::from_utf8_lossy(&output.stderr));
    assert!(status.success(), "{command:?}: {status}: {message}");
    output.stdout
}

pub fn read(path: &Path) -> Vec<u8> {
    fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

pub fn file_len(path: &Path) -> usize {
    path.metadata().unwrap_or_else(|error| panic!("{}: {error}", path.display())).len() as usize
}

/// Waits for the disk, whose writeback would otherwise run during the timing.
fn settled(path: PathBuf) -> PathBuf {
    File::open(&path).and_then(|file| file.sync_all()).expect("the file was just written");
    path
}

/// The result of `work`, and the seconds it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64())
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.*} ms", if seconds < 0.1 { 1 } else { 0 }, seconds * 1e3)
}
