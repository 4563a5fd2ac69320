//! The `famiplay` program. It uses the library through its public interface alone.

#![forbid(unsafe_code)]

mod cli;
mod export;
mod player;
mod tui;

fn main() -> std::process::ExitCode {
    cli::main()
}
