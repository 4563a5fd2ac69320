//! Two pulses, a triangle and a noise channel behind sixteen registers.

use super::REST_LEVELS;
use super::frame_counter::FrameClock;
use super::length_counter::LengthCounter;
use super::noise::Noise;
use super::pulse::Pulse;
use super::sweep::{Negation, Sweep};
use super::triangle::Triangle;
use crate::channel::Activity;
use crate::time::{Cycle, Region};
use crate::trace::Trace;

#[derive(Debug, Clone)]
pub(super) struct Voices {
    pulses: [Pulse; 2],
    triangle: Triangle,
    noise: Noise,
    /// Only a VT02 can switch a set off.
    pub connected: bool,
}

impl Voices {
    pub fn new(region: Region, connected: bool) -> Self {
        let negations = [Negation::OnesComplement, Negation::TwosComplement];
        Self {
            pulses: negations.map(|negation| Pulse::new(Some(Sweep::new(negation)))),
            triangle: Triangle::default(),
            noise: Noise::new(region),
            connected,
        }
    }

    pub fn write(&mut self, now: Cycle, address: u16, value: u8, traces: &mut [Trace; 5]) {
        let (voice, register) = (usize::from(address >> 2 & 3), address & 3);
        self.run_voice(voice, now, &mut traces[voice]);
        match voice {
            0 | 1 => self.pulses[voice].write(now, register, value),
            2 => self.triangle.write(now, register, value),
            _ => self.noise.write(now, register, value),
        }
    }

    pub fn set_enabled(&mut self, bits: u8) {
        let [first, second] = &mut self.pulses;
        let lengths = [
            &mut first.length,
            &mut second.length,
            &mut self.triangle.length,
            &mut self.noise.length,
        ];
        for (bit, length) in lengths.into_iter().enumerate() {
            length.set_enabled(bits >> bit & 1 != 0);
        }
    }

    pub fn status(&self) -> u8 {
        let [first, second] = &self.pulses;
        LengthCounter::status([
            &first.length,
            &second.length,
            &self.triangle.length,
            &self.noise.length,
        ])
    }

    pub fn clock(&mut self, now: Cycle, clock: FrameClock, traces: &mut [Trace; 5]) {
        // Most drivers set every volume themselves, and then these clocks change nothing audible.
        let half = clock == FrameClock::Half;
        for (voice, trace) in traces[..2].iter_mut().enumerate() {
            if self.pulses[voice].follows_frame_counter() {
                self.run_voice(voice, now, trace);
            }
            self.pulses[voice].clock_quarter_frame();
            if half {
                self.pulses[voice].clock_half_frame(now);
            }
        }
        if self.triangle.follows_frame_counter() {
            self.run_voice(2, now, &mut traces[2]);
        }
        if self.noise.follows_frame_counter() {
            self.run_voice(3, now, &mut traces[3]);
        }
        self.triangle.clock_quarter_frame();
        self.noise.envelope.clock();
        if half {
            self.triangle.length.clock(now);
            self.noise.length.clock(now);
        }
    }

    pub fn run(&mut self, until: Cycle, traces: &mut [Trace; 5]) {
        for (voice, trace) in traces[..4].iter_mut().enumerate() {
            self.run_voice(voice, until, trace);
        }
    }

    pub fn activity(&self, voice: usize) -> Activity {
        match voice {
            _ if !self.connected => Activity::default(),
            0 | 1 => self.pulses[voice].activity(),
            2 => self.triangle.activity(),
            _ => self.noise.activity(),
        }
    }

    #[inline]
    fn run_voice(&mut self, voice: usize, until: Cycle, trace: &mut Trace) {
        if self.connected {
            self.run_into(voice, until, trace);
        } else {
            trace.resume(until, REST_LEVELS[voice]);
            self.run_into(voice, until, &mut Trace::default());
        }
    }

    #[inline]
    fn run_into(&mut self, voice: usize, until: Cycle, trace: &mut Trace) {
        match voice {
            0 | 1 => self.pulses[voice].run(until, trace),
            2 => self.triangle.run(until, trace),
            _ => self.noise.run(until, trace),
        }
    }
}
