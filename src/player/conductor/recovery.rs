//! Carrying on when the device fails or keeps running dry.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::Conductor;
use crate::player::Event;
use crate::player::device::{Choice, DeviceError};
use crate::player::output::Output;

/// The longest period at which pause, seek and skip are still heard within 100 ms.
const BUSY_PERIOD: Duration = Duration::from_millis(40);

impl Conductor {
    /// Opens the device again, or else the default one. Breaks if there is neither.
    pub(super) fn replace_device(&mut self) -> ControlFlow<()> {
        let lost = self.output.info.id.clone();
        let open = || self.open(Choice::Replacing(lost.clone()));
        // A device that opens but never plays would otherwise be tried for ever.
        let Some(Ok(output)) = self.output.has_worked().then(open) else {
            self.tell(Event::Failure(DeviceError::Lost(lost).to_string()));
            return Break(());
        };
        let found = &output.info.id;
        if *found != lost {
            let warning = format!("sound device \"{lost}\" is gone; moving to \"{found}\"");
            self.tell(Event::Warning(warning));
            self.tell(Event::Moved(output.info.clone()));
        } else if self.output.running && !self.controls.paused.load(Relaxed) {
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
            if let Ok(output) = self.open(Choice::Named(self.output.info.id.clone())) {
                self.switch_to(output);
            }
        }
    }

    fn open(&self, choice: Choice) -> Result<Output, DeviceError> {
        Output::open(choice, self.period, Arc::clone(&self.controls))
    }

    fn switch_to(&mut self, output: Output) {
        self.timeline.flush();
        let new_rate = output.rate() != self.output.rate();
        self.settings.options.sample_rate = output.rate();
        self.output = output;
        if let Some(old) = self.deck.take_if(|_| new_rate) {
            self.load(old.index);
            if let Some(deck) = &mut self.deck {
                deck.has_played = old.has_played;
                deck.seek(old.position());
            }
        }
    }
}
