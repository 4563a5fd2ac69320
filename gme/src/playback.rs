//! A track in progress.
//!
//! It has two clocks. The caller's counts the frames that were given out, and goes on after the end.
//! The tune's is how far the music has come at normal tempo. The renderer's position is the tune's
//! time, plus the silence that was skipped at the start, over the tempo.

use std::time::Duration;

use famiplay::{Album, LengthSource, Options, Renderer, Stems, Timing, Track, frames_in};

use crate::effects::Effects;
use crate::emulator::{FrameFormat, Settings};
use crate::error::{Result, lasting};
use crate::silence::{self, Lookahead};
use crate::voices::{self, Voice};

/// In decibels, for a file with no expansion chip, with one, and with more. The first is about
/// libgme's loudness, and the others leave room for the chips, as libgme does.
const GAINS: [f64; 3] = [5.8, 3.5, 1.0];
/// Above 48 kHz the edges are sharper and the peaks higher, so this much comes off the gain.
const HIGH_RATE_HEADROOM: f64 = 0.5;

/// What ends a track, other than a long pause.
#[derive(Clone, Copy, PartialEq)]
pub enum Limit {
    None,
    /// The track's own timing.
    Own,
    /// The caller's, on the caller's clock.
    Fade {
        start: Duration,
        length: Duration,
    },
}

pub struct Playback {
    renderer: Renderer,
    lookahead: Lookahead,
    output: FrameFormat,
    settings: Settings,
    voices: Vec<Voice>,
    /// The track's own, at normal tempo.
    timing: Timing,
    limit: Limit,
    skipped: Duration,
    /// The caller's clock.
    frames: u64,
    /// The tune's clock, in frames.
    tune_frames: f64,
    silent_frames: u64,
    has_ended: bool,
    /// For each pair of the output.
    effects: Vec<Effects>,
    /// Each channel's samples, in multi-channel output.
    stems: Vec<Vec<i16>>,
}

impl Playback {
    pub fn start(
        album: &Album,
        track: &Track,
        timing: Timing,
        output: FrameFormat,
        settings: Settings,
    ) -> Result<Self> {
        let ahead = (album.clone(), track.clone(), mono_options(album, output));
        let mut lookahead = Lookahead::new(move || new_renderer(&ahead.0, &ahead.1, &ahead.2).ok());
        let skipped =
            if settings.ignores_silence { Duration::ZERO } else { lookahead.opening_silence() };
        let renderer = new_renderer(album, track, &stereo_options(album, output, settings))?;
        let mut playback = Self {
            stems: vec![Vec::new(); renderer.channels().len()],
            renderer,
            lookahead,
            output,
            settings,
            voices: voices::of(album),
            timing,
            limit: if settings.stops_at_length { Limit::Own } else { Limit::None },
            skipped,
            frames: 0,
            tune_frames: 0.0,
            silent_frames: 0,
            has_ended: false,
            effects: (0..output.pairs).map(|_| Effects::new(output.sample_rate)).collect(),
        };
        playback.apply_settings();
        playback.renderer.seek(playback.renderer_position());
        Ok(playback)
    }

    pub fn change(&mut self, album: &Album, track: &Track, settings: Settings) -> Result {
        // A renderer's voices have their places for life.
        let moves_voices = settings.is_spread() != self.settings.is_spread();
        self.settings = settings;
        if moves_voices {
            self.renderer =
                new_renderer(album, track, &stereo_options(album, self.output, settings))?;
        }
        self.apply_settings();
        if moves_voices {
            self.renderer.seek(self.renderer_position());
        }
        Ok(())
    }

    pub fn timing(&self) -> Timing {
        self.timing
    }

    pub fn set_limit(&mut self, limit: Limit) {
        self.limit = limit;
        self.apply_limit();
    }

    pub fn frames(&self) -> u64 {
        self.frames
    }

    pub fn tune_frames(&self) -> u64 {
        self.tune_frames as u64
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Moves to a frame of the caller's clock. Going back is as if the present tempo had always held.
    pub fn seek(&mut self, frame: u64) {
        if frame < self.frames {
            self.rewind();
        }
        self.skip(frame - self.frames);
    }

    /// Moves to a frame of the tune's clock.
    pub fn seek_in_tune(&mut self, frame: u64) {
        if (frame as f64) < self.tune_frames {
            self.rewind();
        }
        self.skip(((frame as f64 - self.tune_frames) / self.settings.tempo).ceil() as u64);
    }

    /// Fills `out`, which is whole frames, with zeros after the end.
    pub fn play(&mut self, out: &mut [i16]) {
        let (pairs, width) = (self.output.pairs, self.output.width());
        let written = match (self.has_ended, pairs) {
            (true, _) => 0,
            (false, 1) => self.renderer.render(out),
            (false, _) => self.render_voices(out),
        };
        let (sound, rest) = out.split_at_mut(written);
        rest.fill(0);
        self.has_ended |= !rest.is_empty();

        let silent = silence::trailing(sound);
        let earlier = if silent == written { self.silent_frames } else { 0 };
        self.silent_frames = earlier + (silent / width) as u64;
        for (pair, effects) in self.effects.iter_mut().enumerate() {
            if effects.is_on() {
                effects.apply(sound.as_chunks_mut().0.iter_mut().skip(pair).step_by(pairs));
            }
        }
        self.advance((out.len() / width) as u64);
        if silent > 0 && self.silent_frames >= frames_in(silence::HEARD, self.output.sample_rate) {
            self.silent_frames = 0;
            self.has_ended |= self.ends_at_pause()
                && self.lookahead.is_over(self.tune_position(), self.settings.tempo);
        }
    }

    /// What has stopped the tune's CPU, if anything has.
    pub fn jam(&self) -> Option<famiplay::Warning> {
        let mut warnings = self.renderer.warnings().into_iter();
        warnings.find(|warning| matches!(warning, famiplay::Warning::Jammed(_)))
    }

    /// Voice n goes to pair n modulo the number of pairs.
    fn render_voices(&mut self, out: &mut [i16]) -> usize {
        let pairs = self.output.pairs;
        // The mix is not wanted, but it needs somewhere to go.
        let stereo_samples = out.len() / pairs;
        let written =
            pairs * self.renderer.render_stems(&mut out[..stereo_samples], &mut self.stems);
        out.fill(0);
        for (channel, stem) in self.renderer.channels().iter().zip(&self.stems) {
            let voice = self.voices.iter().position(|voice| voice.channel == *channel).unwrap_or(0);
            let sums = out.as_chunks_mut::<2>().0.iter_mut().skip(voice % pairs).step_by(pairs);
            for (sum, [left, right]) in sums.zip(stem.as_chunks().0) {
                *sum = [sum[0].saturating_add(*left), sum[1].saturating_add(*right)];
            }
        }
        written
    }

    /// A pause is not the end of a track that is being played to its known length.
    fn ends_at_pause(&self) -> bool {
        let plays_own_length = match self.limit {
            Limit::None => false,
            Limit::Own => true,
            Limit::Fade { start, .. } => start.as_millis() == self.timing.length.as_millis(),
        };
        let has_length = self.timing.source != LengthSource::Default;
        !(self.settings.ignores_silence || (plays_own_length && has_length))
    }

    fn rewind(&mut self) {
        (self.frames, self.tune_frames, self.has_ended) = (0, 0.0, false);
        self.apply_limit();
    }

    fn skip(&mut self, frames: u64) {
        self.advance(frames);
        if !self.has_ended {
            let position = self.renderer_position();
            self.renderer.seek(position);
            self.has_ended =
                !self.renderer.is_endless() && position >= self.renderer.timing().total();
        }
        self.silent_frames = 0;
        self.effects.iter_mut().for_each(Effects::forget);
    }

    fn advance(&mut self, frames: u64) {
        self.frames += frames;
        self.tune_frames += frames as f64 * self.settings.tempo;
    }

    fn apply_settings(&mut self) {
        for (index, voice) in self.voices.iter().enumerate() {
            let is_muted = self.settings.is_muted(index);
            if is_muted != self.renderer.is_muted(voice.channel) {
                self.renderer.set_muted(voice.channel, is_muted);
            }
        }
        for effects in &mut self.effects {
            effects.set(self.settings.equaliser, self.settings.stereo_depth);
        }
        self.renderer.set_speed(self.settings.tempo);
        self.apply_limit();
    }

    /// Puts the limit on the renderer's clock.
    fn apply_limit(&mut self) {
        let is_ignored =
            self.settings.ignores_silence && self.timing.source == LengthSource::Silence;
        let mut timing = self.timing;
        match self.limit {
            Limit::Own if !is_ignored => {
                timing.length =
                    self.skipped.saturating_add(timing.length).div_f64(self.settings.tempo);
            }
            Limit::Fade { start, length } => {
                let now = self.time_of(self.frames as f64);
                timing.length = (self.renderer_position() + start).saturating_sub(now);
                timing.fade = length;
            }
            Limit::Own | Limit::None => return self.renderer.set_endless(true),
        }
        self.renderer.set_endless(false);
        self.renderer.set_timing(timing);
    }

    fn tune_position(&self) -> Duration {
        self.skipped + self.time_of(self.tune_frames)
    }

    fn renderer_position(&self) -> Duration {
        self.tune_position().div_f64(self.settings.tempo)
    }

    fn time_of(&self, frames: f64) -> Duration {
        Duration::from_secs_f64(frames / f64::from(self.output.sample_rate))
    }
}

fn mono_options(album: &Album, output: FrameFormat) -> Options {
    let mut options = Options::default();
    options.sample_rate = output.sample_rate;
    options.gain_db = GAINS[album.chips().len().min(GAINS.len() - 1)];
    if output.sample_rate > 48_000 {
        options.gain_db -= HIGH_RATE_HEADROOM;
    }
    options
}

fn stereo_options(album: &Album, output: FrameFormat, settings: Settings) -> Options {
    let mut options = mono_options(album, output);
    (options.stereo, options.spread, options.speed) = (true, settings.is_spread(), settings.tempo);
    // Muting a running renderer is gradual, which would let the first moment through.
    let voices = voices::of(album).into_iter().enumerate();
    let muted = voices.filter(|&(index, _)| settings.is_muted(index));
    options.mute = muted.map(|(_, voice)| voice.channel.name().into()).collect();
    options.stems = (output.pairs > 1).then_some(Stems::AsMixed);
    options
}

fn new_renderer(album: &Album, track: &Track, options: &Options) -> Result<Renderer> {
    let mut renderer = Renderer::with_timing(album, track, options, Timing::stated(track, options))
        .map_err(|error| lasting(&error.to_string()))?;
    renderer.set_endless(true);
    Ok(renderer)
}
