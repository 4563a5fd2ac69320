//! The register log and VGM.

use std::io::Read;

use super::{render, sandbox_with};
use crate::common::{Tune, asm, chip};

#[test]
fn the_log_has_the_tunes_own_writes_and_the_calls() {
    let init = asm::writes(&[(0x4011, 9), (0x4011, 64), (0x5FF9, 1), (0x9000, 1), (0x6000, 1)]);
    let tune = Tune::new().songs(2).init(init).play(asm::write(0x4000, 0xBF));
    let log = render(&sandbox_with(&tune), "-t 2 --length 0.02 --fade 0 --format log -o -");
    // A call takes 6 cycles, and so does each write, which lands on its last.
    let expected = "cycle event address value|0 init 8000 01|11 write 4011 09|17 write 4011 40|\
        23 write 5FF9 01|42 play 8800|53 write 4000 BF|29822 play 8800|29833 write 4000 BF|";
    assert_eq!(String::from_utf8(log).unwrap(), expected.replace(' ', "\t").replace('|', "\n"));
}

struct Vgm(Vec<u8>);

impl Vgm {
    fn word(&self, at: usize) -> usize {
        u32::from_le_bytes(self.0[at..at + 4].try_into().unwrap()) as usize
    }

    /// The commands other than waits, each after its time, from the offset in the field at `from`.
    /// The last is the end.
    fn commands(&self, from: usize) -> Vec<(usize, &[u8])> {
        let (mut at, mut time, mut commands) = (from + self.word(from), 0, Vec::new());
        while at < 0x14 + self.word(0x14) {
            let size = match self.0[at] {
                0x66 | 0x70..=0x7F => 1,
                0x67 => 7 + self.word(at + 3),
                _ => 3,
            };
            match self.0[at..at + size] {
                [0x61, low, high] => time += usize::from(u16::from_le_bytes([low, high])),
                [short @ 0x70..=0x7F] => time += usize::from(short & 15) + 1,
                _ => commands.push((time, &self.0[at..at + size])),
            }
            at += size;
        }
        commands
    }

    fn has(&self, command: [u8; 3]) -> bool {
        self.commands(0x34).iter().any(|&(_, other)| other == command)
    }
}

#[test]
fn vgm_has_the_intro_one_pass_of_the_loop_and_the_tags() {
    let tune = super::loop_points::looping_tune().credits("Game", "Composer", "1987 Maker");
    let sandbox = sandbox_with(&tune.strings("tlbl", &["序曲"]).times(&[60_000]));
    let vgm = Vgm(render(&sandbox, "--format vgm -o -"));
    assert_eq!(
        [vgm.word(0x04) + 4, vgm.word(0x08), vgm.word(0x84)],
        [vgm.0.len(), 0x171, 1_789_773]
    );
    assert!(vgm.word(0x18).abs_diff(110_250) < 900 && vgm.word(0x20).abs_diff(88_200) <= 1);
    assert_eq!(vgm.commands(0x34).last(), Some(&(vgm.word(0x18), &[0x66][..])));
    let looped = vgm.commands(0x1C);
    assert_eq!((looped.len(), looped[100].0), (101, vgm.word(0x20)));

    let units = vgm.0[0x14 + vgm.word(0x14) + 12..].as_chunks().0.iter();
    let tags = String::from_utf16(&units.copied().map(u16::from_le_bytes).collect::<Vec<_>>());
    let expected = "序曲||Game||Nintendo Entertainment System||Composer||1987|famiplay|1987 Maker|";
    assert_eq!(tags.unwrap(), expected.replace('|', "\0"));

    render(&sandbox, "-o a.vgz");
    let mut unpacked = Vec::new();
    flate2::read::GzDecoder::new(&sandbox.read("a.vgz")[..]).read_to_end(&mut unpacked).unwrap();
    assert!(unpacked == vgm.0);
}

#[test]
fn samples_are_sent_before_they_play_and_again_when_their_bank_changes() {
    let start = asm::writes(&[(0x4010, 0x40), (0x4012, 1), (0x4013, 1), (0x4015, 0x1F)]);
    let switch = asm::if_a_is(3, &asm::write(0x5FFC, 2), &[]);
    let tune = Tune::new().banks([0, 0, 0, 0, 1, 0, 0, 0]).init(start);
    let tune = tune.play([asm::increment(0), asm::load(0), switch].concat());
    let tune = tune.in_bank(1, 64, [0xAA; 17]).in_bank(2, 64, [0xCC; 17]);
    let vgm = Vgm(render(&sandbox_with(&tune), "--length 1 --format vgm -o -"));
    let block = |byte| [&[0x67, 0x66, 0xC2, 19, 0, 0, 0, 0x40, 0xC0], &[byte; 17][..]].concat();
    let commands = vgm.commands(0x34);
    let expected = [(0, &block(0xAA)[..]), (0, &[0xB4, 0x15, 0x1F]), (1469, &block(0xCC))];
    assert_eq!(commands[commands.len() - 4..][..3], expected);
}

#[test]
fn vgm_names_the_chips_that_sound_and_leaves_out_muted_channels() {
    let fds =
        asm::writes(&[(0x4089, 0x80), (0x4040, 63), (0x4089, 0), (0x4080, 0xA0), (0x4083, 1)]);
    let sunsoft =
        [(0, 99), (7, 0x38), (8, 15), (9, 15)].map(|(it, to)| [(0xC000, it), (0xE000, to)]);
    let init = [asm::tone(253), fds, asm::writes(sunsoft.as_flattened())].concat();
    let sandbox = sandbox_with(&Tune::new().chips(chip::ALL_SIX).init(init));
    let vgm = Vgm(render(&sandbox, "--length 1 --mute pulse1,5b-b --format vgm -o -"));
    assert_eq!([0x10, 0x74, 0x84].map(|at| vgm.word(at)), [0, 894_886, 1_789_773 + (1 << 31)]);
    assert!(vgm.has([0xB4, 0x40, 63]) && vgm.has([0xB4, 0x20, 0xA0]) && vgm.has([0xA0, 8, 15]));
    assert!(!vgm.has([0xB4, 0x00, 0xBF]) && !vgm.has([0xA0, 9, 15]));
}

#[test]
fn a_chip_that_vgm_lacks_is_refused_unless_it_is_muted() {
    let init = asm::writes(&[(0x9000, 0x7F), (0x9001, 253), (0x9002, 0x80)]);
    let sandbox = sandbox_with(&Tune::new().chips(chip::VRC6).init(init));
    sandbox.run("render a.nsfe --length 1 -o a.vgm").exits(1, &["a.nsfe: track 1", "VRC6"]);
    assert_eq!(sandbox.list("."), ["a.nsfe"]);
    render(&sandbox, "--length 1 --mute vrc6 -o a.vgm");
}
