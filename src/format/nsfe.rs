//! NSFe: the chunks that stand in for an NSF's header and program.

use super::builder::{AlbumBuilder, ProgramHeader};
use super::chunk::{Chunk, chunks};
use super::{Album, Charset, FileFormat, LoadError, Nsf2Features, rescue};

pub(super) const MAGIC: &[u8] = b"NSFE";

pub(super) fn parse(file: &[u8], charset: Charset) -> Result<Album, LoadError> {
    let mut builder = AlbumBuilder::new(charset);
    let (mut header, mut data, mut banks) = (None, None, None);
    let mut features = Nsf2Features::default();
    let mut info_payload: &[u8] = &[];
    let mut end = file.len();

    for chunk in chunks(file, MAGIC.len()) {
        let malformed = |fault| LoadError::malformed(chunk.offset, format!("{chunk} {fault}"));
        if !builder.admit(&chunk)? {
            end = chunk.offset;
            break;
        }
        match chunk.id {
            b"INFO" if header.is_some() => return Err(malformed("is the second of its kind")),
            b"DATA" if data.is_some() => return Err(malformed("is the second of its kind")),
            b"DATA" if header.is_none() => return Err(malformed("has no \"INFO\" before it")),
            b"INFO" => {
                header = Some(info(&chunk).ok_or_else(|| malformed("is under 9 bytes"))?);
                info_payload = chunk.payload;
            }
            b"DATA"
                if let Some(whole) = rescue::understated_data(file, &chunk, banks.is_some()) =>
            {
                let (stated, size) = (chunk.payload.len(), whole.len());
                builder
                    .warn(format_args!("{chunk} says that it has {stated} bytes, but has {size}"));
                builder.expects_more = false;
                data = Some(whole);
                break;
            }
            b"DATA" => data = Some(chunk.payload),
            b"BANK" => banks = Some(zero_padded(chunk.payload)),
            b"NSF2" => features = Nsf2Features::from_flags(zero_padded::<1>(chunk.payload)[0]),
            _ => builder.read_metadata(&chunk)?,
        }
    }

    let ripper = builder.tags.ripper.as_deref().unwrap_or_default();
    if let Some(period) = rescue::period_in_info(info_payload, ripper)
        && builder.play_periods == [None; 3]
    {
        builder
            .warn(format_args!("the PLAY period, {period} µs, is in \"INFO\" and not in \"RATE\""));
        builder.play_periods = [Some(period), Some(period), None];
    }

    let missing = |id| {
        let message = format!("the file ends at byte {end} with no \"{id}\" chunk");
        LoadError::malformed(end, message)
    };
    let header = ProgramHeader { banks, features, ..header.ok_or_else(|| missing("INFO"))? };
    builder.finish(FileFormat::Nsfe, &header, data.ok_or_else(|| missing("DATA"))?)
}

fn info(chunk: &Chunk) -> Option<ProgramHeader> {
    let ([addresses @ .., region, chips, song_count], rest) =
        chunk.payload.split_first_chunk::<9>()?;
    Some(ProgramHeader {
        offset: chunk.offset,
        addresses: *addresses,
        region: *region,
        chips: *chips,
        song_count: *song_count,
        start_number: usize::from(zero_padded::<1>(rest)[0]) + 1,
        banks: None,
        features: Nsf2Features::default(),
    })
}

/// Missing bytes are 0 and extra ones are ignored.
fn zero_padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0))
}
