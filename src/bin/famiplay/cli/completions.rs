//! `famiplay completions`

use std::io::{self, Write};
use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, report};

#[derive(clap::Args, Clone, Copy)]
#[command(after_help = "\
Examples:
  source <(famiplay completions bash)
  famiplay completions fish > ~/.config/fish/completions/famiplay.fish")]
pub(super) struct Args {
    /// The shell to write the script for
    shell: Shell,
}

pub(super) fn run(args: Args) -> ExitCode {
    // The generator panics if its output fails, so it gets one that cannot.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "famiplay", &mut script);
    report::status(io::stdout().write_all(&script))
}
