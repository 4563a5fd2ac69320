//! Sunsoft 5B: a YM2149F with three squares, one noise generator and one envelope.
//!
//! Each channel has a level, either fixed or the envelope's, and lets it through while its square
//! and the noise are both high. A source that is switched off counts as high. With both off the
//! level is heard bare, which is how a fast envelope becomes a sawtooth or a triangle.

mod envelope;
mod up_counter;

use std::sync::LazyLock;

use self::envelope::Sunsoft5bEnvelope;
use self::up_counter::{TICK_CYCLES, UpCounter};
use crate::block::LONGEST_BLOCK;
use crate::channel::Activity;
use crate::lfsr::Lfsr;
use crate::time::{Cycle, NEVER};
use crate::voicing::Voicing;
use crate::waveform::Waveform;

const BLOCK_TICKS: u64 = LONGEST_BLOCK / TICK_CYCLES + 1;
const NOISE_TAP: u32 = 3;
/// Shifts after which the noise repeats.
const NOISE_LENGTH: u64 = (1 << 17) - 1;
/// An envelope that repeats within this many cycles, at 25 Hz or more, is heard as a pitch.
const LONGEST_BUZZ: u64 = 72_000;

/// Register $7: a set bit switches off a channel's square (bits 0 to 2) or noise (3 to 5).
const DISABLES: usize = 0x7;
/// Registers $8 to $A: a volume, or bit 4 to follow the envelope.
const FIRST_VOLUME: usize = 0x8;
const ENVELOPE_SHAPE: usize = 0xD;

/// 1.5 dB a level; the lowest two are silent.
pub(crate) static DAC: LazyLock<[f32; 32]> = LazyLock::new(|| {
    let amplitude = |level| 10_f64.powf(-1.5 * (31 - level) as f64 / 20.0) as f32;
    std::array::from_fn(|level| if level < 2 { 0.0 } else { amplitude(level) })
});

#[derive(Debug, Clone)]
pub(crate) struct Sunsoft5b {
    address: u8,
    registers: [u8; 16],
    tones: [ToneGenerator; 3],
    noise: NoiseGenerator,
    /// Shifts of the noise that nobody heard, put off until a channel listens.
    owed_shifts: u64,
    envelope: Sunsoft5bEnvelope,
}

#[derive(Debug, Clone, Copy)]
struct ToneGenerator {
    counter: UpCounter,
    high: bool,
}

#[derive(Debug, Clone, Copy)]
struct NoiseGenerator {
    counter: UpCounter,
    register: Lfsr<17>,
}

/// What one channel listens to.
#[derive(Clone, Copy)]
struct ChannelSources {
    tone: bool,
    noise: bool,
    /// `None` follows the envelope.
    level: Option<usize>,
}

impl Sunsoft5b {
    pub fn new() -> Self {
        let mut registers = [0; 16];
        registers[DISABLES] = 0x3F;
        Self {
            address: 0,
            registers,
            tones: [ToneGenerator { counter: UpCounter::new(1), high: false }; 3],
            noise: NoiseGenerator { counter: UpCounter::new(2), register: Lfsr(1) },
            owed_shifts: 0,
            envelope: Sunsoft5bEnvelope::new(),
        }
    }

    pub fn write(&mut self, now: Cycle, port: u16, value: u8, waveforms: &mut [Waveform; 3]) {
        // $C000: register number. $E000: data.
        if port == 0xC000 {
            self.address = value;
            return;
        }
        let register = usize::from(self.address);
        // Only the envelope's shape register does anything when it is given the same value.
        if register > ENVELOPE_SHAPE
            || (register < ENVELOPE_SHAPE && self.registers[register] == value)
        {
            return;
        }
        self.run(now, waveforms);
        self.registers[register] = value;
        let word = |low: usize| u16::from_le_bytes([self.registers[low], self.registers[low + 1]]);
        match register {
            // $0-$5: the periods of the three squares, low and high.
            0x0..=0x5 => {
                self.tones[register / 2].counter.set_period(now, word(register & 6) & 0xFFF);
            }
            // $6: noise period.
            0x6 => self.noise.counter.set_period(now, u16::from(value & 31)),
            // $B, $C: envelope period, low and high.
            0xB | 0xC => self.envelope.counter.set_period(now, word(0xB)),
            // $D: envelope shape.
            ENVELOPE_SHAPE => self.envelope.restart(now, value),
            // $7-$A are read when a channel plays.
            _ => {}
        }
    }

    pub fn run(&mut self, until: Cycle, waveforms: &mut [Waveform; 3]) {
        let hears_noise =
            |sources: ChannelSources| sources.noise && sources.level.is_none_or(|level| level > 1);
        if (0..3).any(|channel| hears_noise(self.sources(channel))) {
            let shifts = std::mem::take(&mut self.owed_shifts) % NOISE_LENGTH;
            self.noise.register.skip(NOISE_TAP, shifts);
        }
        for (channel, waveform) in waveforms.iter_mut().enumerate() {
            self.record(channel, until, waveform);
        }
        // No generator ever stops, whether or not a channel listens.
        for tone in &mut self.tones {
            tone.high ^= tone.counter.run(until) % 2 == 1;
        }
        self.owed_shifts += self.noise.counter.run(until);
        self.envelope.run(until);
    }

    pub fn activity(&self, channel: usize) -> Activity {
        let sources = self.sources(channel);
        let envelope_repeats = sources.level.is_none() && self.envelope.repeats();
        let level =
            sources.level.unwrap_or(if envelope_repeats { 31 } else { self.envelope.level() });
        let volume = (level / 2) as f32 / 15.0;
        if sources.tone && !self.tones[channel].is_ultrasonic() {
            Activity::tone(0.5 / self.tones[channel].counter.period() as f32, volume)
        } else if envelope_repeats {
            Activity::tone(1.0 / self.envelope.cycles_per_wave() as f32, volume)
        } else {
            Activity::unpitched(if sources.noise { volume } else { 0.0 })
        }
    }

    /// Whether the selected register is the low byte of a period that gives `channel` its pitch.
    pub fn was_tuned(&self, channel: usize) -> bool {
        let plays_envelope = || self.voicing(channel).timbre == 1;
        usize::from(self.address) == 2 * channel || (self.address == 0xB && plays_envelope())
    }

    /// The timbre is 0 for the square, 1 for the envelope as a tone, and 2 for the square with noise.
    pub fn voicing(&self, channel: usize) -> Voicing {
        let (sources, tone, envelope) =
            (self.sources(channel), &self.tones[channel], &self.envelope);
        let square = (sources.tone && !tone.is_ultrasonic()).then(|| 2 * tone.counter.period());
        let buzz = (sources.level.is_none() && envelope.repeats())
            .then(|| envelope.cycles_per_wave())
            .filter(|&cycles| cycles <= LONGEST_BUZZ);
        let level = sources.level.unwrap_or(if buzz.is_some() { 31 } else { envelope.level() });
        let volume = (level / 2) as f32 / 15.0;
        // Where the square gates the envelope, the lower of the two is the note.
        let voicing = match square.max(buzz) {
            Some(cycles) => {
                let timbre = if buzz.is_some() { 1 } else { 2 * u16::from(sources.noise) };
                Voicing::tone(Activity::tone(1.0 / cycles as f32, volume), timbre)
            }
            None if sources.noise => {
                Voicing::drum(1.0 / self.noise.counter.period() as f32, volume, 0)
            }
            None => Voicing::default(),
        };
        if sources.level.is_some() {
            voicing
        } else {
            voicing.restarted(envelope.restarts, buzz.is_none())
        }
    }

    /// Records one channel. The noise and the envelope are shared, so it plays copies of the
    /// generators, and `run` advances the real ones afterwards.
    fn record(&self, channel: usize, until: Cycle, waveform: &mut Waveform) {
        let (mut tone, mut noise, mut envelope) = (self.tones[channel], self.noise, self.envelope);
        let mut sources = self.sources(channel);
        let mut scale = 1.0;
        if sources.tone && tone.is_ultrasonic() {
            (sources.tone, scale) = (false, 0.5);
        }
        let dac = &*DAC;
        let level = |tone: &ToneGenerator, noise: &NoiseGenerator, envelope: &Sunsoft5bEnvelope| {
            let open = (tone.high || !sources.tone) && (noise.register.bit() || !sources.noise);
            dac[sources.level.unwrap_or(envelope.level()) * usize::from(open) % 32] * scale
        };
        waveform.resume(until, level(&tone, &noise, &envelope));

        let envelope_moves = sources.level.is_none() && !envelope.is_holding();
        let gated =
            (sources.tone || sources.noise) && sources.level.unwrap_or(envelope.level()) > 1;
        if !((envelope_moves || gated) && waveform.oscillates()) {
            return;
        }
        // Generators step only on ticks, so there is at most one edge for each tick.
        waveform.record(BLOCK_TICKS, |writer| {
            loop {
                let tone_at = if sources.tone { tone.counter.next() } else { NEVER };
                let noise_at = if sources.noise { noise.counter.next() } else { NEVER };
                let envelope_at = if envelope_moves { envelope.step_at() } else { NEVER };
                let now = tone_at.min(noise_at).min(envelope_at);
                if now >= until {
                    return;
                }
                if now == tone_at {
                    tone.counter.step();
                    tone.high = !tone.high;
                }
                if now == noise_at {
                    noise.counter.step();
                    noise.register.shift(NOISE_TAP, 1);
                }
                if now == envelope_at {
                    envelope.step();
                }
                writer.update(now, level(&tone, &noise, &envelope));
            }
        });
    }

    fn sources(&self, channel: usize) -> ChannelSources {
        let (disables, volume) =
            (self.registers[DISABLES] >> channel, self.registers[FIRST_VOLUME + channel]);
        ChannelSources {
            tone: disables & 1 == 0,
            noise: disables & 8 == 0,
            level: (volume & 0x10 == 0).then_some(2 * usize::from(volume & 15) + 1),
        }
    }
}

impl ToneGenerator {
    /// The shortest period gives 56 kHz, which only halves whatever it gates.
    fn is_ultrasonic(&self) -> bool {
        self.counter.period() == TICK_CYCLES
    }
}
