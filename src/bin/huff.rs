//! The `huff` command.

bitmill::prepare_command!();

fn main() -> std::process::ExitCode {
    bitmill::commands::huff::main()
}
