//! The files and folders of an unpacked archive, or of any named bytes.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::archive_error::ArchiveError;
use super::storage::PathKind;
use crate::Album;

/// Code that visits the tree calls itself for each level, so deeper folders are left out of a path.
const FOLDER_DEPTH_LIMIT: usize = 32;

pub(super) enum Node {
    /// A folder or an archive.
    Folder(HashMap<OsString, Node>),
    /// Music or a playlist, by its content or its name.
    File(Arc<[u8]>),
    /// Any other file. Its content is not kept.
    Other,
    Unreadable(ArchiveError),
}

impl Node {
    pub fn kind(&self) -> PathKind {
        if matches!(self, Self::Folder(_)) { PathKind::Folder } else { PathKind::File }
    }

    /// The names in a folder, in no particular order.
    pub fn names(&self) -> io::Result<Vec<OsString>> {
        let Self::Folder(children) = self else { return Err(ErrorKind::NotADirectory.into()) };
        Ok(children.keys().cloned().collect())
    }

    /// The paths of the music files in and below this node, whose own path is `path`.
    pub fn music_paths(&self, path: &Path) -> Vec<PathBuf> {
        match self {
            Self::Folder(children) => {
                children.iter().flat_map(|(name, it)| it.music_paths(&path.join(name))).collect()
            }
            Self::File(bytes) if Album::is_recognised(bytes) => vec![path.to_owned()],
            _ => Vec::new(),
        }
    }

    /// The node at `path` below this one, or the unreadable archive that the path leads into.
    /// `..` never leads out.
    pub fn find(&self, path: &Path) -> Option<&Self> {
        let mut trail = vec![self];
        for part in path.components() {
            match (part, *trail.last()?) {
                (_, Self::Unreadable(_)) => break,
                (Component::Normal(name), Self::Folder(children)) => {
                    trail.push(children.get(name)?);
                }
                (Component::CurDir, Self::Folder(_)) => {}
                (Component::ParentDir, Self::Folder(_)) => drop(trail.pop()),
                _ => return None,
            }
        }
        trail.pop()
    }

    /// The folder that `members` make. As when unpacking, the later of two with one name wins.
    /// `count_folder` is given the name of each folder that is made, and may refuse it.
    pub fn tree<E>(
        members: impl IntoIterator<Item = (impl AsRef<str>, Self)>,
        mut count_folder: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut root = HashMap::new();
        'members: for (path, node) in members {
            // Roots, drives and `..` are dropped, so that every member lies inside its archive.
            let is_name = |part: &&str| {
                matches!(Path::new(part).components().next(), Some(Component::Normal(_)))
            };
            let mut parts = path.as_ref().split(['/', '\\']).filter(is_name);
            let Some(name) = parts.next_back() else { continue };
            let mut folder = &mut root;
            for part in parts.take(FOLDER_DEPTH_LIMIT) {
                let child = folder.entry(part.into()).or_insert(Self::Other);
                if matches!(child, Self::Other) {
                    count_folder(part)?;
                    *child = Self::Folder(HashMap::new());
                }
                let Self::Folder(children) = child else { continue 'members };
                folder = children;
            }
            folder.insert(name.into(), node);
        }
        Ok(Self::Folder(root))
    }
}
