//! `famiplay play`

mod config;
#[cfg(target_os = "linux")]
mod mpris;
mod plain;
mod signals;

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::ValueEnum;
use famiplay::collection::{Entry, TrackList};

use super::input::{InputArgs, InputError};
use super::report;
use super::sound::SoundArgs;
use crate::export::view::View;
use crate::player::{Event, Modes, Player, PlayerSettings, RepeatMode};
use crate::tui::{self, Screen};

const EXAMPLES: &str = "\
Examples:
  famiplay album.nsfe                    Play an album; press ? for the keys
  famiplay game.nsf -t 3 --endless       Let one tune loop for ever
  famiplay --shuffle --repeat all music/ Play everything in a folder
  famiplay album.nsfe --solo triangle    Hear only the bass";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Play the tracks of all inputs in random order
    #[arg(long)]
    shuffle: bool,

    /// Play again and again
    #[arg(long, value_name = "WHAT")]
    repeat: Option<RepeatArg>,

    /// Never fade out a track that loops
    #[arg(long)]
    endless: bool,

    /// The sound device: a name from `famiplay devices`, or part of one
    #[arg(long, value_name = "NAME")]
    device: Option<String>,

    /// The volume to begin with, in percent
    #[arg(long, value_name = "0-100", default_value_t = 100)]
    #[arg(value_parser = clap::value_parser!(u8).range(..=100))]
    volume: u8,

    /// What the screen opens with
    #[arg(long, default_value = "scopes")]
    view: View,

    /// Ignore famiplay/config.toml in the configuration folder
    #[arg(long)]
    no_config: bool,

    /// Print a line for each track instead of taking over the terminal
    #[arg(long)]
    plain: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    sound: SoundArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum RepeatArg {
    /// The current track
    One,
    /// The whole queue
    All,
}

impl Args {
    /// `typed` is the command line alone, without the configuration file.
    fn settings(&self, typed: &Self) -> PlayerSettings {
        let repeat = match self.repeat {
            None => RepeatMode::Off,
            Some(RepeatArg::One) => RepeatMode::One,
            Some(RepeatArg::All) => RepeatMode::All,
        };
        let capable =
            io::stdout().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb");
        PlayerSettings {
            options: self.sound.options(),
            modes: Modes { shuffle: self.shuffle, repeat, endless: self.endless },
            start: self.sound.start.unwrap_or_default(),
            normalize: self.sound.normalize,
            tracks_are_chosen: self.input.names_tracks(),
            volume: self.volume,
            device: self.device.clone(),
            device_is_optional: self.device.is_some() && typed.device.is_none(),
            interactive: capable && !self.plain,
        }
    }
}

pub(super) fn run(typed: &Args) -> ExitCode {
    let configured = match config::apply(typed) {
        Ok(configured) => configured,
        Err(error) => {
            report::error(error);
            return ExitCode::from(report::WRONG_USAGE);
        }
    };
    let args = configured.as_ref().unwrap_or(typed);
    let settings = args.settings(typed);
    #[cfg(target_os = "linux")]
    if let Some(name) = &settings.device {
        crate::player::aim_bridge(name.clone());
    }
    // A file must have the channels that were typed, but not those of the configuration.
    let mut demanded = typed.sound.options();
    demanded.quirks.clone_from(&settings.options.quirks);
    let mut sources = typed.input.sources(demanded).peekable();
    // With nothing to play there is no reason to touch the device or the screen.
    let (mut log, mut misfits) = (Log::default(), false);
    while let Some(Err(refusal)) = sources.next_if(Result::is_err) {
        misfits |= matches!(refusal, InputError::Misfit { .. });
        log.print(&event_of(&refusal));
    }
    if sources.peek().is_some() {
        play(&settings, args.view, sources.flat_map(unpack), &mut log)
            .unwrap_or_else(|error| log.fail(error));
    } else if misfits {
        return ExitCode::from(report::WRONG_USAGE);
    }
    ExitCode::from(u8::from(log.failed))
}

fn play(
    settings: &PlayerSettings,
    view: View,
    files: impl Iterator<Item = Result<Vec<Entry>, Event>> + Send + 'static,
    log: &mut Log,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut player = Player::start(settings.clone(), files)?;
    let stop = signals::stop_flag(settings.interactive)?;
    #[cfg(target_os = "linux")]
    mpris::start(player.remote.clone());
    let screen = settings.interactive.then(Screen::open).and_then(Result::ok);
    let (problems, shown) = match screen {
        Some(screen) => tui::run(screen, &mut player, settings, view, &stop),
        None => (Vec::new(), plain::run(&mut player, &settings.options, &stop, log)),
    };
    for event in problems.into_iter().chain(player.stop()) {
        log.print(&event);
    }
    match player.underruns() {
        0 => {}
        1 => report::warning("1 underrun: the sound was not ready in time"),
        count => {
            report::warning(format_args!("{count} underruns: the sound was not ready in time"));
        }
    }
    match shown {
        Err(cause) if !report::is_closed_pipe(&cause) => {
            Err(format!("standard output: {cause}").into())
        }
        _ => Ok(()),
    }
}

fn unpack(source: Result<TrackList, InputError>) -> Vec<Result<Vec<Entry>, Event>> {
    match source {
        Err(refusal) => vec![Err(event_of(&refusal))],
        Ok(TrackList { entries, warnings, .. }) => {
            let warnings = warnings.into_iter().map(Event::Warning);
            warnings.map(Err).chain([Ok(entries)]).collect()
        }
    }
}

fn event_of(refusal: &InputError) -> Event {
    match refusal {
        InputError::Load(error) if error.is_warning() => Event::Warning(error.to_string()),
        _ => Event::Failure(refusal.to_string()),
    }
}

/// Prints problems and remembers whether any was a failure.
#[derive(Default)]
struct Log {
    failed: bool,
}

impl Log {
    fn print(&mut self, event: &Event) {
        match event {
            Event::Warning(text) => report::warning(text),
            Event::Failure(text) => self.fail(text),
            _ => {}
        }
    }

    fn fail(&mut self, error: impl Display) {
        report::error(error);
        self.failed = true;
    }
}
