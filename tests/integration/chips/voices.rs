//! A note on every pitched channel of every chip, each at a pitch of its own.

use super::listen::tune;
use super::{fds, mmc5, n163, sunsoft5b, vrc6, vrc7};
use crate::common::asm::{RTS, jump, writes};
use crate::common::{Tune, chip};

pub struct Voice {
    pub name: String,
    pub chip: u8,
    pub code: Vec<u8>,
    /// From the CPU clock.
    pub hz: Box<dyn Fn(f64) -> f64>,
}

fn voice(name: impl Into<String>, chip: u8, code: Vec<u8>, cycles: f64) -> Voice {
    let (name, hz) = (name.into(), Box::new(move |clock| clock / cycles));
    Voice { name, chip, code, hz }
}

/// The pulses and triangle of the APU, or of the VT02's copy.
fn apu_voices(prefix: &str, chip: u8, base: u16, enable: &[u8], period: u8) -> [Voice; 3] {
    [("pulse1", 0, 16.0), ("pulse2", 1, 16.0), ("triangle", 2, 32.0)].map(|(name, index, steps)| {
        let (port, period) = (base + 4 * u16::from(index), period + 20 * index);
        let note = writes(&[(port, 0xBF), (port + 2, period), (port + 3, 0)]);
        let cycles = steps * (f64::from(period) + 1.0);
        voice(format!("{prefix}{name}"), chip, [enable, &note].concat(), cycles)
    })
}

pub fn all() -> Vec<Voice> {
    let mut voices = Vec::from(apu_voices("", 0, 0x4000, &[], 200));
    let enable = writes(&[(0x4030, 0x08), (0x4035, 0x0F)]);
    voices.extend(apu_voices("vt02-", chip::VT02, 0x4020, &enable, 150));
    voices.extend([
        voice("vrc6-pulse1", chip::VRC6, vrc6::note(0x9000, 0x7F, 0x923), 16.0 * 2340.0),
        voice("vrc6-pulse2", chip::VRC6, vrc6::note(0xA000, 0x7F, 99), 16.0 * 100.0),
        voice("vrc6-saw", chip::VRC6, vrc6::note(0xB000, 42, 299), 14.0 * 300.0),
        voice("mmc5-pulse1", chip::MMC5, mmc5::square(0x5000, 119), 16.0 * 120.0),
        voice("mmc5-pulse2", chip::MMC5, mmc5::square(0x5004, 339), 16.0 * 340.0),
        voice("fds", chip::FDS, fds::square(1500), f64::from(1 << 22) / 1500.0),
    ]);
    for (index, name, period) in [(0, "5b-a", 45), (1, "5b-b", 70), (2, "5b-c", 700)] {
        let code = sunsoft5b::square(index, period, 12);
        voices.push(voice(name, chip::SUNSOFT_5B, code, 32.0 * f64::from(period)));
    }
    for index in 0..8 {
        let frequency = 100_000 + 9000 * u32::from(index);
        let code = n163::square(index, 8, frequency);
        let cycles = 15.0 * 65536.0 * 16.0 * 8.0 / f64::from(frequency);
        voices.push(voice(format!("n163-{}", index + 1), chip::N163, code, cycles));
    }
    for index in 0..6 {
        let number = 170 + 9 * u16::from(index);
        voices.push(Voice {
            name: format!("vrc7-{}", index + 1),
            chip: chip::VRC7,
            code: [vrc7::patch(vrc7::SINE), vrc7::note(index, 0x04, number)].concat(),
            // The VRC7 has a clock of its own.
            hz: Box::new(move |_| vrc7::hz(number)),
        });
    }
    voices
}

/// Every voice of the APU and the six chips at once.
pub fn ensemble() -> (Tune, Vec<Voice>) {
    let mut voices = all();
    voices.retain(|voice| voice.chip != chip::VT02);
    let code: Vec<u8> = voices.iter().flat_map(|voice| voice.code.clone()).collect();
    let tune = tune(chip::ALL_SIX, &[jump(0xC100)]);
    (tune.at(0xC100, [code, vec![RTS]].concat()), voices)
}
