//! The library's collections, as a module of its own that is loaded when it is first needed.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::Path;

use famiplay::collection::{Collection, Entry, FileError, Memory, TrackList, is_archive};
use famiplay::{Album, Charset, Playlist};
use wasm_bindgen::prelude::*;

const MOST_TRACKS: usize = 20_000;
/// Each archive has its own limit, and this one is for the music of all of them.
const MOST_MUSIC_BYTES: usize = 160 << 20;

/// Whether the rest of a file that starts with these bytes can matter.
#[wasm_bindgen]
pub fn is_worth_reading(start: &[u8]) -> bool {
    Album::is_recognised(start)
        || is_archive(start)
        || Playlist::is_recognised(start, Charset::default())
}

/// Files by their relative paths.
#[wasm_bindgen]
#[derive(Default)]
pub struct Files(Vec<(String, Vec<u8>)>);

/// An album in a form that the engine's module can open by itself.
#[wasm_bindgen(getter_with_clone)]
#[derive(Clone)]
pub struct FoundAlbum {
    pub path: String,
    pub nsfe: Vec<u8>,
    /// A line for each track that playlists gave the album.
    pub playlist: Option<String>,
}

#[wasm_bindgen(getter_with_clone)]
#[derive(Default)]
pub struct Found {
    pub albums: Vec<FoundAlbum>,
    pub problems: Vec<String>,
}

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, path: String, bytes: Vec<u8>) {
        self.0.push((path, bytes));
    }

    /// Lists the files as the program lists a folder that holds them.
    pub fn into_albums(self) -> Found {
        let paths = self.0.iter().map(|(path, _)| path.split('/').next().unwrap_or_default());
        let mut unused: BTreeSet<_> = paths.map(OsString::from).collect();
        let collection = Collection::new(Memory::from_iter(self.0));
        let (mut found, mut tracks, mut bytes) = (Found::default(), 0, 0);
        for listed in collection.list(&[""]) {
            let mut mark_used = |path: &Path| {
                unused.remove(path.iter().next().unwrap_or_default());
            };
            let list = match listed {
                Ok(list) => list,
                Err(error) if error.path() == Path::new("") => continue,
                Err(error) => {
                    mark_used(error.path());
                    found.problems.push(error.to_string());
                    continue;
                }
            };
            list.playlists.iter().chain([&list.path]).for_each(|path| mark_used(path));
            tracks += list.entries.len();
            if tracks > MOST_TRACKS || bytes > MOST_MUSIC_BYTES {
                let path = list.path.display();
                found.problems.push(format!("{path}: left out, with all after it: too much music"));
                return found;
            }
            for entries in list.by_album() {
                match album_of(&list, &entries) {
                    Ok(album) => {
                        bytes += album.nsfe.len();
                        found.albums.push(album);
                    }
                    Err(error) => found.problems.push(error.to_string()),
                }
            }
            found.problems.extend(list.warnings);
        }
        // A folder passes over what is no music, but the listener chose these and is owed the cause.
        let errors = collection.list(&Vec::from_iter(unused)).filter_map(Result::err);
        found.problems.extend(errors.map(|error| error.to_string()));
        found
    }
}

fn album_of(list: &TrackList, entries: &[&Entry]) -> Result<FoundAlbum, FileError> {
    let file = &entries[0].file;
    let album = file.load()?;
    let line = |entry: &&Entry| Some(album.playlist_line("a.nsfe".as_ref(), &entry.track)? + "\n");
    Ok(FoundAlbum {
        path: file.path.display().to_string(),
        playlist: (!list.playlists.is_empty()).then(|| entries.iter().filter_map(line).collect()),
        nsfe: album.to_nsfe(),
    })
}
