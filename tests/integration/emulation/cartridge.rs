//! The public test cartridges, on a console with the CPU, the APU and a stub of a PPU.

use std::path::{Path, PathBuf};

use famiplay_apu::{
    BLOCK_CYCLES, Cycle, Detail, Device, Filter, Memory, Mixer, Recording, Setup, Sound, Weights,
};
use famiplay_cpu::{Bus, Cpu};

use super::RATE;
use crate::common::{NTSC_CLOCK, decibels, largest, rms, suites};

const FRAME_CYCLES: Cycle = 29_781;
const SPRITE_DMA: u16 = 0x4014;

struct Console {
    now: Cycle,
    memory: Box<Memory>,
    sound: Sound,
    recording: Recording,
    vblank_at: Cycle,
    sprite_dma: bool,
}

impl Console {
    fn new(cartridge: &Path) -> Self {
        let file = std::fs::read(cartridge).unwrap();
        let rom = &file[16..][..0x4000 * usize::from(file[4])];
        let memory: Vec<_> =
            vec![0; 0x8000].iter().chain(rom.iter().cycle()).take(0x10000).copied().collect();
        let setup = Setup::default();
        Self {
            now: 0,
            memory: memory.try_into().unwrap(),
            sound: Sound::new(&setup),
            recording: Recording::new(&setup),
            vblank_at: FRAME_CYCLES,
            sprite_dma: false,
        }
    }

    /// Runs from reset until the program reports, and returns its sound.
    fn run_test(&mut self) -> Vec<f32> {
        let mut cpu = Cpu::new(u16::from_le_bytes([self.memory[0xFFFC], self.memory[0xFFFD]]));
        let mut mixer = Mixer::new(&Setup::default(), RATE, Filter::Famicom);
        let output = mixer.add_output(Weights::new(|_| 1.0, Device::default_level));
        let mut samples = Vec::new();
        while self.memory[0x6001..0x6004] != [0xDE, 0xB0, 0x61] || self.memory[0x6000] == 0x80 {
            assert!((self.now as f64) < 60.0 * NTSC_CLOCK, "the program did not finish");
            let end = self.now + BLOCK_CYCLES;
            while self.now < end {
                cpu.step(self);
            }
            self.sound.end_block(self.now, &self.memory, &mut self.recording);
            mixer.mix(&self.recording);
            samples.extend_from_slice(mixer.samples(output));
            self.recording.begin_block(self.now, Detail::Sound);
        }
        samples
    }

    fn report(&self) -> String {
        self.memory[0x6004..]
            .iter()
            .take_while(|&&byte| byte != 0)
            .map(|&byte| char::from(byte))
            .collect()
    }
}

impl Bus for Console {
    fn read(&mut self, address: u16) -> u8 {
        if std::mem::take(&mut self.sprite_dma) {
            self.now += 513 + self.now % 2;
        }
        if self.now >= self.sound.halt_at() {
            self.now += self.sound.halt(self.now, &self.memory, &mut self.recording);
        }
        let now = self.now;
        self.now += 1;
        match address {
            ..0x2000 => self.memory[usize::from(address % 0x800)],
            0x2002 if now >= self.vblank_at => {
                self.vblank_at = (now + 1).next_multiple_of(FRAME_CYCLES);
                0x80
            }
            0x2000..0x6000 => {
                self.sound.read(now, address, &self.memory, &mut self.recording).unwrap_or(0)
            }
            _ => self.memory[usize::from(address)],
        }
    }

    fn write(&mut self, address: u16, value: u8) {
        match address {
            ..0x2000 => self.memory[usize::from(address % 0x800)] = value,
            SPRITE_DMA => self.sprite_dma = true,
            0x6000..0x8000 => self.memory[usize::from(address)] = value,
            _ => {
                self.sound.write(self.now, address, value, &self.memory, &mut self.recording);
            }
        }
        self.now += 1;
    }

    fn irq(&self) -> bool {
        self.sound.irq_at() < self.now
    }
}

fn blargg(folder: &str) -> PathBuf {
    suites().join("suites/blargg").join(folder)
}

fn assert_all_pass(folder: &str, count: usize) {
    let cartridges: Vec<_> =
        blargg(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(cartridges.len(), count);
    for cartridge in cartridges {
        let mut console = Console::new(&cartridge);
        console.run_test();
        assert_eq!(console.memory[0x6000], 0, "{}: {}", cartridge.display(), console.report());
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn nestest_matches_its_log_on_every_line() {
    let folder = suites().join("suites/nestest");
    let log = std::fs::read_to_string(folder.join("nestest.log")).unwrap();
    assert_eq!(log.lines().count(), 8991);
    let mut console = Console::new(&folder.join("nestest.nes"));
    let mut cpu = Cpu::new(0xC000);
    console.now = 7;
    for line in log.lines() {
        let Cpu { a, x, y, s, pc, .. } = cpu;
        let registers = format!("A:{a:02X} X:{x:02X} Y:{y:02X} P:{:02X} SP:{s:02X}", cpu.status());
        let matches = line.starts_with(&format!("{pc:04X}"))
            && line.contains(&registers)
            && line.ends_with(&format!("CYC:{}", console.now));
        assert!(matches, "{pc:04X} {registers} CYC:{} is not {line}", console.now);
        cpu.step(&mut console);
    }
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn instructions_give_the_right_results() {
    assert_all_pass("instr-test-v5", 16);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn instructions_take_the_right_time() {
    assert_all_pass("instr-timing", 2);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn addresses_wrap_and_dummy_reads_reach_the_apu() {
    assert_all_pass("instr-misc", 3);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn interrupts_are_polled_as_on_hardware() {
    assert_all_pass("cpu-interrupts", 2);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn apu_counters_and_flags_are_exact() {
    assert_all_pass("apu-test", 8);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn mixer_tests_run_to_their_end() {
    assert_all_pass("apu-mixer", 4);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn tones_cancel_against_the_dmc_in_the_non_linear_mix() {
    for name in ["square.nes", "triangle.nes", "dmc.nes"] {
        let samples = Console::new(&blargg("apu-mixer").join(name)).run_test();
        let levels: Vec<_> =
            samples.chunks(RATE as usize / 10).map(|tenth| decibels(rms(tenth))).collect();
        // Each beep lasts a third of a second at the level of a full square.
        let beeps: Vec<_> = (0..levels.len()).filter(|&tenth| levels[tenth] > -24.0).collect();
        let between = &levels[beeps[0] + 5..beeps[beeps.len() - 1] - 5];
        let loudest = largest(between.iter().copied());
        println!("{name}: at most {loudest:.1} dBFS");
        assert!(between.len() > 30 && loudest < -23.0 - 20.0, "{name}: {loudest:.1} dBFS");
    }
}
