//! Ways of mixing that must give the same samples.

use super::*;
use crate::{BLOCK_CYCLES, Device, Sound};

/// A pulse, the triangle, fast noise, the FDS and the VRC7, so that every vector loop runs.
#[rustfmt::skip]
const WRITES: [(u16, u8); 22] = [
    (0x4015, 0x0F), (0x4000, 0xBF), (0x4002, 0x53), (0x4003, 0x00),
    (0x4008, 0xFF), (0x400A, 0x40), (0x400B, 0x00), (0x400C, 0x3F), (0x400E, 0x00), (0x400F, 0x00),
    (0x4089, 0x80), (0x4040, 0x3F), (0x4041, 0x3F), (0x4089, 0x00), (0x4080, 0xA0), (0x4083, 0x04),
    (0x9010, 0x30), (0x9030, 0x70), (0x9010, 0x10), (0x9030, 0xAC), (0x9010, 0x20), (0x9030, 0x18),
];

/// With `keeps_blocks` the chips run to the end before the mixer begins.
fn render(vectors: Level, filter: Filter, keeps_blocks: bool) -> Vec<f32> {
    let setup = Setup { chips: vec![Chip::Fds, Chip::Vrc7], ..Setup::default() };
    let memory: Box<crate::Memory> = vec![0; 0x10000].try_into().unwrap();
    let (mut sound, mut recording) = (Sound::new(&setup), Recording::new(&setup));
    let mut mixer = Mixer { vectors, ..Mixer::new(&setup, 48_000, filter) };
    let output = mixer.add_output(Weights::new(|_| 1.0, Device::default_level));
    for (address, value) in WRITES {
        sound.write(0, address, value, &memory, &mut recording);
    }
    let mut samples = Vec::new();
    let mut mix = |recording: &Recording| {
        mixer.mix(recording);
        samples.extend_from_slice(mixer.samples(output));
    };
    for end in (1..=100).map(|block| block * BLOCK_CYCLES) {
        sound.end_block(end, &memory, &mut recording);
        if keeps_blocks {
            recording.keep_block();
        } else {
            mix(&recording);
        }
        recording.begin_block(end, crate::Detail::Sound);
    }
    for number in 0..100 {
        if recording.recall_block(number) {
            mix(&recording);
        }
    }
    samples
}

#[test]
fn baseline_instructions_agree_with_the_best_within_one_16_bit_step() {
    for filter in [Filter::Famicom, Filter::Nes, Filter::None] {
        let [best, baseline] =
            [Level::new(), Level::baseline()].map(|it| render(it, filter, false));
        assert!(best.iter().any(|sample| sample.abs() > 0.2));
        assert_eq!(best.len(), baseline.len());
        assert!(best.iter().zip(baseline).all(|(a, b)| (a - b).abs() < 1.0 / 32_768.0));
    }
}

#[test]
fn kept_blocks_sound_as_they_would_have_at_once() {
    let [kept, at_once] = [true, false].map(|it| render(Level::new(), Filter::Famicom, it));
    assert!(kept == at_once);
}
