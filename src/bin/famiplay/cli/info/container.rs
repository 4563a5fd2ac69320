//! Describes a NUT, NSV or NHNT file.

use std::path::Path;

use famiplay_container::{Chapter, Media, Stream, Summary, Tags};
use serde_json::{Value, json};

use super::table::Align::{Left, Right};
use super::table::TextReport;
use crate::export::time::{format_time, milliseconds};

pub(super) fn json(path: &Path, summary: &Summary) -> Value {
    let header = &summary.header;
    let streams = header.streams.iter().zip(&summary.totals).enumerate();
    let streams = streams.map(|(index, (stream, totals))| {
        let [sample_rate, channels, width, height] = match stream.media {
            Media::Audio { sample_rate, channels } => [sample_rate, channels.into(), 0, 0],
            Media::Video { width, height } => [0, 0, width, height],
            Media::Subtitles | Media::Data => [0; 4],
        }
        .map(|number| (number != 0).then_some(number));
        let time_base = stream.time_base;
        json!({
            "index": index,
            "type": kind(stream.media),
            "codec": stream.codec.to_string(),
            "title": tag(&stream.tags, "title"),
            "sample_rate": sample_rate,
            "channels": channels,
            "width": width,
            "height": height,
            "time_base": format!("{}/{}", time_base.numerator(), time_base.denominator()),
            "packets": totals.packets,
            "bytes": totals.bytes,
            "config_bytes": stream.config.len(),
            "length_ms": milliseconds(totals.length),
            "tags": Value::from_iter(stream.tags.clone()),
        })
    });
    let chapters = header.chapters.iter().map(|chapter| {
        json!({
            "title": tag(&chapter.tags, "title"),
            "start_ms": milliseconds(chapter.start),
            "end_ms": milliseconds(chapter.end),
        })
    });
    json!({
        "path": path.to_string_lossy(),
        "format": summary.format.name(),
        "title": tag(&header.tags, "title"),
        "artist": tag(&header.tags, "artist"),
        "copyright": tag(&header.tags, "copyright"),
        "length_ms": milliseconds(summary.length),
        "tags": Value::from_iter(header.tags.clone()),
        "streams": streams.collect::<Value>(),
        "chapters": chapters.collect::<Value>(),
        "warnings": summary.warnings,
    })
}

pub(super) fn table(path: &Path, summary: &Summary) -> String {
    let header = &summary.header;
    let mut page = TextReport::new(path);
    for (name, value) in &header.tags {
        let (initial, rest) = name.split_at(name.ceil_char_boundary(1));
        page.field(&(initial.to_uppercase() + rest), value);
    }
    page.field("Format", &summary.format.name().to_uppercase());
    page.field("Length", &format_time(summary.length));

    let streams = header.streams.iter().zip(&summary.totals).enumerate();
    let streams = streams.map(|(index, (stream, totals))| {
        [
            index.to_string(),
            title(&stream.tags),
            kind(stream.media).to_owned(),
            stream.codec.to_string(),
            shape(stream),
            format_time(totals.length),
            totals.packets.to_string(),
            totals.bytes.to_string(),
        ]
    });
    let columns = [
        ("Stream", Right),
        ("Title", Left),
        ("Type", Left),
        ("Codec", Left),
        ("Shape", Left),
        ("Length", Right),
        ("Packets", Right),
        ("Bytes", Right),
    ];
    page.table(columns, &streams.collect::<Vec<_>>());

    let chapters =
        (1..).zip(&header.chapters).map(|(number, Chapter { start, end, tags }): (u32, _)| {
            [number.to_string(), title(tags), format_time(*start), format_time(*end)]
        });
    let columns = [("Chapter", Right), ("Title", Left), ("Start", Left), ("End", Left)];
    page.table(columns, &chapters.collect::<Vec<_>>());
    page.finish()
}

fn tag<'a>(tags: &'a Tags, name: &str) -> Option<&'a str> {
    let (_, value) = tags.iter().find(|(key, _)| key == name)?;
    Some(value)
}

fn title(tags: &Tags) -> String {
    tag(tags, "title").unwrap_or_default().to_owned()
}

fn kind(media: Media) -> &'static str {
    match media {
        Media::Audio { .. } => "audio",
        Media::Video { .. } => "video",
        Media::Subtitles => "subtitles",
        Media::Data => "data",
    }
}

fn shape(stream: &Stream) -> String {
    match stream.media {
        Media::Audio { sample_rate: rate @ 1.., channels } => match channels {
            0 => format!("{rate} Hz"),
            1 => format!("{rate} Hz, mono"),
            2 => format!("{rate} Hz, stereo"),
            _ => format!("{rate} Hz, {channels} channels"),
        },
        Media::Video { width: width @ 1.., height } => format!("{width}x{height}"),
        _ => String::new(),
    }
}
