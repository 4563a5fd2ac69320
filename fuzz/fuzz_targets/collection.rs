//! Any file as an input: archives, the walk through them, and the pairing of their playlists.

#![no_main]

#[path = "../../src/bin/famiplay"]
mod program {
    pub mod collection;
}
use program::collection;

use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, fs, process};

use famiplay::Charset;

/// Unpacked archives are remembered by their paths, so each run needs its own.
static RUN: AtomicU64 = AtomicU64::new(0);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    mend_7z_checksum(&mut bytes);
    let run = RUN.fetch_add(1, Ordering::Relaxed);
    let folder = env::temp_dir().join(format!("famiplay-fuzz-{}", process::id()));
    let path = folder.join(run.to_string());
    fs::create_dir(&folder).unwrap();
    fs::write(&path, &bytes).unwrap();

    let mut loader = collection::Loader::new(Charset::default(), true);
    for found in collection::find_all(&[path], Charset::default()).flatten() {
        // A bare playlist could name any file on this machine. The `m3u` target covers those.
        if found.file.is_music() {
            assert!(loader.load(found).ok().is_none_or(|source| !source.entries.is_empty()));
        }
    }
    fs::remove_dir_all(folder).unwrap();
});

/// Otherwise no change to a header would get past its checksum.
fn mend_7z_checksum(bytes: &mut [u8]) -> Option<()> {
    let field = |at| Some(usize::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    let header = bytes.strip_prefix(b"7z")?.get(30..)?.get(field(12)?..)?.get(..field(20)?)?;
    let checksum = rawzip::crc32(header);
    bytes[28..32].copy_from_slice(&checksum.to_le_bytes());
    Some(())
}
