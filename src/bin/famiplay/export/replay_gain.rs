//! ReplayGain tags, which stand at the start of a file but are known only at its end.
//!
//! So a file's tags are written with room to spare, and then twice more in the same space: with the
//! track's gain just before the file is committed, and with the album's once its last track is done.

use std::collections::HashMap;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use famiplay::Loudness;

use super::output::overwrite;
use super::{Job, OutputFile, TrackTags};

/// Holds the four tags, and leaves a tag editor some.
const SPARE_BYTES: usize = 2048;

/// A mono file plays through two loudspeakers, and so with twice the power that the meter counts.
const DUAL_MONO_DB: f64 = 3.0103;

/// Where a file keeps its tags, and how.
#[derive(Clone)]
pub(super) struct TagSpace {
    pub offset: u64,
    pub tags: TrackTags,
    pub is_mono: bool,
    /// Lays out tags and so many bytes of padding.
    pub layout: fn(&TrackTags, usize) -> Vec<u8>,
}

impl TagSpace {
    /// The tags with whichever gains are known. They always take the same number of bytes.
    pub fn bytes(&self, track: Option<&Loudness>, album: Option<&Loudness>) -> Vec<u8> {
        let mut tags = self.tags.clone();
        for (loudness, gain_name, peak_name) in [
            (track, "replaygain_track_gain", "replaygain_track_peak"),
            (album, "replaygain_album_gain", "replaygain_album_peak"),
        ] {
            if let Some(loudness) = loudness
                && let Some(gain) = loudness.gain_db()
            {
                let gain = if self.is_mono { gain - DUAL_MONO_DB } else { gain };
                tags.extra.push((gain_name, format!("{gain:+.2} dB")));
                tags.extra.push((peak_name, format!("{:.6}", loudness.peak())));
            }
        }
        let size = |tags| (self.layout)(tags, 0).len();
        (self.layout)(&tags, SPARE_BYTES + size(&self.tags) - size(&tags))
    }
}

/// A file that has its track's gain and waits for its album's.
pub(super) struct MeasuredFile {
    path: PathBuf,
    space: TagSpace,
    loudness: Loudness,
}

impl MeasuredFile {
    /// Writes the track's gain into `output`, which is otherwise complete.
    pub fn tag(output: &mut OutputFile, space: TagSpace, loudness: Loudness) -> io::Result<Self> {
        output.seek(SeekFrom::Start(space.offset))?;
        output.write_all(&space.bytes(Some(&loudness), None))?;
        Ok(Self { path: output.path().to_owned(), space, loudness })
    }

    fn add_album(&self, album: &Loudness) -> io::Result<()> {
        let [old, new] = [None, Some(album)].map(|it| self.space.bytes(Some(&self.loudness), it));
        overwrite(&self.path, self.space.offset, &old, &new)
    }
}

/// An album is the tracks that come from one input and share an album title.
type AlbumKey = (usize, Option<String>);

/// Collects the files of a batch by album.
pub(super) struct AlbumGains(Mutex<HashMap<AlbumKey, UnfinishedAlbum>>);

#[derive(Default)]
struct UnfinishedAlbum {
    jobs: usize,
    files: Vec<MeasuredFile>,
}

impl AlbumGains {
    pub fn new(jobs: &[Job]) -> Self {
        let mut albums = HashMap::<_, UnfinishedAlbum>::new();
        for job in jobs {
            albums.entry(key(job)).or_default().jobs += 1;
        }
        Self(Mutex::new(albums))
    }

    /// Takes a job's file, and if that completes its album, tags them all. Returns warnings.
    /// An album of which a track has failed is never complete, and so gets no false gain.
    pub fn add(&self, job: &Job, file: MeasuredFile) -> Vec<String> {
        let files = {
            let mut albums = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let album = albums.entry(key(job)).or_default();
            album.files.push(file);
            if album.files.len() < album.jobs {
                return Vec::new();
            }
            std::mem::take(&mut album.files)
        };
        let mut album = Loudness::default();
        for file in &files {
            album.add(&file.loudness);
        }
        let failures = files.iter().filter_map(|file| file.add_album(&album).err());
        failures.map(|error| format!("{error}; it has no album gain")).collect()
    }
}

fn key(job: &Job) -> AlbumKey {
    (job.input, job.tags.album.clone())
}
