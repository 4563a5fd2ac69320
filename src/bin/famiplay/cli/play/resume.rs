//! Where the listener left off, kept in `famiplay/resume.json` in the user's state folder.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use clap::parser::ValueSource;
use etcetera::BaseStrategy;
use serde_json::{Value, json};

use super::config;
use crate::export::{on_disk, read_user_file, replace_user_file};
use crate::player::{Modes, Place, Remote, RepeatMode};

const VERSION: u64 = 1;
/// The options that decide which tracks the inputs give.
const INPUT_OPTIONS: [&str; 6] = ["track", "all", "sfx", "min-length", "no-m3u", "encoding"];
/// The state is also saved this often while playing, in case the player is killed.
const SAVING_INTERVAL: Duration = Duration::from_secs(15);

#[derive(Clone, PartialEq)]
pub(super) struct ResumeState {
    /// These paths are absolute.
    pub inputs: Vec<PathBuf>,
    /// The choice of tracks and the modes, as they would be typed.
    pub options: Vec<String>,
    /// `None` once the queue has played to its end.
    pub place: Option<Place>,
}

fn path() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    Some(folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("famiplay/resume.json"))
}

impl ResumeState {
    pub fn load() -> Result<Self, String> {
        let path = path().ok_or("there is no home folder, and so nothing to resume")?;
        let fault = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
        let bytes = read_user_file(&path).map_err(|error| fault(&error))?;
        if bytes.is_empty() {
            return Err(fault(&"nothing has been played yet, so there is nothing to resume"));
        }
        let state = serde_json::from_slice(&bytes).map_err(|error| fault(&error))?;
        Self::from_json(&state).ok_or_else(|| fault(&"not a state that this version can resume"))
    }

    /// The state at the start of play. `words` are its options, but for the configuration's.
    pub fn of(inputs: &[PathBuf], words: Vec<OsString>) -> Option<Self> {
        let matches = config::command().try_get_matches_from(words).ok()?;
        let mut options = Vec::new();
        for name in INPUT_OPTIONS {
            let id = name.replace('-', "_");
            if matches.value_source(&id) != Some(ValueSource::CommandLine) {
                continue;
            }
            let is_switch = matches.try_get_one::<bool>(&id).is_ok();
            options.extend(matches.get_raw(&id)?.map(|value| {
                if is_switch {
                    format!("--{name}")
                } else {
                    format!("--{name}={}", value.display())
                }
            }));
        }
        // A pipe cannot be read a second time.
        let lasting = inputs.iter().filter(|input| input.is_dir() || on_disk(input).is_file());
        let inputs: Vec<_> = lasting.flat_map(path::absolute).collect();
        (!inputs.is_empty()).then_some(Self { inputs, options, place: None })
    }

    fn from_json(state: &Value) -> Option<Self> {
        let is_known = |option: &String| {
            let name = option.trim_start_matches("--").split('=').next().unwrap_or_default();
            INPUT_OPTIONS.contains(&name) || ["shuffle", "repeat", "endless"].contains(&name)
        };
        let options: Vec<String> = serde_json::from_value(state["options"].clone()).ok()?;
        let place = || {
            Some(Place {
                file: path_of(&state["file"])?,
                song: state["song"].as_u64()?.try_into().ok()?,
                position: Duration::try_from_secs_f64(state["seconds"].as_f64()?).ok()?,
            })
        };
        let inputs = state["inputs"].as_array()?.iter().map(path_of).collect::<Option<_>>()?;
        (state["version"] == VERSION && options.iter().all(is_known)).then(|| Self {
            inputs,
            options,
            place: place(),
        })
    }

    fn save(&self) -> Result<(), String> {
        let Some(path) = path() else { return Ok(()) };
        let inputs: Vec<_> = self.inputs.iter().map(|input| json_of(input)).collect();
        let mut state = json!({ "version": VERSION, "inputs": inputs, "options": self.options });
        if let Some(Place { file, song, position }) = &self.place {
            state["file"] = json_of(file);
            state["song"] = json!(song);
            state["seconds"] = json!(position.as_secs_f64());
        }
        replace_user_file(&path, format!("{state:#}\n").as_bytes())
            .map_err(|error| format!("{}: the place was not saved: {error}", path.display()))
    }

    /// This state with the player's modes and place, once it has begun to play.
    fn updated(&self, remote: &Remote) -> Option<Self> {
        let (now, Modes { shuffle, repeat, endless }) = (remote.now_playing()?, remote.modes());
        let modes = [
            (shuffle, "--shuffle"),
            (repeat == RepeatMode::One, "--repeat=one"),
            (repeat == RepeatMode::All, "--repeat=all"),
            (endless, "--endless"),
        ];
        let mut state = self.clone();
        state.options.extend(modes.iter().filter(|it| it.0).map(|it| it.1.to_owned()));
        let file = path::absolute(now.item.path()).ok()?;
        let (song, position) = (now.item.track().song().number(), now.position.mul_f64(now.speed));
        state.place = (!remote.has_finished()).then_some(Place { file, song, position });
        Some(state)
    }
}

/// Saves the state from a thread of its own, so that a slow disk holds nothing up.
pub(super) struct Saver {
    stop: Sender<()>,
    thread: JoinHandle<Result<(), String>>,
}

impl Saver {
    pub fn start(start: ResumeState, remote: Remote) -> Self {
        let (stop, stopped) = mpsc::channel();
        let thread = thread::spawn(move || {
            let (mut saved, mut outcome) = (None, Ok(()));
            loop {
                let is_last =
                    stopped.recv_timeout(SAVING_INTERVAL) != Err(RecvTimeoutError::Timeout);
                if let Some(state) = start.updated(&remote).filter(|it| saved.as_ref() != Some(it))
                {
                    outcome = state.save();
                    saved = outcome.is_ok().then_some(state);
                }
                if is_last {
                    return outcome;
                }
            }
        });
        Self { stop, thread }
    }

    /// Saves once more, and says whether that failed.
    pub fn finish(self) -> Result<(), String> {
        drop(self.stop);
        self.thread.join().unwrap_or(Ok(()))
    }
}

/// A path is a string, unless it is not Unicode. Then it is as serde writes an `OsString`.
fn json_of(path: &Path) -> Value {
    path.to_str().map_or_else(|| json!(path.as_os_str()), Value::from)
}

fn path_of(value: &Value) -> Option<PathBuf> {
    let other = || serde_json::from_value::<OsString>(value.clone()).ok().map(PathBuf::from);
    value.as_str().map(PathBuf::from).or_else(other)
}
