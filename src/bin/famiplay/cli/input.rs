//! The options that choose files and tracks.

mod selection;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueHint;
use famiplay::collection::{Collection, Disk, FileError, TrackList};
use famiplay::{Charset, LoadError, Options, OptionsError};

use super::time::parse_time;
use selection::Selection;
pub(super) use selection::SongList;

/// An input that is skipped. The message names it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum InputError {
    #[error(transparent)]
    Load(#[from] FileError),
    #[error("{path}: there is no track {number}; the last is {count}")]
    NoSuchSong { path: PathBuf, number: usize, count: usize },
    #[error("{path}: no tracks are marked as sound effects")]
    NoSoundEffects { path: PathBuf },
    #[error("{path}: holds several music files; name one, such as {example}")]
    SeveralFiles { path: PathBuf, example: PathBuf },
    /// The options name a channel that the file lacks.
    #[error("{path}: {cause}")]
    Misfit { path: PathBuf, cause: OptionsError },
}

#[derive(clap::Args, Debug, Clone)]
pub(super) struct InputArgs {
    /// NSFe, NSF, M3U or PLS files, or folders or archives (zip, 7z, tar, gzip) of music
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,

    /// Songs by their numbers in `famiplay info`, such as 3 or 1,4-6
    #[arg(short, long, value_name = "SONGS", conflicts_with_all = ["all", "sfx"], help_heading = "Input")]
    track: Vec<SongList>,

    /// Every song, whatever the playlist says
    #[arg(long, conflicts_with = "sfx", help_heading = "Input")]
    all: bool,

    /// The file's sound effects instead of its music
    #[arg(long, help_heading = "Input")]
    sfx: bool,

    /// Pass over tracks that are shorter than this before their fade, unless --track names them
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = "Input")]
    min_length: Option<Duration>,

    #[command(flatten)]
    reading: ReadingArgs,
}

impl InputArgs {
    /// The shortest length that a track must have, which is 0 for tracks that were named.
    pub fn min_length(&self) -> Duration {
        self.min_length.filter(|_| !self.names_tracks()).unwrap_or_default()
    }

    pub fn names_tracks(&self) -> bool {
        !self.track.is_empty()
    }

    /// Whether tracks are chosen by song rather than by a playlist.
    pub fn picks_songs(&self) -> bool {
        !self.track.is_empty() || self.all || self.sfx
    }

    /// One item for each music file or playlist, checked against `options`. Nothing is read
    /// before it is asked for.
    pub fn sources(
        &self,
        options: Options,
    ) -> impl Iterator<Item = Result<TrackList, InputError>> + Send + use<> {
        let selection = if self.all {
            Selection::All
        } else if self.sfx {
            Selection::SoundEffects
        } else if self.track.is_empty() {
            Selection::Playlist
        } else {
            Selection::Songs(SongList::join(&self.track))
        };
        let lists = self.reading.collection().list(&self.inputs);
        lists.map(move |list| check(selection.apply(list?)?, &options))
    }
}

fn check(source: TrackList, options: &Options) -> Result<TrackList, InputError> {
    for entries in source.by_album() {
        let file = &entries[0].file;
        options
            .check(&file.album)
            .map_err(|cause| InputError::Misfit { path: file.path.to_path_buf(), cause })?;
    }
    Ok(source)
}

#[derive(clap::Args, Debug, Clone)]
pub(super) struct ReadingArgs {
    /// Ignore the playlists that are found with a music file
    #[arg(long, help_heading = "Input")]
    no_m3u: bool,

    /// The encoding of titles and playlists, such as utf-8, shift-jis or windows-1252
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Input")]
    encoding: Charset,
}

impl ReadingArgs {
    pub fn collection(&self) -> Collection {
        Collection::new(Disk::default()).charset(self.encoding).companions(!self.no_m3u)
    }

    /// A file, or the one music file of a folder or an archive.
    pub fn load(&self, path: &Path) -> Result<TrackList, InputError> {
        let lists = self.collection().list(&[path]);
        let mut lists = lists.filter(|list| !list.as_ref().is_err_and(FileError::is_warning));
        let first = lists.next().expect("every input gives a list or a failure");
        let file_of = |list: &Result<TrackList, FileError>| match list {
            Ok(list) => Some(list.path.clone()),
            Err(error) => is_invalid_file(error).then(|| error.path().to_owned()),
        };
        match file_of(&first).filter(|_| lists.any(|other| file_of(&other).is_some())) {
            Some(example) => Err(InputError::SeveralFiles { path: path.to_owned(), example }),
            None => Ok(first?),
        }
    }
}

/// Whether a file could be read, but is no valid music or playlist.
pub(super) fn is_invalid_file(error: &FileError) -> bool {
    error.source().is_some_and(<dyn Error>::is::<LoadError>)
}
