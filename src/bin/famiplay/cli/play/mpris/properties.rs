//! What MPRIS tells the desktop about the player and its track.

use std::collections::BTreeMap;
use std::time::Duration;

use famiplay::printable;
use rustbus::params::{Array, Base, Container, Dict, Param};
use rustbus::signature::{self, Type};

use crate::player::{NowPlaying, Remote};

const APPLICATION: &str = "org.mpris.MediaPlayer2";
pub(super) const PLAYER: &str = "org.mpris.MediaPlayer2.Player";
/// In bytes. A file could hold a title of megabytes.
const LONGEST_TEXT: usize = 1024;

type BusValue = Param<'static, 'static>;
pub(super) type Properties = BTreeMap<&'static str, BusValue>;

pub(super) fn of(interface: &str, remote: &Remote) -> Properties {
    let flags =
        |names: &'static [&str], value: bool| names.iter().map(move |&name| (name, value.into()));
    let mut properties = Properties::new();
    if interface == APPLICATION {
        properties.extend(flags(&["CanRaise", "HasTrackList"], false));
        properties.extend([
            ("CanQuit", true.into()),
            ("Identity", text("famiplay")),
            ("SupportedUriSchemes", texts(None)),
            ("SupportedMimeTypes", texts(None)),
        ]);
    } else if interface == PLAYER {
        let now = remote.now_playing();
        let position = now.as_ref().map_or(Duration::ZERO, |now| now.position);
        let abilities =
            &["CanControl", "CanGoNext", "CanGoPrevious", "CanPause", "CanPlay", "CanSeek"];
        properties.extend(flags(abilities, true));
        // A change of speed changes the track's length, and its clock keeps to real time.
        properties.extend(["Rate", "MinimumRate", "MaximumRate"].map(|name| (name, double(1.0))));
        properties.extend([
            ("PlaybackStatus", text(if remote.is_paused() { "Paused" } else { "Playing" })),
            ("Position", microseconds(position).into()),
            ("Volume", double(f64::from(remote.volume()) / 100.0)),
            ("Metadata", dictionary(now.as_ref().map(metadata).unwrap_or_default())),
        ]);
    }
    properties
}

fn metadata(now: &NowPlaying) -> Properties {
    let mut metadata = Properties::from([
        ("mpris:trackid", Base::ObjectPath(track_id(now)).into()),
        ("xesam:title", text(&now.item.title())),
        ("xesam:album", text(&now.item.album_title())),
        ("xesam:artist", texts(now.item.artist())),
        ("xesam:trackNumber", (now.item.track().song().number() as i32).into()),
    ]);
    metadata.extend(now.length.map(|length| ("mpris:length", microseconds(length).into())));
    metadata
}

pub(super) fn track_id(now: &NowPlaying) -> String {
    format!("/famiplay/track/{}", now.index)
}

pub(super) fn microseconds(time: Duration) -> i64 {
    time.as_micros().try_into().unwrap_or(i64::MAX)
}

fn double(number: f64) -> BusValue {
    Base::Double(number.to_bits()).into()
}

/// Status bars print it as it comes, so it must have no control characters.
fn text(text: &str) -> BusValue {
    printable(&text[..text.floor_char_boundary(LONGEST_TEXT)]).into_owned().into()
}

/// A list of one text, or of none.
fn texts(only: Option<&str>) -> BusValue {
    let values = only.map(text).into_iter().collect();
    Container::Array(Array { element_sig: Type::Base(signature::Base::String), values }).into()
}

pub(super) fn variant(value: BusValue) -> BusValue {
    Container::make_variant(value).into()
}

pub(super) fn dictionary(properties: Properties) -> BusValue {
    let entry = |(name, value): (&str, _)| (Base::String(name.into()), variant(value));
    let dictionary = Dict {
        key_sig: signature::Base::String,
        value_sig: Type::Container(signature::Container::Variant),
        map: properties.into_iter().map(entry).collect(),
    };
    Container::Dict(dictionary).into()
}
