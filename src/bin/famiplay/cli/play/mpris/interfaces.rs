//! The two interfaces of MPRIS, as its specification names their methods and properties.

#![expect(clippy::unused_self, reason = "zbus calls each method and property on an object")]

use std::collections::HashMap;
use std::time::Duration;

use famiplay::printable;
use zbus::object_server::SignalEmitter;
use zbus::{ObjectPath, Variant, fdo, interface};

use crate::player::{Modes, NowPlaying, PlayerCommand, Remote, RepeatMode};

/// In bytes. A file could hold a title of megabytes.
const LONGEST_TEXT: usize = 1024;
const LOOP_STATUSES: [(&str, RepeatMode); 3] =
    [("None", RepeatMode::Off), ("Track", RepeatMode::One), ("Playlist", RepeatMode::All)];

pub(super) struct Application(pub Remote);

#[interface(name = "org.mpris.MediaPlayer2")]
impl Application {
    fn raise(&self) {}

    fn quit(&self) {
        self.0.quit();
    }

    #[zbus(property)]
    fn can_quit(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_raise(&self) -> bool {
        false
    }

    #[zbus(property)]
    fn has_track_list(&self) -> bool {
        false
    }

    #[zbus(property)]
    fn identity(&self) -> &'static str {
        "famiplay"
    }

    #[zbus(property)]
    fn supported_uri_schemes(&self) -> Vec<String> {
        Vec::new()
    }

    #[zbus(property)]
    fn supported_mime_types(&self) -> Vec<String> {
        Vec::new()
    }
}

pub(super) struct Playback(pub Remote);

/// All that the changing properties of [`Playback`] follow from, but for the position.
pub(super) struct State {
    is_paused: bool,
    volume: u8,
    modes: Modes,
    has_next: bool,
    /// The track's place in the list, and its length.
    track: Option<(usize, Option<Duration>)>,
}

impl Playback {
    pub fn state(&self) -> State {
        State {
            is_paused: self.0.is_paused(),
            volume: self.0.volume(),
            modes: self.0.modes(),
            has_next: self.0.has_next(),
            track: self.0.now_playing().map(|now| (now.index, now.length)),
        }
    }

    /// Signals each property that differs between two states.
    pub async fn announce(
        &self,
        to: &SignalEmitter<'_>,
        old: &State,
        new: &State,
    ) -> zbus::Result<()> {
        if old.track != new.track {
            self.metadata_changed(to).await?;
        }
        if old.is_paused != new.is_paused {
            self.playback_status_changed(to).await?;
        }
        if old.volume != new.volume {
            self.volume_changed(to).await?;
        }
        if old.modes != new.modes {
            self.loop_status_changed(to).await?;
            self.shuffle_changed(to).await?;
        }
        if old.has_next != new.has_next {
            self.can_go_next_changed(to).await?;
        }
        Ok(())
    }
}

#[interface(name = "org.mpris.MediaPlayer2.Player")]
impl Playback {
    fn play(&self) {
        self.0.set_paused(false);
    }

    fn pause(&self) {
        self.0.set_paused(true);
    }

    fn play_pause(&self) {
        self.0.set_paused(!self.0.is_paused());
    }

    fn stop(&self) {
        self.pause();
        self.0.send(PlayerCommand::SeekTo(Duration::ZERO));
    }

    fn next(&self) {
        self.0.send(PlayerCommand::Next);
    }

    fn previous(&self) {
        self.0.send(PlayerCommand::Previous);
    }

    /// A seek past the end acts as `Next`.
    fn seek(&self, offset: i64) {
        let step = Duration::from_micros(offset.unsigned_abs());
        let passes_end = |now: NowPlaying| now.length.is_some_and(|end| now.position + step > end);
        self.0.send(match offset {
            ..0 => PlayerCommand::Rewind(step),
            _ if self.0.now_playing().is_some_and(passes_end) => PlayerCommand::Next,
            _ => PlayerCommand::Forward(step),
        });
    }

    /// This is ignored for another track, or for a place outside this one.
    #[expect(clippy::needless_pass_by_value, reason = "zbus passes arguments by value")]
    fn set_position(&self, track: ObjectPath<'_>, position: i64) {
        let Ok(position) = u64::try_from(position).map(Duration::from_micros) else { return };
        let fits = |now: NowPlaying| {
            track == track_id(&now) && now.length.is_none_or(|length| position <= length)
        };
        if self.0.now_playing().is_some_and(fits) {
            self.0.send(PlayerCommand::SeekTo(position));
        }
    }

    fn open_uri(&self, uri: &str) -> fdo::Result<()> {
        Err(fdo::Error::NotSupported(format!("famiplay cannot open {uri} while it plays")))
    }

    #[zbus(signal)]
    pub async fn seeked(emitter: &SignalEmitter<'_>, position: i64) -> zbus::Result<()>;

    #[zbus(property)]
    fn playback_status(&self) -> &'static str {
        if self.0.is_paused() { "Paused" } else { "Playing" }
    }

    #[zbus(property)]
    fn loop_status(&self) -> &'static str {
        let repeat = self.0.modes().repeat;
        LOOP_STATUSES.iter().find(|&&(_, mode)| mode == repeat).map_or("None", |&(name, _)| name)
    }

    #[zbus(property)]
    fn set_loop_status(&self, status: &str) -> fdo::Result<()> {
        let found = LOOP_STATUSES.iter().find(|&&(name, _)| name == status);
        let unknown = || fdo::Error::InvalidArgs("expected None, Track or Playlist".into());
        let &(_, repeat) = found.ok_or_else(unknown)?;
        self.0.change_modes(|modes| modes.repeat = repeat);
        Ok(())
    }

    #[zbus(property)]
    fn shuffle(&self) -> bool {
        self.0.modes().shuffle
    }

    #[zbus(property)]
    fn set_shuffle(&self, shuffle: bool) {
        self.0.change_modes(|modes| modes.shuffle = shuffle);
    }

    /// A change of speed changes the track's length, and the track's clock keeps to real time.
    #[zbus(property)]
    fn rate(&self) -> f64 {
        1.0
    }

    #[zbus(property)]
    fn set_rate(&self, rate: f64) {
        if rate == 0.0 {
            self.pause();
        }
    }

    #[zbus(property)]
    fn minimum_rate(&self) -> f64 {
        1.0
    }

    #[zbus(property)]
    fn maximum_rate(&self) -> f64 {
        1.0
    }

    #[zbus(property)]
    fn volume(&self) -> f64 {
        f64::from(self.0.volume()) / 100.0
    }

    #[zbus(property)]
    fn set_volume(&self, volume: f64) {
        self.0.set_volume((volume * 100.0).round() as u8);
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn position(&self) -> i64 {
        self.0.now_playing().map_or(0, |now| microseconds(now.position))
    }

    #[zbus(property)]
    fn metadata(&self) -> HashMap<&'static str, Variant<'static>> {
        let Some(now) = self.0.now_playing() else { return HashMap::new() };
        let mut metadata = HashMap::from([
            ("mpris:trackid", track_id(&now).into()),
            ("xesam:title", text(&now.item.title()).into()),
            ("xesam:album", text(&now.item.album_title()).into()),
            ("xesam:artist", Vec::from_iter(now.item.artist().map(text)).into()),
            ("xesam:trackNumber", (now.item.track().song().number() as i32).into()),
        ]);
        metadata.extend(now.length.map(|length| ("mpris:length", microseconds(length).into())));
        metadata
    }

    #[zbus(property)]
    fn can_go_next(&self) -> bool {
        self.0.has_next()
    }

    #[zbus(property)]
    fn can_go_previous(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_play(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_pause(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_seek(&self) -> bool {
        true
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn can_control(&self) -> bool {
        true
    }
}

fn track_id(now: &NowPlaying) -> ObjectPath<'static> {
    format!("/famiplay/track/{}", now.index).try_into().expect("the path is well formed")
}

pub(super) fn microseconds(time: Duration) -> i64 {
    time.as_micros().try_into().unwrap_or(i64::MAX)
}

/// Status bars print text as it comes, so it must have no control characters.
fn text(text: &str) -> String {
    printable(&text[..text.floor_char_boundary(LONGEST_TEXT)]).into_owned()
}
