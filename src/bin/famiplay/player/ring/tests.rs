use cpal::Sample;

use super::reader::spread;
use super::*;

const RATE: u32 = 48_000;
/// A fifth of the first portion.
const PERIOD: usize = 960;

/// A ring, and all that has been played from it.
struct Rig {
    writer: RingWriter,
    reader: RingReader,
    controls: Arc<Controls>,
    sound: Vec<f32>,
    underruns: u32,
}

impl Rig {
    /// Begins with `periods` of the level 0.5 queued, of which one has been played.
    fn playing(periods: usize) -> Self {
        let controls = Arc::new(Controls::new(100));
        let (writer, reader) = ring(RATE, Arc::clone(&controls));
        let mut rig = Self { writer, reader, controls, sound: Vec::new(), underruns: 0 };
        rig.push(0.5, periods * PERIOD);
        assert_eq!(rig.play(), 0.5);
        rig
    }

    fn push(&mut self, level: f32, frames: usize) {
        self.writer.push(&vec![[level; 2]; frames]);
    }

    /// Plays one period, checks that there has been no click, and returns the last sample.
    fn play(&mut self) -> f32 {
        let mut out = [f32::NAN; PERIOD];
        self.underruns += u32::from(self.reader.fill(&mut out, 1));
        self.reader.commit(Duration::from_hours(1));
        self.sound.extend(out);
        assert!(self.sound.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.005));
        out[PERIOD - 1]
    }
}

#[test]
fn pause_ramps_to_silence_and_keeps_the_place() {
    let mut rig = Rig::playing(5);
    rig.controls.set_paused(true);
    assert_eq!(rig.play(), 0.0);
    let place = rig.writer.committed();
    assert_eq!((rig.play(), rig.writer.committed()), (0.0, place));
    rig.controls.set_paused(false);
    assert_eq!((rig.play(), rig.underruns), (0.5, 0));
}

#[test]
fn a_cut_is_heard_in_the_next_buffer() {
    let mut rig = Rig::playing(20);
    rig.writer.cut();
    rig.push(-0.5, 5 * PERIOD);
    assert_eq!((rig.play(), rig.underruns), (-0.5, 0));
}

#[test]
fn the_old_sound_plays_on_until_there_is_enough_of_the_new() {
    let mut rig = Rig::playing(20);
    rig.writer.go_back(0);
    rig.push(-0.25, 3 * PERIOD);
    assert_eq!(rig.play(), 0.5);
    rig.push(-0.25, 4 * PERIOD);
    assert_eq!((rig.play(), rig.writer.committed()), (-0.25, 3 * PERIOD as u64));
}

#[test]
fn sound_that_is_replaced_from_a_later_frame_plays_up_to_that_frame() {
    let mut rig = Rig::playing(20);
    rig.writer.go_back(2 * PERIOD as u64);
    rig.push(-0.25, 5 * PERIOD);
    assert_eq!([rig.play(), rig.play()], [0.5, -0.25]);
}

#[test]
fn the_last_of_many_changes_in_a_pause_is_the_first_sound_after_it() {
    let mut rig = Rig::playing(30);
    rig.controls.set_paused(true);
    for level in [0.1; 50].into_iter().chain([-0.25]) {
        rig.writer.go_back(0);
        rig.push(level, 30 * PERIOD);
    }
    rig.controls.set_paused(false);
    rig.writer.flush();
    assert_eq!(rig.play(), -0.25);
}

#[test]
fn a_dry_spell_is_one_underrun_unless_the_writer_rests() {
    for (rests, underruns) in [(false, 1), (true, 0)] {
        let mut rig = Rig::playing(5);
        if rests {
            rig.writer.rest();
        }
        assert_eq!([(); 7].map(|()| rig.play())[3..], [0.5, 0.0, 0.0, 0.0]);
        rig.push(0.5, 5 * PERIOD);
        assert_eq!((rig.play(), rig.underruns), (0.5, underruns));
    }
}

#[test]
fn frames_in_the_device_are_not_yet_heard() {
    assert_eq!(Rig::playing(5).writer.heard(), 0);
}

#[test]
fn frames_take_the_format_and_channels_of_the_device() {
    let mut surround = [1u8; 4];
    spread([0.5, -0.5], &mut surround);
    assert_eq!(surround, [192, 64, 128, 128]);
    let mut mono = [0i16];
    spread([0.5, 0.0], &mut mono);
    assert_eq!(mono, [8192]);
    let mut loud = [cpal::I24::EQUILIBRIUM; 2];
    spread([2.0, -2.0], &mut loud);
    assert_eq!(loud.map(cpal::I24::inner), [0x7F_FFFF, -0x80_0000]);
}
