//! Sunsoft 5B: a YM2149F with three squares, one noise generator and one envelope.

mod counter;
mod envelope;

use std::sync::LazyLock;

use self::counter::{Counter, TICK_CYCLES};
use self::envelope::Envelope;
use crate::channel::Activity;
use crate::lfsr::Lfsr;
use crate::recording::LONGEST_BLOCK;
use crate::time::{Cycle, NEVER};
use crate::waveform::Waveform;

const BLOCK_TICKS: u64 = LONGEST_BLOCK / TICK_CYCLES + 1;
const NOISE_TAP: u32 = 3;

/// 1.5 dB a level; the lowest two are silent.
pub(crate) static DAC: LazyLock<[f32; 32]> = LazyLock::new(|| {
    let amplitude = |level| 10_f64.powf(-1.5 * (31 - level) as f64 / 20.0) as f32;
    std::array::from_fn(|level| if level < 2 { 0.0 } else { amplitude(level) })
});

#[derive(Debug, Clone)]
pub(crate) struct Sunsoft5b {
    address: u8,
    registers: [u8; 16],
    tones: [Tone; 3],
    noise: Noise,
    envelope: Envelope,
}

#[derive(Debug, Clone, Copy)]
struct Tone {
    counter: Counter,
    high: bool,
}

#[derive(Debug, Clone, Copy)]
struct Noise {
    counter: Counter,
    register: Lfsr<17>,
}

/// What one channel listens to.
#[derive(Clone, Copy)]
struct Routing {
    tone: bool,
    noise: bool,
    /// `None` follows the envelope.
    level: Option<usize>,
}

impl Sunsoft5b {
    pub fn new() -> Self {
        let mut registers = [0; 16];
        registers[7] = 0x3F;
        Self {
            address: 0,
            registers,
            tones: [Tone { counter: Counter::new(1), high: false }; 3],
            noise: Noise { counter: Counter::new(2), register: Lfsr(1) },
            envelope: Envelope::new(),
        }
    }

    pub fn write(&mut self, now: Cycle, port: u16, value: u8, waveforms: &mut [Waveform; 3]) {
        if port == 0xC000 {
            self.address = value;
            return;
        }
        let register = usize::from(self.address);
        // Only the envelope's shape register does anything when it is given the same value.
        if register > 13 || (register < 13 && self.registers[register] == value) {
            return;
        }
        self.run(now, waveforms);
        self.registers[register] = value;
        let word = |low: usize| u16::from_le_bytes([self.registers[low], self.registers[low + 1]]);
        match register {
            0..=5 => self.tones[register / 2].counter.set_period(now, word(register & 6) & 0xFFF),
            6 => self.noise.counter.set_period(now, u16::from(value & 31)),
            11 | 12 => self.envelope.counter.set_period(now, word(11)),
            13 => self.envelope.restart(now, value),
            _ => {}
        }
    }

    pub fn run(&mut self, until: Cycle, waveforms: &mut [Waveform; 3]) {
        for (channel, waveform) in waveforms.iter_mut().enumerate() {
            self.record(channel, until, waveform);
        }
        // No generator ever stops, whether or not a channel listens.
        for tone in &mut self.tones {
            tone.high ^= tone.counter.run(until) % 2 == 1;
        }
        self.noise.register.skip(NOISE_TAP, self.noise.counter.run(until));
        self.envelope.run(until);
    }

    pub fn activity(&self, channel: usize) -> Activity {
        let routing = self.routing(channel);
        let buzzing = routing.level.is_none() && self.envelope.repeats();
        let level = routing.level.unwrap_or(if buzzing { 31 } else { self.envelope.level() });
        let volume = (level / 2) as f32 / 15.0;
        if routing.tone && !self.tones[channel].is_ultrasonic() {
            Activity::tone(0.5 / self.tones[channel].counter.period() as f32, volume)
        } else if buzzing {
            Activity::tone(1.0 / self.envelope.cycles_per_wave() as f32, volume)
        } else {
            Activity::unpitched(if routing.noise { volume } else { 0.0 })
        }
    }

    /// Plays copies of the generators, which the channels share.
    fn record(&self, channel: usize, until: Cycle, waveform: &mut Waveform) {
        let (mut tone, mut noise, mut envelope) = (self.tones[channel], self.noise, self.envelope);
        let mut routing = self.routing(channel);
        let mut scale = 1.0;
        if routing.tone && tone.is_ultrasonic() {
            (routing.tone, scale) = (false, 0.5);
        }
        let dac = &*DAC;
        let level = |tone: &Tone, noise: &Noise, envelope: &Envelope| {
            let open = (tone.high || !routing.tone) && (noise.register.bit() || !routing.noise);
            dac[routing.level.unwrap_or(envelope.level()) * usize::from(open) % 32] * scale
        };
        waveform.resume(until, level(&tone, &noise, &envelope));

        let sweeping = routing.level.is_none() && !envelope.is_holding();
        let gated =
            (routing.tone || routing.noise) && routing.level.unwrap_or(envelope.level()) > 1;
        if !((sweeping || gated) && waveform.oscillates()) {
            return;
        }
        // Every generator steps on a tick.
        waveform.record(BLOCK_TICKS, |writer| {
            loop {
                let tone_at = if routing.tone { tone.counter.next() } else { NEVER };
                let noise_at = if routing.noise { noise.counter.next() } else { NEVER };
                let envelope_at = if sweeping { envelope.step_at() } else { NEVER };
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

    fn routing(&self, channel: usize) -> Routing {
        let (disables, volume) = (self.registers[7] >> channel, self.registers[8 + channel]);
        Routing {
            tone: disables & 1 == 0,
            noise: disables & 8 == 0,
            level: (volume & 0x10 == 0).then_some(2 * usize::from(volume & 15) + 1),
        }
    }
}

impl Tone {
    /// The shortest period gives 56 kHz, which only halves whatever it gates.
    fn is_ultrasonic(&self) -> bool {
        self.counter.period() == TICK_CYCLES
    }
}
