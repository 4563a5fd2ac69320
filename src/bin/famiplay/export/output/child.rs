//! Another program that writes one of our outputs.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{ChildStdin, Command, ExitStatus, Stdio};
use std::thread::{self, JoinHandle};

use super::{enlarge_pipe, unfinished};

const MAX_LOG_SIZE: u64 = 1 << 16;

/// Where the program is to write.
pub(crate) enum ChildOutput<'a> {
    /// The temporary file.
    Path(&'a Path),
    Stream(File),
}

/// The running program. It is killed when this is dropped, and before a signal's clean-up, so it
/// cannot bring back a temporary file that has been removed.
pub(crate) struct ChildWriter {
    id: u32,
    log: Option<JoinHandle<Vec<u8>>>,
}

impl ChildWriter {
    /// Starts `command`, and gives its standard input too.
    pub fn spawn(command: &mut Command) -> io::Result<(Self, ChildStdin)> {
        // Ctrl-C is for us alone, or the program's end would be reported as a failure.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let (id, stdin, stderr) = {
            let mut unfinished = unfinished::lock()?;
            let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
            let parts = (child.id(), child.stdin.take(), child.stderr.take());
            unfinished.add_child(child);
            parts
        };
        let mut writer = Self { id, log: None };
        let (stdin, mut stderr) = stdin.zip(stderr).ok_or(io::ErrorKind::BrokenPipe)?;
        enlarge_pipe(&stdin);
        writer.log = Some(thread::Builder::new().spawn(move || {
            let mut log = Vec::new();
            stderr.by_ref().take(MAX_LOG_SIZE).read_to_end(&mut log).ok();
            io::copy(&mut stderr, &mut io::sink()).ok();
            log
        })?);
        Ok((writer, stdin))
    }

    /// How the program ended, and what it wrote to standard error.
    pub fn wait(&mut self) -> io::Result<(ExitStatus, String)> {
        // The log ends when the program does. Until then a signal must be able to find it.
        let log = self.log.take().and_then(|log| log.join().ok()).unwrap_or_default();
        let child = unfinished::lock()?.take_child(self.id);
        let status = child.ok_or(io::ErrorKind::NotFound)?.wait()?;
        Ok((status, String::from_utf8_lossy(&log).into_owned()))
    }
}

impl Drop for ChildWriter {
    fn drop(&mut self) {
        if let Ok(mut unfinished) = unfinished::lock()
            && let Some(child) = unfinished.take_child(self.id)
        {
            unfinished::stop(child);
        }
    }
}
