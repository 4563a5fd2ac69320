//! Tags and chapters as ffmpeg's arguments. Sent in the NUT, they would keep NUT's spelling.

use famiplay_container::{Chapter, Header};

use super::FfmpegFormat;

/// A tag cannot be taken for an option, since it is one argument, begins with its name, and follows
/// an option that needs it.
pub(super) fn arguments(format: &FfmpegFormat, header: &Header) -> Vec<String> {
    let mut arguments = Vec::new();
    let mut add = |option: &str, value: String| arguments.extend([option.to_owned(), value]);
    for (name, value) in &header.tags {
        // Vorbis comments are meant to ignore case, but RPG Maker finds only `LOOPSTART=`.
        let name = if name.starts_with("loop") { name.to_uppercase() } else { name.clone() };
        add("-metadata", format!("{name}={value}"));
    }
    if format.is_ogg() {
        // ffmpeg writes no chapters for Vorbis, and for Opus it makes 1.6 s into 2.6 s.
        add("-map_chapters", "-1".into());
    }
    for (index, chapter) in header.chapters.iter().enumerate() {
        let title = chapter.tags.iter().find(|(name, _)| name == "title");
        let title = title.map_or("", |(_, title)| title);
        if format.is_ogg() {
            add("-metadata", format!("CHAPTER{index:03}={}", start_time(chapter)));
            add("-metadata", format!("CHAPTER{index:03}NAME={title}"));
        } else {
            add(&format!("-metadata:c:{index}"), format!("title={title}"));
        }
    }
    arguments
}

/// The chapter's start as `HH:MM:SS.mmm`, to the nearest millisecond.
fn start_time(chapter: &Chapter) -> String {
    let milliseconds = (chapter.start.as_micros() + 500) / 1000;
    let seconds = milliseconds / 1000;
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    format!("{hours:02}:{minutes:02}:{:02}.{:03}", seconds % 60, milliseconds % 1000)
}
