//! `emod`: integers to EncodeMod bytes, and back.

bitmill::prepare_command!();

fn main() -> std::process::ExitCode {
    bitmill::commands::emod::main()
}
