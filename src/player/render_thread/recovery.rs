//! Carrying on when the device fails or keeps running dry.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::RenderThread;
use crate::player::Event;
use crate::player::device::{DeviceChoice, DeviceError};
use crate::player::stream::DeviceStream;

/// The longest period at which pause, seek and skip are still heard within 100 ms.
const BUSY_PERIOD: Duration = Duration::from_millis(40);

impl RenderThread {
    /// Opens the device again, or else the default one. Breaks if there is neither.
    pub(super) fn replace_device(&mut self) -> ControlFlow<()> {
        let lost = self.stream.info.id.clone();
        let open = || self.open(DeviceChoice::Replacing(lost.clone()));
        // A device that opens but never plays would otherwise be tried for ever.
        let Some(Ok(output)) = self.stream.has_worked().then(open) else {
            self.tell(Event::Failure(DeviceError::Lost(lost).to_string()));
            return Break(());
        };
        let found = &output.info.id;
        if *found != lost {
            let warning = format!("sound device \"{lost}\" is gone; moving to \"{found}\"");
            self.tell(Event::Warning(warning));
            self.tell(Event::Moved(output.info.clone()));
        } else if self.stream.running && !self.controls.paused.load(Relaxed) {
            // Suspending the process is enough to break a connection to PulseAudio.
            self.controls.underruns.fetch_add(1, Relaxed);
        }
        self.switch_to(output);
        Continue(())
    }

    /// A deep ring does not help when it is the callback that is late. This is tried once; a
    /// device that cannot be opened twice keeps its stream.
    pub(super) fn lengthen_period(&mut self) {
        if self.period < BUSY_PERIOD {
            self.period = BUSY_PERIOD;
            if let Ok(output) = self.open(DeviceChoice::Named(self.stream.info.id.clone())) {
                self.switch_to(output);
            }
        }
    }

    fn open(&self, choice: DeviceChoice) -> Result<DeviceStream, DeviceError> {
        DeviceStream::open(choice, self.period, Arc::clone(&self.controls))
    }

    fn switch_to(&mut self, output: DeviceStream) {
        self.reports.flush();
        let new_rate = output.rate() != self.stream.rate();
        self.settings.options.sample_rate = output.rate();
        self.stream = output;
        if let Some(old) = self.playing.take_if(|_| new_rate) {
            self.load(old.index);
            if let Some(playing) = &mut self.playing {
                playing.has_played = old.has_played;
                playing.seek(old.position());
            }
        }
    }
}
