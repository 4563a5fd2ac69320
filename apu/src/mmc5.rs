//! Nintendo MMC5: two pulses, an 8-bit DAC and a multiplier.
//!
//! The pulses are the APU's without the sweep, so no period mutes them. The DAC has no timer: the
//! CPU writes each level, or in read mode the chip takes whatever the CPU reads from $8000-$BFFF.

use crate::apu::{LengthCounter, Pulse};
use crate::channel::Activity;
use crate::time::{Cycle, Timer};
use crate::voicing::Voicing;
use crate::waveform::Waveform;

/// Envelopes and length counters share one fixed clock of about 240 Hz.
const FRAME_CYCLES: u64 = 7458;

/// The PCM's place among the channels, after the pulses.
pub(crate) const PCM: usize = 2;

/// What loads the DAC: bit 0 of $5010.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum PcmMode {
    Write,
    Read,
}

#[derive(Debug, Clone)]
pub(crate) struct Mmc5 {
    pulses: [Pulse; 2],
    frame_timer: Timer,
    pcm_level: u8,
    pcm_mode: PcmMode,
    irq_enabled: bool,
    irq_pending: bool,
    factors: [u8; 2],
}

impl Mmc5 {
    pub fn new() -> Self {
        Self {
            pulses: [Pulse::new(None), Pulse::new(None)],
            frame_timer: Timer { next: FRAME_CYCLES },
            pcm_level: 0,
            pcm_mode: PcmMode::Write,
            irq_enabled: false,
            irq_pending: false,
            factors: [0xFF; 2],
        }
    }

    pub fn write(&mut self, now: Cycle, address: u16, value: u8, waveforms: &mut [Waveform; 3]) {
        match address {
            // $5000-$5003 and $5004-$5007: the pulses, laid out as the APU's.
            0x5000..=0x5007 => {
                let channel = usize::from(address >> 2 & 1);
                self.run_frame_timer(now, waveforms);
                self.pulses[channel].run(now, &mut waveforms[channel]);
                self.pulses[channel].write(now, address & 3, value);
            }
            // $5010: PCM IRQ enable and mode.
            0x5010 => {
                self.irq_enabled = value & 0x80 != 0;
                self.pcm_mode = if value & 1 == 0 { PcmMode::Write } else { PcmMode::Read };
            }
            // $5011: PCM level.
            0x5011 if self.pcm_mode == PcmMode::Write => {
                self.load_pcm(now, value, &mut waveforms[PCM]);
            }
            // $5015: pulse enables.
            0x5015 => {
                self.run(now, waveforms);
                self.pulses[0].length.set_enabled(value & 1 != 0);
                self.pulses[1].length.set_enabled(value & 2 != 0);
            }
            // $5205, $5206: the factors.
            0x5205 => self.factors[0] = value,
            0x5206 => self.factors[1] = value,
            _ => {}
        }
    }

    pub fn read(&mut self, now: Cycle, address: u16, waveforms: &mut [Waveform; 3]) -> Option<u8> {
        let product = u16::from(self.factors[0]) * u16::from(self.factors[1]);
        match address {
            // $5010: PCM IRQ, which the read acknowledges, and mode.
            0x5010 => {
                let irq = std::mem::take(&mut self.irq_pending) && self.irq_enabled;
                Some(u8::from(irq) << 7 | u8::from(self.is_in_read_mode()))
            }
            // $5015: pulse status.
            0x5015 => {
                self.run_frame_timer(now, waveforms);
                Some(LengthCounter::status(self.pulses.each_ref().map(|pulse| &pulse.length)))
            }
            // $5205, $5206: the product, low and high.
            0x5205 => Some(product as u8),
            0x5206 => Some((product >> 8) as u8),
            _ => None,
        }
    }

    pub fn is_in_read_mode(&self) -> bool {
        self.pcm_mode == PcmMode::Read
    }

    pub fn overhear(&mut self, now: Cycle, address: u16, value: u8, waveforms: &mut [Waveform; 3]) {
        if self.is_in_read_mode() && (0x8000..0xC000).contains(&address) {
            self.load_pcm(now, value, &mut waveforms[PCM]);
        }
    }

    pub fn run(&mut self, until: Cycle, waveforms: &mut [Waveform; 3]) {
        self.run_frame_timer(until, waveforms);
        self.pulses[0].run(until, &mut waveforms[0]);
        self.pulses[1].run(until, &mut waveforms[1]);
        waveforms[PCM].resume(until, self.pcm_level.into());
    }

    /// `None` for the PCM.
    pub fn activity(&self, channel: usize) -> Option<Activity> {
        self.pulses.get(channel).map(Pulse::activity)
    }

    /// `None` for the PCM.
    pub fn voicing(&self, channel: usize) -> Option<Voicing> {
        self.pulses.get(channel).map(Pulse::voicing)
    }

    fn run_frame_timer(&mut self, until: Cycle, waveforms: &mut [Waveform; 3]) {
        let frames = self.frame_timer.run(until, FRAME_CYCLES);
        for now in (1..=frames.count).map(|frame| frames.time(frame)) {
            for (pulse, waveform) in self.pulses.iter_mut().zip(&mut *waveforms) {
                if pulse.follows_frame_counter() {
                    pulse.run(now, waveform);
                }
                pulse.clock_quarter_frame();
                pulse.clock_half_frame(now);
            }
        }
    }

    /// Zero marks the end of a sample and never reaches the DAC.
    fn load_pcm(&mut self, now: Cycle, value: u8, waveform: &mut Waveform) {
        self.irq_pending = value == 0;
        if value != 0 {
            waveform.resume(now, self.pcm_level.into());
            self.pcm_level = value;
        }
    }
}
