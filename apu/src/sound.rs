//! All the chips on the CPU's bus.
//!
//! A cartridge has at most one expansion chip, but a music file may ask for all of them. This
//! sends each access to the chip that owns the address, together with its part of the recording.

use crate::apu::{Apu, DMC, WhichApu};
use crate::channel::{Activity, Channel};
use crate::chip::Chip;
use crate::fds::Fds;
use crate::memory::Memory;
use crate::mmc5::Mmc5;
use crate::n163::N163;
use crate::opll::Vrc7;
use crate::recording::Recording;
use crate::setup::Setup;
use crate::sunsoft5b::Sunsoft5b;
use crate::time::{Cycle, Region};
use crate::voicing::Voicing;
use crate::vrc6::Vrc6;
use crate::waveform::Waveform;

/// The state of the APU and the expansion chips.
///
/// Times must never go backwards, nor leave the block that the [`Recording`] has begun.
#[derive(Debug, Clone)]
pub struct Sound {
    region: Region,
    apu: Apu,
    vrc6: Option<Vrc6>,
    vrc7: Option<Vrc7>,
    fds: Option<Fds>,
    mmc5: Option<Mmc5>,
    n163: Option<N163>,
    sunsoft5b: Option<Sunsoft5b>,
}

impl Sound {
    /// The APU as at power-on, and the other chips as music files expect to find them.
    pub fn new(setup: &Setup) -> Self {
        Self {
            region: setup.region,
            apu: Apu::new(setup),
            vrc6: setup.has(Chip::Vrc6).then(Vrc6::default),
            vrc7: setup.has(Chip::Vrc7).then(|| Vrc7::new(setup)),
            fds: setup.has(Chip::Fds).then(|| Fds::new(setup)),
            mmc5: setup.has(Chip::Mmc5).then(Mmc5::new),
            n163: setup.has(Chip::N163).then(|| N163::new(setup)),
            sunsoft5b: setup.has(Chip::Sunsoft5b).then(Sunsoft5b::new),
        }
    }

    /// Writes a register, and says whether a chip took the write.
    ///
    /// Only the lowest address of each register is decoded, so that all chips fit on one bus.
    #[inline]
    pub fn write(
        &mut self,
        now: Cycle,
        address: u16,
        value: u8,
        memory: &Memory,
        recording: &mut Recording,
    ) -> bool {
        match address {
            // APU: channels, enables, frame counter.
            0x4000..=0x4013 | 0x4015 | 0x4017 => {
                self.apu.write(now, address, value, memory, recording);
            }
            // VT02: second channels, control, PCM, enables. It takes $4023 from the FDS.
            0x4020..=0x4031 | 0x4035 if self.apu.is_vt02() => {
                self.apu.write(now, address, value, memory, recording);
            }
            // FDS: master enable, wave RAM, control.
            0x4023 | 0x4040..=0x408A if let Some(fds) = &mut self.fds => {
                fds.write(now, address, value, &mut recording.fds[0]);
            }
            // N163: data port, address port.
            0x4800 | 0xF800 if let Some(n163) = &mut self.n163 => {
                n163.write(now, address, value, &mut recording.n163);
            }
            // MMC5: sound, multiplier.
            0x5000..=0x5015 | 0x5205 | 0x5206 if let Some(mmc5) = &mut self.mmc5 => {
                mmc5.write(now, address, value, &mut recording.mmc5);
            }
            // VRC6: pulse 1 and frequency control, pulse 2, sawtooth.
            0x9000..=0x9003 | 0xA000..=0xA002 | 0xB000..=0xB002
                if let Some(vrc6) = &mut self.vrc6 =>
            {
                vrc6.write(now, address, value, &mut recording.vrc6);
            }
            // VRC7: address port, data port.
            0x9010 | 0x9030 if let Some(vrc7) = &mut self.vrc7 => {
                vrc7.write(now, address, value, &mut recording.opll);
            }
            // 5B: address port, data port.
            0xC000 | 0xE000 if let Some(sunsoft5b) = &mut self.sunsoft5b => {
                sunsoft5b.write(now, address, value, &mut recording.sunsoft5b);
            }
            _ => return false,
        }
        true
    }

    /// Reads a register, if a chip answers at `address`.
    #[inline]
    pub fn read(
        &mut self,
        now: Cycle,
        address: u16,
        memory: &Memory,
        recording: &mut Recording,
    ) -> Option<u8> {
        match address {
            // APU and VT02: status.
            0x4015 | 0x4035 => self.apu.read(now, address, memory, recording),
            // FDS: wave RAM, gains, counters.
            0x4040..=0x4097 => self.fds.as_mut()?.read(now, address, &mut recording.fds[0]),
            // N163: data port.
            0x4800 => Some(self.n163.as_mut()?.read(now, &mut recording.n163)),
            // MMC5: PCM IRQ, status, product.
            0x5010..=0x5206 => self.mmc5.as_mut()?.read(now, address, &mut recording.mmc5),
            _ => None,
        }
    }

    /// The bits of a register that its chip does not drive. They keep what was last on the CPU's
    /// data bus, which [`read`](Self::read) can only guess.
    ///
    /// ```
    /// assert_eq!(famiplay_apu::Sound::undriven_bits(0x4015), 0b0010_0000);
    /// ```
    pub fn undriven_bits(address: u16) -> u8 {
        match address {
            // APU: status.
            0x4015 => 0x20,
            // FDS: wave RAM and gains; modulation counter.
            0x4040..=0x4090 | 0x4092 => 0xC0,
            0x4097 => 0x80,
            // MMC5: PCM IRQ; status.
            0x5010 => 0x7E,
            0x5015 => 0xFC,
            _ => 0,
        }
    }

    /// Whether a chip wants to hear of ordinary reads through [`overhear`](Self::overhear).
    #[inline]
    pub fn overhears_reads(&self) -> bool {
        self.mmc5.as_ref().is_some_and(Mmc5::is_in_read_mode)
    }

    /// Reports that the CPU read `value` from memory.
    pub fn overhear(&mut self, now: Cycle, address: u16, value: u8, recording: &mut Recording) {
        if let Some(mmc5) = &mut self.mmc5 {
            mmc5.overhear(now, address, value, &mut recording.mmc5);
        }
    }

    /// The cycle during which the APU asserts IRQ, unless a register is accessed first.
    /// In the past while the line is asserted.
    pub fn irq_at(&self) -> Cycle {
        self.apu.irq_at()
    }

    /// The cycle from which the DMC wants to halt the CPU for a fetch.
    #[inline]
    pub fn halt_at(&self) -> Cycle {
        self.apu.dmc.halt_at()
    }

    /// Grants the halt on a read cycle at or after [`halt_at`](Self::halt_at), and returns the
    /// cycles that the CPU loses.
    pub fn halt(&mut self, now: Cycle, memory: &Memory, recording: &mut Recording) -> u64 {
        self.fetch_samples(now, memory, recording);
        self.apu.dmc.halt(now)
    }

    /// Makes the fetches that are due. Call it before `memory` changes under a playing sample.
    pub fn fetch_samples(&mut self, now: Cycle, memory: &Memory, recording: &mut Recording) {
        self.apu.run_dmc(now, memory, recording);
    }

    /// Catches every channel up, so that the recording is complete.
    pub fn end_block(&mut self, now: Cycle, memory: &Memory, recording: &mut Recording) {
        recording.end = now;
        self.apu.run(now, memory, recording);
        if let Some(vrc6) = &mut self.vrc6 {
            vrc6.run(now, &mut recording.vrc6);
        }
        if let Some(vrc7) = &mut self.vrc7 {
            vrc7.run(now, &mut recording.opll);
        }
        if let Some(fds) = &mut self.fds {
            fds.run(now, &mut recording.fds[0]);
        }
        if let Some(mmc5) = &mut self.mmc5 {
            mmc5.run(now, &mut recording.mmc5);
        }
        if let Some(n163) = &mut self.n163 {
            n163.run(now, &mut recording.n163);
        }
        if let Some(sunsoft5b) = &mut self.sunsoft5b {
            sunsoft5b.run(now, &mut recording.sunsoft5b);
        }
    }

    /// What `channel` is playing at the end of the recorded block.
    pub fn activity(&self, channel: Channel, recording: &Recording) -> Activity {
        let Channel { chip, index } = channel;
        let activity = match chip {
            Chip::Apu => self.apu.activity(WhichApu::First, index),
            Chip::Vt02 => self.apu.activity(WhichApu::Second, index),
            Chip::Vrc6 => self.vrc6.as_ref().map(|chip| chip.activity(index)),
            Chip::Vrc7 => self.vrc7.as_ref().map(|chip| chip.activity(index)),
            Chip::Fds => self.fds.as_ref().map(Fds::activity),
            Chip::Mmc5 => self.mmc5.as_ref().and_then(|chip| chip.activity(index)),
            Chip::N163 => self.n163.as_ref().map(|chip| chip.activity(index)),
            Chip::Sunsoft5b => self.sunsoft5b.as_ref().map(|chip| chip.activity(index)),
        };
        // A sample channel has no volume: it either moves or rests.
        let moved = || recording.waveforms(chip).get(index).is_some_and(Waveform::moved);
        let mut activity = activity.unwrap_or_else(|| Activity::unpitched(f32::from(moved())));
        activity.frequency = activity.frequency.map(|waves| waves * self.region.clock_hz() as f32);
        activity
    }

    /// What `channel` has been told to play, as far as its chip has caught up. See [`Voicing`].
    pub fn voicing(&self, Channel { chip, index }: Channel) -> Voicing {
        let voicing = match chip {
            Chip::Apu => self.apu.voicing(WhichApu::First, index),
            Chip::Vt02 => self.apu.voicing(WhichApu::Second, index),
            Chip::Vrc6 => self.vrc6.as_ref().map(|chip| chip.voicing(index)),
            Chip::Vrc7 => self.vrc7.as_ref().map(|chip| chip.voicing(index)),
            Chip::Fds => self.fds.as_ref().map(Fds::voicing),
            Chip::Mmc5 => self.mmc5.as_ref().and_then(|chip| chip.voicing(index)),
            Chip::N163 => self.n163.as_ref().map(|chip| chip.voicing(index)),
            Chip::Sunsoft5b => self.sunsoft5b.as_ref().map(|chip| chip.voicing(index)),
        };
        let voicing = voicing.unwrap_or_default();
        Voicing { frequency: voicing.frequency * self.region.clock_hz() as f32, ..voicing }
    }

    /// Whether the write to `address` that was just made set the low byte of `channel`'s pitch,
    /// even to the value that it had. A channel with a restart of its own always says no.
    ///
    /// ```
    /// # use famiplay_apu::{Chip, Recording, Setup, Sound};
    /// let mut setup = Setup::default();
    /// setup.chips = vec![Chip::Sunsoft5b];
    /// let (mut sound, mut recording) = (Sound::new(&setup), Recording::new(&setup));
    /// for (address, value) in [(0xC000, 2), (0xE000, 127)] {
    ///     sound.write(0, address, value, &[0; 0x10000], &mut recording);
    /// }
    /// let tuned = setup.channels().find(|&channel| sound.was_tuned_by(channel, 0xE000));
    /// assert_eq!(tuned.unwrap().name(), "5b-b");
    /// ```
    pub fn was_tuned_by(&self, Channel { chip, index }: Channel, address: u16) -> bool {
        match (chip, address) {
            (Chip::Vrc6, _) => usize::from(address) == 0x9001 + 0x1000 * index,
            (Chip::Fds, 0x4082) => true,
            (Chip::N163, 0x4800) if let Some(n163) = &self.n163 => n163.was_tuned(index),
            (Chip::Sunsoft5b, 0xE000) if let Some(chip) = &self.sunsoft5b => chip.was_tuned(index),
            _ => false,
        }
    }

    /// The levels of an FDS or N163 channel's wave, or of the opening of the DMC's sample.
    ///
    /// ```
    /// # use famiplay_apu::{Setup, Sound};
    /// let setup = Setup::default();
    /// let dmc = setup.channels().last().unwrap();
    /// let levels = Sound::new(&setup).stored_wave(dmc, &[0x0F; 0x10000]);
    /// assert_eq!(levels.unwrap(), [66, 68, 70, 72, 70, 68, 66, 64]);
    /// ```
    pub fn stored_wave(&self, channel: Channel, memory: &Memory) -> Option<Vec<u8>> {
        match channel.chip {
            Chip::Apu | Chip::Vt02 if channel.index == DMC => Some(self.apu.dmc.opening(memory)),
            Chip::Fds => self.fds.as_ref().map(Fds::wave),
            Chip::N163 => self.n163.as_ref().map(|chip| chip.wave(channel.index)),
            _ => None,
        }
    }
}
