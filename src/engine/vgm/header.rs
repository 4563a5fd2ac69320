//! What a VGM file has before and after its commands: the header and the GD3 tags.

use std::io;

use famiplay_apu::{Chip, Region, Setup};

use super::refusal;
use crate::TrackTags;
use crate::format::{Album, Track};

/// The header proper is followed by an extra header, which has the chips' volumes.
const EXTRA_HEADER: u32 = 0x100;
const HEADER_SIZE: usize = 0x120;
const VERSION: u32 = 0x171;
/// The VRC7 has a crystal of its own.
const OPLL_CLOCK: u32 = 3_579_545;
/// In the APU's clock this bit adds the FDS. In the YM2413's it makes the chip a VRC7.
const VARIANT: u32 = 1 << 31;
/// The type of AY8910 that is a YM2149, and in the next byte the flag for its usual output.
const YM2149: u32 = 0x01_10;

/// VGM's numbers for two chips, and the factors that bring their usual volumes in a player up to a
/// cartridge's against the APU. They were measured in libvgm, and count in 256ths.
const VOLUMES: [(u32, u32); 2] = [(0x01, 640), (0x12, 800)];
/// This bit makes a volume a factor.
const RELATIVE: u32 = 0x8000;

/// What the header says about the commands.
#[derive(Default)]
pub(super) struct Contents {
    pub size: u64,
    pub samples: u64,
    /// The bytes and the samples that come before the loop.
    pub loop_start: Option<(u64, u64)>,
}

pub(super) fn header(
    setup: &Setup,
    chips: &[Chip],
    contents: &Contents,
    tags_size: usize,
) -> io::Result<[u8; HEADER_SIZE]> {
    let tags_at = HEADER_SIZE as u64 + contents.size;
    let end = u32::try_from(tags_at + tags_size as u64)
        .map_err(|_| refusal("a VGM file holds 4 GiB at most"))?;
    let mut header = [0; HEADER_SIZE];
    let mut set = |at: u32, value: u32| {
        header[at as usize..][..4].copy_from_slice(&value.to_le_bytes());
    };
    let clock = setup.region.clock_hz().round() as u32;
    set(0x00, u32::from_le_bytes(*b"Vgm "));
    set(0x08, VERSION);
    set(0x18, contents.samples as u32);
    set(0x24, if setup.region == Region::Ntsc { 60 } else { 50 });
    set(0x84, clock | if chips.contains(&Chip::Fds) { VARIANT } else { 0 });
    // Each offset counts from its own field.
    for (at, place) in [(0x04, end), (0x14, tags_at as u32), (0x34, HEADER_SIZE as u32)] {
        set(at, place - at);
    }
    if let Some((size, samples)) = contents.loop_start.filter(|it| it.1 < contents.samples) {
        set(0x1C, HEADER_SIZE as u32 + size as u32 - 0x1C);
        set(0x20, (contents.samples - samples) as u32);
    }
    if chips.contains(&Chip::Vrc7) {
        set(0x10, OPLL_CLOCK | if setup.ym2413 { 0 } else { VARIANT });
    }
    if chips.contains(&Chip::Sunsoft5b) {
        // The 5B halves its clock.
        set(0x74, clock / 2);
        set(0x78, YM2149);
    }
    if chips.contains(&Chip::Vrc7) || chips.contains(&Chip::Sunsoft5b) {
        // The extra header has its size, no offset for clocks, and that of a counted list of volumes.
        set(0xBC, EXTRA_HEADER - 0xBC);
        set(EXTRA_HEADER, 12);
        set(EXTRA_HEADER + 8, 4);
        set(EXTRA_HEADER + 12, VOLUMES.len() as u32);
        for (at, (chip, factor)) in (EXTRA_HEADER + 13..).step_by(4).zip(VOLUMES) {
            set(at, chip | (RELATIVE | factor) << 16);
        }
    }
    Ok(header)
}

pub(super) fn tags(album: &Album, track: &Track) -> Vec<u8> {
    let TrackTags { title, artist, album: game, copyright, .. } =
        TrackTags::of_track(album, track, 0);
    let system = Some("Nintendo Entertainment System");
    let year = copyright.as_deref().and_then(|text| {
        text.split(|it: char| !it.is_ascii_digit()).find(|digits| digits.len() == 4)
    });
    // The first four come in English and in Japanese. The last two are the converter and the notes.
    let paired =
        [title.as_deref(), game.as_deref(), system, artist.as_deref()].map(|it| [it, None]);
    let fields = paired.into_iter().flatten().chain([year, Some("famiplay"), copyright.as_deref()]);
    let units = fields.flat_map(|field| field.unwrap_or_default().encode_utf16().chain([0]));
    let text: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
    [b"Gd3 ", &0x100_u32.to_le_bytes(), &(text.len() as u32).to_le_bytes(), &text[..]].concat()
}
