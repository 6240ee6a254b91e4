//! `dpqlz`: compresses diropql programs.

bitmill::prepare_command!();

fn main() -> std::process::ExitCode {
    bitmill::commands::dpqlz::main()
}
