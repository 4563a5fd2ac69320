//! Carrying on when the device changes, fails or keeps running dry.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::RenderThread;
use crate::player::Event;
use crate::player::device::{DeviceChoice, DeviceError};
use crate::player::playing_track::PlayingTrack;
use crate::player::stream::DeviceStream;

/// The longest period at which a key is still heard within 100 ms.
const BUSY_PERIOD: Duration = Duration::from_millis(40);
/// A shallow device gets that period after this many underruns.
const TOLERATED_UNDERRUNS: u64 = 2;

impl RenderThread {
    /// Breaks if there is no device left.
    pub(super) fn look_after_device(&mut self) -> ControlFlow<()> {
        if self.stream.take_up_move() {
            self.tell(Event::Moved(self.stream.info.clone()));
        }
        if self.stream.is_lost() {
            return self.replace_device();
        }
        let is_strained = self.controls.underruns.load(Relaxed) >= TOLERATED_UNDERRUNS;
        if is_strained && self.stream.is_shallow && self.period < BUSY_PERIOD {
            // A deep ring does not help when it is the callback that is late. This is tried once;
            // a device that cannot be opened twice keeps its stream.
            self.period = BUSY_PERIOD;
            if let Ok(stream) = self.reopen(DeviceChoice::Named) {
                self.switch_to(stream);
            }
        }
        Continue(())
    }

    fn replace_device(&mut self) -> ControlFlow<()> {
        let lost = self.stream.info.id.clone();
        // A device that opens only to fail would be tried for ever. One that opens and waits is
        // suspended, and is worth waiting for.
        let reopened =
            (!self.stream.failed_at_once()).then(|| self.reopen(DeviceChoice::Replacing));
        let Some(Ok(stream)) = reopened else {
            self.tell(Event::Failure(DeviceError::Lost(lost).to_string()));
            return Break(());
        };
        let found = &stream.info.id;
        if *found != lost && self.settings.device.take().is_some() {
            let warning = format!("sound device \"{lost}\" is gone; moving to \"{found}\"");
            self.tell(Event::Warning(warning));
        } else if *found == lost && !self.controls.is_paused() && self.stream.has_played() {
            self.controls.underruns.fetch_add(1, Relaxed);
        }
        self.switch_to(stream);
        Continue(())
    }

    /// Opens the default device as it is now, unless the listener has asked for this one.
    fn reopen(&self, by_id: fn(String) -> DeviceChoice) -> Result<DeviceStream, DeviceError> {
        let choice = match self.settings.device {
            Some(_) => by_id(self.stream.info.id.clone()),
            None => DeviceChoice::Default,
        };
        DeviceStream::open(choice, self.period, Arc::clone(&self.controls))
    }

    fn switch_to(&mut self, stream: DeviceStream) {
        self.take_back();
        self.reports.flush();
        self.tell(Event::Moved(stream.info.clone()));
        let new_rate = stream.rate() != self.stream.rate();
        self.settings.options.sample_rate = stream.rate();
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
