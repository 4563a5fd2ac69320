//! Zip: stored, deflated, or in Deflate64.

use std::io::{Read, SeekFrom};
use std::path::Path;

use deflate64::Deflate64Decoder;
use flate2::read::DeflateDecoder;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, crc32};

use super::{ArchiveError, Node, ReadSeek, Unpacker, names};

pub(super) fn unpack(
    unpacker: &mut Unpacker,
    file: &mut dyn ReadSeek,
) -> Result<Node, ArchiveError> {
    let mut unclaimed = file.seek(SeekFrom::End(0))?;
    let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
    let archive = ZipArchive::from_seekable(file, &mut buffer)?;
    unpacker.allowance.check_members(archive.entries_hint())?;

    let (mut names, mut nodes) = (Vec::new(), Vec::new());
    let (mut records, mut count) = (archive.entries(&mut buffer), 0);
    while let Some(record) = records.next_entry()? {
        count += 1;
        let name = name(&record);
        unpacker.allowance.count_member(name.len())?;
        if record.is_dir() || name.ends_with(b"\\") || record.mode().is_symlink() {
            continue;
        }
        // Members that shared their data would make a small archive take any amount of time.
        unclaimed = (unclaimed.checked_sub(record.compressed_size_hint()))
            .ok_or_else(|| ArchiveError::damaged("its members are larger than it is"))?;

        let mut content = archive.get_entry(record.wayfinder()).map_err(Into::into).and_then(
            |entry| -> Result<Box<dyn Read>, _> {
                let decoder = decoder(&record, Box::new(entry.reader()))?;
                Ok(Box::new(entry.verifying_reader(decoder)))
            },
        );
        let content = match &mut content {
            Ok(content) => Ok(content as &mut dyn Read),
            Err(fault) => Err(ArchiveError::clone(fault)),
        };
        let ascii_name = String::from_utf8_lossy(&name);
        let size = record.uncompressed_size_hint();
        nodes.push(unpacker.member(Path::new(&*ascii_name), size, content)?);
        names.push(name);
    }
    if count < archive.entries_hint() {
        return Err(ArchiveError::damaged("its directory ends early"));
    }
    let names = names::decode_all(&names, &nodes);
    unpacker.tree(names.into_iter().zip(nodes))
}

fn decoder<'a>(
    record: &ZipFileHeaderRecord,
    packed: Box<dyn Read + 'a>,
) -> Result<Box<dyn Read + 'a>, ArchiveError> {
    match record.compression_method() {
        _ if record.flags().is_encrypted() => Err(ArchiveError::Encrypted),
        CompressionMethod::STORE => Ok(packed),
        CompressionMethod::DEFLATE => Ok(Box::new(DeflateDecoder::new(packed))),
        CompressionMethod::DEFLATE64 => Ok(Box::new(Deflate64Decoder::new(packed))),
        method => Err(ArchiveError::Method(method.name().unwrap_or("an unknown method").into())),
    }
}

/// The name in UTF-8 if the archive has that; otherwise in the code page of whoever made it.
fn name(record: &ZipFileHeaderRecord) -> Vec<u8> {
    let field = record.extra_fields().find(|(id, _)| *id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
    let path = record.file_path();
    // A version comes first, and then the checksum of the name that the field translates. A tool that
    // knows nothing of the field leaves it behind when it renames a member.
    let checksum = crc32(path.as_ref()).to_le_bytes();
    let unicode = field.and_then(|(_, field)| field.get(1..)?.strip_prefix(&checksum));
    unicode.filter(|name| !name.is_empty()).unwrap_or(path.as_ref()).to_vec()
}

impl From<rawzip::Error> for ArchiveError {
    fn from(error: rawzip::Error) -> Self {
        Self::damaged(error)
    }
}
