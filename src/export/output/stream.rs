//! A pipe or a device, written by a thread of its own.
//!
//! Copying the sound into a pipe, and waiting each time for the reader to empty it, takes half as
//! long as making the sound, so that goes on beside the engine. Waking a thread or a reader has
//! its cost too, which is why the blocks and the pipe are large.

use std::fs::File;
use std::io::{self, Write};
use std::mem;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

const BLOCK_SIZE: usize = 1 << 19;
/// Two blocks take turns while the thread keeps up. More ride out a moment in which it does not.
const MOST_BLOCKS: usize = 8;

/// An error may show only at a later write, or at the flush.
pub(super) struct StreamWriter {
    file: Arc<File>,
    block: Vec<u8>,
    /// Started by the first full block, and ended by a flush.
    thread: Option<WritingThread>,
}

struct WritingThread {
    full: Sender<Vec<u8>>,
    emptied: Receiver<Vec<u8>>,
    /// How many there are, with the one that is being filled.
    blocks: usize,
    handle: JoinHandle<io::Result<()>>,
}

impl StreamWriter {
    pub fn new(file: File) -> Self {
        Self { file: Arc::new(file), block: Vec::with_capacity(BLOCK_SIZE), thread: None }
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Exchanges the full block for an empty one.
    fn hand_over(&mut self) -> io::Result<()> {
        let mut thread = self.thread.take().map_or_else(|| WritingThread::start(&self.file), Ok)?;
        // The thread hangs up only when it has failed.
        let Some(empty) = thread.empty_block() else { return thread.finish() };
        let sent = thread.full.send(mem::replace(&mut self.block, empty));
        if sent.is_err() {
            return thread.finish();
        }
        self.thread = Some(thread);
        Ok(())
    }
}

impl Write for StreamWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.len() == BLOCK_SIZE {
            self.hand_over()?;
        }
        let taken = bytes.len().min(BLOCK_SIZE - self.block.len());
        self.block.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.thread.take().map_or(Ok(()), WritingThread::finish)?;
        self.file.write_all(&self.block)?;
        self.block.clear();
        Ok(())
    }
}

impl WritingThread {
    fn start(file: &Arc<File>) -> io::Result<Self> {
        let ((full, to_write), (give_back, emptied)) =
            (mpsc::channel::<Vec<u8>>(), mpsc::channel());
        // Linux gives a pipe 64 KiB, and up to 1 MiB on request. Anything else refuses.
        #[cfg(target_os = "linux")]
        rustix::pipe::fcntl_setpipe_size(file, 2 * BLOCK_SIZE).ok();
        let mut file = Arc::clone(file);
        let handle = thread::Builder::new().spawn(move || {
            for mut block in to_write {
                file.write_all(&block)?;
                block.clear();
                give_back.send(block).ok();
            }
            Ok(())
        })?;
        Ok(Self { full, emptied, blocks: 1, handle })
    }

    fn empty_block(&mut self) -> Option<Vec<u8>> {
        match self.emptied.try_recv() {
            Ok(block) => Some(block),
            Err(_) if self.blocks == MOST_BLOCKS => self.emptied.recv().ok(),
            Err(_) => {
                self.blocks += 1;
                Some(Vec::with_capacity(BLOCK_SIZE))
            }
        }
    }

    /// Waits until all that it was given is written.
    fn finish(self) -> io::Result<()> {
        drop(self.full);
        self.handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;
    use std::os::fd::OwnedFd;

    use super::*;

    fn pipe() -> (io::PipeReader, StreamWriter) {
        let (reader, writer) = io::pipe().unwrap();
        (reader, StreamWriter::new(OwnedFd::from(writer).into()))
    }

    #[test]
    fn bytes_arrive_in_order_across_blocks_and_flushes() {
        let bytes: Vec<u8> = (0..10 * BLOCK_SIZE + 5).map(|index| (index % 251) as u8).collect();
        let (mut reader, mut writer) = pipe();
        let received = thread::spawn(move || {
            let mut received = Vec::new();
            reader.read_to_end(&mut received).map(|_| received)
        });
        for stretch in bytes.chunks(4 * BLOCK_SIZE + 1) {
            stretch.chunks(70_001).for_each(|piece| writer.write_all(piece).unwrap());
            writer.flush().unwrap();
        }
        drop(writer);
        assert!(received.join().unwrap().unwrap() == bytes);
    }

    #[test]
    fn a_reader_that_has_gone_is_an_error_whatever_the_length() {
        for length in [1, BLOCK_SIZE + 1, 10 * BLOCK_SIZE] {
            let (_, mut writer) = pipe();
            let written = writer.write_all(&vec![0; length]).and_then(|()| writer.flush());
            assert_eq!(written.unwrap_err().kind(), io::ErrorKind::BrokenPipe);
        }
    }
}
