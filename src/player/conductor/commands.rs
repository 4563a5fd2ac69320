//! How the render thread answers the listener and the loader.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Duration;

use super::{Conductor, LOOKAHEAD};
use crate::engine::Channel;
use crate::player::queue::Queue;
use crate::player::{Command, Message, Modes};

impl Conductor {
    pub(super) fn receive(&mut self, message: Message) -> ControlFlow<()> {
        match message {
            Message::Command(command) => {
                self.obey(command);
                self.show_if_silent();
            }
            Message::Added(items) => {
                let upcoming = self.queue.ahead(LOOKAHEAD).to_vec();
                for item in items {
                    self.items.push(item);
                    self.queue.add();
                }
                if self.queue.ahead(LOOKAHEAD) != upcoming {
                    self.request_scans();
                }
            }
            Message::AllAdded => self.queue.complete = true,
            Message::Stop => return Break(()),
        }
        Continue(())
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Next => self.change_track(Queue::skip),
            Command::Previous => self.change_track(Queue::back),
            Command::Jump(index) => self.change_track(|queue| queue.jump(index)),
            Command::Forward(step) => self.seek(|position| position.saturating_add(step)),
            Command::Rewind(step) => self.seek(|position| position.saturating_sub(step)),
            Command::SetModes(modes) => self.set_modes(modes),
            Command::SetSpeed(speed) => {
                self.settings.options.speed = speed;
                if let Some(deck) = &mut self.deck {
                    deck.set_speed(speed);
                }
            }
            Command::ToggleMute(target) => {
                self.set_mutes(|channel, audible| {
                    audible.contains(&channel) == (channel == target)
                });
            }
            Command::ToggleSolo(target) => {
                self.set_mutes(|channel, audible| channel != target && audible != [target]);
            }
            Command::UnmuteAll => self.set_mutes(|_, _| false),
        }
    }

    fn change_track(&mut self, choose: impl FnOnce(&mut Queue) -> Option<usize>) {
        if let Some(index) = choose(&mut self.queue) {
            self.cut();
            self.load(index);
        }
    }

    fn seek(&mut self, destination: impl FnOnce(Duration) -> Duration) {
        if let Some(deck) = &mut self.deck {
            deck.seek(destination(deck.position()));
            self.cut();
        }
    }

    fn cut(&mut self) {
        self.output.inlet.cut();
        self.timeline.flush();
    }

    fn set_modes(&mut self, modes: Modes) {
        let before = std::mem::replace(&mut self.settings.modes, modes);
        self.queue.set_modes(modes);
        self.request_scans();
        if let Some(deck) = self.deck.as_mut().filter(|_| modes.endless != before.endless) {
            let was_fading = deck.is_fading();
            deck.set_endless(modes.endless);
            // The jump back to full level would click.
            if was_fading {
                self.cut();
            }
        }
    }

    /// `is_muted` is given each channel and the list of those that are audible now.
    fn set_mutes(&mut self, is_muted: impl Fn(Channel, &[Channel]) -> bool) {
        let Some(deck) = &mut self.deck else { return };
        let mut channels = deck.renderer.channels().to_vec();
        let mut audible = channels.clone();
        audible.retain(|&channel| !deck.renderer.is_muted(channel));
        for &channel in &channels {
            deck.renderer.set_muted(channel, is_muted(channel, &audible));
        }
        channels.retain(|&channel| deck.renderer.is_muted(channel));
        self.muted = Some(channels);
    }
}
