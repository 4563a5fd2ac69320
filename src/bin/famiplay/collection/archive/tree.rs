//! The files and folders of an unpacked archive.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Component, Path};

use super::{Allowance, ArchiveError};

/// Code that visits the tree calls itself for each level, so deeper folders are left out of a path.
const FOLDER_DEPTH_LIMIT: usize = 32;

pub(crate) enum Node {
    /// A folder, a zip or a 7z.
    Folder(HashMap<OsString, Node>),
    /// Music or a playlist, by its content or its name.
    File(Vec<u8>),
    /// Any other file. Its content is not kept.
    Other,
    Unreadable(ArchiveError),
}

impl Node {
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
                (Component::ParentDir, Self::Folder(_)) => drop(trail.pop()),
                _ => return None,
            }
        }
        trail.pop()
    }

    /// The folder that `members` make. As when unpacking, the later of two with one name wins.
    pub(super) fn tree(
        members: impl IntoIterator<Item = (impl AsRef<str>, Self)>,
        allowance: &mut Allowance,
    ) -> Result<Self, ArchiveError> {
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
                    allowance.count_member(part.len())?;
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
