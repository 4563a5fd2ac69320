//! The track that is playing.

use std::sync::Arc;
use std::time::{Duration, Instant};

use famiplay::{Channel, LengthSource, Options, Renderer, Stems, Timing, frames_in};

use super::ring::{RAMP_SECONDS, StereoFrame};
use super::{ChannelState, Moment, PlayerSettings, QueueItem};

/// Sound is rendered, and reported, in blocks of this length.
const BLOCK: Duration = Duration::from_millis(10);

pub(super) struct PlayingTrack {
    /// The place of the track in the list.
    pub index: usize,
    pub item: Arc<QueueItem>,
    pub renderer: Renderer,
    options: Options,
    /// Where an unfinished seek is going.
    destination: Option<Duration>,
    /// The sound starts in mid-wave, which would click.
    needs_ramp: bool,
    scanned: bool,
    wants_endless: bool,
    endless: bool,
    /// Whether any sound has been rendered.
    pub has_played: bool,
    mix: Vec<f32>,
    frames: Vec<StereoFrame>,
    stems: Option<Vec<Vec<f32>>>,
}

impl PlayingTrack {
    /// `muted` stands in for the mutes and solos of the options, once the listener has changed any.
    pub fn load(
        index: usize,
        item: Arc<QueueItem>,
        settings: &PlayerSettings,
        muted: Option<&[Channel]>,
    ) -> Result<Self, String> {
        let album = item.entry.file.load().map_err(|error| error.to_string())?;
        let mut options = settings.options.clone();
        if let Some(muted) = muted {
            let present =
                options.channels(&album).into_iter().filter(|channel| muted.contains(channel));
            options.mute = present.map(|channel| channel.name().into()).collect();
            options.solo.clear();
        }
        options.stems = settings.interactive.then_some(Stems::Unmixed);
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
            needs_ramp: false,
            scanned: false,
            wants_endless: false,
            endless: false,
            has_played: false,
            mix: vec![0.0; if options.stereo { 2 * block } else { block }],
            frames: Vec::with_capacity(block),
            stems,
            options,
        };
        playing.set_endless(settings.modes.endless);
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
    }

    pub fn set_speed(&mut self, speed: f64) {
        let stretch = self.options.speed / speed;
        self.destination = self.destination.map(|position| position.mul_f64(stretch));
        self.options.speed = speed;
        self.renderer.set_speed(speed);
    }

    pub fn set_endless(&mut self, endless: bool) {
        self.wants_endless = endless;
        self.retime();
    }

    /// Whether the level has begun to fall towards the end.
    pub fn is_fading(&self) -> bool {
        !self.endless && self.renderer.position() > self.renderer.timing().length
    }

    /// Takes up the scanner's result if it has just arrived, and says whether it had.
    pub fn take_up_scan(&mut self) -> bool {
        let arrived = !self.scanned && self.item.scan.get().is_some();
        if arrived {
            self.retime();
        }
        arrived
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

    /// Whether `--start` must wait for the scanner, which may find that the track ends before it.
    pub fn awaits_length(&self) -> bool {
        self.is_seeking() && !self.has_played && self.timing().is_none()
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
            self.needs_ramp = true;
        }
        true
    }

    /// Spends about `budget` on making later seeks quick.
    pub fn prepare_seeks(&mut self, budget: Duration) {
        self.renderer.prepare_seeks(within(budget));
    }

    /// The next block. It is empty at the end of the track.
    pub fn render(&mut self) -> &[StereoFrame] {
        let samples = match &mut self.stems {
            Some(stems) => self.renderer.render_stems(&mut self.mix, stems),
            None => self.renderer.render(&mut self.mix),
        };
        let width = if self.options.stereo { 2 } else { 1 };
        let frames = self.mix[..samples].chunks(width);
        self.frames.clear();
        self.frames.extend(frames.map(|frame| [frame[0], frame[width - 1]]));
        if std::mem::take(&mut self.needs_ramp) {
            let ramp = RAMP_SECONDS * self.options.sample_rate as f32;
            for (n, frame) in self.frames.iter_mut().enumerate() {
                *frame = frame.map(|sample| sample * (n as f32 / ramp).min(1.0));
            }
        }
        self.has_played |= samples > 0;
        &self.frames
    }

    /// The present state, with the waves of the last block unless they have been taken already.
    pub fn moment(&mut self) -> Option<Moment> {
        let renderer = &self.renderer;
        let channels =
            renderer.channels().iter().map(|&channel| (channel, renderer.activity(channel)));
        let voices =
            channels.zip(self.stems.as_mut()?).map(|((channel, activity), stem)| ChannelState {
                channel,
                muted: renderer.is_muted(channel),
                activity,
                has_sounded: activity.volume > 0.0,
                wave: stem.split_off(0),
            });
        Some(Moment {
            voices: voices.collect(),
            item: self.index,
            position: self.position(),
            timing: self.timing(),
            endless: self.endless,
            sample_rate: self.options.sample_rate,
        })
    }
}

fn within(budget: Duration) -> impl FnMut() -> bool {
    let began = Instant::now();
    move || began.elapsed() < budget
}
