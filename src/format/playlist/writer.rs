//! Writes the line of an extended M3U that names a track.

use std::path::Path;
use std::time::Duration;

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};

use super::line::MARKER;
use crate::format::{Album, Authority, StatedTiming, Track, printable};

const ESCAPED_IN_URL: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'%').add(b':').add(b'\\');

impl Album {
    /// The line of an extended M3U, without its end, that plays `track` of this album's file at `path`.
    /// It has the track's title, and the times that a playlist gave it.
    ///
    /// A line counts along the file's own playlist, so no lines may have been
    /// [applied](Self::apply_lines) to this album. It is `None` for a song that this playlist leaves out.
    ///
    /// ```
    /// let album = famiplay::Album::open("roms/demo.nsfe")?;
    /// let line = album.playlist_line("/music/demo.nsfe".as_ref(), &album.tracks()[0]);
    /// assert_eq!(line.unwrap(), "/music/demo.nsfe::NSF,1,First Light");
    /// # Ok::<(), famiplay::LoadError>(())
    /// ```
    pub fn playlist_line(&self, path: &Path, track: &Track) -> Option<String> {
        let number = 1 + self.numbered_songs().iter().position(|&song| song == track.song)?;
        let title = printable(track.title().unwrap_or_default());
        let title = title.replace('\\', "\\\\").replace(',', "\\,");

        let StatedTiming { time, fade, looping, passes } = track.stated;
        let own_fade = self.track(track.song.number())?.stated.fade;
        let fields = [
            time.filter(|&(_, by)| by == Authority::Playlist).map(|(time, _)| clock(time)),
            looping.map(|looping| clock(looping.length)),
            fade.filter(|_| fade != own_fade).map(clock),
            passes.map(|passes| passes.to_string()),
        ];
        let count = fields.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let mut line = format!("{}::NSF,{number},{title}", file_field(path));
        for field in fields.into_iter().take(count) {
            line = format!("{line},{}", field.unwrap_or_default());
        }
        Some(line)
    }
}

/// A path is written as it is, unless a reader would take it for something else. Then it is a URL.
fn file_field(path: &Path) -> String {
    let is_plain = |text: &&str| {
        let is_misread = |it: char| it.is_control() || (it == '\\' && cfg!(unix));
        let has_marker = text.to_ascii_lowercase().contains(MARKER);
        text.trim() == *text
            && !(text.starts_with(['#', '"']) || text.contains(is_misread) || has_marker)
    };
    path.to_str().filter(is_plain).map_or_else(
        || {
            let scheme = if path.starts_with("/") { "file://" } else { "" };
            format!(
                "{scheme}{}",
                percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED_IN_URL)
            )
        },
        str::to_owned,
    )
}

fn clock(time: Duration) -> String {
    let whole = format!("{}:{:02}", time.as_secs() / 60, time.as_secs() % 60);
    match time.subsec_millis() {
        0 => whole,
        milliseconds => format!("{whole}.{milliseconds:03}"),
    }
}
