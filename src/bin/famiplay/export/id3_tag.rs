//! ID3 tags, for MP3 and WAV.

use id3::TagLike;
use id3::frame::ExtendedText;

use super::TrackTags;

/// Version 2.3, in UTF-16, is the one that every player reads.
pub(super) fn id3_tag(tags: &TrackTags, padding: usize) -> Vec<u8> {
    let mut tag = id3::Tag::new();
    for (name, value) in tags.pairs() {
        match name {
            "title" => tag.set_title(value),
            "artist" => tag.set_artist(value),
            "album" => tag.set_album(value),
            "track" => tag.set_text("TRCK", value),
            "copyright" => tag.set_text("TCOP", value),
            _ => {
                let description = name.to_uppercase();
                tag.add_frame(ExtendedText { description, value });
            }
        }
    }
    let mut bytes = Vec::new();
    let encoder = id3::Encoder::new().version(id3::Version::Id3v23).padding(padding);
    encoder.encode(&tag, &mut bytes).expect("any text fits a text frame, and memory takes it");
    bytes
}
