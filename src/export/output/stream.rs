//! Writes to a pipe or a device from a thread of its own.
//!
//! The kernel's copy, and the wait for the reader, would otherwise add a tenth to a render.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, JoinHandle};

/// How many writes may wait for the thread.
const BACKLOG: usize = 8;

type WritingThread = (SyncSender<Vec<u8>>, JoinHandle<io::Result<()>>);

pub(super) struct StreamWriter {
    file: File,
    /// Runs from a write until the next flush.
    thread: Option<WritingThread>,
}

impl StreamWriter {
    pub fn new(file: File) -> Self {
        Self { file, thread: None }
    }

    pub fn file(&self) -> &File {
        &self.file
    }
}

impl Write for StreamWriter {
    /// An error may be that of an earlier write.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (sender, _) = match &mut self.thread {
            Some(running) => running,
            idle => {
                let (sender, blocks) = mpsc::sync_channel::<Vec<u8>>(BACKLOG);
                let mut file = self.file.try_clone()?;
                let write_all = move || blocks.iter().try_for_each(|block| file.write_all(&block));
                idle.insert((sender, thread::Builder::new().spawn(write_all)?))
            }
        };
        if sender.send(bytes.to_vec()).is_err() {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let Some((sender, thread)) = self.thread.take() else { return Ok(()) };
        drop(sender);
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
