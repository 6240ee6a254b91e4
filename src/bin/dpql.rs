//! `dpql`: runs diropql programs, and writes them from text.

#[global_allocator]
static ALLOCATOR: bitmill::cli::Allocator = bitmill::cli::Allocator;

fn main() -> std::process::ExitCode {
    bitmill::commands::dpql::main()
}
