//! The tracks that are timed.

use std::path::{Path, PathBuf};
use std::time::Duration;

use famiplay::{Album, Chip, Options, Renderer, Track};

use crate::{LENGTH, Result, SAMPLE_RATE};

pub struct Tune {
    pub name: String,
    pub path: PathBuf,
    pub file: Vec<u8>,
    pub album: Album,
    pub track: Track,
}

impl Tune {
    /// Every track on a file's playlist, or one track of each file in a folder: the one that the
    /// second column of `index.tsv` gives, else the first.
    pub fn all_in(input: &Path) -> Result<Vec<Self>> {
        if !input.is_dir() {
            let album = Album::open(input)?;
            return album.playlist().map(|track| Self::new(input, &album, track)).collect();
        }
        let index = std::fs::read_to_string(input.join("index.tsv")).unwrap_or_default();
        let mut paths: Vec<_> = input.read_dir()?.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        let mut tunes = Vec::new();
        for (path, album) in paths.iter().filter_map(|path| Some((path, Album::open(path).ok()?))) {
            let listed = index.lines().find_map(|line| {
                let mut fields = line.split('\t');
                path.ends_with(fields.next()?).then(|| album.track(fields.next()?.parse().ok()?))?
            });
            if let Some(track) = listed.or(album.playlist().next()) {
                tunes.push(Self::new(path, &album, track)?);
            }
        }
        Ok(tunes)
    }

    fn new(path: &Path, album: &Album, track: &Track) -> Result<Self> {
        let stem = path.file_stem().unwrap_or_default().display();
        Ok(Self {
            name: format!("{stem:.28} {}", track.song().number()),
            path: path.to_owned(),
            file: std::fs::read(path)?,
            album: album.clone(),
            track: track.clone(),
        })
    }

    pub fn renderer(&self, muted: &[&str]) -> Result<Renderer> {
        let mut options = Options::default();
        (options.sample_rate, options.stereo) = (SAMPLE_RATE, true);
        (options.length, options.fade) = (Some(LENGTH), Some(Duration::ZERO));
        options.mute = muted.iter().map(ToString::to_string).collect();
        Ok(Renderer::new(&self.album, &self.track, &options)?)
    }

    /// A copy that declares only the chips on which this track plays. An album declares those of
    /// all its tracks, and an old libgme would lack some.
    pub fn without_idle_chips(&self) -> Result<Self> {
        let (mut renderer, mut bits) = (self.renderer(&[])?, 0);
        while renderer.render(&mut [0_i16; 1600]) > 0 {
            for &channel in renderer.channels() {
                let chip = Chip::ALL.iter().position(|chip| chip.name() == channel.chip_name());
                let is_playing = renderer.activity(channel).volume > 0.0;
                bits |= chip.map_or(0, |bit| u8::from(is_playing) << bit);
            }
        }
        // The writer puts `INFO` first, and the chips are its eighth byte.
        let mut file = self.album.to_nsfe();
        file[4 + 8 + 7] = bits;
        let (name, path, track) = (self.name.clone(), self.path.clone(), self.track.clone());
        Ok(Self { name, path, album: Album::from_bytes(&file)?, file, track })
    }
}
