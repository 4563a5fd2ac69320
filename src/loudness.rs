//! Loudness by EBU R 128 (ITU-R BS.1770), and the gain that evens it out between tracks.
//!
//! The sound is weighted as the ear weighs it, and its power is taken in blocks of 400 ms that begin
//! every 100 ms. The loudness is the mean power of the blocks that pass two gates: one drops silence,
//! and one drops what lies 10 dB under the mean of the rest. The powers of the channels add up, so a
//! mono file measures 3 dB less than the same samples on both sides of a stereo one, as in ffmpeg.

mod meter;

use std::collections::BTreeMap;

use crate::{Album, Options, OptionsError, Renderer, Timing, Track};

pub use meter::LoudnessMeter;

/// The reference level of ReplayGain 2.
const TARGET_LUFS: f64 = -18.0;
/// The highest that normalizing puts a sample, in decibels: just short of clipping.
const CEILING_DB: f64 = -0.1;
const SILENCE_LUFS: f64 = -70.0;
const RELATIVE_GATE_DB: f64 = -10.0;
const BINS_PER_DB: f64 = 10.0;

/// What a [`LoudnessMeter`] has measured of a track, or of several.
#[derive(Debug, Clone, Default)]
pub struct Loudness {
    /// The blocks that are not silent, sorted by level, so that memory does not grow with length.
    histogram: BTreeMap<i32, Blocks>,
    peak: f32,
}

#[derive(Debug, Clone, Copy, Default)]
struct Blocks {
    count: u64,
    total_power: f64,
}

impl Blocks {
    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.total_power += other.total_power;
    }
}

impl Loudness {
    /// The gain in decibels that brings the sound to -18 LUFS. Silence has none, nor has a sound
    /// shorter than one block.
    pub fn gain_db(&self) -> Option<f64> {
        let gate = self.mean_lufs_above(SILENCE_LUFS)? + RELATIVE_GATE_DB;
        Some(TARGET_LUFS - self.mean_lufs_above(gate)?)
    }

    /// The largest sample, where 1 is full scale.
    pub fn peak(&self) -> f32 {
        self.peak
    }

    /// Takes in another track, as if it were played after this one.
    pub fn add(&mut self, other: &Self) {
        self.peak = self.peak.max(other.peak);
        for (&bin, &blocks) in &other.histogram {
            self.histogram.entry(bin).or_default().add(blocks);
        }
    }

    fn mean_lufs_above(&self, gate: f64) -> Option<f64> {
        let mut passed = Blocks::default();
        self.histogram.range(bin(gate)..).for_each(|(_, &blocks)| passed.add(blocks));
        (passed.count > 0).then(|| lufs(passed.total_power / passed.count as f64))
    }

    fn add_block(&mut self, power: f64) {
        let level = lufs(power);
        if level > SILENCE_LUFS {
            let block = Blocks { count: 1, total_power: power };
            self.histogram.entry(bin(level)).or_default().add(block);
        }
    }
}

/// The offset takes back the weighting's gain at 997 Hz.
fn lufs(power: f64) -> f64 {
    10.0 * power.log10() - 0.691
}

fn bin(lufs: f64) -> i32 {
    (lufs * BINS_PER_DB).round() as i32
}

/// The decibels to add to [`Options::gain_db`] for an even loudness: enough to bring the track to
/// -18 LUFS plus that gain, or less if it would then clip.
///
/// This renders the whole track. It gives `None` as soon as `keep_going` says no, which is asked
/// after every few thousand samples.
///
/// # Errors
///
/// As [`Renderer::new`].
pub fn normalizing_gain_db(
    album: &Album,
    track: &Track,
    options: &Options,
    timing: Timing,
    mut keep_going: impl FnMut() -> bool,
) -> Result<Option<f64>, OptionsError> {
    /// The renderer clips at full scale, so the track is rendered this much quieter and scaled back.
    const HEADROOM: f32 = 1024.0;
    /// The most, either way, that the renderer takes, less a margin for rounding.
    const MAX_GAIN_DB: f64 = 119.0;

    let mut quiet = options.clone();
    (quiet.gain_db, quiet.stems) = (-decibels(HEADROOM), None);
    let mut renderer = Renderer::with_timing(album, track, &quiet, timing)?;
    let mut meter = LoudnessMeter::new(options.sample_rate, options.stereo);
    let mut buffer = [0.0_f32; 4096];
    while let count @ 1.. = renderer.render(&mut buffer) {
        meter.add_scaled(&buffer[..count], HEADROOM);
        if !keep_going() {
            return Ok(None);
        }
    }
    let loudness = meter.finish();
    let wanted = loudness.gain_db().unwrap_or(0.0) + options.gain_db;
    let total = wanted.min(CEILING_DB - decibels(loudness.peak));
    Ok(Some(total.clamp(-MAX_GAIN_DB, MAX_GAIN_DB) - options.gain_db))
}

fn decibels(amplitude: f32) -> f64 {
    20.0 * f64::from(amplitude).log10()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// A stereo tone of 1 kHz, in parts that each have a level in dBFS and a length in seconds.
    fn lufs_of_tone(rate: u32, parts: &[(f64, u32)]) -> Option<f64> {
        let mut meter = LoudnessMeter::new(rate, true);
        for &(level, seconds) in parts {
            let amplitude = 10_f64.powf(level / 20.0);
            let sine =
                |frame| amplitude * (TAU * 1000.0 * f64::from(frame) / f64::from(rate)).sin();
            let second: Vec<f32> = (0..rate).flat_map(|frame| [sine(frame) as f32; 2]).collect();
            (0..seconds).for_each(|_| meter.add(&second));
        }
        meter.finish().gain_db().map(|gain| TARGET_LUFS - gain)
    }

    /// Cases 1, 3 and 4 of EBU Tech 3341, which allows 0.1 dB.
    #[test]
    fn the_ebu_s_test_tones_measure_minus_23_lufs() {
        let gated = [(-72.0, 10), (-36.0, 10), (-23.0, 60), (-36.0, 10), (-72.0, 10)];
        let steady = [(-23.0, 20)];
        for (rate, parts) in [(192_000, &steady[..]), (44_100, &gated[1..4]), (48_000, &gated[..])]
        {
            let measured = lufs_of_tone(rate, parts).unwrap();
            assert!((measured + 23.0).abs() < 0.1, "{measured} at {rate} Hz");
        }
    }

    #[test]
    fn silence_has_no_loudness() {
        assert_eq!(lufs_of_tone(48_000, &[(-72.0, 2)]), None);
    }

    #[test]
    fn measuring_stops_when_told() {
        let (album, options) = (Album::open("roms/demo.nsfe").unwrap(), Options::default());
        let track = &album.tracks()[0];
        let timing = Timing::stated(track, &options);
        assert_eq!(normalizing_gain_db(&album, track, &options, timing, || false), Ok(None));
    }
}
