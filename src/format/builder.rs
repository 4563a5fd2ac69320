//! An album while it is being read: the rules that NSF and NSFe share.

use std::fmt::Display;
use std::time::Duration;

use super::chunk::{Chunk, words, write_chunk};
use super::error::Warnings;
use super::{
    Album, AlbumTags, Authority, Charset, Chip, FileFormat, LoadError, Nsf2Features, Program,
    Region, Song, StatedTiming, Track, rescue,
};

/// A `plst` byte becomes a whole queue entry, so its length needs a bound.
const LIST_LIMIT: usize = 4096;

/// What an NSF header and the `INFO`, `BANK` and `NSF2` chunks have in common.
pub(super) struct ProgramHeader {
    pub offset: usize,
    /// LOAD, INIT and PLAY.
    pub addresses: [u8; 6],
    pub region: u8,
    pub chips: u8,
    pub song_count: u8,
    /// Counted from 1.
    pub start_number: usize,
    pub banks: Option<[u8; 8]>,
    pub features: Nsf2Features,
}

/// Chunks come in any order, so those that depend on the header wait here as bytes.
#[derive(Default)]
pub(super) struct AlbumBuilder<'a> {
    pub tags: AlbumTags,
    /// As stated, indexed by [`Region`].
    pub play_periods: [Option<u16>; 3],
    charset: Charset,
    warnings: Warnings,
    /// Whether the last chunk was whole and not `NEND`.
    pub expects_more: bool,
    ym2413: bool,
    opll_patches: &'a [[u8; 8]],
    mix: [Option<i16>; 8],
    regions: &'a [u8],
    order: &'a [u8],
    sound_effects: &'a [u8],
    times: &'a [u8],
    fades: &'a [u8],
    titles: &'a [u8],
    artists: &'a [u8],
    unknown_chunks: Vec<u8>,
}

impl<'a> AlbumBuilder<'a> {
    pub fn new(charset: Charset) -> Self {
        Self { charset, ..Self::default() }
    }

    pub fn warn(&mut self, warning: impl Display) {
        self.warnings.push(warning);
    }

    /// Whether `chunk` is to be read; `false` at `NEND`. Only an optional chunk may be cut off.
    pub fn admit(&mut self, chunk: &Chunk) -> Result<bool, LoadError> {
        self.expects_more = !chunk.cut_off && !chunk.is_end();
        if chunk.cut_off {
            let message = format!("the file is cut off inside {chunk}");
            if chunk.is_mandatory() && !chunk.is_end() {
                return Err(LoadError::malformed(chunk.offset, message));
            }
            self.warn(message);
        }
        Ok(!chunk.is_end())
    }

    /// Reads a chunk that both formats allow.
    pub fn read_metadata(&mut self, chunk: &Chunk<'a>) -> Result<(), LoadError> {
        let payload = chunk.payload;
        match chunk.id {
            b"RATE" => {
                for (period, stated) in self.play_periods.iter_mut().zip(words(payload)) {
                    *period = Some(stated);
                }
            }
            b"VRC7" => self.read_vrc7(chunk)?,
            b"plst" => self.order = payload,
            b"psfx" => self.sound_effects = payload,
            b"time" => self.times = payload,
            b"fade" => self.fades = payload,
            b"tlbl" => self.titles = payload,
            b"taut" => self.artists = payload,
            b"regn" => self.regions = payload,
            b"auth" => self.read_auth(payload),
            b"text" => self.tags.text = self.charset.paragraphs(payload),
            b"mixe" => self.read_mix(chunk),
            _ if chunk.is_mandatory() => {
                let what = format_args!("{chunk} is mandatory and unknown");
                return Err(LoadError::unsupported(chunk.offset, what));
            }
            // Padding after an NSF's program reads as chunks with an id of zeros.
            [0, 0, 0, 0] => {}
            _ if chunk.cut_off => {}
            id => write_chunk(&mut self.unknown_chunks, id, payload),
        }
        Ok(())
    }

    fn read_vrc7(&mut self, chunk: &Chunk<'a>) -> Result<(), LoadError> {
        let (&variant, patches) = chunk.payload.split_first().unwrap_or((&0, &[]));
        if variant > 1 {
            let what = format_args!("{chunk} asks for the unknown device {variant}");
            return Err(LoadError::unsupported(chunk.offset, what));
        }
        self.ym2413 = variant == 1;
        let whole = patches.as_chunks().0;
        self.opll_patches = whole.get(..19).or(whole.get(..16)).unwrap_or_default();
        if self.opll_patches.is_empty() && !patches.is_empty() {
            self.warn(format_args!("{chunk} has too few patches; using the chip's"));
        }
        Ok(())
    }

    fn read_auth(&mut self, payload: &[u8]) {
        let mut labels = self.charset.labels(payload);
        let mut next = || labels.next().flatten();
        let stated = AlbumTags {
            title: next(),
            artist: next(),
            copyright: next(),
            ripper: next(),
            text: None,
        };
        self.tags = stated.or(std::mem::take(&mut self.tags));
    }

    fn read_mix(&mut self, chunk: &Chunk) {
        for &[device, low, high] in chunk.payload.as_chunks().0 {
            match self.mix.get_mut(usize::from(device)) {
                Some(level) => *level = Some(i16::from_le_bytes([low, high])),
                None => self.warn(format_args!("{chunk} names the unknown device {device}")),
            }
        }
    }

    pub fn finish(
        mut self,
        format: FileFormat,
        header: &ProgramHeader,
        data: &[u8],
    ) -> Result<Album, LoadError> {
        let count = header.song_count;
        if count == 0 {
            return Err(LoadError::malformed(header.offset, "the song count is 0"));
        }
        if self.expects_more {
            self.warn("the file ends without an \"NEND\" chunk");
        }
        let start = header.start_number.clamp(1, count.into());
        if start != header.start_number {
            self.warn(format_args!(
                "the starting song is {}, but songs go from 1 to {count}",
                header.start_number
            ));
        }
        let program = self.program(header, data)?;
        let order = self.songs("plst", self.order, count);
        let sound_effects = self.songs("psfx", self.sound_effects, count);
        Ok(Album {
            format,
            program,
            tracks: self.tracks(count, &sound_effects),
            tags: self.tags,
            start_song: Song::from_index((start - 1) as u8),
            order,
            sound_effects,
            unknown_chunks: self.unknown_chunks,
            warnings: self.warnings.into_vec(),
            is_listing: false,
        })
    }

    fn program(&mut self, header: &ProgramHeader, data: &[u8]) -> Result<Program, LoadError> {
        let address = |at| u16::from_le_bytes([header.addresses[at], header.addresses[at + 1]]);
        let load_address = match (address(0), header.banks) {
            (0, None) => {
                self.warn("the load address is 0; assuming $8000");
                0x8000
            }
            (low @ ..0x6000, None) => {
                let message = format!("the load address, ${low:04X}, is below $6000");
                return Err(LoadError::malformed(header.offset, message));
            }
            (address, _) => address,
        };
        let banks = header.banks.or_else(|| {
            let banks = rescue::missing_banks(load_address, data)?;
            self.warn("the program switches banks, but the file gives none; taking them in order");
            Some(banks)
        });
        if header.chips >> Chip::ALL.len() != 0 {
            self.warn("the file declares an unknown chip (bit 7), which will not sound");
        }
        let (regions, preferred_region) = self.regions(header.region);
        let [ntsc, pal, dendy] = self.play_periods;
        Ok(Program {
            data: data.into(),
            load_address,
            init_address: address(2),
            play_address: address(4),
            banks,
            play_periods: [ntsc, pal, dendy.or(pal)].map(|period| period.filter(|&us| us != 0)),
            regions,
            preferred_region,
            chips: flagged(Chip::ALL, header.chips),
            features: header.features,
            ym2413: self.ym2413,
            opll_patches: self.opll_patches.to_vec(),
            mix: self.mix,
        })
    }

    /// The supported regions and the preferred one. `regn` overrides the header.
    fn regions(&mut self, header_bits: u8) -> (Vec<Region>, Region) {
        let header_choice = Region::ALL[usize::from(header_bits & 1)];
        let mut regions = flagged(Region::ALL, self.regions.first().copied().unwrap_or(0));
        if regions.is_empty() {
            regions = match header_bits & 2 {
                0 => vec![header_choice],
                _ => vec![Region::Ntsc, Region::Pal],
            };
        }
        let supported = |region: &Region| regions.contains(region);
        let stated = self.regions.get(1);
        let choice = stated.and_then(|&index| Region::ALL.get(usize::from(index)).copied());
        let choice = choice.filter(supported);
        if stated.is_some() && choice.is_none() {
            self.warn("chunk \"regn\" prefers a region that it does not support");
        }
        let preferred = choice.or(Some(header_choice).filter(supported));
        let preferred = preferred.unwrap_or(regions[0]);
        (regions, preferred)
    }

    fn songs(&mut self, id: &str, indices: &[u8], count: u8) -> Vec<Song> {
        if indices.len() > LIST_LIMIT {
            self.warn(format_args!("chunk \"{id}\" is cut to {LIST_LIMIT} entries"));
        }
        let listed = indices.iter().copied().take(LIST_LIMIT);
        let (songs, missing): (Vec<_>, Vec<_>) =
            listed.map(Song::from_index).partition(|song| song.index() < count);
        for song in missing {
            let number = song.number();
            self.warn(format_args!("chunk \"{id}\" lists song {number} of {count}"));
        }
        songs
    }

    fn tracks(&self, count: u8, sound_effects: &[Song]) -> Vec<Track> {
        let mut titles = self.charset.labels(self.titles);
        let mut artists = self.charset.labels(self.artists);
        let track = |song| Track {
            song,
            title: titles.next().flatten(),
            artist: artists.next().flatten(),
            sound_effect: sound_effects.contains(&song),
            stated: StatedTiming {
                time: duration(self.times, song).map(|time| (time, Authority::File)),
                fade: duration(self.fades, song),
                ..StatedTiming::default()
            },
        };
        (0..count).map(Song::from_index).map(track).collect()
    }
}

/// A song's entry in `time` or `fade`. 0 is a value; a negative one asks for the default.
fn duration(table: &[u8], song: Song) -> Option<Duration> {
    let entry = table.as_chunks().0.get(usize::from(song.index()))?;
    let milliseconds = u64::try_from(i32::from_le_bytes(*entry)).ok()?;
    Some(Duration::from_millis(milliseconds))
}

/// The items whose bits are set.
fn flagged<T: Copy>(all: &[T], bits: u8) -> Vec<T> {
    let set = (0..all.len()).filter(|bit| bits >> bit & 1 != 0);
    set.map(|bit| all[bit]).collect()
}
