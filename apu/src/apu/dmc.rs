//! The delta modulation channel, which plays 1-bit samples from the CPU's memory.
//!
//! - The *DAC* holds a 7-bit level. The CPU can also set it directly, and so play PCM.
//! - The *output unit* shifts a bit out of a byte on each step of the timer, and moves the level
//!   up or down by 2. After eight bits it takes the next byte from a one-byte buffer.
//! - The *reader* refills that buffer, halting the CPU for three or four cycles to use the bus.
//!   It can read only on an even ("get") cycle, not on an odd ("put") one.
//!
//! Here a byte is fetched the moment that the buffer empties. The real fetch ends up to four cycles
//! later, but the CPU is halted meanwhile and cannot tell.

use super::declicker::Declicker;
use super::deltas::levels_after;
use crate::memory::Memory;
use crate::setup::Setup;
use crate::time::{Cycle, NEVER, Region, Steps, Timer};
use crate::voicing::Voicing;
use crate::waveform::Waveform;

const NTSC_PERIODS: [u16; 16] =
    [428, 380, 340, 320, 286, 254, 226, 214, 190, 160, 142, 128, 106, 84, 72, 54];
const PAL_PERIODS: [u16; 16] =
    [398, 354, 316, 298, 276, 236, 210, 198, 176, 148, 132, 118, 98, 78, 66, 50];

/// Enough of a sample to tell what kind of drum it is, or to hold several periods of a bass.
const OPENING_BYTES: usize = 512;

/// What the VT02 can change about samples.
#[derive(Debug, Clone, Copy)]
pub(super) struct SampleFormat {
    /// The lowest start address.
    pub base: u16,
    /// Whether each byte is one PCM level, not eight deltas.
    pub raw: bool,
    /// Whether lengths end on a multiple of 16 bytes, not one past it.
    pub rounded_lengths: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Dmc {
    periods: &'static [u16; 16],
    format: SampleFormat,
    reversed_bits: bool,
    declicker: Option<Declicker>,
    irq_enabled: bool,
    looping: bool,
    start_register: u8,
    length_register: u8,

    timer: Timer,
    period: u64,
    level: u8,
    /// The VT02's 8-bit DAC.
    pcm_level: u8,
    /// The bits of the byte that is playing, or `None` if the buffer was empty when one was due.
    shifter: Option<u8>,
    /// Steps until the output unit takes the next byte.
    steps_left: u64,

    buffer: Option<u8>,
    address: u16,
    bytes_left: u64,
    irq_since: Option<Cycle>,
    halt_at: Cycle,
    /// For [`Voicing::restarts`].
    restarts: u8,
}

impl Dmc {
    pub(super) fn new(setup: &Setup) -> Self {
        let periods = if setup.region == Region::Pal { &PAL_PERIODS } else { &NTSC_PERIODS };
        Self {
            periods,
            format: SampleFormat { base: 0xC000, raw: false, rounded_lengths: false },
            reversed_bits: setup.reversed_dpcm,
            declicker: setup.declick.then(Declicker::default),
            irq_enabled: false,
            looping: false,
            start_register: 0,
            length_register: 0,
            timer: Timer::default(),
            period: periods[0].into(),
            level: setup.dmc_level.unwrap_or(0) & 0x7F,
            pcm_level: 0,
            shifter: None,
            steps_left: 8,
            buffer: None,
            address: 0,
            bytes_left: 0,
            irq_since: None,
            halt_at: NEVER,
            restarts: 0,
        }
    }

    pub(super) fn write(&mut self, now: Cycle, address: u16, value: u8) {
        match address {
            // $4010: IRQ enable, loop, rate.
            0x4010 => {
                self.irq_enabled = value & 0x80 != 0;
                self.irq_since = self.irq_since.filter(|_| self.irq_enabled);
                self.looping = value & 0x40 != 0;
                self.period = self.periods[usize::from(value & 15)].into();
                self.reschedule_halt(now);
            }
            // $4011: level.
            0x4011 => {
                let old = std::mem::replace(&mut self.level, value & 0x7F);
                if let Some(declicker) = &mut self.declicker {
                    declicker.write(now, f32::from(self.level) - f32::from(old));
                }
            }
            // $4012: sample address.
            0x4012 => self.start_register = value,
            // $4013: sample length.
            0x4013 => self.length_register = value,
            // $4031: VT02 PCM level.
            _ => self.pcm_level = value,
        }
    }

    pub(super) fn set_format(&mut self, now: Cycle, format: SampleFormat) {
        self.format = format;
        self.steps_left = self.steps_left.min(self.steps_per_byte());
        self.reschedule_halt(now);
    }

    /// Bit 4 of $4015.
    pub(super) fn set_enabled(&mut self, now: Cycle, enabled: bool, memory: &Memory) {
        self.irq_since = None;
        if !enabled {
            self.bytes_left = 0;
        } else if self.bytes_left == 0 {
            self.restart();
            self.restarts = self.restarts.wrapping_add(1);
        }
        if self.bytes_left > 0 && self.buffer.is_none() {
            // The first fetch halts the CPU on a get cycle, three or four cycles on.
            self.halt_at = (now + 3).next_multiple_of(2);
            self.fetch(self.halt_at, memory);
        } else {
            self.reschedule_halt(now);
        }
    }

    /// Bits 4 and 7 of $4015.
    pub(super) fn status(&self) -> u8 {
        u8::from(self.bytes_left > 0) << 4 | u8::from(self.irq_since.is_some()) << 7
    }

    /// `raw` asks for the VT02's PCM in place of the deltas.
    pub(super) fn voicing(&self, raw: bool) -> Voicing {
        let plays = self.bytes_left > 0 && self.format.raw == raw;
        Voicing::drum(1.0 / self.period as f32, f32::from(plays), self.start_address())
            .restarted(self.restarts, true)
    }

    /// The levels that the sample's first bytes lead to, from the middle of the DAC's range.
    pub(crate) fn opening(&self, memory: &Memory) -> Vec<u8> {
        let length = (16 * usize::from(self.length_register) + 1).min(OPENING_BYTES);
        let bytes = memory[usize::from(self.start_address())..].iter().take(length).copied();
        if self.format.raw {
            return bytes.collect();
        }
        let mut levels = [64; 8];
        bytes
            .flat_map(|bits| {
                levels = levels_after(levels[7], bits);
                levels
            })
            .collect()
    }

    fn start_address(&self) -> u16 {
        self.format.base + 64 * u16::from(self.start_register)
    }

    /// The IRQ comes when the last byte is fetched, well before it is heard.
    pub(super) fn irq_at(&self) -> Cycle {
        match self.irq_since {
            Some(since) => since,
            None if self.irq_enabled && !self.looping && self.bytes_left > 0 => {
                self.next_fetch() + (self.bytes_left - 1) * self.steps_per_byte() * self.period
            }
            None => NEVER,
        }
    }

    #[inline]
    pub fn halt_at(&self) -> Cycle {
        self.halt_at
    }

    /// Returns the cycles that the CPU loses: one to halt, a dummy, one more if needed to reach a
    /// get cycle, and the read itself.
    pub fn halt(&mut self, now: Cycle) -> u64 {
        self.halt_at = self.next_fetch();
        3 + now % 2
    }

    #[inline]
    pub(super) fn run(
        &mut self,
        until: Cycle,
        memory: &Memory,
        delta: &mut Waveform,
        pcm: &mut Waveform,
    ) {
        if self.declicker.is_some() {
            self.run_glide(until, memory, delta, pcm);
        } else {
            self.run_plain(until, memory, delta, pcm);
        }
    }

    #[inline]
    fn run_plain(
        &mut self,
        until: Cycle,
        memory: &Memory,
        delta: &mut Waveform,
        pcm: &mut Waveform,
    ) {
        delta.resume(until, self.level.into());
        pcm.resume(until, f32::from(self.pcm_level) / 2.0);
        if self.timer.next < until {
            self.run_output_unit(until, memory, delta, pcm);
        }
    }

    /// Runs in short stretches while the declicker has an offset, and adds it to each.
    #[cold]
    fn run_glide(
        &mut self,
        until: Cycle,
        memory: &Memory,
        delta: &mut Waveform,
        pcm: &mut Waveform,
    ) {
        let Some(mut declicker) = self.declicker.take() else { return };
        while declicker.offset != 0.0 && declicker.reached < until {
            let end = declicker.steady_until(until);
            delta.raised_by(declicker.offset, |delta| self.run_plain(end, memory, delta, pcm));
            declicker.glide(end, self.shifter.is_some());
        }
        if declicker.reached < until {
            self.run_plain(until, memory, delta, pcm);
            declicker.reached = until;
        }
        self.declicker = Some(declicker);
    }

    fn run_output_unit(
        &mut self,
        until: Cycle,
        memory: &Memory,
        delta: &mut Waveform,
        pcm: &mut Waveform,
    ) {
        let mut steps = self.timer.run(until, self.period);
        while steps.count > 0 {
            if self.shifter.is_none() && self.buffer.is_none() {
                // Nothing to play, but the bit counter never stops.
                let per_byte = self.steps_per_byte();
                self.steps_left = (self.steps_left - 1).wrapping_sub(steps.count) % per_byte + 1;
                return;
            }
            if self.steps_left == 8 && steps.count >= 8 && self.moving_bits().is_some() {
                steps = self.play_whole_bytes(steps, memory, delta);
                continue;
            }
            let count = steps.count.min(self.steps_left);
            match self.shifter {
                Some(byte) if self.format.raw => {
                    self.pcm_level = byte;
                    if pcm.oscillates() {
                        pcm.push(steps.first, f32::from(byte) / 2.0);
                    }
                }
                Some(bits) => self.play_deltas(bits, Steps { count, ..steps }, delta),
                None => {}
            }
            self.steps_left -= count;
            if self.steps_left == 0 {
                self.steps_left = self.steps_per_byte();
                self.shifter = self.buffer.take();
                self.fetch(steps.time(count) + 1, memory);
            }
            steps = steps.after(count);
        }
    }

    /// The bits that are playing, unless they are zeros at the lowest level. Those are silence, which
    /// tunes play to use the DMC as a timer.
    #[inline]
    fn moving_bits(&self) -> Option<u8> {
        self.shifter.filter(|&bits| bits != 0 || self.level > 1)
    }

    /// Takes a sample's usual course for up to sixteen bytes, and returns the steps that are left.
    #[inline]
    fn play_whole_bytes(
        &mut self,
        steps: Steps,
        memory: &Memory,
        waveform: &mut Waveform,
    ) -> Steps {
        // The levels are gathered first, so that the loop which records them can be vectorised.
        let mut levels = [[0; 8]; 16];
        let mut played = Steps { count: 0, ..steps };
        for levels in levels.iter_mut().take(steps.count as usize / 8) {
            let Some(bits) = self.moving_bits() else { break };
            *levels = levels_after(self.level, bits);
            (self.level, self.shifter) = (levels[7], self.buffer.take());
            played.count += 8;
            self.fetch(steps.time(played.count) + 1, memory);
        }
        if waveform.oscillates() {
            let levels = &levels.as_flattened()[..played.count as usize];
            waveform.extend(played, |step| levels[step].into());
        }
        steps.after(played.count)
    }

    #[inline]
    fn play_deltas(&mut self, bits: u8, steps: Steps, waveform: &mut Waveform) {
        let levels = levels_after(self.level, bits);
        if self.moving_bits().is_some() && waveform.oscillates() {
            waveform.record(8, |writer| writer.push_first_of(steps, levels.map(f32::from)));
        }
        self.level = levels[(steps.count - 1) as usize % 8];
        self.shifter = Some((u16::from(bits) >> steps.count) as u8);
    }

    #[inline]
    fn fetch(&mut self, now: Cycle, memory: &Memory) {
        if self.bytes_left == 0 {
            return;
        }
        let mut byte = memory[usize::from(self.address)];
        if self.reversed_bits && !self.format.raw {
            std::hint::cold_path();
            byte = byte.reverse_bits();
        }
        self.buffer = Some(byte);
        self.address = self.address.checked_add(1).unwrap_or(0x8000);
        self.bytes_left -= 1;
        if self.bytes_left == 0 && self.looping {
            self.restart();
        } else if self.bytes_left == 0 && self.irq_enabled {
            self.irq_since = Some(now);
        }
    }

    fn restart(&mut self) {
        self.address = self.start_address();
        self.bytes_left =
            16 * u64::from(self.length_register) + if self.format.rounded_lengths { 16 } else { 1 };
    }

    /// Moves the next halt after a change of timing. One that is already due still happens.
    fn reschedule_halt(&mut self, now: Cycle) {
        if self.halt_at > now {
            self.halt_at = self.next_fetch();
        }
    }

    /// When the reader next wants the bus: the put cycle after the output unit empties the buffer.
    fn next_fetch(&self) -> Cycle {
        if self.bytes_left == 0 {
            return NEVER;
        }
        self.timer.next + (self.steps_left - 1) * self.period + 1
    }

    fn steps_per_byte(&self) -> u64 {
        if self.format.raw { 1 } else { 8 }
    }
}
