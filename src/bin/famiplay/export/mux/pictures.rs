//! The video stream, which runs on from one track to the next.

use std::io;

use famiplay_container::Packet;

use crate::export::video::{FRAME_RATE, Size, TrackPainter};
use crate::export::{Excerpt, ExportSettings};

pub(super) struct Pictures<'a> {
    size: Size,
    settings: &'a ExportSettings,
    /// The track on show and those after it.
    excerpts: &'a [Excerpt<'a>],
    /// The frame of the output at which the track on show began.
    track_start: u64,
    painter: Option<TrackPainter>,
    drawn: u64,
}

impl<'a> Pictures<'a> {
    pub fn new(size: Size, settings: &'a ExportSettings, excerpts: &'a [Excerpt<'a>]) -> Self {
        Self { size, settings, excerpts, track_start: 0, painter: None, drawn: 0 }
    }

    /// The next picture, if it is due before sample frame `limit` and the music has not ended.
    pub fn next_before(&mut self, limit: u64) -> io::Result<Option<Packet<&[u8]>>> {
        let ticks = self.drawn * u64::from(self.settings.encoding.sample_rate);
        if ticks.div_ceil(FRAME_RATE.into()) >= limit {
            return Ok(None);
        }
        let frame = ticks / u64::from(FRAME_RATE);
        let excerpt = loop {
            let Some((excerpt, later)) = self.excerpts.split_first() else {
                return Ok(None);
            };
            if frame - self.track_start < excerpt.frame_count() {
                break excerpt;
            }
            self.track_start += excerpt.frame_count();
            (self.excerpts, self.painter) = (later, None);
        };
        let painter = match &mut self.painter {
            Some(painter) => painter,
            vacant @ None => {
                let (album, options) = (excerpt.album()?, &self.settings.options);
                let painter = TrackPainter::new(
                    self.size,
                    self.settings.view,
                    &album,
                    &excerpt.entry.track,
                    options,
                    excerpt.timing,
                );
                vacant.insert(painter.map_err(|error| excerpt.error(error))?)
            }
        };
        let pts = self.drawn as i64;
        self.drawn += 1;
        Ok(Some(Packet {
            stream: 0,
            pts,
            key: true,
            data: painter.draw(excerpt.frames.start + frame - self.track_start),
        }))
    }
}
