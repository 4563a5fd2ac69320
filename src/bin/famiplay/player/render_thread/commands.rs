//! How the render thread answers the listener and the loader.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Duration;

use famiplay::Channel;

use super::{LOOKAHEAD, RenderThread};
use crate::player::playing_track::PlayingTrack;
use crate::player::queue::Queue;
use crate::player::{Event, Message, Modes, Place, PlayerCommand};

/// How far the keys take a channel's level, either way, in decibels.
const LEVEL_RANGE: f64 = 24.0;

impl RenderThread {
    pub(super) fn receive(&mut self, message: Message) -> ControlFlow<()> {
        match message {
            Message::Command(command) => {
                self.take_back();
                self.obey(command);
                self.show_if_silent();
            }
            Message::Added(items) => {
                let upcoming = self.queue.ahead(LOOKAHEAD).to_vec();
                for item in items {
                    self.items.push(item);
                    self.queue.add();
                    self.resume_if_last_is_the_place();
                }
                if self.queue.ahead(LOOKAHEAD) != upcoming {
                    self.request_scans();
                }
            }
            Message::AllAdded => {
                self.queue.complete = true;
                if let Some(Place { file, song, .. }) = self.settings.resume_at.take() {
                    let file = file.display();
                    self.tell(Event::Warning(format!(
                        "{file}: track {song}: gone since the last time"
                    )));
                }
            }
            Message::Stop => return Break(()),
        }
        Continue(())
    }

    fn resume_if_last_is_the_place(&mut self) {
        let index = self.items.len() - 1;
        let (file, song) = (self.items[index].path(), self.items[index].track().song().number());
        let is_here = |place: &mut Place| place.song == song && place.file == file;
        if let Some(Place { position, .. }) = self.settings.resume_at.take_if(is_here) {
            let speed = self.settings.options.speed;
            self.choose_track(|queue| queue.jump(index));
            self.seek(|_| {
                Duration::try_from_secs_f64(position.as_secs_f64() / speed).unwrap_or(position)
            });
        }
    }

    fn obey(&mut self, command: PlayerCommand) {
        match command {
            PlayerCommand::Next => self.change_track(Queue::skip),
            PlayerCommand::Previous => self.choose_track(Queue::back),
            PlayerCommand::Jump(index) => self.choose_track(|queue| queue.jump(index)),
            PlayerCommand::JumpIntoAlbum(first) => {
                let is_its =
                    |&index: &usize| self.items[index].shares_album_with(&self.items[first]);
                let album: Vec<_> = (first..self.items.len()).filter(is_its).collect();
                self.change_track(|queue| queue.jump_into(&album));
            }
            PlayerCommand::Forward(step) => self.seek(|position| position.saturating_add(step)),
            PlayerCommand::Rewind(step) => self.seek(|position| position.saturating_sub(step)),
            PlayerCommand::SeekTo(position) => self.seek(|_| position),
            PlayerCommand::SetNormalize(normalize) => {
                self.settings.normalize = normalize;
                self.request_scans();
                self.playing.iter_mut().for_each(|playing| playing.set_normalize(normalize));
            }
            PlayerCommand::SetModes(modes) => self.set_modes(modes),
            PlayerCommand::SetSpeed(speed) => {
                self.settings.options.speed = speed;
                if let Some(playing) = &mut self.playing {
                    playing.set_speed(speed);
                }
            }
            PlayerCommand::ToggleMute(target) => {
                self.set_mutes(|channel, audible| {
                    audible.contains(&channel) == (channel == target)
                });
            }
            PlayerCommand::ToggleSolo(target) => {
                self.set_mutes(|channel, audible| channel != target && audible != [target]);
            }
            PlayerCommand::UnmuteAll => {
                self.settings.options.mute.clear();
                self.set_mutes(|_, _| false);
            }
            PlayerCommand::ChangeLevel(channel, step) => self.change_level(channel, step),
            PlayerCommand::ResetLevels => {
                self.settings.options.levels.clear();
                if let Some(PlayingTrack { renderer, .. }) = &mut self.playing {
                    for channel in renderer.channels().to_vec() {
                        renderer.set_level(channel, 0.0);
                    }
                }
            }
        }
    }

    /// Goes to a track that the listener wants, even if it has no sound.
    fn choose_track(&mut self, choose: impl FnOnce(&mut Queue) -> Option<usize>) {
        self.change_track(choose);
        self.playing.iter_mut().for_each(|playing| playing.is_optional = false);
    }

    fn change_track(&mut self, choose: impl FnOnce(&mut Queue) -> Option<usize>) {
        if let Some(index) = choose(&mut self.queue) {
            self.settings.resume_at = None;
            self.cut();
            self.load(index);
        }
    }

    fn seek(&mut self, destination: impl FnOnce(Duration) -> Duration) {
        if let Some(playing) = &mut self.playing {
            playing.seek(destination(playing.position()));
            self.cut();
        }
    }

    fn cut(&mut self) {
        self.stream.writer.cut();
        self.reports.flush();
    }

    fn set_modes(&mut self, modes: Modes) {
        let before = std::mem::replace(&mut self.settings.modes, modes);
        self.queue.set_modes(modes);
        self.request_scans();
        if let Some(playing) = self.playing.as_mut().filter(|_| modes.endless != before.endless) {
            let was_fading = playing.is_fading();
            playing.set_endless(modes.endless);
            // The jump back to full level would click.
            if was_fading {
                playing.settle();
                self.cut();
            }
        }
    }

    /// The level goes into the options, and so carries over to later tracks.
    fn change_level(&mut self, channel: Channel, step: f64) {
        let Some(PlayingTrack { renderer, .. }) = &mut self.playing else { return };
        let old = renderer.level(channel);
        let level = (old + step).clamp(old.min(-LEVEL_RANGE), old.max(LEVEL_RANGE));
        renderer.set_level(channel, level);
        let levels = &mut self.settings.options.levels;
        levels.retain(|(name, _)| name != channel.name());
        levels.push((channel.name().into(), level));
    }

    /// `is_muted` is given each channel and the list of those that are audible now. The mutes carry
    /// over to later tracks, along with those of the chips that this track lacks.
    fn set_mutes(&mut self, is_muted: impl Fn(Channel, &[Channel]) -> bool) {
        let Some(playing) = &mut self.playing else { return };
        let channels = playing.renderer.channels().to_vec();
        let mut audible = channels.clone();
        audible.retain(|&channel| !playing.renderer.is_muted(channel));
        for &channel in &channels {
            playing.renderer.set_muted(channel, is_muted(channel, &audible));
        }
        let options = &mut self.settings.options;
        let earlier = options.mute.iter().flat_map(|name| Channel::named(name));
        let elsewhere = earlier.filter(|channel| !channels.contains(channel));
        let here = channels.iter().copied().filter(|&channel| playing.renderer.is_muted(channel));
        options.mute = elsewhere.chain(here).map(|channel| channel.name().into()).collect();
        options.solo.clear();
    }
}
