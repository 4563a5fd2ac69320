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
}

/// Runs a tune with traces and without, and demands the same. Returns its accesses to registers, the
/// cycles in which its code ran, and the ops that were recorded.
fn run_both_ways(album: &Album, name: &str) -> (Vec<(Cycle, u16, u8)>, u64, usize) {
    let (options, mut accesses) = (Options::default(), Vec::new());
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
        assert!(quick_log == exact_log, "{name}, block {block}");
        assert_eq!(state(&quick), state(&exact), "{name}, block {block}");
        assert!(quick.board.memory.bytes == exact.board.memory.bytes, "{name}");
        accesses.extend(exact_log.0);
    }
    (accesses, exact.busy_cycles, workspace.traces.len())
}

/// blargg's programs prove the ordinary core. This carries the proof over to the traces, through bank
/// switches, code that rewrites itself, DMC halts, IRQs and returns to a snapshot.
#[test]
fn traces_agree_with_the_ordinary_core_on_arbitrary_programs() {
    let (mut accesses, mut busy_cycles, mut recorded_ops) = (0, 0, 0);
    for seed in 0..400 {
        let (log, cycles, ops) =
            run_both_ways(&arbitrary_program::album(seed), &format!("seed {seed}"));
        accesses += log.len();
        busy_cycles += cycles;
        recorded_ops += ops;
    }
    // Programs that jammed at once would agree too.
    assert!(accesses > 200_000 && busy_cycles > 20_000_000, "{accesses}, {busy_cycles}");
    assert!(recorded_ops > 100_000, "{recorded_ops}");
}

#[test]
fn a_link_is_not_followed_into_code_that_has_changed() {
    const FDS: u8 = 0x04;
    const NOP: u8 = 0xEA;
    const ASL: u8 = 0x0A;
    // The routine at $9000 writes 1 to $4011. From call 40 on it doubles that first, because its bank
    // has been switched, or its NOP rewritten.
    let changes = [("switch", 0, 2, [0xF9, 0x5F]), ("rewrite", FDS, ASL, [0x02, 0x90])];
    for (name, chips, value, [low, high]) in changes {
        let mut code = vec![0x60; 0x3000];
        // INC $00; LDX $00; CPX #40; BNE +5; LDA #value; STA target; JMP $9000.
        let play =
            [0xE6, 0, 0xA6, 0, 0xE0, 40, 0xD0, 5, 0xA9, value, 0x8D, low, high, 0x4C, 0, 0x90];
        code[0x40..][..play.len()].copy_from_slice(&play);
        for (start, opcode) in [(0x1000, NOP), (0x2000, ASL)] {
            // LDA #1; the opcode; STA $4011.
            code[start..][..6].copy_from_slice(&[0xA9, 1, opcode, 0x8D, 0x11, 0x40]);
        }
        let (log, ..) =
            run_both_ways(&arbitrary_program::album_of(&code, chips, 0, 500, true), name);
        let levels: Vec<_> = log.iter().map(|&(_, _, level)| level).collect();
        assert_eq!(levels[..80], [[1; 39].as_slice(), &[2; 41]].concat(), "{name}");
    }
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
