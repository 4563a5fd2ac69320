//! Decodes the names in a zip or a tar, which are in the code page of whoever made it unless they are UTF-8.

use std::collections::HashSet;

use encoding_rs::Encoding;

use crate::collection::file_name::{CODE_PAGES, decode, decode_dos, fold};
use crate::collection::file_type::HEAD_SIZE;
use crate::collection::tree::Node;
use crate::{Charset, Playlist};

/// An archive's first playlists are enough to tell its code page.
const HINT_LIMIT: usize = 16;

/// Decodes the names of one archive. Names are too short for a sure guess, so a code page that
/// gives a name that the playlists among its `nodes` have comes first.
pub(super) fn decode_all(names: &[Vec<u8>], nodes: &[Node]) -> Vec<String> {
    let is_legacy = |name: &&[u8]| str::from_utf8(name).is_err();
    let legacy: Vec<&[u8]> = names.iter().map(Vec::as_slice).filter(is_legacy).collect();
    let hint_count = if legacy.is_empty() { 0 } else { HINT_LIMIT };
    let listed = nodes.iter().filter_map(first_name_listed).take(hint_count);
    let listed: HashSet<_> = listed.map(|name| fold(&name)).collect();
    let gives_listed_name = |&page: &&'static Encoding| {
        let is_listed = |path: &str| path.split(['/', '\\']).any(|it| listed.contains(&fold(it)));
        !listed.is_empty() && legacy.iter().any(|name| is_listed(&decode(page, name)))
    };
    let decoded: Vec<String> = if let Some(page) = CODE_PAGES.into_iter().find(gives_listed_name) {
        legacy.iter().map(|name| decode(page, name)).collect()
    } else if let Some(western) = legacy.iter().map(|name| decode_dos(name)).collect() {
        western
    } else {
        let one_line = |name: &&[u8]| -> Vec<u8> {
            name.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }).collect()
        };
        let lines = legacy.iter().map(one_line).collect::<Vec<_>>().join(&b'\n');
        Charset::default().decode(&lines).split('\n').map(str::to_owned).collect()
    };
    let mut decoded = decoded.into_iter();
    let text = |name: &Vec<u8>| String::from_utf8(name.clone()).ok().or_else(|| decoded.next());
    names.iter().map(text).map(Option::unwrap_or_default).collect()
}

/// If this is a playlist, the first file that it names with more than ASCII.
fn first_name_listed(node: &Node) -> Option<String> {
    let Node::File(bytes) = node else { return None };
    let start = &bytes[..bytes.len().min(HEAD_SIZE)];
    let is_playlist = Playlist::is_recognised(start, Charset::default());
    let playlist = is_playlist.then(|| Playlist::from_bytes(bytes, Charset::default()))?.ok()?;
    let mut names = playlist.lines().iter().filter_map(|it| it.file().rsplit(['/', '\\']).next());
    names.find(|name| !name.is_ascii()).map(str::to_owned)
}
