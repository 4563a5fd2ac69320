//! Carrying on when the device fails.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::Conductor;
use crate::player::Event;
use crate::player::device::{Choice, DeviceError};
use crate::player::output::Output;

impl Conductor {
    /// Opens the device again, or else the default one. Breaks if there is neither.
    pub(super) fn replace_device(&mut self) -> ControlFlow<()> {
        let lost = self.output.info.id.clone();
        let choice = Choice::Replacing(lost.clone());
        let open = || Output::open(choice, self.settings.period(), Arc::clone(&self.controls));
        // A device that opens but never plays would otherwise be tried for ever.
        let Some(Ok(output)) = self.output.has_worked().then(open) else {
            self.tell(Event::Failure(DeviceError::Lost(lost).to_string()));
            return Break(());
        };
        let found = &output.info.id;
        if *found != lost {
            self.tell(Event::Warning(format!(
                "sound device \"{lost}\" is gone; moving to \"{found}\""
            )));
            self.tell(Event::Moved(output.info.clone()));
        } else if self.output.running && !self.controls.paused.load(Relaxed) {
            // Suspending the process is enough to break a connection to PulseAudio.
            self.controls.underruns.fetch_add(1, Relaxed);
        }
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
        Continue(())
    }
}
