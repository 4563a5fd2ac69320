//! ID3 tags, for MP3 and WAV.

use id3::TagLike;
use id3::frame::ExtendedText;

use super::TrackTags;

impl TrackTags {
    /// An ID3v2.3 tag in UTF-16, which every player reads, with `padding` bytes to spare.
    /// Needs the `wav` feature.
    #[expect(clippy::missing_panics_doc, reason = "any text fits a frame, and a vector takes it")]
    pub fn to_id3(&self, padding: usize) -> Vec<u8> {
        let mut tag = id3::Tag::new();
        for (name, value) in self.pairs() {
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
        encoder.encode(&tag, &mut bytes).expect("the tag is written to memory");
        bytes
    }
}
