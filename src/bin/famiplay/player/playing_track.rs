//! The track that is playing.

use std::sync::Arc;
use std::time::{Duration, Instant};

use famiplay::{LengthSource, Options, Renderer, Silence, Stems, Timing, frames_in};

use super::glide::Glide;
use super::ring::{DEPTH, RAMP_SECONDS, StereoFrame};
use super::{ChannelState, Moment, PlayerSettings, QueueItem};

/// Sound is rendered, and reported, in blocks of this length.
const BLOCK: Duration = Duration::from_millis(10);
/// The longest that a track's start waits for its loudness. After that the gain glides.
const LOUDNESS_WAIT: Duration = Duration::from_millis(120);
/// The longest that it waits to learn that it has no sound, which a scan tells very quickly.
const SILENCE_WAIT: Duration = Duration::from_millis(30);
/// The longest that it waits to learn that it is too short. A short track is also quick to scan.
const LENGTH_WAIT: Duration = Duration::from_millis(250);

pub(super) struct PlayingTrack {
    /// The place of the track in the list.
    pub index: usize,
    pub item: Arc<QueueItem>,
    pub renderer: Renderer,
    options: Options,
    /// Where an unfinished seek is going.
    destination: Option<Duration>,
    /// The value of `rendered` where the last seek ended: in mid-wave, which would click.
    ramp_from: Option<u64>,
    scanned: bool,
    wants_endless: bool,
    endless: bool,
    /// Whether any sound has been rendered.
    pub has_played: bool,
    /// Whether it is passed over if it proves silent or too short, because it was not asked for.
    pub is_optional: bool,
    min_length: Duration,
    loaded: Instant,
    normalize: bool,
    gain: Glide,
    /// The part of `--gain` that `gain` applies in the renderer's place. The renderer would clip
    /// the sound before normalizing could turn it down again.
    boost_db: f64,
    /// The frames given out and not taken back, whatever the seeks: the clock of `gain`.
    rendered: u64,
    /// How many of them lie before the last seek or change of speed, and cannot be taken back.
    settled: u64,
    mix: Vec<f32>,
    frames: Vec<StereoFrame>,
    stems: Option<Vec<Vec<f32>>>,
}

impl PlayingTrack {
    pub fn load(
        index: usize,
        item: Arc<QueueItem>,
        settings: &PlayerSettings,
    ) -> Result<Self, String> {
        let album = item.entry.file.load().map_err(|error| error.to_string())?;
        let mut options = item.fitting(&settings.options);
        options.stems = settings.interactive.then_some(Stems::Unmixed);
        let boost_db = if settings.normalize { options.gain_db.max(0.0) } else { 0.0 };
        options.gain_db -= boost_db;
        let timing = Timing::stated(item.track(), &options);
        let renderer = Renderer::with_timing(&album, item.track(), &options, timing)
            .map_err(|error| format!("{}: {error}", item.path().display()))?;
        let stems = settings.interactive.then(|| vec![Vec::new(); renderer.channels().len()]);
        let block = frames_in(BLOCK, options.sample_rate) as usize;
        let mut playing = Self {
            index,
            item,
            renderer,
            destination: Some(settings.start).filter(|start| !start.is_zero()),
            ramp_from: None,
            scanned: false,
            wants_endless: false,
            endless: false,
            has_played: false,
            is_optional: !settings.tracks_are_chosen,
            min_length: settings.min_length,
            loaded: Instant::now(),
            normalize: false,
            gain: Glide::steady(0.0),
            boost_db,
            rendered: 0,
            settled: 0,
            mix: vec![0.0; if options.stereo { 2 * block } else { block }],
            frames: Vec::with_capacity(block),
            stems,
            options,
        };
        playing.set_endless(settings.modes.endless);
        playing.set_normalize(settings.normalize);
        Ok(playing)
    }

    pub fn position(&self) -> Duration {
        self.destination.unwrap_or_else(|| self.renderer.position())
    }

    pub fn is_seeking(&self) -> bool {
        self.destination.is_some()
    }

    /// Starts a seek, which [`Self::get_ready`] carries out.
    pub fn seek(&mut self, position: Duration) {
        self.destination = Some(position);
        self.settle();
    }

    pub fn set_speed(&mut self, speed: f64) {
        let stretch = self.options.speed / speed;
        self.destination = self.destination.map(|position| position.mul_f64(stretch));
        self.options.speed = speed;
        self.renderer.set_speed(speed);
        self.settle();
    }

    pub fn set_endless(&mut self, endless: bool) {
        self.wants_endless = endless;
        self.retime();
    }

    /// Whether the level has begun to fall towards the end.
    pub fn is_fading(&self) -> bool {
        !self.endless && self.renderer.position() > self.renderer.timing().length
    }

    pub fn set_normalize(&mut self, normalize: bool) {
        self.normalize = normalize;
        let wanted = self.wanted_gain();
        if self.has_played {
            self.gain.aim(self.seconds_rendered(), wanted);
        } else {
            self.gain = Glide::steady(wanted);
        }
    }

    fn wanted_gain(&self) -> f64 {
        if !self.normalize {
            return self.boost_db;
        }
        // Until the track has been measured, there is no telling whether the boost would clip.
        self.item.normalizing_gain.get().map_or(0.0, |gain_db| self.boost_db + gain_db)
    }

    fn seconds_rendered(&self) -> f64 {
        self.rendered as f64 / f64::from(self.options.sample_rate)
    }

    /// Whether the scanner has found something that has not been taken up.
    pub fn has_news(&self) -> bool {
        (!self.scanned && self.item.scan.get().is_some()) || self.gain.to_db != self.wanted_gain()
    }

    pub fn take_up_news(&mut self) {
        self.retime();
        self.set_normalize(self.normalize);
    }

    /// Goes back by up to `frames`, to render them again, and returns how many it could.
    pub fn take_back(&mut self, frames: u64) -> u64 {
        let frames = frames.min(self.rendered - self.settled);
        if frames > 0 {
            let time = frames as f64 / f64::from(self.options.sample_rate);
            self.renderer.seek(self.position().saturating_sub(Duration::from_secs_f64(time)));
            self.rendered -= frames;
        }
        frames
    }

    /// Puts all that has been rendered beyond taking back.
    pub fn settle(&mut self) {
        self.settled = self.rendered;
    }

    fn retime(&mut self) {
        let scan = self.item.scan.get();
        let mut timing = match scan {
            Some(scan) => Timing::scanned(self.item.track(), &self.options, scan),
            None => Timing::stated(self.item.track(), &self.options),
        };
        // A fade that is overdue starts from here rather than from its middle.
        timing.length = if self.is_fading() {
            self.renderer.timing().length
        } else {
            timing.length.max(self.renderer.position())
        };
        self.scanned = scan.is_some();
        self.endless = self.wants_endless && scan.is_none_or(|scan| scan.end().is_none());
        self.renderer.set_timing(timing);
        self.renderer.set_endless(self.endless);
    }

    /// Why the track has no sound, if it is to be passed over for that.
    pub fn unwanted_silence(&self) -> Option<Silence> {
        self.item.scan.get()?.silence().filter(|_| self.is_optional)
    }

    /// Whether the track is to be passed over for its own length, whatever `--length` says.
    pub fn is_too_short(&self) -> bool {
        self.is_optional && !self.min_length.is_zero() && {
            let mut options = Options::default();
            (options.loops, options.speed) = (self.options.loops, self.options.speed);
            self.item.timing(&options).is_some_and(|timing| timing.length < self.min_length)
        }
    }

    /// Whether the start waits for the scanner, which may find the loudness, or that the track
    /// is silent, is too short or ends before `--start`.
    pub fn awaits_scanner(&self) -> bool {
        let lacks_gain = self.normalize && self.item.normalizing_gain.get().is_none();
        let may_be_unwanted = self.is_optional && !self.scanned;
        let longest = if self.min_length.is_zero() { SILENCE_WAIT } else { LENGTH_WAIT };
        let waited = self.loaded.elapsed();
        !self.has_played
            && ((self.is_seeking() && self.timing().is_none())
                || (may_be_unwanted && waited < longest)
                || (lacks_gain && waited < LOUDNESS_WAIT))
    }

    fn timing(&self) -> Option<Timing> {
        Some(self.renderer.timing())
            .filter(|timing| self.scanned || timing.source != LengthSource::Default)
    }

    /// Works on any seek for about `budget`, and says whether rendering can go on.
    pub fn get_ready(&mut self, budget: Duration) -> bool {
        if let Some(destination) = self.destination {
            if !self.renderer.seek_while(destination, within(budget)) {
                return false;
            }
            self.destination = None;
            self.ramp_from = Some(self.rendered);
        }
        true
    }

    /// Spends about `budget` on making later seeks quick.
    pub fn prepare_seeks(&mut self, budget: Duration) {
        self.renderer.prepare_seeks(within(budget));
    }

    /// The next block. It is empty at the end of the track.
    pub fn render(&mut self) -> &[StereoFrame] {
        self.renderer.keep_recent(DEPTH + 10 * BLOCK);
        let samples = match &mut self.stems {
            Some(stems) => self.renderer.render_stems(&mut self.mix, stems),
            None => self.renderer.render(&mut self.mix),
        };
        let width = if self.options.stereo { 2 } else { 1 };
        let frames = self.mix[..samples].chunks(width);
        self.frames.clear();
        self.frames.extend(frames.map(|frame| [frame[0], frame[width - 1]]));

        let since_seek = self.ramp_from.map_or(f32::MAX, |from| (self.rendered - from) as f32);
        let ramp = RAMP_SECONDS * self.options.sample_rate as f32;
        let first = self.gain.factor(self.seconds_rendered());
        self.rendered += self.frames.len() as u64;
        let slope = (self.gain.factor(self.seconds_rendered()) - first) / self.frames.len() as f32;
        for (n, frame) in self.frames.iter_mut().enumerate() {
            let gain = (first + slope * n as f32) * ((since_seek + n as f32) / ramp).min(1.0);
            *frame = [frame[0] * gain, frame[1] * gain];
        }
        self.has_played |= samples > 0;
        &self.frames
    }

    /// The present state, with the waves of the last block unless they have been taken already.
    pub fn moment(&mut self) -> Moment {
        let renderer = &self.renderer;
        let stems = self.stems.iter_mut().flatten();
        let voices = renderer.channels().iter().zip(stems).map(|(&channel, stem)| {
            let activity = renderer.activity(channel);
            ChannelState {
                channel,
                muted: renderer.is_muted(channel),
                level: renderer.level(channel),
                activity,
                has_sounded: activity.volume > 0.0,
                wave: stem.split_off(0),
            }
        });
        Moment {
            voices: voices.collect(),
            item: self.index,
            queued: Arc::clone(&self.item),
            position: self.position(),
            speed: self.options.speed,
            timing: self.timing(),
            endless: self.endless,
            sample_rate: self.options.sample_rate,
        }
    }
}

fn within(budget: Duration) -> impl FnMut() -> bool {
    let began = Instant::now();
    move || began.elapsed() < budget
}
