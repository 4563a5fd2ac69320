//! The 2A03's APU, and the VT02's extension of it.
//!
//! The APU has two pulses, a triangle, a noise channel and a sample player, the DMC. In each, a
//! timer divides the CPU clock and steps a wave. Slower units shape the notes without the CPU's
//! help: envelopes fade them, sweeps slide them and length counters end them, all on the clocks
//! of the frame counter.
//!
//! The VT02, a Famicom clone, adds a second set of the first four channels at $4020, and can play
//! samples as plain 8-bit PCM.

mod channel_set;
mod declicker;
mod deltas;
mod dmc;
mod envelope;
mod frame_counter;
mod length_counter;
mod noise;
mod pulse;
mod sweep;
mod triangle;

pub(crate) use length_counter::LengthCounter;
pub(crate) use pulse::Pulse;

use self::channel_set::{ChannelSet, SetMember};
use self::dmc::{Dmc, SampleFormat};
use self::frame_counter::FrameCounter;
use crate::channel::Activity;
use crate::chip::Chip;
use crate::memory::Memory;
use crate::recording::Recording;
use crate::setup::Setup;
use crate::time::Cycle;
use crate::voicing::Voicing;
use crate::waveform::Waveform;

/// The sample channel's place among the five.
pub(crate) const DMC: usize = 4;

/// The console's own channels, or those that a VT02 adds.
#[derive(Debug, Clone, Copy)]
pub(crate) enum WhichApu {
    First,
    Second,
}

#[derive(Debug, Clone)]
pub(crate) struct Apu {
    frame_counter: FrameCounter,
    channels: ChannelSet,
    /// The VT02's second set, on the same frame counter.
    second_channels: Option<ChannelSet>,
    pub dmc: Dmc,
}

impl Apu {
    pub fn new(setup: &Setup) -> Self {
        Self {
            frame_counter: FrameCounter::new(setup.region, setup.single_frame_flag),
            channels: ChannelSet::new(setup, true),
            second_channels: setup.has(Chip::Vt02).then(|| {
                let mut channels = ChannelSet::new(setup, false);
                // As an NSF player leaves $4015.
                channels.set_enabled(0x0F);
                channels
            }),
            dmc: Dmc::new(setup),
        }
    }

    pub fn is_vt02(&self) -> bool {
        self.second_channels.is_some()
    }

    pub fn irq_at(&self) -> Cycle {
        self.frame_counter.irq_at().min(self.dmc.irq_at())
    }

    pub fn write(
        &mut self,
        now: Cycle,
        address: u16,
        value: u8,
        memory: &Memory,
        recording: &mut Recording,
    ) {
        // A write lands after the frame counter's step of the same cycle.
        self.run_frame_counter(now + 1, recording);
        match (address, &mut self.second_channels) {
            // $4000-$400F: pulse 1, pulse 2, triangle, noise.
            (0x4000..=0x400F, _) => self.channels.write(now, address, value, &mut recording.apu),
            // $4010-$4013: DMC. $4031: VT02 PCM level.
            (0x4010..=0x4013 | 0x4031, _) => {
                self.run_dmc(now, memory, recording);
                self.dmc.write(now, address, value);
            }
            // $4015: channel enables.
            (0x4015, _) => {
                self.run(now, memory, recording);
                self.channels.set_enabled(value);
                self.dmc.set_enabled(now, value & 0x10 != 0, memory);
            }
            // $4017: frame counter.
            (0x4017, _) => self.frame_counter.write(now, value),
            // $4020-$402F: the VT02's second set, laid out as the first.
            (0x4020..=0x402F, Some(channels)) => {
                // Rips expect the second set to be on without a write to $4030.
                if !channels.connected {
                    channels.run(now, &mut recording.vt02);
                    channels.connected = true;
                }
                channels.write(now, address, value, &mut recording.vt02);
            }
            // $4030: VT02 control.
            (0x4030, Some(_)) => {
                self.run(now, memory, recording);
                self.configure_vt02(now, value);
            }
            // $4035: enables of the second set.
            (0x4035, Some(channels)) => {
                channels.run(now, &mut recording.vt02);
                channels.set_enabled(value);
            }
            _ => {}
        }
    }

    /// $4015: status; reading it clears the frame IRQ. $4035: status of the second set.
    #[inline]
    pub fn read(
        &mut self,
        now: Cycle,
        address: u16,
        memory: &Memory,
        recording: &mut Recording,
    ) -> Option<u8> {
        self.run_frame_counter(now, recording);
        if address == 0x4035 {
            return self.second_channels.as_ref().map(ChannelSet::status);
        }
        // Only a fetch changes the DMC's status, so it need not catch up unless one is due.
        if self.dmc.halt_at() <= now {
            self.run_dmc(now, memory, recording);
        }
        let frame_irq = self.frame_counter.take_irq();
        Some(self.channels.status() | self.dmc.status() | u8::from(frame_irq) << 6)
    }

    pub fn run(&mut self, until: Cycle, memory: &Memory, recording: &mut Recording) {
        self.run_frame_counter(until, recording);
        self.channels.run(until, &mut recording.apu);
        if let Some(channels) = &mut self.second_channels {
            channels.run(until, &mut recording.vt02);
        }
        self.run_dmc(until, memory, recording);
    }

    #[inline]
    pub fn run_dmc(&mut self, until: Cycle, memory: &Memory, recording: &mut Recording) {
        if self.is_vt02() {
            self.run_vt02_dmc(until, memory, recording);
        } else {
            self.dmc.run(until, memory, &mut recording.apu[DMC], &mut recording.vt02[DMC]);
        }
    }

    #[cold]
    fn run_vt02_dmc(&mut self, until: Cycle, memory: &Memory, recording: &mut Recording) {
        let mut unheard = [Waveform::default(), Waveform::default()];
        let [unheard_delta, unheard_pcm] = &mut unheard;
        let delta = heard_or_discarded(
            self.channels.connected,
            until,
            &mut recording.apu[DMC],
            unheard_delta,
        );
        let pcm_connected =
            self.second_channels.as_ref().is_some_and(|channels| channels.connected);
        let pcm = heard_or_discarded(pcm_connected, until, &mut recording.vt02[DMC], unheard_pcm);
        self.dmc.run(until, memory, delta, pcm);
    }

    /// `None` for the sample channels.
    pub fn activity(&self, which: WhichApu, index: usize) -> Option<Activity> {
        let channels = match which {
            WhichApu::First => &self.channels,
            WhichApu::Second => self.second_channels.as_ref()?,
        };
        SetMember::ALL.get(index).map(|&member| channels.activity(member))
    }

    pub fn voicing(&self, which: WhichApu, index: usize) -> Option<Voicing> {
        let (channels, raw) = match which {
            WhichApu::First => (&self.channels, false),
            WhichApu::Second => (self.second_channels.as_ref()?, true),
        };
        let member = SetMember::ALL.get(index);
        Some(member.map_or_else(|| self.dmc.voicing(raw), |&member| channels.voicing(member)))
    }

    #[inline]
    fn run_frame_counter(&mut self, until: Cycle, recording: &mut Recording) {
        if self.frame_counter.acts_before(until) {
            self.take_frame_clocks(until, recording);
        }
    }

    #[inline(never)]
    fn take_frame_clocks(&mut self, until: Cycle, recording: &mut Recording) {
        while let Some((now, clock)) = self.frame_counter.next_clock(until) {
            self.channels.clock(now, clock, &mut recording.apu);
            if let Some(channels) = &mut self.second_channels {
                channels.clock(now, clock, &mut recording.vt02);
            }
        }
    }

    /// $4030: bit 2 switches the first set off and bit 3 the second on; the rest concern samples.
    fn configure_vt02(&mut self, now: Cycle, value: u8) {
        self.channels.connected = value & 0x04 == 0;
        if let Some(channels) = &mut self.second_channels {
            channels.connected = value & 0x08 != 0;
        }
        let format = SampleFormat {
            // The top two address bits are stored inverted.
            base: u16::from(!value & 0x03) << 14,
            raw: value & 0x18 == 0x18,
            rounded_lengths: value & 0x20 != 0,
        };
        self.dmc.set_format(now, format);
    }
}

/// Where a sample channel records. One that is switched off rests at 0, while its unit runs on into
/// a waveform that nobody hears.
#[inline]
fn heard_or_discarded<'a>(
    connected: bool,
    until: Cycle,
    heard: &'a mut Waveform,
    unheard: &'a mut Waveform,
) -> &'a mut Waveform {
    if connected {
        return heard;
    }
    heard.resume(until, 0.0);
    unheard
}
