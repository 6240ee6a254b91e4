//! `husdump`: shows and converts embroidery designs.

#[global_allocator]
static ALLOCATOR: bitmill::cli::Allocator = bitmill::cli::Allocator;

fn main() -> std::process::ExitCode {
    bitmill::commands::husdump::main()
}
