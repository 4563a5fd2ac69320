//! Bare FLAC frames from libFLAC.
//!
//! The binding's encoder borrows its output and cannot move between threads, so it lives on the
//! stack of a thread of its own. It works there on one block while the next is rendered.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread::{self, JoinHandle};

use flac_bound::{FlacEncoder, WriteWrapper};

use super::BLOCK_SIZE;
use crate::export::Encoding;

/// As `flac -5`.
const COMPRESSION_LEVEL: u32 = 5;
/// The first byte of a frame, and of no block of libFLAC's own header.
const SYNC_BYTE: u8 = 0xFF;

pub(super) struct LibFlac {
    /// `None` once it has finished.
    running: Option<Running>,
    frames: Receiver<Vec<u8>>,
}

struct Running {
    blocks: SyncSender<Vec<i32>>,
    thread: JoinHandle<Result<(), String>>,
}

impl LibFlac {
    pub fn start(encoding: Encoding) -> io::Result<Self> {
        let (blocks, block_receiver) = mpsc::sync_channel(2);
        let (frame_sender, frames) = mpsc::channel();
        let thread = thread::Builder::new()
            .spawn(move || encode_all(encoding, &block_receiver, FrameSink(frame_sender)))?;
        Ok(Self { running: Some(Running { blocks, thread }), frames })
    }

    /// Takes interleaved samples.
    pub fn encode(&mut self, samples: Vec<i32>) -> Result<(), String> {
        let is_taken = self.running.as_ref().is_some_and(|it| it.blocks.send(samples).is_ok());
        if is_taken { Ok(()) } else { self.finish() }
    }

    /// Waits until the last frame is ready.
    pub fn finish(&mut self) -> Result<(), String> {
        let result = self.running.take().and_then(|Running { blocks, thread }| {
            drop(blocks);
            thread.join().ok()
        });
        let result = result.unwrap_or(Err("it has stopped".into()));
        result.map_err(|cause| format!("FLAC encoder: {cause}"))
    }

    pub fn ready_frames(&self) -> impl Iterator<Item = Vec<u8>> {
        self.frames.try_iter()
    }
}

fn encode_all(
    encoding: Encoding,
    blocks: &Receiver<Vec<i32>>,
    mut sink: FrameSink,
) -> Result<(), String> {
    let mut sink = WriteWrapper(&mut sink);
    let mut encoder = FlacEncoder::new()
        .ok_or("out of memory")?
        .compression_level(COMPRESSION_LEVEL)
        .blocksize(BLOCK_SIZE.into())
        .channels(encoding.channels.into())
        .bits_per_sample(encoding.depth.bits().into())
        .sample_rate(encoding.sample_rate)
        // Otherwise it refuses the few rates that a frame's own header cannot state.
        .streamable_subset(false)
        .init_write(&mut sink)
        .map_err(|error| format!("{error:?}"))?;
    for block in blocks {
        let frames = block.len() as u32 / u32::from(encoding.channels);
        let processed = encoder.process_interleaved(&block, frames);
        processed.map_err(|()| format!("{:?}", encoder.state()))?;
    }
    encoder.finish().map(drop).map_err(|encoder| format!("{:?}", encoder.state()))
}

/// libFLAC writes one whole frame, or one block of its header, at a time.
struct FrameSink(Sender<Vec<u8>>);

impl Write for FrameSink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.first() == Some(&SYNC_BYTE) {
            self.0.send(bytes.to_vec()).map_err(io::Error::other)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
