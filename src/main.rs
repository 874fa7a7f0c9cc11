//! The `cpt` program.

fn main() -> std::process::ExitCode {
    cpt::run_command_line()
}
