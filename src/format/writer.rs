//! Writes an album as an NSFe.

use std::time::Duration;

use super::chunk::write_chunk;
use super::{Album, AlbumTags, Chip, Program, Region, Song, Track, nsfe};

/// A video frame in each [`Region`], to the microsecond.
pub(super) const FRAME_PERIODS: [u16; 3] = [16_639, 19_997, 19_997];

impl Album {
    /// The album as an NSFe file in UTF-8. A chunk that would only repeat the defaults is left
    /// out, for the sake of old players.
    ///
    /// ```
    /// use famiplay::Album;
    ///
    /// let mut album = Album::open("roms/demo.nsfe")?;
    /// let mut track = album.tracks()[1].clone();
    /// track.set_title("Title screen");
    /// track.set_length(Some(std::time::Duration::from_secs(90)));
    /// album.set_playlist(&[track.song()]);
    /// album.set_track(track);
    /// album.set_title("My game");
    ///
    /// let copy = Album::from_bytes(&album.to_nsfe())?;
    /// assert_eq!(copy.title(), Some("My game"));
    /// assert!(copy.playlist().map(|track| track.title()).eq([Some("Title screen")]));
    /// # Ok::<(), famiplay::LoadError>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If the album [is a listing](Self::is_listing). The file would hold no music, and might be
    /// saved over one that does.
    #[track_caller]
    pub fn to_nsfe(&self) -> Vec<u8> {
        assert!(!self.is_listing, "a listing has no program to write; load its file again");
        let (program, tracks) = (&self.program, &self.tracks);
        let chunks = [
            (b"INFO", Some(info(self))),
            (b"BANK", program.banks.map(Vec::from)),
            (b"RATE", rate(program)),
            (b"NSF2", Some(vec![program.features.flags()]).filter(|flags| flags != &[0])),
            (b"VRC7", vrc7(program)),
            (b"DATA", Some(program.data.to_vec())),
            (b"regn", regions(program)),
            (b"mixe", mix(program)),
            (b"auth", credits(&self.tags)),
            (b"text", strings([self.text()])),
            (b"plst", songs(&self.order)),
            (b"psfx", songs(&self.sound_effects)),
            (b"time", times(tracks, |track| Some(track.stated.time?.0))),
            (b"fade", times(tracks, |track| track.stated.fade)),
            (b"tlbl", strings(tracks.iter().map(Track::title))),
            (b"taut", strings(tracks.iter().map(Track::artist))),
        ];
        let mut file = nsfe::MAGIC.to_vec();
        for (id, payload) in chunks {
            if let Some(payload) = payload {
                write_chunk(&mut file, id, &payload);
            }
        }
        file.extend(&self.unknown_chunks);
        write_chunk(&mut file, b"NEND", &[]);
        file
    }
}

fn info(album: &Album) -> Vec<u8> {
    let program = &album.program;
    let addresses = [program.load_address, program.init_address, program.play_address];
    let supports = |region| program.regions.contains(&region);
    let is_dual = supports(Region::Ntsc) && supports(Region::Pal);
    let prefers_pal = match program.preferred_region {
        Region::Dendy => supports(Region::Pal) || !supports(Region::Ntsc),
        region => region == Region::Pal,
    };
    let mut payload = addresses.map(u16::to_le_bytes).concat();
    payload.extend([
        u8::from(is_dual) << 1 | u8::from(prefers_pal),
        flags(Chip::ALL, &program.chips),
        album.tracks.len() as u8,
        album.start_song.index(),
    ]);
    payload
}

/// Older players refuse this chunk, so it is left out if it would only state the frame rates.
fn rate(program: &Program) -> Option<Vec<u8>> {
    let stated = program.play_periods;
    let periods = [0, 1, 2].map(|region| stated[region].unwrap_or(FRAME_PERIODS[region]));
    // Dendy takes PAL's period unless it has its own, and PAL its default.
    let count = match stated {
        [_, pal, dendy] if dendy != pal => 3,
        [_, Some(_), _] => 2,
        _ => 1,
    };
    let bytes = periods[..count].iter().flat_map(|period| period.to_le_bytes());
    (periods != FRAME_PERIODS).then(|| bytes.collect())
}

fn vrc7(program: &Program) -> Option<Vec<u8>> {
    let payload = [&[program.ym2413.into()], program.opll_patches.as_flattened()].concat();
    (payload != [0]).then_some(payload)
}

/// `INFO` cannot name Dendy, and few players heed its preference for PAL.
fn regions(program: &Program) -> Option<Vec<u8>> {
    let (supported, preferred) = (&program.regions, program.preferred_region);
    let needed = supported.contains(&Region::Dendy) || preferred != supported[0];
    needed.then(|| vec![flags(Region::ALL, supported), preferred as u8])
}

fn mix(program: &Program) -> Option<Vec<u8>> {
    let entry = |(device, level): (u8, Option<i16>)| {
        let [low, high] = level?.to_le_bytes();
        Some([device, low, high])
    };
    let payload: Vec<u8> = (0..).zip(program.mix).filter_map(entry).flatten().collect();
    (!payload.is_empty()).then_some(payload)
}

fn credits(tags: &AlbumTags) -> Option<Vec<u8>> {
    strings([&tags.title, &tags.artist, &tags.copyright, &tags.ripper].map(Option::as_deref))
}

fn strings<'a>(strings: impl IntoIterator<Item = Option<&'a str>>) -> Option<Vec<u8>> {
    let terminated = |string: Option<&'a str>| {
        let bytes = string.unwrap_or_default().bytes();
        bytes.filter(|&byte| byte != 0).chain([0])
    };
    let payload: Vec<u8> = strings.into_iter().flat_map(terminated).collect();
    payload.iter().any(|&byte| byte != 0).then_some(payload)
}

fn songs(songs: &[Song]) -> Option<Vec<u8>> {
    (!songs.is_empty()).then(|| songs.iter().map(|song| song.index()).collect())
}

fn times(tracks: &[Track], time: impl Fn(&Track) -> Option<Duration>) -> Option<Vec<u8>> {
    let nearest_millisecond = |time: Duration| (time.as_nanos() + 500_000) / 1_000_000;
    let entry = |time| i32::try_from(nearest_millisecond(time)).unwrap_or(i32::MAX);
    let bytes = tracks.iter().flat_map(|track| time(track).map_or(-1, entry).to_le_bytes());
    tracks.iter().any(|track| time(track).is_some()).then(|| bytes.collect())
}

/// A bit for each of `all` that is in `set`.
fn flags<T: PartialEq>(all: &[T], set: &[T]) -> u8 {
    all.iter().rev().fold(0, |bits, item| bits << 1 | u8::from(set.contains(item)))
}
