//! The options that choose files and tracks.

mod selection;

use std::path::{Path, PathBuf};

use clap::ValueHint;
use famiplay::{Charset, Options, OptionsError};

use crate::collection::{self, FileError, Found, Loader, Source};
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
    /// The options name a channel that the file lacks.
    #[error("{path}: {cause}")]
    Misfit { path: PathBuf, cause: OptionsError },
}

#[derive(clap::Args, Debug, Clone)]
pub(super) struct InputArgs {
    /// NSFe, NSF, M3U or PLS files, or folders or archives (zip, 7z, gzip) of music
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    inputs: Vec<PathBuf>,

    /// Songs by their numbers in `famiplay info`, such as 3 or 1,4-6
    #[arg(short, long, value_name = "SONGS", conflicts_with_all = ["all", "sfx"], help_heading = "Input")]
    track: Vec<SongList>,

    /// Every song, whatever the playlist says
    #[arg(long, conflicts_with = "sfx", help_heading = "Input")]
    all: bool,

    /// The file's sound effects instead of its music
    #[arg(long, help_heading = "Input")]
    sfx: bool,

    #[command(flatten)]
    reading: ReadingArgs,
}

impl InputArgs {
    pub fn paths(&self) -> &[PathBuf] {
        &self.inputs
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
    ) -> impl Iterator<Item = Result<Source, InputError>> + Send + use<> {
        let selection = if self.all {
            Selection::All
        } else if self.sfx {
            Selection::SoundEffects
        } else if self.track.is_empty() {
            Selection::Playlist
        } else {
            Selection::Songs(SongList::join(&self.track))
        };
        let mut loader = self.reading.loader();
        let files = self.reading.find(&self.inputs);
        files.map(move |file| check(selection.apply(loader.load(file?)?)?, &options))
    }
}

fn check(source: Source, options: &Options) -> Result<Source, InputError> {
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
    pub fn loader(&self) -> Loader {
        Loader::new(self.encoding, !self.no_m3u)
    }

    pub fn find(
        &self,
        inputs: &[PathBuf],
    ) -> impl Iterator<Item = Result<Found, FileError>> + Send + use<> {
        collection::find_all(inputs, self.encoding)
    }

    /// A file, or the one music file of a folder or an archive.
    pub fn load(&self, path: &Path) -> Result<Source, FileError> {
        let files = self.find(&[path.to_owned()]);
        let mut files = files.filter(|file| !file.as_ref().is_err_and(|error| error.is_warning));
        let first = files.next().unwrap_or_else(|| Err(FileError::new(path, "no music")))?;
        if files.any(|other| other.is_ok()) {
            let example = first.file.path().display();
            let why = format_args!("holds several music files; name one, such as {example}");
            return Err(FileError::new(path, why));
        }
        self.loader().load(first)
    }
}
