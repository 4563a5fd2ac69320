//! The 2A03's APU, and the VT02's extension of it.

mod dmc;
mod envelope;
mod frame_counter;
mod length_counter;
mod noise;
mod pulse;
mod sweep;
mod triangle;
mod voices;

pub(crate) use length_counter::LengthCounter;
pub(crate) use pulse::Pulse;

use self::dmc::{Dmc, SampleFormat};
use self::frame_counter::FrameCounter;
use self::voices::Voices;
use crate::channel::Activity;
use crate::recording::Recording;
use crate::setup::{Chip, Setup};
use crate::sound::Memory;
use crate::time::Cycle;
use crate::trace::Trace;

/// The five channels' levels at power-on, when the triangle stands at the top of its wave.
pub(crate) const REST_LEVELS: [f32; 5] = [0.0, 0.0, 15.0, 0.0, 0.0];

const DMC: usize = 4;

#[derive(Debug, Clone)]
pub(crate) struct Apu {
    frame_counter: FrameCounter,
    voices: Voices,
    /// The VT02's second set, on the same frame counter.
    second_voices: Option<Voices>,
    pub dmc: Dmc,
}

impl Apu {
    pub fn new(setup: &Setup) -> Self {
        let region = setup.region;
        Self {
            frame_counter: FrameCounter::new(region, setup.single_frame_flag),
            voices: Voices::new(region, true),
            second_voices: setup.has(Chip::Vt02).then(|| {
                let mut voices = Voices::new(region, false);
                // As an NSF player leaves $4015.
                voices.set_enabled(0x0F);
                voices
            }),
            dmc: Dmc::new(region),
        }
    }

    pub fn is_vt02(&self) -> bool {
        self.second_voices.is_some()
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
        match (address, &mut self.second_voices) {
            (0x4000..=0x400F, _) => self.voices.write(now, address, value, &mut recording.apu),
            (0x4010..=0x4013 | 0x4031, _) => {
                self.run_dmc(now, memory, recording);
                self.dmc.write(now, address, value);
            }
            (0x4015, _) => {
                self.run(now, memory, recording);
                self.voices.set_enabled(value);
                self.dmc.set_enabled(now, value & 0x10 != 0, memory);
            }
            (0x4017, _) => self.frame_counter.write(now, value),
            (0x4020..=0x402F, Some(voices)) => {
                // Rips expect the second set to be on without a write to $4030.
                if !voices.connected {
                    voices.run(now, &mut recording.vt02);
                    voices.connected = true;
                }
                voices.write(now, address, value, &mut recording.vt02);
            }
            (0x4030, Some(_)) => {
                self.run(now, memory, recording);
                self.configure_vt02(now, value);
            }
            (0x4035, Some(voices)) => {
                voices.run(now, &mut recording.vt02);
                voices.set_enabled(value);
            }
            _ => {}
        }
    }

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
            return self.second_voices.as_ref().map(Voices::status);
        }
        // Only a fetch changes the DMC's status.
        if self.dmc.halt_at() <= now {
            self.run_dmc(now, memory, recording);
        }
        let frame_irq = self.frame_counter.take_irq();
        Some(self.voices.status() | self.dmc.status() | u8::from(frame_irq) << 6)
    }

    pub fn run(&mut self, until: Cycle, memory: &Memory, recording: &mut Recording) {
        self.run_frame_counter(until, recording);
        self.voices.run(until, &mut recording.apu);
        if let Some(voices) = &mut self.second_voices {
            voices.run(until, &mut recording.vt02);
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
        let mut unheard = [Trace::default(), Trace::default()];
        let [unheard_delta, unheard_pcm] = &mut unheard;
        let delta = route(self.voices.connected, until, &mut recording.apu[DMC], unheard_delta);
        let pcm_connected = self.second_voices.as_ref().is_some_and(|voices| voices.connected);
        let pcm = route(pcm_connected, until, &mut recording.vt02[DMC], unheard_pcm);
        self.dmc.run(until, memory, delta, pcm);
    }

    /// `None` for the sample channels.
    pub fn activity(&self, set: usize, index: usize) -> Option<Activity> {
        let voices = if set == 0 { &self.voices } else { self.second_voices.as_ref()? };
        (index != DMC).then(|| voices.activity(index))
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
            self.voices.clock(now, clock, &mut recording.apu);
            if let Some(voices) = &mut self.second_voices {
                voices.clock(now, clock, &mut recording.vt02);
            }
        }
    }

    /// $4030.
    fn configure_vt02(&mut self, now: Cycle, value: u8) {
        self.voices.connected = value & 0x04 == 0;
        if let Some(voices) = &mut self.second_voices {
            voices.connected = value & 0x08 != 0;
        }
        let format = SampleFormat {
            // The top two address bits are stored inverted.
            base: u16::from(!value & 0x03) << 14,
            raw: value & 0x18 == 0x18,
            whole_rows: value & 0x20 != 0,
        };
        self.dmc.set_format(now, format);
    }
}

/// A sample channel that is switched off rests, while its unit runs on unheard.
#[inline]
fn route<'a>(
    connected: bool,
    until: Cycle,
    heard: &'a mut Trace,
    unheard: &'a mut Trace,
) -> &'a mut Trace {
    if connected {
        return heard;
    }
    heard.resume(until, 0.0);
    unheard
}
