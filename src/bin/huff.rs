//! The `huff` command.

#[global_allocator]
static ALLOCATOR: bitmill::cli::Allocator = bitmill::cli::Allocator;

fn main() -> std::process::ExitCode {
    bitmill::commands::huff::main()
}
