//! NSF and NSF2: a 128-byte header, the program, and perhaps NSFe chunks.

use super::builder::{AlbumBuilder, ProgramHeader};
use super::chunk::chunks;
use super::{Album, AlbumTags, Charset, FileFormat, LoadError, Nsf2Features};

pub(super) const MAGIC: &[u8] = b"NESM\x1A";

const HEADER_SIZE: usize = 0x80;
const METADATA_IS_MANDATORY: u8 = 0x80;

pub(super) fn parse(file: &[u8], charset: Charset) -> Result<Album, LoadError> {
    let cut_off = |place: &str| {
        let message = format!("the file is cut off at byte {}, {place}", file.len());
        LoadError::malformed(file.len(), message)
    };
    let (raw, body) = file
        .split_first_chunk::<HEADER_SIZE>()
        .ok_or_else(|| cut_off("inside its 128-byte header"))?;
    if body.is_empty() {
        return Err(cut_off("before its program"));
    }

    let mut builder = AlbumBuilder::new(charset);
    let version = raw[0x05];
    let (format, flags) = match version {
        0 | 1 => (FileFormat::Nsf, 0),
        _ => (FileFormat::Nsf2, raw[0x7C]),
    };
    if !matches!(version, 1 | 2) {
        builder.warn(format_args!("NSF version {version} is unknown"));
    }

    let label = |offset| charset.label(&field::<32>(raw, offset));
    builder.tags = AlbumTags {
        title: label(0x0E),
        artist: label(0x2E),
        copyright: label(0x4E),
        ..AlbumTags::default()
    };
    let period = |offset| Some(u16::from_le_bytes(field(raw, offset)));
    builder.play_periods = [period(0x6E), period(0x78), None];

    let length = u32::from_le_bytes(field(raw, 0x7C)) as usize >> 8;
    let data = match body.get(..length) {
        Some([]) => body,
        Some(data) => data,
        // Old rips have rubbish in what were then reserved bytes.
        None if format == FileFormat::Nsf => {
            builder.warn(format_args!(
                "the file ends inside the {length}-byte program that its header declares"
            ));
            body
        }
        None => return Err(cut_off(&format!("inside its {length}-byte program"))),
    };

    let mandatory = flags & METADATA_IS_MANDATORY != 0;
    if data.len() < body.len() {
        read_metadata(&mut builder, file, HEADER_SIZE + data.len(), mandatory)?;
    } else if mandatory && length != 0 {
        return Err(cut_off("before its mandatory metadata"));
    }

    let header = ProgramHeader {
        offset: 0,
        addresses: field(raw, 0x08),
        region: raw[0x7A],
        chips: raw[0x7B],
        song_count: raw[0x06],
        start_number: raw[0x07].into(),
        banks: Some(field(raw, 0x70)).filter(|banks| banks != &[0; 8]),
        features: Nsf2Features::from_flags(flags),
    };
    builder.finish(format, &header, data)
}

fn field<const N: usize>(header: &[u8; HEADER_SIZE], offset: usize) -> [u8; N] {
    std::array::from_fn(|index| header[offset + index])
}

/// Unreadable metadata stops playback only if the header says that it is mandatory.
fn read_metadata<'a>(
    builder: &mut AlbumBuilder<'a>,
    file: &'a [u8],
    start: usize,
    mandatory: bool,
) -> Result<(), LoadError> {
    for chunk in chunks(file, start) {
        let outcome = match (builder.admit(&chunk), chunk.id) {
            (Ok(false), _) => break,
            (Ok(true), b"INFO" | b"DATA" | b"BANK" | b"NSF2") => Err(LoadError::malformed(
                chunk.offset,
                format!("{chunk} is not allowed in an NSF's metadata"),
            )),
            (Ok(true), _) => builder.read_metadata(&chunk),
            (Err(error), _) => Err(error),
        };
        match outcome {
            Err(error) if mandatory => return Err(error),
            Err(error) => builder.warn(format_args!("skipped: {error}")),
            Ok(()) => {}
        }
    }
    Ok(())
}
