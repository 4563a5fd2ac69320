//! What must be stopped and deleted if a signal ends the program.

use std::path::{Path, PathBuf};
use std::process::Child;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use super::fatal_signal;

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
        fatal_signal::precede_with(clean_up)?;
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

/// The guard is to be held until the program has ended, so that no new file appears.
fn clean_up() -> MutexGuard<'static, Unfinished> {
    let mut unfinished = guard();
    unfinished.children.drain(..).for_each(stop);
    for file in &unfinished.files {
        fs::remove_file(file).ok();
    }
    unfinished.remove_empty_folders();
    unfinished
}
