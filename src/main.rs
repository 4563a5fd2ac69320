//! The `famiplay` program.

fn main() -> std::process::ExitCode {
    famiplay::run_program()
}
