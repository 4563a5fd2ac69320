//! The command line.

mod choice;
mod completions;
mod demux;
mod devices;
mod info;
mod input;
mod man;
mod play;
mod render;
mod report;
mod song_numbers;
mod sound;
mod tag;
mod time;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  famiplay album.nsfe                    Play an album
  famiplay --shuffle music/              Play everything in a folder
  famiplay info album.nsfe               List its tracks
  famiplay render album.nsfe -o album/   Write each track as a WAV file
  famiplay tag game.nsf -o game.nsfe     Store its titles and times in an NSFe

Exit status: 0 done, 1 something failed (the other inputs are still done), 2 wrong usage.";

#[derive(Parser)]
#[command(
    name = "famiplay",
    version,
    about = "Play and render NES music: NSFe, NSF and NSF2",
    long_about = None,
    after_help = EXAMPLES,
    max_term_width = 100,
    arg_required_else_help = true,
    args_override_self = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    play: Box<play::Args>,
}

// Only the chosen command's arguments are built, which takes a tenth off starting the program.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Play music (the default command)
    Play(Box<play::Args>),
    /// Write tracks to WAV, FLAC, MP3 or a container
    Render(Box<render::Args>),
    /// Describe files and list their tracks
    Info(info::Args),
    /// Write an NSFe with titles, order and times
    Tag(Box<tag::Args>),
    /// Write each stream of a NUT, NSV or NHNT file to a file of its own
    Demux(demux::Args),
    /// List the sound devices that can be played through
    Devices,
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Print the manual page
    Man,
}

/// Runs the program with the process's arguments.
pub(crate) fn main() -> ExitCode {
    // The shells of Windows leave it to the program to expand `*.nsf`.
    #[cfg(windows)]
    let arguments: Vec<_> = wild::args_os().collect();
    #[cfg(not(windows))]
    let arguments: Vec<_> = std::env::args_os().collect();
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        Err(error) => return explain(&error, &arguments),
    };
    match cli.command.unwrap_or(Command::Play(cli.play)) {
        Command::Play(args) => play::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Tag(args) => tag::run(&args),
        Command::Demux(args) => demux::run(&args),
        Command::Devices => devices::run(),
        Command::Completions(args) => completions::run(args),
        Command::Man => man::run(),
    }
}

/// Prints help or a usage error.
fn explain(error: &clap::Error, arguments: &[OsString]) -> ExitCode {
    if !error.use_stderr() {
        return report::status(error.print());
    }
    // The error may quote an argument, and a shell pattern can make one of any file's name.
    if arguments.iter().any(|arg| arg.to_string_lossy().contains(char::is_control)) {
        error.to_string().lines().for_each(report::line);
    } else {
        error.print().ok();
    }
    ExitCode::from(report::WRONG_USAGE)
}
