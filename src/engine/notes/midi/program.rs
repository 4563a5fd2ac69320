//! The General MIDI program that is most like a channel's sound. Programs count from 0 here.

use famiplay_apu::Chip;

use crate::engine::Note;

/// This organ is chosen because the other organs also sound an octave below the key.
const REED_ORGAN: u8 = 20;
const OCARINA: u8 = 79;
const SQUARE_LEAD: u8 = 80;
const SAW_LEAD: u8 = 81;

/// The custom patch is an electric piano. The fixed patches are bell, guitar, piano, flute,
/// clarinet, bell, trumpet, organ, bell, xylophone, vibraphone, brass, bass, synthesizer and
/// chorus.
const VRC7_PATCHES: [u8; 16] = [5, 14, 27, 4, 73, 71, 9, 56, 20, 8, 13, 11, 62, 33, 81, 90];
/// The custom patch is again an electric piano. The fixed patches are what Yamaha names them.
const YM2413_PATCHES: [u8; 16] = [5, 40, 24, 0, 73, 71, 68, 56, 19, 60, 81, 6, 11, 38, 32, 27];

pub(super) fn of(note: &Note, ym2413: bool) -> u8 {
    let timbre = usize::from(note.points[0].timbre);
    match note.channel.0.chip() {
        Chip::Vrc7 if ym2413 => YM2413_PATCHES[timbre % 16],
        Chip::Vrc7 => VRC7_PATCHES[timbre % 16],
        Chip::Fds | Chip::N163 => REED_ORGAN,
        Chip::Sunsoft5b if timbre == 1 => SAW_LEAD,
        _ if note.channel.name().ends_with("saw") => SAW_LEAD,
        _ if note.channel.name().ends_with("triangle") => OCARINA,
        _ => SQUARE_LEAD,
    }
}
