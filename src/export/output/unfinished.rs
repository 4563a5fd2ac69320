//! What must be stopped and deleted if a signal ends the program.

use std::ffi::c_int;
use std::path::{Path, PathBuf};
use std::process::Child;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};

static UNFINISHED: Mutex<Unfinished> = Mutex::new(Unfinished {
    children: Vec::new(),
    files: Vec::new(),
    folders: Vec::new(),
    watching: false,
});

pub(super) struct Unfinished {
    /// Programs that are writing the files.
    children: Vec<Child>,
    files: Vec<PathBuf>,
    /// Folders of our making, parents first.
    folders: Vec<PathBuf>,
    watching: bool,
}

/// Holds off the clean-up that follows a signal until the guard is dropped.
pub(super) fn lock() -> io::Result<MutexGuard<'static, Unfinished>> {
    let mut unfinished = guard();
    if !unfinished.watching {
        let wait = listen()?;
        thread::Builder::new().spawn(move || clean_up_and_die(wait()))?;
        unfinished.watching = true;
    }
    Ok(unfinished)
}

pub(super) fn remove_empty_folders() {
    guard().remove_empty_folders();
}

fn guard() -> MutexGuard<'static, Unfinished> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn stop(mut child: Child) {
    child.kill().ok();
    child.wait().ok();
}

impl Unfinished {
    pub fn add_child(&mut self, child: Child) {
        self.children.push(child);
    }

    pub fn take_child(&mut self, id: u32) -> Option<Child> {
        let index = self.children.iter().position(|child| child.id() == id)?;
        Some(self.children.swap_remove(index))
    }

    pub fn add_file(&mut self, path: &Path) {
        self.files.push(path.to_owned());
    }

    pub fn forget_file(&mut self, path: &Path) {
        self.files.retain(|file| file != path);
    }

    pub fn create_folder(&mut self, path: &Path) -> io::Result<()> {
        let first_new = self.folders.len();
        for missing in path.ancestors().take_while(|folder| !folder.exists()) {
            self.folders.insert(first_new, missing.to_owned());
        }
        fs::create_dir_all(path).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => io::ErrorKind::NotADirectory.into(),
            _ => error,
        })
    }

    fn remove_empty_folders(&mut self) {
        for folder in self.folders.drain(..).rev() {
            fs::remove_dir(folder).ok();
        }
    }
}

/// Dies of the signal itself, so that a shell loop around the program stops too.
fn clean_up_and_die(signal: c_int) {
    let mut unfinished = guard();
    unfinished.children.drain(..).for_each(stop);
    for file in &unfinished.files {
        fs::remove_file(file).ok();
    }
    unfinished.remove_empty_folders();
    signal_hook::low_level::emulate_default_handler(signal).ok();
    process::exit(128 + signal);
}

/// Catches the signals that end a program; the result waits for one.
#[cfg(unix)]
fn listen() -> io::Result<impl FnOnce() -> c_int> {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGXFSZ};

    // With SIGXFSZ caught, passing `ulimit -f` is a failed write like any other.
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGQUIT, SIGXFSZ])?;
    if !is_ignored(SIGHUP) {
        signals.add_signal(SIGHUP)?;
    }
    Ok(move || {
        let fatal = signals.forever().find(|&signal| signal != SIGXFSZ);
        fatal.unwrap_or(SIGTERM)
    })
}

/// Whether the program was started immune to a signal, as by `nohup`.
#[cfg(target_os = "linux")]
fn is_ignored(signal: c_int) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .is_none_or(|mask| mask >> (signal - 1) & 1 == 1)
}

/// A guess: `nohup` never leaves standard error on a terminal.
#[cfg(all(unix, not(target_os = "linux")))]
fn is_ignored(_: c_int) -> bool {
    !io::IsTerminal::is_terminal(&io::stderr())
}

#[cfg(not(unix))]
fn listen() -> io::Result<impl FnOnce() -> c_int> {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};

    let caught = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&caught))?;
    }
    Ok(move || {
        while !caught.load(Ordering::Relaxed) {
            thread::sleep(std::time::Duration::from_millis(20));
        }
        SIGINT
    })
}
