//! Files that appear whole or not at all.
//!
//! Bytes go to a temporary file beside the target, which takes the target's
//! name once it is complete. Every error from here names its file.

mod child;
mod fatal_signal;
mod staged;
mod unfinished;

use std::collections::HashSet;
use std::fmt::Display;
use std::fs::{self, File, FileType};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub(super) use child::{ChildOutput, ChildWriter};
use staged::Staged;

/// A write of this size or more passes the buffer by.
pub(super) const BUFFER_SIZE: usize = 1 << 16;

/// Opens the outputs of one command.
pub(crate) struct OutputOpener {
    force: bool,
    inputs: HashSet<PathBuf>,
}

impl OutputOpener {
    /// `force` allows existing files to be replaced, but never one of `inputs`.
    pub fn new(force: bool, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let inputs = inputs.into_iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
        Self { force, inputs }
    }

    /// Makes a folder and its parents. Those that stay empty are removed with `self`.
    #[expect(clippy::unused_self, reason = "dropping `self` undoes it")]
    pub fn create_folder(&self, path: &Path) -> io::Result<()> {
        unfinished::lock()
            .and_then(|mut unfinished| unfinished.create_folder(path))
            .map_err(|error| named(path, &error))
    }

    /// Starts a file that will appear at `path` when it is committed.
    pub fn create(&self, path: &Path) -> io::Result<OutputFile> {
        let target = self.open(path).map_err(|error| named(path, &error))?;
        Ok(OutputFile::new(path, target))
    }

    /// A link to a file is itself replaced, so that nothing is written outside its folder.
    fn open(&self, path: &Path) -> io::Result<OutputTarget> {
        let refuse = |why| Err(io::Error::new(ErrorKind::AlreadyExists, why));
        let is_input = |path| fs::canonicalize(path).is_ok_and(|real| self.inputs.contains(&real));
        match fs::metadata(path).map(|metadata| metadata.file_type()) {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            Ok(kind) if kind.is_dir() => refuse("is a folder"),
            Ok(_) if is_input(path) => refuse("is one of the inputs; choose another output"),
            Ok(kind) if is_stream(path, kind) => {
                File::options().append(true).open(path).map(OutputTarget::stream)
            }
            Ok(kind) if !kind.is_file() => refuse("is not a file or a pipe"),
            _ if !self.force && path.symlink_metadata().is_ok() => Err(already_exists()),
            _ => Staged::create(path, self.force).map(OutputTarget::Staged),
        }
    }
}

impl Drop for OutputOpener {
    fn drop(&mut self) {
        unfinished::remove_empty_folders();
    }
}

/// Whether `path` is a pipe, a device or an open descriptor, and so is written in place.
#[cfg(unix)]
fn is_stream(path: &Path, kind: FileType) -> bool {
    use std::os::unix::fs::FileTypeExt;
    let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    kind.is_fifo() || kind.is_char_device() || descriptors.iter().any(|it| path.starts_with(it))
}

#[cfg(not(unix))]
fn is_stream(_: &Path, kind: FileType) -> bool {
    !kind.is_file()
}

/// Changes bytes in a committed file, unless it has become another file since.
pub(super) fn overwrite(path: &Path, offset: u64, old: &[u8], new: &[u8]) -> io::Result<()> {
    let attempt = || {
        let mut file = File::options().read(true).write(true).open(path)?;
        let mut found = vec![0; old.len()];
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(&mut found)?;
        if found != old {
            return Err(io::Error::other("another program has changed it"));
        }
        file.seek(SeekFrom::Start(offset))?;
        file.write_all(new)
    };
    attempt().map_err(|error| named(path, &error))
}

fn already_exists() -> io::Error {
    io::Error::new(ErrorKind::AlreadyExists, "already exists; use --force to replace it")
}

fn named(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// A buffered file or stream. A file that is dropped uncommitted leaves no trace.
pub(crate) struct OutputFile {
    path: PathBuf,
    target: BufWriter<OutputTarget>,
}

enum OutputTarget {
    Staged(Staged),
    Stream(File),
}

impl OutputTarget {
    fn stream(file: File) -> Self {
        enlarge_pipe(&file);
        Self::Stream(file)
    }
}

/// Linux gives a pipe 64 KiB, so that the engine would wait for the reader after each block, and up
/// to 1 MiB on request. Anything that is no pipe refuses.
#[cfg(target_os = "linux")]
fn enlarge_pipe(pipe: impl std::os::fd::AsFd) {
    rustix::pipe::fcntl_setpipe_size(pipe, 1 << 20).ok();
}

#[cfg(not(target_os = "linux"))]
fn enlarge_pipe<T>(_: &T) {}

impl OutputFile {
    fn new(path: &Path, target: OutputTarget) -> Self {
        Self { path: path.to_owned(), target: BufWriter::with_capacity(BUFFER_SIZE, target) }
    }

    /// Opened afresh, since `io::stdout` would search the sound for ends of lines.
    pub fn stdout() -> io::Result<Self> {
        #[cfg(unix)]
        let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
        #[cfg(windows)]
        let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
        let path = Path::new("standard output");
        let handle = handle.map_err(|error| named(path, &error))?;
        Ok(Self::new(path, OutputTarget::stream(handle.into())))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Lets another program write this output in our place.
    pub(super) fn for_child(&self) -> io::Result<ChildOutput<'_>> {
        match self.target.get_ref() {
            OutputTarget::Staged(staged) => Ok(ChildOutput::Path(staged.temporary_path())),
            OutputTarget::Stream(stream) => stream.try_clone().map(ChildOutput::Stream),
        }
        .map_err(|error| named(&self.path, &error))
    }

    pub fn is_seekable(&self) -> bool {
        matches!(self.target.get_ref(), OutputTarget::Staged(_))
    }

    /// An error about this output.
    pub fn error(&self, cause: impl Display) -> io::Error {
        named(&self.path, &io::Error::other(cause.to_string()))
    }

    /// Gives the file its name.
    pub fn commit(self) -> io::Result<()> {
        Self::commit_all([self])
    }

    /// Gives all the files their names, or leaves everything as it was.
    pub fn commit_all(outputs: impl IntoIterator<Item = Self>) -> io::Result<()> {
        let mut files = Vec::new();
        for mut output in outputs {
            output.flush()?;
            if let (OutputTarget::Staged(file), _) = output.target.into_parts() {
                files.push(file);
            }
        }
        staged::publish(files)
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.target.write(bytes);
        written.map_err(|error| named(&self.path, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.target.flush().map_err(|error| named(&self.path, &error))
    }
}

impl Seek for OutputFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        match self.target.get_mut() {
            OutputTarget::Staged(staged) => staged.file().seek(to),
            OutputTarget::Stream(_) => Err(ErrorKind::NotSeekable.into()),
        }
        .map_err(|error| named(&self.path, &error))
    }
}

impl Write for OutputTarget {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Staged(staged) => staged.file().write(bytes),
            Self::Stream(stream) => stream.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Staged(_) => Ok(()),
            Self::Stream(stream) => stream.flush(),
        }
    }
}

#[cfg(test)]
mod tests;
