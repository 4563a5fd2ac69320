//! One audio stream, encoded and cut into packets.

use std::io;

use famiplay_container::{Mp3Frame, Pcm};

use crate::export::mp3::Lame;
use crate::export::{AudioCodec, Encoding, Samples};

pub(super) struct Packets {
    encoding: Encoding,
    /// Absent for PCM.
    lame: Option<Lame>,
    pending: Vec<u8>,
    /// How much of `pending` has gone. It is dropped once for each block, not for each packet.
    taken: usize,
    ended: bool,
}

impl Packets {
    pub fn new(encoding: &Encoding) -> io::Result<Self> {
        let lame = (encoding.codec == AudioCodec::Mp3).then(|| Lame::with_key_frames(encoding));
        Ok(Self {
            encoding: *encoding,
            lame: lame.transpose()?,
            pending: Vec::new(),
            taken: 0,
            ended: false,
        })
    }

    pub fn push(&mut self, samples: Samples) -> io::Result<()> {
        self.pending.drain(..std::mem::take(&mut self.taken));
        if let Some(lame) = &mut self.lame {
            return lame.encode(samples, &mut self.pending);
        }
        self.pending.extend(samples.pcm(self.encoding.depth, &mut Vec::new()));
        Ok(())
    }

    /// Releases what was held back for want of more samples.
    pub fn end(&mut self) -> io::Result<()> {
        self.ended = true;
        let lame = self.lame.as_mut();
        lame.map_or(Ok(()), |lame| lame.flush(&mut self.pending))
    }

    /// The next packet, if it is complete, and the sample frames in it.
    pub fn next(&self) -> Option<(&[u8], u64)> {
        let bytes = &self.pending[self.taken..];
        if self.lame.is_some() {
            let frame = Mp3Frame::parse(bytes)?;
            return Some((bytes.get(..frame.size)?, frame.samples.into()));
        }
        let frame_size = self.encoding.frame_size();
        let frames = match bytes.len() / frame_size {
            pending if pending > Pcm::PACKET_FRAMES => Pcm::PACKET_FRAMES,
            // ffmpeg takes the last timestamp for the duration, so the last frame goes alone.
            pending @ 1.. if self.ended => (pending - 1).max(1),
            _ => return None,
        };
        Some((&bytes[..frames * frame_size], frames as u64))
    }

    pub fn remove(&mut self, bytes: usize) {
        self.taken += bytes;
    }
}
