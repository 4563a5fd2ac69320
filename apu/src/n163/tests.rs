//! How the channels take their turns.

use super::*;
use crate::lfsr::Lfsr;

fn started(setup: &Setup, is_recorded: bool) -> (N163, [Waveform; 8]) {
    let mut waveforms = [(); 8].map(|()| Waveform::default());
    for waveform in &mut waveforms {
        waveform.begin(0, is_recorded);
    }
    (N163::new(setup), waveforms)
}

/// The edges that change a channel's level.
fn changes(waveform: &Waveform) -> Vec<(u32, f32)> {
    let edges = waveform.edges();
    let mut changes: Vec<_> =
        (0..edges.length).map(|index| (edges.times[index], edges.levels[index])).collect();
    changes.dedup_by_key(|&mut (_, level)| level);
    changes
}

#[test]
fn catching_up_one_channel_at_a_time_changes_no_edge_and_no_read() {
    let (mut noise, mut edges) = (Lfsr::<17>(1), 0);
    let mut random = || noise.take(3, 24) as u8;
    for round in 0..200 {
        let setup = Setup { n163_multiplex: round % 8 == 0, ..Setup::default() };
        let (mut lazy, mut exact) = (started(&setup, true), started(&setup, true));
        let mut now = 0;
        for _ in 0..1000 {
            now += Cycle::from(1 + random() % 63);
            let (address, mut value, is_read) = (random() % 128, random(), random() < 32);
            // Most waves are short and start early, so that they keep clear of the registers.
            match address % 8 {
                4 if random() > 4 => value |= 0xE0,
                6 if random() > 4 => value %= 64,
                _ => {}
            }
            exact.0.run_in_order(now, &mut exact.1);
            let [lazy_read, exact_read] = [&mut lazy, &mut exact].map(|(chip, waveforms)| {
                chip.write(now, 0xF800, address, waveforms);
                if !is_read {
                    chip.write(now, 0x4800, value, waveforms);
                }
                is_read.then(|| chip.read(now, waveforms))
            });
            assert_eq!(lazy_read, exact_read, "round {round}");
        }
        lazy.0.run(now, &mut lazy.1);
        exact.0.run(now, &mut exact.1);
        assert_eq!(lazy.1.each_ref().map(changes), exact.1.each_ref().map(changes), "{round}");
        edges += lazy.1.iter().map(|waveform| changes(waveform).len()).sum::<usize>();
    }
    assert!(edges > 100_000, "{edges}");
}

#[test]
fn the_volume_of_a_stopped_channel_counts_as_sound_whether_or_not_it_is_recorded() {
    for is_recorded in [true, false] {
        let (mut chip, mut waveforms) = started(&Setup::default(), is_recorded);
        chip.run(100, &mut waveforms);
        assert!(!waveforms[0].moved());
        // A wave of four samples, at full volume.
        for (address, value) in [(0x7C, 0xFC), (0x7F, 0x0F)] {
            chip.write(100, 0xF800, address, &mut waveforms);
            chip.write(100, 0x4800, value, &mut waveforms);
        }
        chip.run(200, &mut waveforms);
        assert!(waveforms[0].moved());
    }
}

#[test]
fn a_round_that_loses_the_next_channel_begins_again() {
    let (mut chip, mut waveforms) = started(&Setup::default(), false);
    let mut set_count = |now, count: u8| {
        chip.write(now, 0xF800, 0x7F, &mut waveforms);
        chip.write(now, 0x4800, (count - 1) << 4, &mut waveforms);
        chip.timers[..count.into()].iter().map(|timer| timer.next).collect::<Vec<_>>()
    };
    assert_eq!(set_count(0, 4), [0, 15, 30, 45]);
    assert_eq!(set_count(20, 3), [45, 60, 30]);
    assert_eq!(set_count(25, 2), [30, 45]);
}
