//! The flags that every command has.

use std::num::NonZero;
use std::path::PathBuf;

use clap_complete::Shell;

/// More threads than this only cost memory.
const MAX_THREADS: usize = 256;
/// Blocks are read and written one at a time, so I/O is the limit beyond about this many threads.
const MAX_DEFAULT_THREADS: usize = 8;

/// The flags that every command has. A command rewords their help with `mut_arg`.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Common {
    /// Input; none or - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Encode (the default)
    #[arg(short, long, visible_alias = "compress", overrides_with = "decode")]
    pub encode: bool,

    /// Decode
    #[arg(short, long, visible_alias = "decompress", overrides_with = "encode")]
    pub decode: bool,

    /// Write to PATH, which is replaced only on success
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,

    /// Check the input and write nothing
    #[arg(short, long)]
    pub test: bool,

    /// Use N threads; 0 is all cores [default: all cores, up to 8]
    #[arg(short = 'T', long, value_name = "N")]
    threads: Option<usize>,

    /// Allow binary data to or from a terminal
    #[arg(short, long)]
    pub force: bool,

    /// Print a summary on standard error
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,

    /// Print no warnings or progress
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,

    /// Ignored, for scripts written for gzip: standard output is the default
    #[arg(short = 'c', long)]
    pub(super) stdout: bool,

    /// Ignored, for scripts written for gzip: input is kept by default
    #[arg(short, long)]
    pub(super) keep: bool,

    /// Print the completion script for a shell
    #[arg(long, value_name = "SHELL", hide = true)]
    pub(super) completions: Option<Shell>,
}

impl Common {
    /// How many threads to use. As in xz, `-T0` means all cores.
    pub fn threads(&self) -> usize {
        let all_cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        thread_count(self.threads, all_cores)
    }
}

fn thread_count(asked: Option<usize>, cores: impl FnOnce() -> usize) -> usize {
    match asked {
        None => cores().min(MAX_DEFAULT_THREADS),
        Some(0) => cores().min(MAX_THREADS),
        Some(count) => count.min(MAX_THREADS),
    }
}

/// Parses a count with an optional `K`, `M` or `G`, which are powers of 1024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "" => Some(0),
        "k" | "kib" => Some(10),
        "m" | "mib" => Some(20),
        "g" | "gib" => Some(30),
        _ => None,
    };
    let Some(shift) = shift.filter(|_| !digits.is_empty()) else {
        return Err("expected a whole number with an optional K, M or G, such as 64K".into());
    };
    let size = digits.parse::<u64>().ok().and_then(|count| count.checked_mul(1 << shift));
    size.ok_or_else(|| "the size is too large".into())
}

#[cfg(test)]
mod tests {
    use super::{parse_size, thread_count};

    #[test]
    fn only_the_default_number_of_threads_stops_at_eight() {
        let on = |cores| [None, Some(0), Some(20), Some(999)].map(|it| thread_count(it, || cores));
        assert_eq!([on(2), on(64)], [[2, 2, 20, 256], [8, 64, 20, 256]]);
    }

    #[test]
    fn sizes_are_powers_of_1024_in_any_spelling() {
        let sizes = [("7", 7), ("2k", 2048), ("2KiB", 2048), ("3mib", 3 << 20), ("5G", 5 << 30)];
        for (text, size) in sizes {
            assert_eq!(parse_size(text), Ok(size));
        }
        for text in ["", "K", "-1", "1.5M", "1T", "1iB", "99999999999G"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
