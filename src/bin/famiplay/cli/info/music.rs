//! Describes an album.

use std::borrow::Cow;
use std::path::Path;
use std::time::Duration;

use famiplay::collection::{Entry, TrackList};
use famiplay::{Album, LengthSource, Options, Scan, Timing, Track};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::table::Align::{Left, Right};
use super::table::TextReport;
use crate::cli::input::{InputError, SongList};
use crate::cli::song_numbers::{ranges, silence_warnings};
use crate::export::time::{format_time, milliseconds};

pub(super) struct Listing<'a> {
    path: &'a Path,
    album: &'a Album,
    text: Option<Cow<'a, str>>,
    playlist: Vec<usize>,
    tracks: Vec<(&'a Track, Timing)>,
    scanned: bool,
    warnings: Vec<&'a str>,
    /// What the scans have to say about tracks with no sound.
    silences: Vec<String>,
}

impl<'a> Listing<'a> {
    /// A playlist of several files is listed like a folder: file by file.
    pub fn all(
        source: &'a TrackList,
        songs: &SongList,
        scan: bool,
    ) -> Result<Vec<Self>, InputError> {
        songs.check(source)?;
        let albums = source.by_album();
        let listing = |(index, entries): (usize, &Vec<&'a Entry>)| {
            let file = &entries[0].file;
            let album = &file.album;
            let path = if albums.len() == 1 { &*source.path } else { &*file.path };
            let to_scan = scan.then(|| file.load()).transpose()?;
            let tracks: Vec<_> = if songs.is_empty() {
                album.tracks().iter().collect()
            } else {
                songs.tracks(album)
            };
            let prefix = format!("{}: ", path.display());
            let warnings = if index == 0 { &source.warnings } else { album.warnings() };
            let warnings = warnings.iter().map(|text| text.strip_prefix(&prefix).unwrap_or(text));
            let scans: Vec<_> = match &to_scan {
                Some(album) => tracks.par_iter().map(|track| scan_track(album, track)).collect(),
                None => vec![Scan::default(); tracks.len()],
            };
            let scans = tracks.into_iter().zip(&scans);
            let silences = (scans.clone())
                .filter_map(|(track, scan)| Some((track.song().number(), scan.silence()?)));
            Ok(Self {
                path,
                album,
                text: file.text()?,
                playlist: entries.iter().map(|entry| entry.track.song().number()).collect(),
                silences: silence_warnings(silences.collect()),
                tracks: scans
                    .map(|(track, scan)| (track, Timing::scanned(track, &Options::default(), scan)))
                    .collect(),
                scanned: scan,
                warnings: warnings.collect(),
            })
        };
        albums.par_iter().enumerate().map(listing).collect()
    }

    /// The warnings that only scanning could give, each with the file's name.
    pub fn scan_warnings(&self) -> impl Iterator<Item = String> {
        self.silences.iter().map(|warning| format!("{}: {warning}", self.path.display()))
    }

    pub fn json(&self) -> Value {
        let album = self.album;
        let tracks = self.tracks.iter().map(|(track, timing)| {
            json!({
                "number": track.song().number(),
                "title": track.title(),
                "artist": track.artist(),
                "sfx": track.is_sound_effect(),
                "length_ms": milliseconds(timing.length),
                "fade_ms": milliseconds(timing.fade),
                "intro_ms": timing.looping.map(|looping| milliseconds(looping.intro)),
                "loop_ms": timing.looping.map(|looping| milliseconds(looping.length)),
                "length_source": source_name(timing.source),
            })
        });
        let warnings =
            self.warnings.iter().copied().chain(self.silences.iter().map(String::as_str));
        json!({
            "path": self.path.to_string_lossy(),
            "format": album.format().name(),
            "title": album.title(),
            "artist": album.artist(),
            "copyright": album.copyright(),
            "ripper": album.ripper(),
            "text": self.text,
            "chips": album.chips().iter().map(|chip| chip.name()).collect::<Value>(),
            "regions": album.regions().iter().map(|region| region.name()).collect::<Value>(),
            "region": album.region().name(),
            "playlist": self.playlist,
            "warnings": warnings.collect::<Value>(),
            "tracks": tracks.collect::<Value>(),
        })
    }

    pub fn table(&self) -> String {
        let album = self.album;
        let mut page = TextReport::new(self.path);
        page.field("Title", album.title().unwrap_or_default());
        page.field("Artist", album.artist().unwrap_or_default());
        page.field("Copyright", album.copyright().unwrap_or_default());
        page.field("Ripper", album.ripper().unwrap_or_default());
        page.field("Format", &album.format().name().to_uppercase().replace("NSFE", "NSFe"));
        let chips = ["apu"].into_iter().chain(album.chips().iter().map(|chip| chip.name()));
        page.field("Chips", &chips.collect::<Vec<_>>().join(", ").to_uppercase());
        page.field("Region", &regions(album));
        if !self.playlist.iter().copied().eq(1..=album.tracks().len()) {
            page.field("Playlist", &ranges(&self.playlist));
        }
        let columns = [
            ("#", Right),
            ("Title", Left),
            ("Artist", Left),
            ("Length", Right),
            ("Fade", Right),
            ("Intro", Right),
            ("Loop", Right),
            ("From", Left),
            ("Kind", Left),
        ];
        page.table(columns, &self.rows());
        let is_default = |(_, timing): &(_, Timing)| timing.source == LengthSource::Default;
        if !self.scanned && self.tracks.iter().any(is_default) {
            page.paragraphs("Add --scan to detect the lengths that are not stated.");
        }
        if let Some(text) = &self.text {
            page.paragraphs(text);
        }
        page.finish()
    }

    fn rows(&self) -> Vec<[String; 9]> {
        let length = self.times(|timing| Some(timing.length));
        let fade = self.times(|timing| Some(timing.fade));
        let intro = self.times(|timing| Some(timing.looping?.intro));
        let pass = self.times(|timing| Some(timing.looping?.length));
        let row = |(track, timing): &(&Track, Timing)| {
            [
                track.song().number().to_string(),
                track.title().unwrap_or_default().to_owned(),
                track.artist().unwrap_or_default().to_owned(),
                length(timing),
                fade(timing),
                intro(timing),
                pass(timing),
                source_name(timing.source).to_owned(),
                if track.is_sound_effect() { "sfx" } else { "" }.to_owned(),
            ]
        };
        self.tracks.iter().map(row).collect()
    }

    /// Formats a column of times, all with milliseconds if any has them.
    fn times(&self, time: fn(&Timing) -> Option<Duration>) -> impl Fn(&Timing) -> String {
        let is_whole = |time| milliseconds(time).is_multiple_of(1000);
        let all_whole = self.tracks.iter().filter_map(|(_, timing)| time(timing)).all(is_whole);
        move |timing| match time(timing) {
            Some(time) if is_whole(time) && !all_whole => format_time(time) + ".000",
            Some(time) => format_time(time),
            None => String::new(),
        }
    }
}

fn scan_track(album: &Album, track: &Track) -> Scan {
    Scan::run(album, track, &Options::default(), |_| true).unwrap_or_default()
}

fn source_name(source: LengthSource) -> &'static str {
    match source {
        LengthSource::Playlist => "m3u",
        LengthSource::File => "file",
        LengthSource::Loop => "loop",
        LengthSource::Silence => "silence",
        _ => "default",
    }
}

/// `PAL (also NTSC)`
fn regions(album: &Album) -> String {
    let others = album.regions().iter().filter(|&&region| region != album.region());
    let others: Vec<_> = others.map(|region| region.name().to_uppercase()).collect();
    let preferred = album.region().name().to_uppercase();
    if others.is_empty() { preferred } else { format!("{preferred} (also {})", others.join(", ")) }
}
