//! Translates what a file and the options ask for into the sound chips' terms.

use std::time::Duration;

use famiplay_apu as apu;

use super::{Filter, Options, Quirk};
use crate::format::{Chip, Device, Program, Region};

pub(super) fn region(program: &Program, options: &Options) -> Region {
    options.region.unwrap_or(program.preferred_region)
}

/// The program as if its file had declared what the quirks supply.
pub(super) fn program(program: &Program, options: &Options) -> Program {
    let mut program = program.clone();
    program.features.irq |= options.quirks.contains(&Quirk::Irq);
    program.ym2413 |= options.quirks.contains(&Quirk::Ym2413);
    program
}

pub(super) fn hardware(program: &Program, options: &Options) -> apu::Setup {
    let program = &self::program(program, options);
    let mut setup = apu::Setup::default();
    setup.region = match region(program, options) {
        Region::Ntsc => apu::Region::Ntsc,
        Region::Pal => apu::Region::Pal,
        Region::Dendy => apu::Region::Dendy,
    };
    setup.chips = program.chips.iter().copied().map(chip).collect();
    // Without IRQs the flag can only be polled, and tunes that do so take their tempo from it.
    setup.single_frame_flag = !program.features.irq;
    setup.ym2413 = program.ym2413;
    setup.opll_patches.clone_from(&program.opll_patches);
    setup.n163_multiplex = options.n163_multiplex;
    setup.n163_short_waves = options.quirks.contains(&Quirk::N163ShortWaves);
    setup.n163_fixed_phase = options.quirks.contains(&Quirk::N163FixedPhase);
    setup.swapped_duty = options.quirks.contains(&Quirk::SwappedDuty);
    setup.reversed_dpcm = options.quirks.contains(&Quirk::ReversedDpcm);
    setup.declick = options.declick;
    setup.analog = options.analog;
    setup
}

/// The CPU cycle that is nearest to `time`.
pub(super) fn cycle_at(setup: &apu::Setup, time: Duration) -> apu::Cycle {
    (time.as_secs_f64() * setup.region.clock_hz()).round() as apu::Cycle
}

pub(super) fn chip(chip: Chip) -> apu::Chip {
    match chip {
        Chip::Vrc6 => apu::Chip::Vrc6,
        Chip::Vrc7 => apu::Chip::Vrc7,
        Chip::Fds => apu::Chip::Fds,
        Chip::Mmc5 => apu::Chip::Mmc5,
        Chip::N163 => apu::Chip::N163,
        Chip::Sunsoft5b => apu::Chip::Sunsoft5b,
        Chip::Vt02 => apu::Chip::Vt02,
    }
}

pub(super) fn filter(filter: Filter) -> apu::Filter {
    match filter {
        Filter::Famicom => apu::Filter::Famicom,
        Filter::Nes => apu::Filter::Nes,
        Filter::NesAv => apu::Filter::NesAv,
        Filter::None => apu::Filter::None,
    }
}

/// Each device's level in decibels: the options', else the file's, else the hardware's.
pub(super) fn levels(program: &Program, options: &Options) -> [(apu::Device, f64); 8] {
    Device::ALL.map(|id| {
        let device = device(id);
        let chosen = options.mix.iter().rfind(|&&(other, _)| other == id).map(|&(_, level)| level);
        let stated = program.mix[id as usize].map(|millibels| f64::from(millibels) / 100.0);
        (device, chosen.or(stated).unwrap_or(device.default_level()) + options.gain_db)
    })
}

fn device(device: Device) -> apu::Device {
    apu::Device::Expansion(match device {
        Device::ApuPulses => return apu::Device::Pulses,
        Device::ApuTnd => return apu::Device::Tnd,
        Device::Vrc6 => apu::Chip::Vrc6,
        Device::Vrc7 => apu::Chip::Vrc7,
        Device::Fds => apu::Chip::Fds,
        Device::Mmc5 => apu::Chip::Mmc5,
        Device::N163 => apu::Chip::N163,
        Device::Sunsoft5b => apu::Chip::Sunsoft5b,
    })
}
