//! Any file as an input: archives, the walk through them, and the pairing of their playlists.

#![no_main]

use famiplay::collection::{Collection, Memory};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    mend_7z_checksum(&mut bytes);
    let collection = Collection::new(Memory::from_iter([("set", bytes)]));
    for list in collection.list(&["set"]).flatten() {
        // Whatever is listed can be read again, as it is when a long queue reaches it.
        collection.read(&list.entries[0].file.path).unwrap();
    }
});

/// Otherwise no change to a header would get past its checksum.
fn mend_7z_checksum(bytes: &mut [u8]) -> Option<()> {
    let field = |at| Some(usize::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    let header = bytes.strip_prefix(b"7z")?.get(30..)?.get(field(12)?..)?.get(..field(20)?)?;
    let checksum = rawzip::crc32(header);
    bytes[28..32].copy_from_slice(&checksum.to_le_bytes());
    Some(())
}
