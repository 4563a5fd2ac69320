//! `famiplay play`

mod config;
#[cfg(target_os = "linux")]
mod mpris;
mod plain;
mod resume;
mod signals;

use std::env;
use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;
use famiplay::collection::{Entry, TrackList};

use self::resume::{ResumeState, Saver};
use super::input::{InputArgs, InputError};
use super::report;
use super::sound::SoundArgs;
use crate::export::on_disk;
use crate::export::view::View;
use crate::player::{Event, Modes, Place, Player, PlayerSettings, RepeatMode};
use crate::tui::{self, Favourites, Screen, Theme};

const EXAMPLES: &str = "\
Examples:
  famiplay album.nsfe                    Play an album; press ? for the keys
  famiplay game.nsf -t 3 --endless       Let one tune loop for ever
  famiplay --shuffle --repeat all music/ Play everything in a folder
  famiplay --min-length 20 rips/         Pass over the sound effects
  famiplay --resume                      Go on from where you left off
  famiplay album.nsfe --solo triangle    Hear only the bass";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("inputs", |it| it.required(false).required_unless_present_any(["favourites", "resume"])))]
pub(super) struct Args {
    /// Play the tracks that the f key has marked, before any inputs
    #[arg(long, alias = "favorites")]
    favourites: bool,

    /// Go back to the inputs, track, position and modes of the last time
    #[arg(long, conflicts_with_all = ["inputs", "favourites"])]
    resume: bool,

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

    /// The terminal's background, to choose readable colours [default: what the terminal says]
    #[arg(long)]
    theme: Option<Theme>,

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
    fn settings(&self, typed: &Self, resume_at: Option<Place>) -> PlayerSettings {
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
            resume_at,
            min_length: self.input.min_length(),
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
    try_run(typed).unwrap_or_else(|(status, error)| {
        report::error(error);
        ExitCode::from(status)
    })
}

/// The error is an exit status with its reason, found before anything is played.
fn try_run(typed: &Args) -> Result<ExitCode, (u8, String)> {
    let wrong_usage = |error: String| (report::WRONG_USAGE, error);
    let resumed = typed.resume.then(ResumeState::load).transpose().map_err(|error| (1, error))?;
    // Of two settings the later counts: the configuration's, the last time's, the command line's.
    let earlier = resumed.iter().flat_map(|state| &state.options).map(OsString::from);
    let chosen: Vec<_> = earlier.chain(config::command_line()).collect();
    let configured = config::options(typed).map_err(wrong_usage)?.into_iter().map(OsString::from);
    let args = config::parse(configured.chain(chosen.clone()).collect());
    let mut args = args.map_err(|error| wrong_usage(error.to_string()))?;
    if args.favourites {
        let marked = Favourites::path().filter(|path| path.exists());
        let none = || (1, "there are no favourites yet; press f while a track plays".to_owned());
        args.input.inputs.insert(0, marked.ok_or_else(none)?);
    }
    let settings = args.settings(typed, resumed.as_ref().and_then(|state| state.place.clone()));
    #[cfg(target_os = "linux")]
    if let Some(name) = &settings.device {
        crate::player::aim_bridge(name.clone());
    }
    if let Some(state) = &resumed {
        args.input.inputs = remaining(&state.inputs).map_err(|error| (1, error))?;
    }
    // A file must have the channels that were typed, but not those of the configuration.
    let mut demanded = typed.sound.options();
    demanded.quirks.clone_from(&settings.options.quirks);
    let mut sources = args.input.sources(demanded).peekable();
    // With nothing to play there is no reason to touch the device or the screen.
    let (mut log, mut misfits) = (Log::default(), false);
    while let Some(Err(refusal)) = sources.next_if(Result::is_err) {
        misfits |= matches!(refusal, InputError::Misfit { .. });
        log.print(&event_of(&refusal));
    }
    if sources.peek().is_some() {
        let state = ResumeState::of(&args.input.inputs, chosen);
        play(&args, &settings, state, sources.flat_map(unpack), &mut log)
            .unwrap_or_else(|error| log.fail(error));
    } else if misfits {
        return Ok(ExitCode::from(report::WRONG_USAGE));
    }
    Ok(ExitCode::from(u8::from(log.failed)))
}

/// Returns the last time's inputs that are still there, and warns of the others.
fn remaining(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let (there, gone): (Vec<_>, Vec<_>) =
        inputs.iter().cloned().partition(|it| on_disk(it).exists());
    for input in gone {
        report::warning(format_args!("{}: gone since the last time", input.display()));
    }
    if there.is_empty() { Err("nothing is left to resume".into()) } else { Ok(there) }
}

fn play(
    args: &Args,
    settings: &PlayerSettings,
    state: Option<ResumeState>,
    files: impl Iterator<Item = Result<Vec<Entry>, Event>> + Send + 'static,
    log: &mut Log,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut player = Player::start(settings.clone(), files)?;
    let stop = signals::stop_flag(settings.interactive)?;
    #[cfg(target_os = "linux")]
    mpris::start(player.remote.clone());
    let saver = state.map(|state| Saver::start(state, player.remote.clone()));
    let screen = settings.interactive.then(|| Screen::open(args.theme)).and_then(Result::ok);
    let (problems, shown) = match screen {
        Some(screen) => tui::run(screen, &mut player, settings, args.view, &stop),
        None => (Vec::new(), plain::run(&mut player, &settings.options, &stop, log)),
    };
    for event in problems.into_iter().chain(player.stop()) {
        log.print(&event);
    }
    if let Some(Err(error)) = saver.map(Saver::finish) {
        report::warning(error);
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
