//! Other people's readers of what we write.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::Outcome;

/// Runs a tool that must succeed without complaint. `FILE` stands for `file`.
#[track_caller]
pub fn tool(command_line: &str, file: &Path) -> Vec<u8> {
    let mut words = command_line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words.map(|word| if word == "FILE" { file } else { Path::new(word) }));
    let outcome = Outcome::of(&mut command).succeeds();
    assert_eq!(outcome.stderr, "", "{command:?}");
    outcome.stdout
}

/// The samples that ffmpeg decodes, interleaved.
#[track_caller]
pub fn decode(file: &Path) -> Vec<f32> {
    let bytes = tool("ffmpeg -v warning -guess_layout_max 0 -i FILE -f f32le -", file);
    let (samples, _) = bytes.as_chunks();
    samples.iter().copied().map(f32::from_le_bytes).collect()
}

/// The integrated loudness that ffmpeg measures of files played in a row.
pub fn lufs(files: &[PathBuf]) -> f64 {
    let mut ffmpeg = Command::new("ffmpeg");
    for file in files {
        ffmpeg.arg("-i").arg(file);
    }
    let filter = format!("concat=n={}:v=0:a=1,ebur128", files.len());
    let log = Outcome::of(ffmpeg.args(["-lavfi", &filter, "-f", "null", "-"])).succeeds().stderr;
    let (_, summary) = log.rsplit_once(" I:").unwrap();
    summary.split_whitespace().next().unwrap().parse().unwrap()
}

pub fn probe(file: &Path) -> serde_json::Value {
    let json = tool("ffprobe -v warning -of json -show_format -show_streams FILE", file);
    serde_json::from_slice(&json).unwrap()
}

/// The tags that ffprobe reads, with their names in lower case.
pub fn tags(file: &Path) -> HashMap<String, String> {
    let probe = probe(file);
    // Ogg keeps them with the stream.
    let tags = probe["format"].get("tags").unwrap_or(&probe["streams"][0]["tags"]);
    let tags: HashMap<String, String> = serde_json::from_value(tags.clone()).unwrap();
    let lower = |(name, value): (String, String)| (name.to_lowercase(), value);
    tags.into_iter().map(lower).collect()
}

/// The body of a chunk in a RIFF file, whose sizes must all add up.
pub fn riff_chunk<'a>(file: &'a [u8], id: &str) -> Option<&'a [u8]> {
    let size_of = |chunk: &[u8]| u32::from_le_bytes(chunk[4..8].try_into().unwrap()) as usize;
    assert_eq!(size_of(file), file.len() - 8);
    let (mut rest, mut found) = (&file[12..], None);
    while !rest.is_empty() {
        if rest.starts_with(id.as_bytes()) {
            found = Some(&rest[8..][..size_of(rest)]);
        }
        rest = &rest[8 + size_of(rest).next_multiple_of(2)..];
    }
    found
}
