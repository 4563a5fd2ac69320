//! The player's preferences, from `famiplay/config.toml`.
//!
//! A key is the name of an option. Each setting is turned into that option and put before the
//! command line, so the two cannot differ in what they accept, and the command line wins.

use std::error::Error;
use std::ffi::OsString;
use std::io;

use clap::error::ContextKind;
use clap::{Args as _, Command, FromArgMatches};
use etcetera::BaseStrategy;
use famiplay::Channel;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Args;
use crate::export::read_user_file;

/// The options that can be set, besides all those of the help's Sound section.
const OTHER_KEYS: [&str; 8] =
    ["length", "fade", "loops", "min-length", "device", "volume", "view", "theme"];

/// The words of the command line that are for `play`.
pub(super) fn command_line() -> Vec<OsString> {
    #[cfg(windows)]
    let mut words = wild::args_os().skip(1).peekable();
    #[cfg(not(windows))]
    let mut words = std::env::args_os().skip(1).peekable();
    words.next_if(|word| word == "play");
    words.collect()
}

/// The configuration file's settings, as options to put before those that were `typed`.
pub(super) fn options(typed: &Args) -> Result<Vec<String>, String> {
    let folders = etcetera::choose_base_strategy().ok().filter(|_| !typed.no_config);
    let Some(folders) = folders else { return Ok(Vec::new()) };
    let path = folders.config_dir().join("famiplay").join("config.toml");
    let text = read_user_file(&path).and_then(|bytes| io::read_to_string(&bytes[..]));
    let text = text.map_err(|error| format!("{}: {error}", path.display()))?;
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
    let mut options = options_in(text).map_err(|(offset, problem)| {
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        format!("{}, line {line}: {problem}", path.display())
    })?;
    // Mutes and solos add up, so the file's would not give way by themselves.
    let sound = typed.sound.options();
    if !(sound.mute.is_empty() && sound.solo.is_empty()) {
        options.retain(|option| !option.starts_with("--mute=") && !option.starts_with("--solo="));
    }
    Ok(options)
}

pub(super) fn command() -> Command {
    Args::augment_args(Command::new("famiplay")).no_binary_name(true).args_override_self(true)
}

pub(super) fn parse(words: Vec<OsString>) -> Result<Args, clap::Error> {
    Args::from_arg_matches(&command().try_get_matches_from(words)?)
}

/// The file's settings as options, or the offset of the first mistake and what it is.
fn options_in(text: &str) -> Result<Vec<String>, (usize, String)> {
    let document = DeTable::parse(text)
        .map_err(|error| (error.span().unwrap_or_default().start, error.message().to_owned()))?;
    let command = command();
    let is_settable = |option: &&clap::Arg| {
        option.get_help_heading() == Some("Sound")
            || option.get_long().is_some_and(|name| OTHER_KEYS.contains(&name))
    };
    let settable = || command.get_arguments().filter(is_settable);
    let mut options = Vec::new();
    for (key, value) in document.get_ref() {
        let key: &str = key.get_ref();
        let Some(option) = settable().find(|option| option.get_long() == Some(key)) else {
            let keys: Vec<_> = settable().filter_map(clap::Arg::get_long).collect();
            let problem = format!("unknown key \"{key}\"; the keys are {}", keys.join(", "));
            return Err((value.span().start, problem));
        };
        let mistake = |offset, problem| (offset, format!("{key}: {problem}"));
        if !option.get_action().takes_values() {
            let on = value.get_ref().as_bool();
            let on =
                on.ok_or_else(|| mistake(value.span().start, "expected true or false".into()))?;
            options.extend(on.then(|| format!("--{key}")));
            continue;
        }
        let is_list = option.get_value_delimiter().is_some();
        for (prefix, value) in if is_list { elements(value) } else { vec![(String::new(), value)] }
        {
            let option =
                scalar(value.get_ref()).and_then(|text| checked(format!("--{key}={prefix}{text}")));
            options.push(option.map_err(|problem| mistake(value.span().start, problem))?);
        }
    }
    Ok(options)
}

/// The values of a list or of a table. Those of a table are to follow `NAME=`.
fn elements<'a>(value: &'a Spanned<DeValue<'a>>) -> Vec<(String, &'a Spanned<DeValue<'a>>)> {
    match value.get_ref() {
        DeValue::Array(values) => values.iter().map(|value| (String::new(), value)).collect(),
        DeValue::Table(table) => table.iter().map(|(name, it)| (format!("{name}="), it)).collect(),
        _ => vec![(String::new(), value)],
    }
}

fn scalar(value: &DeValue) -> Result<String, String> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
            .map(|number| number.to_string())
            .map_err(|error| error.to_string()),
        DeValue::Float(number) => Ok(number.to_string()),
        _ => Err("expected a number or a quoted text".into()),
    }
}

/// `option` if the command line would take it, and if any name in it is a channel of some chip.
fn checked(option: String) -> Result<String, String> {
    let args = parse(vec![option.as_str().into(), "input".into()]).map_err(|error| {
        match (error.source(), error.get(ContextKind::ValidValue)) {
            (Some(cause), _) => cause.to_string(),
            (None, Some(values)) => format!("expected one of {values}"),
            (None, None) => error.kind().to_string(),
        }
    })?;
    let sound = args.sound.options();
    let mut names = (sound.mute.iter().chain(&sound.solo))
        .chain(sound.pan.iter().map(|(name, _)| name))
        .chain(sound.levels.iter().map(|(name, _)| name));
    match names.find(|name| Channel::named(name).is_empty()) {
        Some(name) => Err(format!("no channel or chip is named {name:?}")),
        None => Ok(option),
    }
}
