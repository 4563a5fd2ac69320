//! A temporary file, and the renames that put a set of them in place.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use super::{already_exists, named, unfinished};

/// A file being written beside its target.
pub(super) struct Staged {
    temporary: NamedTempFile,
    target: PathBuf,
    may_replace: bool,
}

impl Staged {
    pub fn create(target: &Path, may_replace: bool) -> io::Result<Self> {
        let mut unfinished = unfinished::lock()?;
        let temporary = hidden_file_beside(target)?;
        unfinished.add_file(temporary.path());
        Ok(Self { temporary, target: target.to_owned(), may_replace })
    }

    pub fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    pub fn temporary_path(&self) -> &Path {
        self.temporary.path()
    }

    /// An old file gives way only to one that is safely on the disk.
    fn prepare_to_replace(&self) -> io::Result<()> {
        if let Some(old) = self.target.metadata().ok().filter(Metadata::is_file) {
            let file = self.temporary.as_file();
            // Some file systems have no permissions to copy.
            file.set_permissions(old.permissions()).ok();
            file.sync_all()?;
        }
        Ok(())
    }

    /// With `reversible`, an old file is set aside in `undo` rather than dropped.
    fn rename(self, reversible: bool, undo: &mut Vec<Undo>) -> io::Result<()> {
        let temporary = self.temporary.into_temp_path();
        if !self.may_replace {
            let renamed = temporary.persist_noclobber(&self.target);
            renamed.map_err(|failure| match failure.error.kind() {
                ErrorKind::AlreadyExists => already_exists(),
                _ => failure.error,
            })?;
        } else if reversible && self.target.is_file() {
            let old = hidden_file_beside(&self.target)?.into_temp_path();
            fs::rename(&self.target, &old)?;
            undo.push(Undo::Restore(old, self.target.clone()));
            return Ok(temporary.persist(&self.target)?);
        } else {
            temporary.persist(&self.target)?;
        }
        undo.push(Undo::Remove(self.target));
        Ok(())
    }
}

/// Opened as any new file is, so that the umask decides its permissions.
fn hidden_file_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new("."));
    tempfile::Builder::new()
        .prefix(".famiplay-")
        .suffix(".part")
        .make_in(folder, |path| File::create_new(path))
}

/// How to take one rename back.
enum Undo {
    Remove(PathBuf),
    Restore(TempPath, PathBuf),
}

impl Undo {
    fn apply(self) -> io::Result<()> {
        match self {
            Self::Remove(new) => fs::remove_file(new),
            // Kept first: should the rename fail, the old file must survive.
            Self::Restore(old, target) => fs::rename(old.keep()?, target),
        }
    }
}

/// Renames all of `files` or none.
pub(super) fn publish(files: Vec<Staged>) -> io::Result<()> {
    // A render into a pipe has none, and need not start to watch for signals.
    if files.is_empty() {
        return Ok(());
    }
    for file in &files {
        let prepared = file.prepare_to_replace();
        prepared.map_err(|error| named(&file.target, &error))?;
    }
    // Held throughout, so that a signal cannot split the set.
    let mut unfinished = unfinished::lock()?;
    let mut undo = Vec::new();
    let count = files.len();
    for (index, file) in files.into_iter().enumerate() {
        unfinished.forget_file(file.temporary.path());
        let target = file.target.clone();
        if let Err(error) = file.rename(index + 1 < count, &mut undo) {
            for step in undo {
                step.apply().ok();
            }
            return Err(named(&target, &error));
        }
    }
    Ok(())
}
