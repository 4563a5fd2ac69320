//! 7z. Its members lie in blocks, each compressed as one stream; a solid archive has many in a block.

mod header;

use std::io::Read;
use std::path::Path;

use sevenz_rust2::{Archive, ArchiveEntry, Block, BlockDecoder, EncoderMethod, Error, Password};

use super::{ArchiveError, Node, ReadSeek, Unpacker};

pub(super) fn unpack(
    unpacker: &mut Unpacker,
    file: &mut dyn ReadSeek,
) -> Result<Node, ArchiveError> {
    let (archive, header_size) = header::read(unpacker, file)?;
    let sizes = archive.blocks.iter().map(Block::get_unpack_size);
    unpacker.allowance.check_unpacked(sizes.fold(0, u64::saturating_add))?;
    for entry in &archive.files {
        unpacker.allowance.count_member(entry.name.len())?;
    }

    let mut members = Vec::new();
    for block in 0..archive.blocks.len() {
        visit_block(unpacker, &archive, block, file, &mut |unpacker, entry, content| {
            if entry.has_stream && !is_link(entry) {
                let node = unpacker.member(Path::new(&entry.name), entry.size, content)?;
                members.push((entry.name.clone(), node));
            }
            Ok(())
        })?;
    }
    unpacker.allowance.release(header_size);
    unpacker.tree(members)
}

type Visitor<'a> = dyn FnMut(
        &mut Unpacker,
        &ArchiveEntry,
        Result<&mut dyn Read, ArchiveError>,
    ) -> Result<(), ArchiveError>
    + 'a;

/// Decodes a block once, and gives `visit` each of its members: the content, or why there is none.
fn visit_block(
    unpacker: &mut Unpacker,
    archive: &Archive,
    index: usize,
    mut file: &mut dyn ReadSeek,
    visit: &mut Visitor,
) -> Result<(), ArchiveError> {
    let password = Password::empty();
    let decoder = BlockDecoder::new(1, index, archive, &password, &mut file);
    let count = decoder.entry_count();
    let first = archive.stream_map.block_first_file_index[index];
    let mut unvisited = archive.files.iter().skip(first).take(count);

    let outcome = window_size(&archive.blocks[index]).and_then(|window| {
        unpacker.allowance.count_unpacked(surcharge(&archive.blocks[index]))?;
        unpacker.allowance.hold(window)?;
        let mut visited = Ok(());
        let ending = decoder.for_each_entries(&mut |entry, content| {
            unvisited.next();
            // What is left unread is still decoded, unless nothing follows it.
            let is_last = unvisited.len() == 0;
            // The checksum is verified by a read past the end.
            let mut content = content.take(entry.size.saturating_add(1));
            visited = visit(unpacker, entry, Ok(&mut content)).and_then(|()| {
                unpacker.allowance.count_unpacked(if is_last {
                    0
                } else {
                    content.limit().saturating_sub(1)
                })
            });
            Ok(visited.is_ok() && !is_last)
        });
        unpacker.allowance.release(window);
        Ok((visited, ending))
    });
    let fault = match outcome {
        Ok((visited, Ok(_))) => return visited,
        Ok((visited, Err(error))) => visited.map(|()| error.into())?,
        Err(fault) => fault,
    };
    unvisited.try_for_each(|entry| visit(unpacker, entry, Err(fault.clone())))
}

/// The memory in which LZMA keeps its latest output. It doubles as it fills, up to the size of the
/// dictionary, so a huge dictionary costs nothing in a small archive. `PPMd` takes its model at once.
fn window_size(block: &Block) -> Result<u64, ArchiveError> {
    let filled = block.get_unpack_size().checked_next_power_of_two().unwrap_or(u64::MAX);
    let mut dictionaries = Vec::new();
    for coder in &block.coders {
        match (coder.encoder_method_id(), coder.properties()) {
            (EncoderMethod::ID_AES256_SHA256, _) => return Err(ArchiveError::Encrypted),
            (EncoderMethod::ID_LZMA, &[_, a, b, c, d, ..]) => {
                dictionaries.push(filled.min(u32::from_le_bytes([a, b, c, d]).into()));
            }
            (EncoderMethod::ID_PPMD, &[_, a, b, c, d, ..]) => {
                dictionaries.push(u32::from_le_bytes([a, b, c, d]).into());
            }
            (EncoderMethod::ID_LZMA2, &[bits, ..]) => {
                dictionaries.push(filled.min(u64::from(2 | bits & 1) << (bits.min(40) / 2 + 11)));
            }
            _ => {}
        }
    }
    match dictionaries[..] {
        [] => Ok(0),
        [dictionary] => Ok(dictionary),
        // 7-Zip does this only to programs. What passes from one to the next could not be limited.
        _ => Err(ArchiveError::Method("several methods at once".into())),
    }
}

/// `PPMd` is many times slower than the other methods, so its bytes count many times against the limit
/// that bounds the time. So does the setting up of its model, for an archive of many tiny blocks.
fn surcharge(block: &Block) -> u64 {
    const SLOWNESS: u64 = 16;
    const SET_UP: u64 = 64 << 10;
    let is_ppmd = block.coders.iter().any(|it| it.encoder_method_id() == EncoderMethod::ID_PPMD);
    if is_ppmd { block.get_unpack_size().saturating_mul(SLOWNESS - 1).max(SET_UP) } else { 0 }
}

/// Archives made on Unix have the file's mode in the upper half of the attributes.
fn is_link(entry: &ArchiveEntry) -> bool {
    entry.windows_attributes & 0xF000_8000 == 0xA000_8000
}

impl From<Error> for ArchiveError {
    fn from(error: Error) -> Self {
        match error {
            Error::UnsupportedCompressionMethod(name) => Self::Method(name),
            Error::Io(error, _) => error.into(),
            Error::Other(cause) | Error::Unsupported(cause) => Self::damaged(cause),
            _ => Self::damaged(error),
        }
    }
}
