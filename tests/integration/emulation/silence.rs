//! Tunes that make no sound, and tunes that would make none on a careless player.

use famiplay::{Chip, Options, Quirk, Scan, Silence, Warning};

use super::{RATE, finish, hear, lasting, start};
use crate::common::{Sandbox, Tune, asm, assert_pitch, chip, peak, pulse_hz};

const CLI: u8 = 0x58;
const PLA: u8 = 0x68;

/// The cause, on which a scan and a renderer must agree.
#[track_caller]
fn cause(tune: &Tune, options: &Options) -> Option<Silence> {
    let album = tune.album();
    let cause = Scan::run(&album, &album.tracks()[0], options, |_| true).unwrap().silence();
    let mut renderer = start(&album, 1, options);
    assert_eq!(renderer.warnings(), []);
    finish(&mut renderer);
    assert_eq!(renderer.warnings(), Vec::from_iter(cause.map(Warning::Silent)));
    cause
}

#[test]
fn silent_track_names_its_cause() {
    let vrc6_note = asm::writes(&[(0x9000, 0x7F), (0x9001, 253), (0x9002, 0x80)]);
    let mapper_writes = asm::writes(&[(0xA000, 1), (0xC000, 0), (0xE000, 1)]);
    for (init, expected) in [
        (vec![], Silence::Blank),
        (mapper_writes, Silence::Blank),
        (asm::jump(Tune::INIT), Silence::InitNeverReturned(Tune::INIT)),
        (vec![PLA; 6], Silence::BrkLoop(0)),
        (vrc6_note, Silence::UndeclaredChip(Chip::Vrc6)),
        (asm::writes(&[(0xC000, 8), (0xE000, 15)]), Silence::UndeclaredChip(Chip::Sunsoft5b)),
    ] {
        assert_eq!(cause(&Tune::new().init(init), &lasting(0.5)), Some(expected));
    }
}

#[test]
fn a_brk_loop_is_told_within_seconds() {
    // The loop in RAM also pulls from the stack, and so leaves no pattern there.
    for code in [0xEA, PLA] {
        let album = Tune::new().play([asm::write(0, code), asm::jump(0)].concat()).album();
        let scan =
            Scan::run(&album, &album.tracks()[0], &Options::default(), |it| it.as_secs() < 3);
        assert_eq!(scan.unwrap().silence(), Some(Silence::BrkLoop(1)));
    }
}

#[test]
fn a_note_on_a_flat_wave_is_no_sound() {
    let fds = asm::writes(&[(0x4080, 0x9F), (0x4082, 0xCC), (0x4083, 1)]);
    // The N163's wave has four samples, at the centre of the DAC.
    let ram = [(0, 0x88), (1, 0x88), (0x7A, 9), (0x7C, 0xFC), (0x7F, 15)];
    let n163 = asm::writes(ram.map(|(at, value)| [(0xF800, at), (0x4800, value)]).as_flattened());
    for (chips, init) in [(chip::FDS, fds), (chip::N163, n163)] {
        let tune = Tune::new().chips(chips).init(init);
        assert_eq!(cause(&tune, &lasting(0.5)), Some(Silence::Blank));
    }
}

#[test]
fn tune_that_waits_for_an_undeclared_irq_plays_with_the_quirk() {
    // The frame counter, and the end of a sample of zeros.
    for source in [&[(0x4017, 0)][..], &[(0x4010, 0x8F), (0x4013, 1), (0x4015, 0x1F)]] {
        let tune = Tune::new()
            .init([asm::writes(source), vec![CLI]].concat())
            .at(0x9000, [asm::tone(253), asm::forever(&[])].concat())
            .at(0xFFFE, [0x00, 0x90]);
        let mut options = lasting(0.5);
        assert_eq!(cause(&tune, &options), Some(Silence::UndeclaredIrq));
        options.quirks.push(Quirk::Irq);
        assert_eq!(cause(&tune, &options), None);
    }
}

#[test]
fn muting_every_channel_is_no_silent_track() {
    let mut options = lasting(0.5);
    options.solo.push("noise".into());
    assert_eq!(cause(&Tune::tone(253), &options), None);
}

#[test]
fn blank_songs_of_an_album_share_one_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::new().init(asm::if_a_is(1, &asm::tone(253), &[])).songs(4).nsf());
    for command in ["render a.nsf --length 0.1 --fade 0 -o out/", "info --scan a.nsf"] {
        let stderr = sandbox.run(command).succeeds().stderr;
        let warnings: Vec<_> = stderr.lines().filter(|line| line.contains("warning")).collect();
        assert_eq!(warnings, ["famiplay: warning: a.nsf: tracks 1,3-4: no sound: simply blank"]);
    }
}

#[test]
fn tune_that_waits_for_vblank_plays() {
    // BIT $2002; BPL back.
    let wait = [0x2C, 0x02, 0x20, 0x10, 0xFB];
    let samples = hear(&Tune::new().init([wait.repeat(6), asm::tone(253)].concat()), 0.5);
    // Each wait takes a frame, because reading the flag clears it.
    assert_eq!(peak(&samples[..4700]), 0.0);
    assert_pitch(&samples[5000..], RATE, pulse_hz(253));
}

#[test]
fn level_that_init_leaves_in_the_dmc_makes_no_thump() {
    for levels in [&[127][..], &[127, 0, 64], &[64, 0]] {
        let init: Vec<_> = levels.iter().flat_map(|&level| asm::write(0x4011, level)).collect();
        assert!(peak(&hear(&Tune::new().init(init), 0.2)) < 1e-6, "{levels:?}");
    }
}

#[test]
fn dmc_levels_from_play_or_from_a_sample_in_init_are_heard() {
    assert!(peak(&hear(&Tune::new().play(asm::write(0x4011, 127)), 0.2)) > 0.1);
    // DEX; BNE back.
    let step = |level| [asm::write(0x4011, level), vec![0xCA, 0xD0, 0xFD]].concat();
    assert!(peak(&hear(&Tune::new().init([step(127), step(0)].concat().repeat(4)), 0.2)) > 0.1);
}
