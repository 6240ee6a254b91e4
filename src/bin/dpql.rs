//! `dpql`: runs diropql programs, and writes them from text.

bitmill::prepare_command!();

fn main() -> std::process::ExitCode {
    bitmill::commands::dpql::main()
}
