//! The options that choose files and tracks.

mod selection;

use std::path::{Path, PathBuf};

use clap::ValueHint;
use famiplay::{Charset, Options, OptionsError};

use crate::collection::{FileError, InputFile, Loader, Source, Walk};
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
    /// NSFe, NSF or M3U files, or folders of music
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
        let files = self.inputs.clone().into_iter().flat_map(Walk::new);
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
    /// Ignore the M3U playlist that has the same name as a music file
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

    pub fn load(&self, path: &Path) -> Result<Source, FileError> {
        self.loader().load(InputFile::open(path)?)
    }
}
