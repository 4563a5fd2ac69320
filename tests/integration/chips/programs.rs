//! Brad Smith's nes-audio-tests do what their sources describe.

use famiplay::Album;

use super::listen::{RATE, Sound, options, render, test_program};
use super::sunsoft5b::{dac_level, tone_hz};
use super::{n163, vrc7};
use crate::common::{NTSC_CLOCK, amplitude_at, assert_near, decibels, pulse_hz};

/// The programs' unit of delay, in seconds.
const FRAME: f64 = 29780.0 / NTSC_CLOCK;
/// What a line of a program's script takes.
const COMMAND_CYCLES: u32 = 110;

/// Follows a program through its script.
struct Script {
    sound: Sound,
    now: f64,
}

impl Script {
    /// Starts after the opening buzz and the second of silence that follows it.
    fn of(name: &str, seconds: f64) -> Self {
        let album = Album::from_bytes(&test_program(name)).unwrap();
        let sound = render(&album, seconds, &options(|_| ()));
        let buzz_end = *sound.during(0.0, 1.0).edges().last().unwrap();
        Self { sound, now: buzz_end + 60.0 * FRAME }
    }

    /// The next frames, less 10 ms at each end.
    fn next(&mut self, frames: u32) -> Sound {
        let start = self.now;
        self.skip(frames);
        self.sound.during(start + 0.01, self.now - 0.01)
    }

    /// Passes over code between the delays.
    fn skip_cycles(&mut self, cycles: u32) {
        self.now += f64::from(cycles) / NTSC_CLOCK;
    }

    fn skip(&mut self, frames: u32) {
        self.now += f64::from(frames) * FRAME;
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn test_n163_longwave_plays_every_length() {
    let mut script = Script::of("test_n163_longwave", 18.0);
    script.next(120).assert_pitch(pulse_hz(253));
    script.next(60).assert_silent();
    for length in [16, 32, 48, 64, 96, 128, 192, 224, 240, 248, 252, 256] {
        // The first 8 samples are high, and give two edges in each wave.
        let (sound, hz) = (script.next(60), n163::hz(3867, length, 1));
        let (on, between) = (sound.level_at(hz), sound.level_at(hz * 1.5));
        assert!(on > -15.0 && between < on - 20.0, "length {length}: {on} and {between} dB");
        if length <= 240 {
            let edges = sound.edges();
            assert_near(20.0 / (edges[40] - edges[0]), hz, hz / 1000.0);
        }
    }
    script.next(30).assert_silent();
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn envelope_5b_matches_the_apu_and_restarts_its_ramps() {
    let mut script = Script::of("envelope_5b", 53.0);
    script.skip(60);
    for apu_period in [49, 51, 53, 127, 159, 191] {
        script.next(120).assert_pitch(pulse_hz(apu_period));
        // In unison with the APU there is no beating.
        let both = script.next(120);
        both.during(0.0, 0.3).assert_level(both.during(1.6, 1.9).level());
        script.next(60).assert_silent();
    }
    for period in [1.0, 1.0, 2.0] {
        script.next(120).assert_pitch(NTSC_CLOCK / (1024.0 * period));
        script.next(60).assert_silent();
    }
    for _ in 0..10 {
        // 50 steps a second, each 1.5 dB down; `next` has cut off half of the first.
        let ramp = script.next(60);
        let floor = ramp.during(0.7, 0.9).mean();
        let height =
            |step: f64| ramp.during(step / 50.0 - 0.004, step / 50.0 + 0.004).mean() - floor;
        assert_near(decibels(height(21.0) / height(1.0)), -30.0, 0.5);
        ramp.during(0.62, 0.95).assert_silent();
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn phase_5b_shows_counters_that_count_up_and_never_stop() {
    let mut script = Script::of("phase_5b", 48.0);
    let half_wave = 0.5 / tone_hz(0xFFF);
    for _ in 0..12 {
        script.skip(20);
        // The short period takes hold at once, which leaves only the marker tone.
        assert!(script.next(20).during(0.0, 0.008).level() < -25.0);
        script.skip_cycles(8 * COMMAND_CYCLES);
    }
    script.skip(60);
    for _ in 0..12 {
        // A moment at period 0 has restarted the count.
        assert_near(script.next(20).edges()[0] + 0.01, half_wave, 0.002);
        script.skip_cycles(5 * COMMAND_CYCLES);
    }
    script.skip(60);
    // Bursts of tone by volume and by the mixer, then of envelope, each keep their phase.
    for _ in 0..3 {
        let mut first_phase = None;
        for _ in 0..5 {
            let phase = script.now * tone_hz(512) - script.next(30).phase_at(tone_hz(512));
            let waves = phase - *first_phase.get_or_insert(phase);
            assert_near(waves, waves.round(), 0.03);
            script.next(30).assert_silent();
        }
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn phase_5b_shows_where_volumes_lie_among_envelope_levels() {
    let mut script = Script::of("phase_5b", 70.0);
    script.skip(480 + 60 + 240 + 60 + 900 + 840 + 60);
    for level in [5, 3, 1, 7] {
        for period in [250, 200, 150] {
            assert_eq!(dac_level(&script.next(40), period), level);
        }
    }
    script.skip(60);
    let mut hear = |frames, levels: &[u8]| {
        let sound = script.next(frames);
        // The envelope takes a step every 476 ms.
        for (step, &level) in (0..).zip(levels) {
            let start = f64::from(step) * 0.476;
            assert_eq!(dac_level(&sound.during(start + 0.05, start + 0.4), 13), level);
        }
    };
    for _ in 0..2 {
        hear(60, &[1]);
        hear(120, &[1, 1, 2, 3]);
    }
    hear(30, &[3]);
    hear(30, &[5]);
    hear(60, &[1]);
    for _ in 0..2 {
        hear(60, &[31]);
        hear(120, &[31, 30, 29, 28]);
    }
    for level in [31, 29, 27] {
        hear(30, &[level]);
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn noise_5b_plays_every_rate() {
    let mut script = Script::of("noise_5b", 570.0);
    script.skip(120);
    // Both are one random bit every 32 cycles. Beside an idle triangle, the APU's mixer formula
    // puts its noise 1.42 dB under its square, and the default for device 1 takes off 0.3 dB more.
    let apu = script.next(360).level();
    script.skip(60);
    assert_near(script.next(360).level() - apu, -1.3 + 1.42 + 0.3, 0.2);
    script.skip(60);
    for period in [5, 4, 3] {
        script.next(60).assert_pitch(tone_hz(period));
    }
    for _ultrasonic in [2, 1, 0] {
        assert!(script.next(60).level() < -60.0);
    }
    script.next(60).assert_pitch(tone_hz(5));
    script.skip(60);
    let mut levels = Vec::new();
    for period in 0..32 {
        let noise = script.next(960);
        levels.push(noise.level());
        if period >= 4 {
            // Every second bit differs from the one before.
            let edges_a_second = noise.edges().len() as f64 / (960.0 * FRAME);
            assert_near(edges_a_second / tone_hz(period), 0.5, 0.015);
        }
        script.next(60).assert_silent();
    }
    assert_near(levels[0], levels[1], 0.05);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn patch_vrc7_plays_each_rom_patch_like_its_custom_copy() {
    let mut script = Script::of("patch_vrc7", 460.0);
    let mut next_note = || {
        // Resetting the chip takes three frames and 80 slow writes.
        script.skip(3);
        script.skip_cycles(7300);
        script.next(300).during(0.03, 3.0)
    };
    for patch in 1..16 {
        for hz in [vrc7::hz(0x43) / 2.0, vrc7::hz(0x65), vrc7::hz(0x76) * 2.0] {
            let [rom, custom] = [next_note(), next_note()].map(|note| harmonics(&note, hz));
            // The envelopes' shared counter is not reset, so their steps fall differently.
            let difference: Vec<_> = rom.iter().zip(&custom).map(|(a, b)| a - b).collect();
            let share = norm(&difference) / norm(&rom);
            assert!(share < 0.15, "patch {patch} at {hz} Hz differs by {share}");
        }
    }
}

/// The amplitudes of a note's first harmonics, every half second.
fn harmonics(note: &Sound, hz: f64) -> Vec<f64> {
    let parts = [0.0, 0.5, 1.0, 1.5, 2.0].map(|start| note.during(start, start + 0.45));
    let amplitudes = parts.iter().flat_map(|part| {
        (1..=8).map(move |harmonic| amplitude_at(&part.0, RATE, hz * f64::from(harmonic)))
    });
    amplitudes.collect()
}

fn norm(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::hypot)
}
