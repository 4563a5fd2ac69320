//! The Famicom Disk System's wavetable channel.
//!
//! A phase accumulator plays a wave of 64 six-bit samples from RAM. A [`Modulator`] bends its
//! pitch, for anything from vibrato to FM-like timbres. One envelope sets the volume and another
//! the depth of that bending. A new volume waits for the start of the wave.
//!
//! The low-pass that follows the chip is the mixer's job.

mod dac;
mod envelope;
mod modulator;

use self::envelope::{FULL_GAIN, FdsEnvelope};
use self::modulator::Modulator;
use crate::channel::Activity;
use crate::setup::Setup;
use crate::time::{Cycle, NEVER, Steps, Timer};
use crate::voicing::Voicing;
use crate::waveform::Waveform;
use crate::wavetable::WavePhase;

/// The wave and the modulator tick together, once in this many cycles.
const TICK_CYCLES: u64 = 16;
/// The accumulator's top six bits of 24 choose the sample.
const SAMPLE: u32 = 1 << 18;
const WAVE: u32 = 64 * SAMPLE;
const MASTER_VOLUMES: [f32; 4] = [1.0, 2.0 / 3.0, 2.0 / 4.0, 2.0 / 5.0];
/// What the undriven bits of a read usually hold: the high byte of its address.
const OPEN_BUS: u8 = 0x40;

#[derive(Debug, Clone)]
pub(crate) struct Fds {
    registers_enabled: bool,
    wave: [u8; 64],
    /// The wave as the DAC puts it out.
    levels: [f32; 64],
    has_uneven_dac: bool,
    /// Whether all of the wave's samples were equal when its RAM was last locked.
    is_flat: bool,
    pitch: u16,
    accumulator: u32,
    halted: bool,
    /// While wave RAM is unlocked, the level at which the output is held.
    held_level: Option<f32>,
    master_volume: f32,
    /// The volume gain in use, which follows the envelope at the start of each wave.
    gain: u8,
    volume: FdsEnvelope,
    depth: FdsEnvelope,
    envelopes_halted: bool,
    envelope_speed: u8,
    modulator: Modulator,
    timer: Timer,
}

impl Fds {
    /// As the disk BIOS leaves it.
    pub fn new(setup: &Setup) -> Self {
        Self {
            registers_enabled: true,
            wave: [0; 64],
            levels: [0.0; 64],
            has_uneven_dac: setup.analog,
            is_flat: true,
            pitch: 0,
            accumulator: 0,
            halted: true,
            held_level: None,
            master_volume: 1.0,
            gain: 0,
            volume: FdsEnvelope::default(),
            depth: FdsEnvelope::default(),
            envelopes_halted: false,
            envelope_speed: 0xE8,
            modulator: Modulator::new(),
            timer: Timer::default(),
        }
    }

    pub fn write(&mut self, now: Cycle, address: u16, value: u8, waveform: &mut Waveform) {
        self.run(now, waveform);
        let envelopes_ran = self.envelopes_run();
        match address {
            // $4023: master enable.
            0x4023 => self.registers_enabled = value & 2 != 0,
            _ if !self.registers_enabled => {}
            // $4040-$407F: wave RAM, while $4089 unlocks it.
            0x4040..=0x407F if self.held_level.is_some() => {
                let (index, sample) = (usize::from(address & 63), value & 63);
                self.wave[index] = sample;
                self.levels[index] =
                    if self.has_uneven_dac { dac::measured_level(sample) } else { sample.into() };
            }
            // $4080: volume envelope.
            0x4080 => self.volume.write(now, value, self.envelope_speed),
            // $4082: pitch, low.
            0x4082 => self.pitch = self.pitch & 0xF00 | u16::from(value),
            // $4083: wave halt, envelope halt; pitch, high.
            0x4083 => {
                self.pitch = self.pitch & 0xFF | u16::from(value & 15) << 8;
                (self.halted, self.envelopes_halted) = (value & 0x80 != 0, value & 0x40 != 0);
                if self.halted {
                    self.accumulator = 0;
                }
            }
            // $4084: modulation depth envelope.
            0x4084 => self.depth.write(now, value, self.envelope_speed),
            // $4085-$4088: modulator.
            0x4085..=0x4088 => self.modulator.write(address, value),
            // $4089: wave RAM unlock, master volume.
            0x4089 => {
                self.held_level = (value & 0x80 != 0).then(|| self.level());
                self.is_flat = self.wave == [self.wave[0]; 64];
                self.master_volume = MASTER_VOLUMES[usize::from(value & 3)];
            }
            // $408A: speed of both envelopes.
            0x408A => self.envelope_speed = value,
            _ => {}
        }
        // Stopped envelopes keep no count, so they time their next step from the write that starts
        // them.
        if !envelopes_ran {
            self.volume.restart(now, self.envelope_speed);
            self.depth.restart(now, self.envelope_speed);
        }
        // The volume is taken over during the wave's first sample. Only a written gain of 0 acts at
        // once.
        if self.accumulator < SAMPLE || (address == 0x4080 && value & 0xBF == 0x80) {
            self.latch_gain();
        }
    }

    pub fn read(&mut self, now: Cycle, address: u16, waveform: &mut Waveform) -> Option<u8> {
        self.run(now, waveform);
        Some(match address {
            // $4040-$407F: wave RAM.
            0x4040..=0x407F if self.held_level.is_some() => {
                OPEN_BUS | self.wave[usize::from(address & 63)]
            }
            // While it is locked, every address gives the sample that is playing.
            0x4040..=0x407F => OPEN_BUS | self.wave[self.playing_index()],
            // $4090: volume gain.
            0x4090 => OPEN_BUS | self.volume.gain,
            // $4091: wave accumulator, bits 12 to 19.
            0x4091 => (self.accumulator >> 12) as u8,
            // $4092: modulation gain.
            0x4092 => OPEN_BUS | self.depth.gain,
            // $4097: modulation counter.
            0x4097 => self.modulator.counter() as u8 & 0x7F,
            _ => return None,
        })
    }

    pub fn run(&mut self, until: Cycle, waveform: &mut Waveform) {
        waveform.resume(until, self.level());
        loop {
            let envelope_at = if self.envelopes_run() {
                self.volume.step_at().min(self.depth.step_at())
            } else {
                NEVER
            };
            let ticks = self.timer.run(until.min(envelope_at), TICK_CYCLES);
            self.run_ticks(ticks, waveform);
            if envelope_at >= until {
                return;
            }
            self.volume.clock(envelope_at, self.envelope_speed);
            self.depth.clock(envelope_at, self.envelope_speed);
            if self.accumulator < SAMPLE {
                self.latch_gain();
                if waveform.is_recording() {
                    waveform.push(envelope_at, self.level());
                }
            }
        }
    }

    pub fn activity(&self) -> Activity {
        self.activity_at(self.gain)
    }

    pub fn voicing(&self) -> Voicing {
        Voicing::tone(self.activity_at(self.volume.gain.min(FULL_GAIN)), self.depth.gain.into())
    }

    pub fn wave(&self) -> Vec<u8> {
        self.wave.to_vec()
    }

    fn activity_at(&self, gain: u8) -> Activity {
        let pitch = if self.halted { 0 } else { self.pitch };
        let frequency = f32::from(pitch) * 64.0 / (WAVE as f32 * TICK_CYCLES as f32);
        Activity::tone(frequency, f32::from(gain) / f32::from(FULL_GAIN) * self.master_volume)
    }

    /// Goes from one step of the modulator to the next, since the pitch is steady between them.
    fn run_ticks(&mut self, mut ticks: Steps, waveform: &mut Waveform) {
        let audible = !self.halted
            && self.pitch > 0
            && self.held_level.is_none()
            && (self.gain > 0 || self.volume.gain > 0)
            && !(self.is_flat
                && (self.wave[0] == 0 || self.gain == self.volume.gain.min(FULL_GAIN)));
        let recording = audible && waveform.oscillates();
        let pitch = if self.halted { 0 } else { u32::from(self.pitch) };
        while ticks.count > 0 {
            let count = ticks.count.min(self.modulator.ticks_to_step());
            let increment = pitch * self.modulator.pitch_factor(self.depth.gain);
            if recording && increment > 0 {
                self.record_wave(Steps { count, ..ticks }, increment, waveform);
            }
            self.advance_wave(count * u64::from(increment));
            self.modulator.tick(count);
            ticks = ticks.after(count);
        }
    }

    #[inline]
    fn record_wave(&self, ticks: Steps, increment: u32, waveform: &mut Waveform) {
        let scale = |gain| f32::from(gain) * self.master_volume;
        let (mut gain, next_gain) = (scale(self.gain), scale(self.volume.gain.min(FULL_GAIN)));
        let phase = WavePhase::<SAMPLE> { position: self.accumulator, increment, length: WAVE };
        let mut last = self.accumulator / SAMPLE;
        waveform.record(ticks.count, |writer| {
            phase.walk(ticks, |time, sample| {
                // The phase has wrapped, so a new wave begins.
                if sample < std::mem::replace(&mut last, sample) {
                    gain = next_gain;
                }
                writer.update(time, self.levels[sample as usize % 64] * gain);
            });
        });
    }

    #[inline]
    fn advance_wave(&mut self, distance: u64) {
        let position = u64::from(self.accumulator) + distance;
        if position >= WAVE.into() {
            self.latch_gain();
        }
        self.accumulator = position as u32 % WAVE;
    }

    fn latch_gain(&mut self) {
        self.gain = self.volume.gain.min(FULL_GAIN);
    }

    fn envelopes_run(&self) -> bool {
        !self.halted && !self.envelopes_halted && self.envelope_speed != 0
    }

    fn playing_index(&self) -> usize {
        (self.accumulator / SAMPLE % 64) as usize
    }

    fn level(&self) -> f32 {
        let gain = f32::from(self.gain) * self.master_volume;
        self.held_level.unwrap_or(self.levels[self.playing_index()] * gain)
    }
}
