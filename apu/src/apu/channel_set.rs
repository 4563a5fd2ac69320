//! Two pulses, a triangle and a noise channel, with four registers each.
//!
//! A channel must catch up before anything changes it, so that the time up to the change is
//! played with the old settings. Each catches up alone, and only when it has to.

use std::mem::replace;

use super::frame_counter::FrameClock;
use super::length_counter::LengthCounter;
use super::noise::Noise;
use super::pulse::Pulse;
use super::sweep::{Negation, Sweep};
use super::triangle::Triangle;
use crate::channel::{Activity, REST_LEVELS};
use crate::setup::Setup;
use crate::time::Cycle;
use crate::voicing::Voicing;
use crate::waveform::Waveform;

/// One of the four, in the order of their registers, status bits and waveforms.
#[derive(Debug, Clone, Copy)]
pub(super) enum SetMember {
    Pulse1,
    Pulse2,
    Triangle,
    Noise,
}

impl SetMember {
    pub const ALL: [Self; 4] = [Self::Pulse1, Self::Pulse2, Self::Triangle, Self::Noise];
}

#[derive(Debug, Clone)]
pub(super) struct ChannelSet {
    pulses: [Pulse; 2],
    triangle: Triangle,
    noise: Noise,
    swapped_duty: bool,
    /// What was last written to each register. They power on as if with 0.
    written: [u8; 16],
    /// Only a VT02 can switch a set off.
    pub connected: bool,
}

impl ChannelSet {
    pub fn new(setup: &Setup, connected: bool) -> Self {
        let negations = [Negation::OnesComplement, Negation::TwosComplement];
        Self {
            pulses: negations.map(|negation| Pulse::new(Some(Sweep::new(negation)))),
            triangle: Triangle::default(),
            noise: Noise::new(setup.region),
            swapped_duty: setup.swapped_duty,
            written: [0; 16],
            connected,
        }
    }

    pub fn write(&mut self, now: Cycle, address: u16, value: u8, waveforms: &mut [Waveform; 5]) {
        let (member, register) = (SetMember::ALL[usize::from(address >> 2 & 3)], address & 3);
        // Most drivers write every register on every frame, and mostly what it holds already. That
        // changes no sound, unless it starts a note or the sweep has moved the period since.
        let is_repeat = replace(&mut self.written[usize::from(address % 16)], value) == value;
        let is_swept = register == 2
            && self.pulses.get(member as usize).is_some_and(|pulse| pulse.period_low() != value);
        if !is_repeat || register == 3 || is_swept {
            self.run_member(member, now, waveforms);
        }
        match member {
            // $4000-$4003 and $4004-$4007.
            SetMember::Pulse1 | SetMember::Pulse2 => {
                // A clone has the two duty bits the other way round, which exchanges 01 and 10.
                let swaps = self.swapped_duty && register == 0 && matches!(value >> 6, 1 | 2);
                let value = if swaps { value ^ 0xC0 } else { value };
                self.pulses[member as usize].write(now, register, value);
            }
            // $4008-$400B.
            SetMember::Triangle => self.triangle.write(now, register, value),
            // $400C-$400F.
            SetMember::Noise => self.noise.write(now, register, value),
        }
    }

    /// Bits 0 to 3 of a write to $4015.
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

    /// Bits 0 to 3 of a read of $4015.
    pub fn status(&self) -> u8 {
        let [first, second] = &self.pulses;
        LengthCounter::status([
            &first.length,
            &second.length,
            &self.triangle.length,
            &self.noise.length,
        ])
    }

    pub fn clock(&mut self, now: Cycle, clock: FrameClock, waveforms: &mut [Waveform; 5]) {
        // Most drivers set every volume themselves, and then these clocks change nothing audible.
        // So a channel catches up only if this clock could change its sound.
        let half = clock == FrameClock::Half;
        for member in [SetMember::Pulse1, SetMember::Pulse2] {
            if self.pulses[member as usize].follows_frame_counter() {
                self.run_member(member, now, waveforms);
            }
            self.pulses[member as usize].clock_quarter_frame();
            if half {
                self.pulses[member as usize].clock_half_frame(now);
            }
        }
        if self.triangle.follows_frame_counter() {
            self.run_member(SetMember::Triangle, now, waveforms);
        }
        if self.noise.follows_frame_counter() {
            self.run_member(SetMember::Noise, now, waveforms);
        }
        self.triangle.clock_quarter_frame();
        self.noise.envelope.clock();
        if half {
            self.triangle.length.clock(now);
            self.noise.length.clock(now);
        }
    }

    pub fn run(&mut self, until: Cycle, waveforms: &mut [Waveform; 5]) {
        for member in SetMember::ALL {
            self.run_member(member, until, waveforms);
        }
    }

    pub fn activity(&self, member: SetMember) -> Activity {
        match member {
            _ if !self.connected => Activity::default(),
            SetMember::Pulse1 | SetMember::Pulse2 => self.pulses[member as usize].activity(),
            SetMember::Triangle => self.triangle.activity(),
            SetMember::Noise => self.noise.activity(),
        }
    }

    pub fn voicing(&self, member: SetMember) -> Voicing {
        match member {
            _ if !self.connected => Voicing::default(),
            SetMember::Pulse1 | SetMember::Pulse2 => self.pulses[member as usize].voicing(),
            SetMember::Triangle => self.triangle.voicing(),
            SetMember::Noise => self.noise.voicing(),
        }
    }

    #[inline]
    fn run_member(&mut self, member: SetMember, until: Cycle, waveforms: &mut [Waveform; 5]) {
        let waveform = &mut waveforms[member as usize];
        if self.connected {
            self.run_into(member, until, waveform);
        } else {
            waveform.resume(until, REST_LEVELS[member as usize]);
            self.run_into(member, until, &mut Waveform::default());
        }
    }

    #[inline]
    fn run_into(&mut self, member: SetMember, until: Cycle, waveform: &mut Waveform) {
        match member {
            SetMember::Pulse1 | SetMember::Pulse2 => {
                self.pulses[member as usize].run(until, waveform);
            }
            SetMember::Triangle => self.triangle.run(until, waveform),
            SetMember::Noise => self.noise.run(until, waveform),
        }
    }
}
