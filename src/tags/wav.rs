//! The header of a WAV file.
//!
//! hound describes the samples. The other chunks are laid around its `fmt `
//! chunk here, since its writer needs a seekable file and knows no tags.

use std::io::{self, Cursor};
use std::ops::Range;

use hound::WavSpec;

use super::TrackTags;

/// All of a WAV file that comes before its samples, with its tags and loop points. Needs the `wav`
/// feature.
///
/// `data_size` bytes of little-endian PCM are to follow, and then a zero byte if that number is odd.
/// Without a size, the header says that they go on until the stream ends. Its own length is the same
/// whatever the size, so it can be replaced once the size is known.
///
/// ```
/// # use famiplay::{Album, TrackTags, wav_header};
/// # let album = Album::open("roms/demo.nsfe")?;
/// let sample_format = hound::SampleFormat::Int;
/// let spec = hound::WavSpec { channels: 1, sample_rate: 8000, bits_per_sample: 16, sample_format };
/// let tags = TrackTags::of_track(&album, &album.tracks()[0], 1);
/// let file = [wav_header(spec, &tags, Some(16_000))?, vec![0; 16_000]].concat();
/// assert_eq!(hound::WavReader::new(file.as_slice())?.duration(), 8000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If WAV cannot hold such samples, or so many.
pub fn wav_header(spec: WavSpec, tags: &TrackTags, data_size: Option<u64>) -> io::Result<Vec<u8>> {
    // By custom, the largest size stands for "until the stream ends".
    let stated_size = data_size.map_or(u32::MAX, |size| size as u32);
    let mut form = b"WAVE".to_vec();
    form.extend(format_chunk(spec).map_err(io::Error::other)?);
    // Any format but integer PCM must state its frames.
    if spec.sample_format == hound::SampleFormat::Float {
        let frames = (u64::from(stated_size) / frame_size(spec)) as u32;
        form.extend(chunk(*b"fact", &frames.to_le_bytes()));
    }
    form.extend(tag_chunk(tags));
    if let Some(looped) = tags.looped.as_ref().filter(|it| !it.is_empty()) {
        form.extend(sampler_chunk(spec.sample_rate, looped));
    }
    form.extend([*b"data", stated_size.to_le_bytes()].as_flattened());

    let form_size = |size: u64| u32::try_from(size.saturating_add(size % 2 + form.len() as u64));
    let form_size = data_size.map_or(Ok(u32::MAX), form_size).map_err(|_| {
        io::Error::other("too long for WAV, which holds 4 GiB at most; FLAC, NUT and raw hold more")
    })?;
    Ok([b"RIFF".as_slice(), &form_size.to_le_bytes(), &form].concat())
}

fn chunk(id: [u8; 4], body: &[u8]) -> Vec<u8> {
    let size = (body.len() as u32).to_le_bytes();
    let padding = &[0][..body.len() % 2];
    [&id, &size, body, padding].concat()
}

fn frame_size(spec: WavSpec) -> u64 {
    u64::from(spec.channels) * u64::from(spec.bits_per_sample / 8)
}

fn format_chunk(spec: WavSpec) -> hound::Result<Vec<u8>> {
    const SPEAKER_MASK: usize = 28;
    const FRONT_CENTRE: u8 = 4;

    let frame_size = frame_size(spec);
    let byte_rate = frame_size * u64::from(spec.sample_rate);
    let is_float = spec.sample_format == hound::SampleFormat::Float;
    if !(1..=u32::MAX.into()).contains(&byte_rate)
        || frame_size > u16::MAX.into()
        || (is_float && spec.bits_per_sample != 32)
    {
        return Err(hound::Error::Unsupported);
    }
    let mut empty = Cursor::new(Vec::new());
    hound::WavWriter::new(&mut empty, spec)?.finalize()?;
    let empty = empty.into_inner();
    let mut chunk = empty["RIFFsizeWAVE".len()..empty.len() - "datasize".len()].to_vec();
    // hound would send a lone channel to the left speaker.
    if let (1, Some(mask)) = (spec.channels, chunk.get_mut(SPEAKER_MASK)) {
        *mask = FRONT_CENTRE;
    }
    Ok(chunk)
}

/// `INFO` is read most widely, but names no encoding, so other text than ASCII goes into ID3.
/// Given both, MediaInfo still shows the garbled one, and ffmpeg warns.
fn tag_chunk(tags: &TrackTags) -> Vec<u8> {
    if tags.pairs().all(|(_, value)| value.is_ascii()) {
        return info_chunk(tags);
    }
    // Some readers miss the byte that follows a chunk of odd size.
    let padding = tags.to_id3(0).len() % 2;
    chunk(*b"id3 ", &tags.to_id3(padding))
}

fn info_chunk(tags: &TrackTags) -> Vec<u8> {
    let number = tags.number.map(|number| number.to_string());
    let fields = [
        (b"INAM", &tags.title),
        (b"IART", &tags.artist),
        (b"IPRD", &tags.album),
        (b"ITRK", &number),
        (b"ICOP", &tags.copyright),
    ];
    let list: Vec<u8> = fields
        .into_iter()
        .filter_map(|(id, text)| Some(chunk(*id, format!("{}\0", text.as_ref()?).as_bytes())))
        .flatten()
        .collect();
    if list.is_empty() {
        return list;
    }
    chunk(*b"LIST", &[b"INFO".as_slice(), &list].concat())
}

/// One endless forward loop. Its end is the last frame that is played.
fn sampler_chunk(sample_rate: u32, looped: &Range<u64>) -> Vec<u8> {
    const MIDDLE_C: u32 = 60;
    let nanoseconds_per_frame = 1_000_000_000 / sample_rate;
    // Maker, product, period, note, tuning, SMPTE format and offset, loops, extra bytes.
    let sampler = [0, 0, nanoseconds_per_frame, MIDDLE_C, 0, 0, 0, 1, 0];
    // Cue, direction, first and last frame, fraction, passes.
    let sample_loop = [0, 0, looped.start as u32, (looped.end - 1) as u32, 0, 0];
    let words = sampler.into_iter().chain(sample_loop);
    let body: Vec<u8> = words.flat_map(u32::to_le_bytes).collect();
    chunk(*b"smpl", &body)
}
