//! What the screen knows and what the listener has chosen.

use std::sync::Arc;
use std::time::{Duration, Instant};

use famiplay::{Channel, Options};
use ratatui::layout::Rect;

use super::Favourites;
use super::catalogue::ListedTrack;
use super::list::QueueList;
use super::page::Page;
use super::roll::Upcoming;
use crate::export::view::View;
use crate::player::{ChannelState, Event, Modes, Player, PlayerCommand, PlayerSettings, QueueItem};

const NOTICE_TIME: Duration = Duration::from_secs(6);

/// The part of the screen that the up and down keys move in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Focus {
    List,
    Channels,
    /// Keys are text for the search.
    Search,
}

pub(super) struct App<'a> {
    pub player: &'a mut Player,
    pub options: Options,
    pub modes: Modes,
    pub normalize: bool,
    /// Whether play was paused, and the volume, at the last look. The desktop can change both.
    controls: (bool, u8),
    pub list: QueueList,
    pub favourites: Favourites,
    /// Where the progress bar was last drawn, and the time that it spans.
    pub progress_bar: (Rect, Duration),
    pub channel_cursor: usize,
    /// Whether chips that the track has not used so far give up their rows.
    pub fold_idle_chips: bool,
    pub focus: Focus,
    pub view: View,
    pub upcoming: Upcoming,
    /// Help or notes, covering the tracks and channels.
    pub page: Option<Page>,
    pub notice: Option<(String, Instant)>,
    pub problems: Vec<Event>,
    pub finished: bool,
}

impl<'a> App<'a> {
    pub fn new(player: &'a mut Player, settings: &PlayerSettings, view: View) -> Self {
        Self {
            player,
            options: settings.options.clone(),
            modes: settings.modes,
            normalize: settings.normalize,
            controls: (false, settings.volume),
            list: QueueList::default(),
            favourites: Favourites::load(),
            progress_bar: Default::default(),
            channel_cursor: 0,
            fold_idle_chips: true,
            focus: Focus::List,
            view,
            upcoming: Upcoming::default(),
            page: None,
            notice: None,
            problems: Vec::new(),
            finished: false,
        }
    }

    /// Takes in the player's news, and says whether there was any.
    pub fn catch_up(&mut self) -> bool {
        // A moment can only be of an item that was added before it, so moments come first.
        let mut changed = self.player.monitor.update();
        while let Some(event) = self.player.event(Duration::ZERO) {
            changed = true;
            match event {
                Event::Added(items) => self.list.extend(items),
                Event::Warning(ref text) | Event::Failure(ref text) => {
                    self.notify(text);
                    self.problems.push(event);
                }
                Event::Finished => {
                    self.finished = true;
                    break;
                }
                Event::Started(_) | Event::Scanned | Event::Moved(_) => {}
            }
        }
        if let Some(now) = self.player.monitor.now() {
            self.list.set_playing(now.item);
        }
        self.channel_cursor = self.channel_cursor.min(self.voices().len().saturating_sub(1));
        let expired = self.notice.take_if(|(_, since)| since.elapsed() > NOTICE_TIME);
        let controls = (self.player.remote.is_paused(), self.player.remote.volume());
        changed |= std::mem::replace(&mut self.controls, controls) != controls;
        let modes = self.player.remote.modes();
        changed |= std::mem::replace(&mut self.modes, modes) != modes;
        changed || expired.is_some() || std::mem::take(&mut self.upcoming.is_behind)
    }

    pub fn notify(&mut self, text: &str) {
        self.notice = Some((text.to_owned(), Instant::now()));
    }

    pub fn playing_track(&self) -> Option<&ListedTrack> {
        self.list.track(self.player.monitor.now()?.item)
    }

    pub fn playing(&self) -> Option<&Arc<QueueItem>> {
        self.playing_track().map(|track| &track.item)
    }

    pub fn play_chosen(&self) {
        if let Some(command) = self.list.chosen() {
            self.player.remote.send(command);
            self.player.remote.set_paused(false);
        }
    }

    pub fn toggle_favourite(&mut self) {
        let Some(item) = self.playing().cloned() else { return };
        if let Err(problem) = self.favourites.toggle(&item) {
            self.notify(&problem);
            self.problems.push(Event::Warning(problem));
        }
    }

    /// The channels that have rows.
    pub fn voices(&self) -> Vec<&ChannelState> {
        self.chips().filter(|chip| !self.is_folded(chip)).flatten().collect()
    }

    /// The channels that are only named.
    pub fn folded_voices(&self) -> impl Iterator<Item = &ChannelState> {
        self.chips().filter(|chip| self.is_folded(chip)).flatten()
    }

    fn chips(&self) -> impl Iterator<Item = &[ChannelState]> {
        let voices = self.player.monitor.now().map_or(&[][..], |now| &now.voices);
        voices.chunk_by(|a, b| a.channel.chip_name() == b.channel.chip_name())
    }

    /// An album with several expansion chips seldom uses them all in one track.
    fn is_folded(&self, chip: &[ChannelState]) -> bool {
        let is_idle =
            |voice: &ChannelState| !voice.has_sounded && voice.channel.chip_name() != "apu";
        self.fold_idle_chips && self.chips().count() > 2 && chip.iter().all(is_idle)
    }

    /// Sends a command about the channel in this row, if there is one.
    pub fn command_channel(&self, row: usize, command: fn(Channel) -> PlayerCommand) {
        if let Some(voice) = self.voices().get(row) {
            self.player.remote.send(command(voice.channel));
        }
    }

    pub fn change_modes(&self, change: impl FnOnce(&mut Modes)) {
        self.player.remote.change_modes(change);
    }

    pub fn change_volume(&self, step: i8) {
        let remote = &self.player.remote;
        remote.set_volume(remote.volume().saturating_add_signed(step));
    }

    pub fn toggle_normalize(&mut self) {
        self.normalize ^= true;
        self.player.remote.send(PlayerCommand::SetNormalize(self.normalize));
    }

    pub fn set_speed(&mut self, speed: f64) {
        let (slowest, fastest) = Options::SPEEDS.into_inner();
        self.options.speed = ((speed * 100.0).round() / 100.0).clamp(slowest, fastest);
        self.player.remote.send(PlayerCommand::SetSpeed(self.options.speed));
    }

    /// Moves in whatever has the focus.
    pub fn move_cursor(&mut self, rows: isize) {
        if let Some(page) = &mut self.page {
            page.top = page.top.saturating_add_signed(rows);
        } else if self.focus == Focus::Channels {
            let last = self.voices().len().saturating_sub(1);
            self.channel_cursor = self.channel_cursor.saturating_add_signed(rows).min(last);
        } else {
            self.list.move_cursor(rows);
        }
    }
}
