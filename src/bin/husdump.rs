//! `husdump`: shows and converts embroidery designs.

bitmill::prepare_command!();

fn main() -> std::process::ExitCode {
    bitmill::commands::husdump::main()
}
