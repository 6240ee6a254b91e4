//! `emod`: integers to EncodeMod bytes, and back.

#[global_allocator]
static ALLOCATOR: bitmill::cli::Allocator = bitmill::cli::Allocator;

fn main() -> std::process::ExitCode {
    bitmill::commands::emod::main()
}
