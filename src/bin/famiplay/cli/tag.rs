//! `famiplay tag`

use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::ValueHint;
use famiplay::collection::TrackList;
use famiplay::{Album, LengthSource, Options, Timing, Track};
use rayon::prelude::*;

use super::input::{InputError, ReadingArgs, SongList};
use super::{report, sound};
use crate::cli::time::parse_time;
use crate::export::{OutputFile, OutputOpener, on_disk};

#[derive(clap::Args)]
#[command(after_help = "\
Titles, order and times come from the options, then from the file's playlists, then from the
file. Lengths that none of them gives are detected. An empty text removes a field.

Examples:
  famiplay tag game.nsf -o game.nsfe
  famiplay tag game.nsf -o game.nsfe --title 'My Game' --track-title 1=Opening --playlist 3,1-2")]
pub(super) struct Args {
    /// An NSF, NSF2 or NSFe file, or a playlist or an archive of one
    #[arg(value_hint = ValueHint::FilePath)]
    input: PathBuf,

    /// The NSFe file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,

    /// Do not detect lengths
    #[arg(long)]
    no_scan: bool,

    /// Passes of a track's loop [default: the playlist's, else 2]
    #[arg(long, value_name = "N", value_parser = sound::passes())]
    loops: Option<u32>,

    #[command(flatten)]
    reading: ReadingArgs,

    #[command(flatten)]
    album: AlbumFields,

    #[command(flatten)]
    tracks: TrackFields,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Album fields")]
struct AlbumFields {
    /// The name of the game or album
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// The composer
    #[arg(long, value_name = "TEXT")]
    artist: Option<String>,

    /// The year and the holder of the rights
    #[arg(long, value_name = "TEXT")]
    copyright: Option<String>,

    /// Who made the file
    #[arg(long, value_name = "TEXT")]
    ripper: Option<String>,

    /// Free-form notes
    #[arg(long, value_name = "TEXT")]
    text: Option<String>,

    /// The songs to play, in order, such as 3,1-2
    #[arg(long, value_name = "SONGS")]
    playlist: Option<SongList>,

    /// The songs that are sound effects
    #[arg(long, value_name = "SONGS")]
    sfx: Option<SongList>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Track fields (each may be repeated)")]
struct TrackFields {
    /// The title of songs, such as 1=Opening
    #[arg(long = "track-title", value_name = "SONGS=TEXT", value_parser = text_for_songs)]
    titles: Vec<(SongList, String)>,

    /// The composer of songs, such as 4-6=Name
    #[arg(long = "track-artist", value_name = "SONGS=TEXT", value_parser = text_for_songs)]
    artists: Vec<(SongList, String)>,

    /// The time before the fade, such as 1=1:30
    #[arg(long = "track-length", value_name = "SONGS=TIME", value_parser = time_for_songs)]
    lengths: Vec<(SongList, Option<Duration>)>,

    /// The length of the fade
    #[arg(long = "track-fade", value_name = "SONGS=TIME", value_parser = time_for_songs)]
    fades: Vec<(SongList, Option<Duration>)>,
}

pub(super) fn run(args: &Args) -> ExitCode {
    match tag(args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.downcast_ref().is_some_and(report::is_closed_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            report::error(error);
            ExitCode::FAILURE
        }
    }
}

fn tag(args: &Args) -> Result<(), Box<dyn Error>> {
    let source = args.reading.load(&args.input)?;
    source.warnings.iter().for_each(report::warning);
    let mut album = only_album(&source)?;
    args.album.apply(&mut album, &source)?;
    args.tracks.apply(&mut album, &source)?;

    // With --force a music file may be tagged in place, but never a playlist or an archive.
    // `Album::open` does not unpack, so it fails only for music that is in an archive.
    let music = Some(&*source.entries[0].file.path).filter(|path| Album::open(path).is_err());
    let protected = source.playlists.iter().map(PathBuf::as_path).chain(music);
    let outputs = OutputOpener::new(args.force, protected.map(on_disk));
    let mut output = if args.output == Path::new("-") {
        OutputFile::stdout()?
    } else {
        outputs.create(&args.output)?
    };
    let mut options = Options::default();
    options.loops = args.loops;
    let timed = |track| with_stated_times(&album, track, &options, !args.no_scan);
    for track in album.tracks().par_iter().map(timed).collect::<Vec<_>>() {
        album.set_track(track);
    }

    let bytes = album.to_nsfe();
    // Text grows in UTF-8, and could take the file past the size limit.
    Album::from_bytes(&bytes).map_err(|error| format!("{}: {error}", args.output.display()))?;
    output.write_all(&bytes)?;
    let is_file = output.is_seekable();
    output.commit()?;
    if is_file {
        warn_if_overridden(args, &album);
    }
    Ok(())
}

/// An M3U that names the new file still applies to it, and counts by its new playlist.
fn warn_if_overridden(args: &Args, album: &Album) {
    let Ok(source) = args.reading.load(&args.output) else {
        return;
    };
    let heard = source.entries.iter().map(|entry| (entry.track.song(), entry.track.title()));
    if heard.ne(album.playlist().map(|track| (track.song(), track.title()))) {
        report::warning(format_args!(
            "{}: the M3U beside it overrides its order or titles; remove it or use --no-m3u",
            args.output.display()
        ));
    }
}

fn only_album(source: &TrackList) -> Result<Album, Box<dyn Error>> {
    let path = source.path.display();
    let album = source.entries[0].file.load()?;
    if source.by_album().len() > 1 {
        return Err(
            format!("{path}: the playlist names several files, and an NSFe holds one").into()
        );
    }
    let mut tracks = source.entries.iter().map(|entry| &entry.track);
    if let Some(track) = tracks.find(|track| !album.tracks().contains(track)) {
        let number = track.song().number();
        report::warning(format_args!(
            "{path}: an NSFe has one title and time for a song; song {number} keeps its first"
        ));
    }
    Ok(album.into_owned())
}

/// `track` with the time and fade that make it play as it does now. An NSFe cannot state a loop.
fn with_stated_times(album: &Album, track: &Track, options: &Options, scan: bool) -> Track {
    let timing =
        if scan { Timing::of(album, track, options) } else { Timing::stated(track, options) };
    let ends_by_itself = timing.source == LengthSource::Silence;
    let mut track = track.clone();
    track.set_length((timing.source != LengthSource::Default).then_some(timing.length));
    track.set_fade(track.fade().or(ends_by_itself.then_some(timing.fade)));
    track
}

impl AlbumFields {
    fn apply(&self, album: &mut Album, source: &TrackList) -> Result<(), InputError> {
        let mut set = |text: &Option<String>, setter: fn(&mut Album, &str)| {
            if let Some(text) = text {
                setter(album, text);
            }
        };
        set(&self.title, Album::set_title);
        set(&self.artist, Album::set_artist);
        set(&self.copyright, Album::set_copyright);
        set(&self.ripper, Album::set_ripper);
        set(&self.text, Album::set_text);
        if let Some(list) = &self.playlist {
            album.set_playlist(&list.songs(source)?);
        }
        if let Some(list) = &self.sfx {
            album.set_sound_effects(&list.songs(source)?);
        }
        Ok(())
    }
}

impl TrackFields {
    fn apply(&self, album: &mut Album, source: &TrackList) -> Result<(), InputError> {
        set_each(album, source, &self.titles, |track, title| track.set_title(title))?;
        set_each(album, source, &self.artists, |track, artist| track.set_artist(artist))?;
        set_each(album, source, &self.fades, |track, &fade| track.set_fade(fade))?;
        set_each(album, source, &self.lengths, |track, &length| track.set_length(length))
    }
}

fn set_each<T>(
    album: &mut Album,
    source: &TrackList,
    values: &[(SongList, T)],
    assign: impl Fn(&mut Track, &T),
) -> Result<(), InputError> {
    for (list, value) in values {
        for song in list.songs(source)? {
            let mut track = album.tracks()[song.number() - 1].clone();
            assign(&mut track, value);
            album.set_track(track);
        }
    }
    Ok(())
}

fn text_for_songs(argument: &str) -> Result<(SongList, String), &'static str> {
    let (songs, text) =
        argument.split_once('=').ok_or("expected song numbers, \"=\" and a value")?;
    Ok((songs.parse()?, text.to_owned()))
}

fn time_for_songs(argument: &str) -> Result<(SongList, Option<Duration>), &'static str> {
    let (songs, text) = text_for_songs(argument)?;
    let is_removed = matches!(text.trim(), "" | "?");
    Ok((songs, if is_removed { None } else { Some(parse_time(&text)?) }))
}
