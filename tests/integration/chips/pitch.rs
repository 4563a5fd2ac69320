//! Every channel is within 0.1% of its formula, on NTSC and PAL.

use famiplay::Region;

use super::listen::{Sound, options, steady_with, tune};
use super::voices;
use crate::common::asm::writes;
use crate::common::{NTSC_CLOCK, PAL_CLOCK, Tune, assert_near, chip};

const REGIONS: [(Region, f64); 2] = [(Region::Ntsc, NTSC_CLOCK), (Region::Pal, PAL_CLOCK)];

fn in_region(tune: &Tune, region: Region) -> Sound {
    steady_with(tune, &options(|options| options.region = Some(region)))
}

#[test]
fn every_tone_channel_follows_its_formula() {
    for voice in voices::all() {
        for (region, clock) in REGIONS {
            println!("{} on {region:?}", voice.name);
            let tune = tune(voice.chip, std::slice::from_ref(&voice.code));
            in_region(&tune, region).assert_pitch((voice.hz)(clock));
        }
    }
}

#[test]
fn short_noise_repeats_every_93_shifts() {
    for (chips, port) in [(0, 0x400C), (chip::VT02, 0x402C)] {
        let enable = writes(&[(0x4030, 0x08), (0x4035, 0x0F)]);
        let noise = writes(&[(port, 0x3F), (port + 2, 0x88), (port + 3, 0)]);
        let tune = tune(chips, &[enable, noise]);
        for ((region, clock), cycles) in REGIONS.into_iter().zip([202.0, 188.0]) {
            let harmonic = in_region(&tune, region).pitch() / (clock / cycles / 93.0);
            assert_near(harmonic, harmonic.round(), harmonic / 1000.0);
        }
    }
}

#[test]
fn a_looped_dmc_byte_repeats_every_8_bits() {
    let start = writes(&[(0x4011, 64), (0x4010, 0x40), (0x4015, 0x1F)]);
    let tune = tune(0, &[start]).at(0xC000, [0x0F]);
    for ((region, clock), cycles) in REGIONS.into_iter().zip([428.0, 398.0]) {
        in_region(&tune, region).assert_pitch(clock / cycles / 8.0);
    }
}
