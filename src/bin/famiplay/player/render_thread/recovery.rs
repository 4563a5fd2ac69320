//! Carrying on when the device changes, fails or keeps running dry.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::RenderThread;
use crate::player::Event;
use crate::player::device::DeviceChoice;
use crate::player::playing_track::PlayingTrack;
use crate::player::stream::{DeviceStream, Opening};

/// How long a lost device is tried for. A sound server restarts well within that.
const GIVE_UP_AFTER: Duration = Duration::from_secs(10);
/// So many underruns within `STRAIN_WINDOW` double the period, up to `LONGEST_PERIOD`.
const TOO_MANY_UNDERRUNS: u64 = 3;
const STRAIN_WINDOW: Duration = Duration::from_secs(10);
const LONGEST_PERIOD: Duration = Duration::from_millis(400);

pub(super) struct Recovery {
    /// The latest attempt to replace the stream, while that is closed.
    attempt: Option<Opening>,
    /// When a device that worked was last lost, and whether the listener has been warned of that.
    lost_at: Instant,
    has_warned: bool,
    /// When the present window for counting underruns began, and their number then.
    window: (Instant, u64),
}

impl Recovery {
    pub fn new() -> Self {
        let now = Instant::now();
        Self { attempt: None, lost_at: now, has_warned: false, window: (now, 0) }
    }
}

impl RenderThread {
    /// Breaks if there is no device left.
    pub(super) fn look_after_device(&mut self) -> ControlFlow<()> {
        if self.recovery.attempt.is_some() {
            return self.await_replacement();
        }
        let new_sink = self.stream.new_sink();
        // A server moves a stream along with the default, even from a sink that was asked for.
        let has_strayed = new_sink.is_some() && self.settings.device.is_some();
        // A suspended sink looks like a frozen server, but it can be opened again.
        if has_strayed || self.stream.is_lost() || self.lengthen_period_if_strained() {
            // A device that opens only to fail must not be tried for ever.
            if !self.stream.failed_at_once() {
                self.recovery.lost_at = Instant::now();
                self.recovery.has_warned = false;
            }
            self.stream.close();
            self.tell(Event::Moved(None));
            self.try_replacement();
        } else if let Some(sink) = new_sink {
            self.stream.info = sink.clone();
            self.tell(Event::Moved(Some(sink)));
        }
        Continue(())
    }

    /// A deep ring does not help when the callback is late, or when the server takes more at once
    /// than the device's buffer holds. Returns whether the period has changed.
    fn lengthen_period_if_strained(&mut self) -> bool {
        let (underruns, (began, before)) =
            (self.controls.underruns.load(Relaxed), self.recovery.window);
        let is_strained = underruns >= before + TOO_MANY_UNDERRUNS && self.period < LONGEST_PERIOD;
        if is_strained || began.elapsed() > STRAIN_WINDOW {
            self.recovery.window = (Instant::now(), underruns);
        }
        if is_strained {
            self.period *= 2;
        }
        is_strained
    }

    fn try_replacement(&mut self) {
        let (old, was_asked_for) = (self.stream.info.clone(), self.settings.device.is_some());
        let choice = DeviceChoice::Replacing { old, was_asked_for };
        self.recovery.attempt =
            Some(DeviceStream::open(choice, self.period, Arc::clone(&self.controls)));
    }

    fn await_replacement(&mut self) -> ControlFlow<()> {
        let (lost, seconds) = (&self.stream.info.id, GIVE_UP_AFTER.as_secs());
        if self.recovery.lost_at.elapsed() > GIVE_UP_AFTER {
            let text =
                format!("sound device \"{lost}\" is gone, and none came in {seconds} seconds");
            self.tell(Event::Failure(text));
            return Break(());
        }
        match self.recovery.attempt.as_ref().map(Opening::try_recv) {
            Some(Ok(Ok(stream))) => self.switch_to(stream),
            Some(Ok(Err(_))) => {
                if !std::mem::replace(&mut self.recovery.has_warned, true) {
                    let text =
                        format!("lost sound device \"{lost}\"; trying for {seconds} seconds");
                    self.tell(Event::Warning(text));
                }
                self.try_replacement();
            }
            _ => {}
        }
        Continue(())
    }

    /// Goes on from the first frame that the old stream did not take.
    fn switch_to(&mut self, stream: DeviceStream) {
        self.recovery.attempt = None;
        let (lost, found) = (&self.stream.info.id, &stream.info.id);
        if found != lost && self.settings.device.take().is_some() {
            let warning = format!("sound device \"{lost}\" is gone; moving to \"{found}\"");
            self.tell(Event::Warning(warning));
        }
        self.take_back();
        self.reports.flush();
        self.tell(Event::Moved(Some(stream.info.clone())));
        let new_rate = stream.info.rate != self.stream.info.rate;
        self.settings.options.sample_rate = stream.info.rate;
        self.stream = stream;
        let Some(playing) = &self.playing else { return };
        let (&PlayingTrack { index, has_played, is_optional, .. }, position) =
            (playing, playing.position());
        if new_rate {
            self.load(index);
        }
        if let Some(playing) = &mut self.playing {
            (playing.has_played, playing.is_optional) = (has_played, is_optional);
            playing.seek(position);
        }
    }
}
