//! Named bytes as a storage.

use std::convert::Infallible;
use std::ffi::OsString;
use std::fmt;
use std::io::{self, Cursor, ErrorKind};
use std::path::Path;
use std::sync::Arc;

use super::{PathKind, ReadSeek, Storage};
use crate::collection::tree::Node;

/// Files that are held in memory, collected from pairs of a relative path and its bytes.
///
/// The paths make the folders, with `/` or `\` between them, and the empty path is the folder that
/// holds everything. Of two files with one path, the later is kept.
pub struct Memory(Node);

impl<P: AsRef<str>, B: Into<Arc<[u8]>>> FromIterator<(P, B)> for Memory {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        let nodes = files.into_iter().map(|(path, bytes)| (path, Node::File(bytes.into())));
        let Ok(root) = Node::tree(nodes, |_| Ok::<_, Infallible>(()));
        Self(root)
    }
}

impl Memory {
    fn node(&self, path: &Path) -> io::Result<&Node> {
        self.0.find(path).ok_or_else(|| io::Error::new(ErrorKind::NotFound, "no such file"))
    }
}

impl Storage for Memory {
    fn kind(&self, path: &Path) -> io::Result<PathKind> {
        self.node(path).map(Node::kind)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        self.node(folder)?.names()
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn ReadSeek>> {
        match self.node(path)? {
            Node::File(bytes) => Ok(Box::new(Cursor::new(Arc::clone(bytes)))),
            _ => Err(ErrorKind::IsADirectory.into()),
        }
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Memory").finish_non_exhaustive()
    }
}
