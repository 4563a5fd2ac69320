//! What stands behind a handle to an NES file: the calls of the API, in safe terms.

use std::ffi::{CStr, c_int};
use std::ops::RangeInclusive;
use std::time::Duration;

use famiplay::{Album, LengthSource, Options, Timing, Track};

use crate::effects::Equaliser;
use crate::error::{BAD_ARGUMENT, Error, NO_TRACK, Result, lasting};
use crate::file;
use crate::lengths::Lengths;
use crate::playback::{Limit, Playback};
use crate::track_list::TrackList;
use crate::voices::{self, Voice};

const SAMPLE_RATES: RangeInclusive<u32> = 8_000..=768_000;
const FASTEST_TEMPO: f64 = 4.0;
const DEFAULT_FADE: Duration = Duration::from_secs(8);
/// A track whose scan was stopped may be a long piece, so it plays for as long as a scan would look.
const UNSCANNED_LENGTH: Duration = Duration::from_mins(13);
const NO_FILE: Error = c"No music file has been loaded";

/// The shape of the samples, which is fixed when the handle is made.
#[derive(Clone, Copy)]
pub struct FrameFormat {
    pub sample_rate: u32,
    /// The stereo pairs in a frame.
    pub pairs: usize,
}

impl FrameFormat {
    pub fn new(sample_rate: c_int, is_multi_channel: bool) -> Result<Self> {
        let sample_rate =
            u32::try_from(sample_rate).ok().filter(|rate| SAMPLE_RATES.contains(rate));
        let sample_rate = sample_rate.ok_or(c"The sample rate is not between 8000 and 768000")?;
        Ok(Self { sample_rate, pairs: if is_multi_channel { 8 } else { 1 } })
    }

    /// The samples in a frame.
    pub fn width(self) -> usize {
        2 * self.pairs
    }
}

/// What stays from one track, and one file, to the next.
#[derive(Clone, Copy)]
pub struct Settings {
    pub tempo: f64,
    /// A bit for each voice.
    pub muted: i64,
    pub equaliser: Equaliser,
    pub stereo_depth: f64,
    pub ignores_silence: bool,
    pub stops_at_length: bool,
}

impl Settings {
    pub fn is_muted(self, voice: usize) -> bool {
        self.muted >> voice & 1 == 1
    }

    pub fn is_spread(self) -> bool {
        self.stereo_depth > 0.0
    }
}

/// A way to count a position.
#[derive(Clone, Copy)]
pub enum Unit {
    Milliseconds,
    Samples,
    /// Milliseconds of the tune at normal tempo.
    TuneMilliseconds,
}

pub struct Emulator {
    is_nsfe: bool,
    /// `None` if the handle is for information only.
    output: Option<FrameFormat>,
    settings: Settings,
    list: Option<TrackList>,
    voices: Vec<Voice>,
    lengths: Lengths,
    playing: Option<(Track, Playback)>,
    warning: Option<Error>,
    has_told_of_jam: bool,
}

impl Emulator {
    pub fn new(is_nsfe: bool, output: Option<FrameFormat>) -> Self {
        let settings = Settings {
            tempo: 1.0,
            muted: 0,
            equaliser: Equaliser::CONSOLE,
            stereo_depth: 0.0,
            ignores_silence: false,
            stops_at_length: true,
        };
        Self {
            is_nsfe,
            output,
            settings,
            list: None,
            voices: Vec::new(),
            lengths: Lengths::default(),
            playing: None,
            warning: None,
            has_told_of_jam: false,
        }
    }

    /// Drops the old file even if the new one could not be read.
    pub fn load(&mut self, bytes: Result<&[u8]>) -> Result {
        *self = Self { settings: self.settings, ..Self::new(self.is_nsfe, self.output) };
        let list = TrackList::new(&file::unpacked(bytes?, Album::MAX_BYTES + 1)?, self.is_nsfe)?;
        self.warning = list.album().warnings().first().map(|text| lasting(text));
        if self.output.is_some() {
            self.voices = voices::of(list.album());
        }
        self.list = Some(list);
        Ok(())
    }

    pub fn load_m3u(&mut self, bytes: &[u8]) -> Result {
        self.warning = self.list.as_mut().ok_or(NO_FILE)?.apply_m3u(bytes)?.or(self.warning);
        Ok(())
    }

    pub fn clear_playlist(&mut self) {
        if let Some(list) = &mut self.list {
            list.list_every_song();
        }
    }

    pub fn track_count(&self) -> usize {
        self.list.as_ref().map_or(0, TrackList::len)
    }

    pub fn describe(&mut self, index: c_int) -> Result<(&Album, &Track, Timing)> {
        let list = self.list.as_ref().ok_or(NO_FILE)?;
        let track = list.get(index)?;
        self.lengths.find_for_listing(list.album(), track);
        Ok((list.album(), track, self.lengths.timing(track)))
    }

    pub fn take_warning(&mut self) -> Option<Error> {
        self.warning.take().or_else(|| {
            let jam = self.playback()?.jam().filter(|_| !self.has_told_of_jam)?;
            self.has_told_of_jam = true;
            Some(lasting(&jam.to_string()))
        })
    }

    pub fn start(&mut self, index: c_int) -> Result {
        (self.playing, self.warning, self.has_told_of_jam) = (None, None, false);
        let list = self.list.as_ref().ok_or(NO_FILE)?;
        let track = list.get(index)?;
        let output = self.output.ok_or(c"The file was opened for information only")?;
        if self.settings.stops_at_length {
            self.lengths.find_for_playing(list.album(), track);
        }
        let mut timing = self.lengths.timing(track);
        if self.lengths.gave_up_on(track) {
            timing.length = UNSCANNED_LENGTH;
        }
        let playback = Playback::start(list.album(), track, timing, output, self.settings)?;
        self.playing = Some((track.clone(), playback));
        Ok(())
    }

    /// Samples beyond the last whole frame are zero.
    pub fn play(&mut self, out: &mut [i16]) {
        let (Some((_, playback)), Some(output)) = (&mut self.playing, self.output) else {
            return out.fill(0);
        };
        let (frames, rest) = out.split_at_mut(out.len() - out.len() % output.width());
        playback.play(frames);
        rest.fill(0);
    }

    pub fn has_ended(&self) -> bool {
        self.playback().is_none_or(Playback::has_ended)
    }

    /// With no `length`, a fade at the track's own end has the track's own length.
    pub fn set_fade(&mut self, start: c_int, length: Option<c_int>) {
        let Some((_, playback)) = &mut self.playing else { return };
        let Ok(start) = u64::try_from(start).map(Duration::from_millis) else {
            return playback.set_limit(Limit::None);
        };
        let own = playback.timing();
        let is_own_end =
            own.source != LengthSource::Default && own.length.as_millis() == start.as_millis();
        let length = match length {
            Some(length) => Duration::from_millis(length.max(0) as u64),
            None if is_own_end => own.fade,
            None => DEFAULT_FADE,
        };
        playback.set_limit(Limit::Fade { start, length });
    }

    pub fn tell(&self, unit: Unit) -> c_int {
        let (Some(playback), Some(output)) = (self.playback(), self.output) else { return 0 };
        let rate = u64::from(output.sample_rate);
        let position = match unit {
            Unit::Milliseconds => playback.frames() * 1000 / rate,
            Unit::Samples => playback.frames() * output.width() as u64,
            Unit::TuneMilliseconds => playback.tune_frames() * 1000 / rate,
        };
        position.try_into().unwrap_or(c_int::MAX)
    }

    pub fn seek(&mut self, position: c_int, unit: Unit) -> Result {
        let (Some((_, playback)), Some(output)) = (&mut self.playing, self.output) else {
            return Err(NO_TRACK);
        };
        let position = position.max(0) as u64;
        let frame = match unit {
            Unit::Samples => position / output.width() as u64,
            _ => position * u64::from(output.sample_rate) / 1000,
        };
        // The API cannot count further, and an endless track would be emulated for days.
        c_int::try_from(frame * 2).map_err(|_| BAD_ARGUMENT)?;
        match unit {
            Unit::TuneMilliseconds => playback.seek_in_tune(frame),
            _ => playback.seek(frame),
        }
        Ok(())
    }

    pub fn is_multi_channel(&self) -> bool {
        self.output.is_some_and(|output| output.pairs > 1)
    }

    pub fn voice_count(&self) -> usize {
        self.voices.len()
    }

    pub fn voice_name(&self, index: c_int) -> Option<&'static CStr> {
        Some(self.voices.get(usize::try_from(index).ok()?)?.name)
    }

    pub fn mute_voice(&mut self, index: c_int, is_muted: bool) {
        if self.voice_name(index).is_some() {
            self.change(|it| it.muted = it.muted & !(1 << index) | i64::from(is_muted) << index);
        }
    }

    pub fn set_tempo(&mut self, tempo: f64) {
        if !tempo.is_nan() {
            self.change(|it| it.tempo = tempo.clamp(*Options::SPEEDS.start(), FASTEST_TEMPO));
        }
    }

    pub fn set_stereo_depth(&mut self, depth: f64) {
        if !depth.is_nan() {
            self.change(|it| it.stereo_depth = depth.clamp(0.0, 1.0));
        }
    }

    pub fn set_equaliser(&mut self, equaliser: Equaliser) {
        if !equaliser.treble.is_nan() && !equaliser.bass.is_nan() {
            self.change(|it| it.equaliser = equaliser);
        }
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    pub fn change(&mut self, edit: impl FnOnce(&mut Settings)) {
        edit(&mut self.settings);
        if let (Some(list), Some((track, playback))) = (&self.list, &mut self.playing) {
            self.warning =
                playback.change(list.album(), track, self.settings).err().or(self.warning);
        }
    }

    fn playback(&self) -> Option<&Playback> {
        self.playing.as_ref().map(|(_, playback)| playback)
    }
}
