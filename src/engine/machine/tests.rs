//! Tests that look inside the machine.

mod arbitrary_program;

use std::path::PathBuf;

use super::*;
use crate::engine::setup::hardware;
use crate::format::Album;

/// Every access to a sound register, with its cycle.
#[derive(Debug, Default, PartialEq)]
struct AccessLog(Vec<(Cycle, u16, u8)>);

impl Observer for AccessLog {
    fn register_written(&mut self, now: Cycle, address: u16, value: u8, _: Chips) {
        self.0.push((now, address, value));
    }

    fn register_read(&mut self, now: Cycle, address: u16, value: u8, _: Chips) {
        self.0.push((now, address, value));
    }

    fn play_called(&mut self, _: Cycle, _: Option<Ram>, _: Chips) {}
}

/// blargg's programs prove the ordinary core. This carries the proof over to the traces, through bank
/// switches, code that rewrites itself, DMC halts, IRQs and returns to a snapshot.
#[test]
fn traces_agree_with_the_ordinary_core_on_arbitrary_programs() {
    let (mut accesses, mut busy_cycles, mut recorded_ops) = (0, 0, 0);
    for seed in 0..400 {
        let (album, options) = (arbitrary_program::album(seed), Options::default());
        let setup = hardware(&album.program, &options);
        let mut quick = Machine::new(&album.program, Song::from_index(0), &options, &setup);
        let (mut exact, mut snapshot) = (quick.clone(), quick.clone());
        let (mut workspace, mut recording) = (Workspace::new(&setup), Recording::new(&setup));
        for block in 0..10 {
            if block == 2 {
                snapshot = exact.clone();
            } else if block == 7 {
                (quick, exact) = (snapshot.clone(), snapshot.clone());
            }
            let (mut quick_log, mut exact_log) = (AccessLog::default(), AccessLog::default());
            quick.observe_block(&mut workspace, &mut quick_log);
            let mut reports = Reports { recording: &mut recording, observer: Some(&mut exact_log) };
            exact.run_into(
                Detail::Outline,
                famiplay_apu::BLOCK_CYCLES,
                &mut reports,
                |cpu, board, reports, _| {
                    bus::step(cpu, board, reports);
                },
            );

            let state = |Machine { cpu, board, .. }: &Machine| {
                let registers = (cpu.a, cpu.x, cpu.y, cpu.s, cpu.status(), cpu.pc);
                (board.now, registers, board.irq_at(), board.sound.halt_at())
            };
            assert!(quick_log == exact_log, "seed {seed}, block {block}");
            assert_eq!(state(&quick), state(&exact), "seed {seed}, block {block}");
            assert!(quick.board.memory.bytes == exact.board.memory.bytes, "seed {seed}");
            accesses += exact_log.0.len();
        }
        recorded_ops += workspace.traces.len();
        busy_cycles += exact.busy_cycles;
    }
    // Programs that jammed at once would agree too.
    assert!(accesses > 200_000 && busy_cycles > 20_000_000, "{accesses}, {busy_cycles}");
    assert!(recorded_ops > 100_000, "{recorded_ops}");
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn instruction_tests_pass_from_inside_init() {
    let suites = PathBuf::from(std::env::var_os("FAMIPLAY_SUITES").expect("FAMIPLAY_SUITES"));
    let files: Vec<_> = suites.join("suites/blargg/nsf-instr").read_dir().unwrap().collect();
    assert_eq!(files.len(), 11);
    for path in files.into_iter().map(|file| file.unwrap().path()) {
        let (album, options) = (Album::open(&path).unwrap(), Options::default());
        let setup = hardware(&album.program, &options);
        let mut machine = Machine::new(&album.program, Song::from_index(0), &options, &setup);
        let mut workspace = Workspace::new(&setup);
        while !matches!(machine.board.memory.bytes[0x6000..], [..0x80, 0xDE, 0xB0, 0x61, ..]) {
            assert!(machine.now() < 100_000_000, "{} did not finish", path.display());
            machine.run_block(Detail::Sound, &mut workspace);
        }
        let report = &machine.board.memory.bytes[0x6000..0x6100];
        assert_eq!(report[0], 0, "{}", String::from_utf8_lossy(&report[4..]));
    }
}
