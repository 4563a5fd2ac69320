//! What `PulseAudio` or `PipeWire` says about its sinks, asked through `pactl`.
//!
//! ALSA's bridge tells nothing of the sinks behind it. `pactl` finds the server by the same library
//! as the bridge does, so the two agree whatever the user's settings are.

use std::io::{BufRead, BufReader};
use std::process::{self, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use cpal::SampleFormat;

use super::{DeviceInfo, SINK_PREFIX};

fn pactl(request: &str) -> Command {
    let mut command = Command::new("pactl");
    command.arg(request).env("LC_ALL", "C").stdin(Stdio::null()).stderr(Stdio::null());
    command
}

/// The server's objects, a paragraph each. It is empty if there is no `pactl` or no server.
fn listing() -> String {
    let output = cfg!(target_os = "linux").then(|| pactl("list").output().ok()).flatten();
    output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default()
}

fn paragraphs<'a>(listing: &'a str, heading: &str) -> impl Iterator<Item = &'a str> {
    listing.split("\n\n").filter(move |paragraph| paragraph.starts_with(heading))
}

fn field<'a>(paragraph: &'a str, label: &str) -> Option<&'a str> {
    paragraph.lines().find_map(|line| line.trim_start().strip_prefix(label))
}

fn parse_sink(paragraph: &str) -> Option<DeviceInfo> {
    // For example `s16le 2ch 44100Hz`.
    let (format, rest) = field(paragraph, "Sample Specification: ")?.split_once(' ')?;
    let (channels, rate) = rest.strip_suffix("Hz")?.split_once("ch ")?;
    Some(DeviceInfo {
        id: format!("{SINK_PREFIX}{}", field(paragraph, "Name: ")?),
        description: field(paragraph, "Description: ")?.to_owned(),
        rate: rate.parse().ok()?,
        channels: channels.parse().ok()?,
        format: match format.get(..3) {
            Some("s16") => SampleFormat::I16,
            Some("s24") => SampleFormat::I24,
            Some("s32") => SampleFormat::I32,
            Some("flo") => SampleFormat::F32,
            _ => SampleFormat::U8,
        },
    })
}

pub(super) fn sinks() -> Vec<DeviceInfo> {
    paragraphs(&listing(), "Sink #").filter_map(parse_sink).collect()
}

/// The sink that this process's newest stream plays on.
pub(super) fn sink_in_use() -> Option<DeviceInfo> {
    let (listing, own_id) = (listing(), format!("\"{}\"", process::id()));
    let is_ours = |stream: &&str| field(stream, "application.process.id = ") == Some(&own_id);
    let stream = paragraphs(&listing, "Sink Input #").filter(is_ours).last()?;
    let heading = format!("Sink #{}\n", field(stream, "Sink: ")?);
    paragraphs(&listing, &heading).find_map(parse_sink)
}

/// Reports the sink in use whenever it may have changed, until the receiver is dropped.
pub(in crate::player) fn watch_sink_in_use() -> Receiver<DeviceInfo> {
    let (report, reports) = mpsc::channel();
    thread::spawn(move || {
        // If the player is killed, the end of its stream is an event, and the closed pipe ends pactl.
        let mut subscription = pactl("subscribe").stdout(Stdio::piped()).spawn().ok()?;
        let mut events = BufReader::new(subscription.stdout.take()?).lines().map_while(Result::ok);
        while sink_in_use().is_none_or(|sink| report.send(sink).is_ok())
            && events.any(|event| event.contains("sink-input"))
        {}
        let _ = subscription.kill();
        subscription.wait().ok()
    });
    reports
}
