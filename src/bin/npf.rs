//! The `npf` command.

bitmill::prepare_command!();

fn main() -> std::process::ExitCode {
    bitmill::commands::npf::main()
}
