//! Memory, banks, and the calls to INIT and PLAY.

use famiplay::{Region, Warning};

use super::{RATE, assert_passes, finish, hear, lasting, render, start};
use crate::common::asm::{self, CLI, RTI, SEI, TXA, TYA};
use crate::common::{
    DENDY_CLOCK, NTSC_CLOCK, PAL_CLOCK, Tune, assert_near, assert_pitch, nsf2, peak, pitch,
    pulse_hz, rms, span,
};

/// Flips the DMC's level.
fn toggle() -> Vec<u8> {
    [vec![0xA5, 0x00, 0x49, 0x40, 0x85, 0x00], asm::store(0x4011)].concat()
}
const TOGGLE_CYCLES: f64 = 12.0;

/// Waits for `1286 * passes + 1` cycles.
fn delay(passes: u8) -> Vec<u8> {
    vec![0xA0, passes, 0xA2, 0x00, 0xCA, 0xD0, 0xFD, 0x88, 0xD0, 0xF8]
}

/// How often a tune runs `toggle`, from the first and the last rise in ten seconds.
fn toggle_rate(tune: &Tune, options: &mut famiplay::Options) -> f64 {
    (options.filter, options.length) = (famiplay::Filter::None, lasting(10.0).length);
    let samples = render(&tune.album(), options);
    let middle = peak(&samples) / 2.0;
    let rises: Vec<_> = (4800..samples.len())
        .filter(|&n| samples[n - 1] < middle && samples[n] >= middle)
        .collect();
    2.0 * (rises.len() - 1) as f64 * f64::from(RATE) / (rises[rises.len() - 1] - rises[0]) as f64
}

#[track_caller]
fn assert_toggle_rate(tune: &Tune, hz: f64) {
    assert_near(toggle_rate(tune, &mut lasting(0.0)) / hz, 1.0, 1e-5);
}

#[track_caller]
fn assert_init_finds(tune: Tune, code: &[Vec<u8>], value: u8) {
    assert_passes(&tune.init([code.concat(), asm::expect_a(value)].concat()), &lasting(0.5));
}

#[test]
fn writes_to_unmapped_space_are_harmless() {
    let vandalism: Vec<_> =
        (0x40F8..0x4120).chain([0x2000, 0x3F00, 0x5000]).map(|address| (address, 0x02)).collect();
    assert_toggle_rate(
        &Tune::new().init(asm::writes(&vandalism)).play(toggle()),
        NTSC_CLOCK / 29_780.5,
    );
}

#[test]
fn play_is_called_with_interrupts_masked_or_not() {
    for flag in [SEI, CLI] {
        let init = [asm::write(0x4017, 0), vec![flag]].concat();
        assert_toggle_rate(&Tune::new().init(init).play(toggle()), NTSC_CLOCK / 29_780.5);
    }
}

#[test]
fn play_periods_are_exact_and_zero_is_the_frame_rate() {
    for (period, hz) in
        [(50_000, 20.0), (1000, 1000.0), (16_666, 1e6 / 16_666.0), (0, NTSC_CLOCK / 29_780.5)]
    {
        assert_toggle_rate(&Tune::new().periods(period, 0).play(toggle()), hz);
    }
}

#[test]
fn overdue_play_runs_at_once_and_is_never_re_entered() {
    let tune = Tune::new().play([toggle(), delay(28)].concat());
    assert_toggle_rate(&tune, NTSC_CLOCK / (TOGGLE_CYCLES + 1286.0 * 28.0 + 1.0 + 12.0));
}

#[test]
fn play_that_never_returns_keeps_exact_pitch() {
    let tune = Tune::new().play(asm::forever(&[toggle(), delay(1)].concat()));
    assert_toggle_rate(&tune, NTSC_CLOCK / (TOGGLE_CYCLES + 1287.0 + 5.0));
}

#[test]
fn polling_the_frame_flag_counts_each_frame_once() {
    // BIT $4015; BVC back.
    let wait = [asm::absolute(0x2C, 0x4015), vec![0x50, 0xFB]].concat();
    let play = [asm::write(0x4017, 0), asm::forever(&[wait, toggle()].concat())].concat();
    assert_toggle_rate(&Tune::new().play(play), NTSC_CLOCK / 29_830.0);
}

#[test]
fn dmc_fetches_take_four_cycles_from_a_busy_cpu() {
    // A looping sample of alternating bits at rate $F: one fetch in 432 cycles.
    let sample = asm::writes(&[(0x4010, 0x4F), (0x4015, 0x1F)]);
    let tune = Tune::new()
        .at(0xC000, [0x55])
        .init(sample)
        .play(asm::forever(&[toggle(), delay(1)].concat()));
    assert_near(toggle_rate(&tune, &mut lasting(0.0)) * 1304.0 / NTSC_CLOCK, 428.0 / 432.0, 1e-4);
}

#[test]
fn init_that_never_returns_is_heard_at_once_and_play_waits() {
    // These count in RAM, count in registers, poll a register, stream sound, and stop.
    let count_in_registers = vec![0xCA, 0xD0, 0xFD, 0x88];
    let (poll, stream) = (asm::load(0x4015), asm::write(0x4011, 0));
    for work in [asm::increment(0), count_in_registers, poll, stream, Vec::new()] {
        let init = [asm::tone(253), asm::forever(&work)].concat();
        let samples = hear(&Tune::new().init(init).play(asm::tone(126)), 2.0);
        assert!(rms(span(&samples, RATE, 0.0, 0.005)) > 0.05);
        assert_pitch(span(&samples, RATE, 1.5, 2.0), RATE, pulse_hz(253));
    }
}

#[test]
fn play_interrupts_an_init_that_can_only_be_waiting_for_it() {
    // BIT $40; BPL back. Then INIT plays, and either returns or waits for ever.
    let wait = vec![0x24, 0x40, 0x10, 0xFC];
    for ending in [Vec::new(), asm::forever(&[])] {
        let init = [wait.clone(), asm::tone(253), ending].concat();
        let after_a_second = asm::if_a_is(60, &asm::write(0x4002, 126), &[]);
        let play = [asm::write(0x40, 0x80), asm::increment(0), asm::load(0), after_a_second];
        let samples = hear(&Tune::new().init(init).play(play.concat()), 2.0);
        assert_pitch(span(&samples, RATE, 0.05, 0.9), RATE, pulse_hz(253));
        assert_pitch(span(&samples, RATE, 1.1, 2.0), RATE, pulse_hz(126));
    }
    // This INIT makes no sound, and leaves all the work to PLAY.
    let init = [asm::writes(&[(0x4002, 253), (0x4003, 0)]), asm::forever(&[])].concat();
    let tune = Tune::new().init([asm::silence(), init].concat()).play(asm::write(0x4000, 0xBF));
    assert_pitch(span(&hear(&tune, 1.0), RATE, 0.1, 1.0), RATE, pulse_hz(253));
}

#[test]
fn non_returning_init_is_called_with_y_80_and_then_81() {
    let second = [asm::load(0x10), asm::expect_a(0x80), asm::forever(&[])].concat();
    let init = [vec![TYA], asm::if_a_is(0x81, &second, &asm::store(0x10))].concat();
    let samples = hear(&Tune::new().nsf2(nsf2::NON_RETURNING_INIT).init(init), 0.5);
    assert!(rms(span(&samples, RATE, 0.0, 0.005)) > 0.05);
    assert_pitch(&samples, RATE, pulse_hz(253));
}

#[test]
fn play_leaves_the_registers_of_an_interrupted_init_alone() {
    let check = asm::forever(&asm::if_a_is(0x81, &[], &asm::silence()));
    let init =
        [vec![TYA], asm::if_a_is(0x81, &[asm::tone(253), vec![TYA], check].concat(), &[])].concat();
    let tune = Tune::new().nsf2(nsf2::NON_RETURNING_INIT).init(init).play([0xA9, 0x00]);
    assert_passes(&tune, &lasting(1.0));
}

#[test]
fn play_is_never_called_when_the_file_suppresses_it() {
    let tune = Tune::tone(253).nsf2(nsf2::SUPPRESSED_PLAY).play(asm::silence());
    assert_passes(&tune, &lasting(0.5));
}

fn timer_tune(flags: u8) -> Tune {
    let start_timer =
        [asm::writes(&[(0x401B, 0xCF), (0x401C, 0x07), (0x401D, 1)]), vec![CLI]].concat();
    let handler = [toggle(), asm::load(0x401D), vec![RTI]].concat();
    Tune::new()
        .nsf2(flags)
        .init(start_timer)
        .at(Tune::EXTRA, handler)
        .at(0xFFFE, Tune::EXTRA.to_le_bytes())
}

#[test]
fn irq_vector_starts_from_rom_and_the_timer_period_is_reload_plus_one() {
    assert_toggle_rate(&timer_tune(nsf2::IRQ), NTSC_CLOCK / 2000.0);
    assert_eq!(peak(&hear(&timer_tune(0), 0.5)), 0.0);
}

#[test]
fn play_that_is_always_due_does_not_starve_irqs() {
    assert_toggle_rate(&timer_tune(nsf2::IRQ).periods(1, 1), NTSC_CLOCK / 2000.0);
}

#[test]
fn irq_vector_is_ram_that_outlives_a_bank_switch() {
    let tune = Tune::new().nsf2(nsf2::IRQ).banks([0, 1, 2, 3, 4, 5, 6, 7]).in_bank(8, 0xFFE, [9]);
    assert_init_finds(tune, &[asm::writes(&[(0xFFFE, 5), (0x5FFF, 8)]), asm::load(0xFFFE)], 5);
}

#[test]
fn x_clock_and_rate_follow_the_region_in_use() {
    let regions = [
        (Region::Ntsc, 0, NTSC_CLOCK, 100.0),
        (Region::Pal, 1, PAL_CLOCK, 50.0),
        (Region::Dendy, 2, DENDY_CLOCK, 50.0),
    ];
    for (region, x, clock, play_hz) in regions {
        let tune = Tune::new().region(2).chunk("regn", [7]).periods(10_000, 20_000);
        let mut options = lasting(1.0);
        options.region = Some(region);
        let samples =
            render(&tune.clone().init([vec![TXA], asm::expect_a(x)].concat()).album(), &options);
        assert_pitch(&samples, RATE, clock / 16.0 / 254.0);
        assert_near(toggle_rate(&tune.play(toggle()), &mut options), play_hz, 0.001);
    }
}

#[test]
fn dmc_rates_follow_the_region_in_use() {
    let tune = Tune::new().at(0xC000, [0x0F]).init(asm::writes(&[
        (0x4011, 64),
        (0x4010, 0x40),
        (0x4015, 0x1F),
    ]));
    for (region, bit_rate) in
        [(Region::Pal, PAL_CLOCK / 398.0), (Region::Dendy, DENDY_CLOCK / 428.0)]
    {
        let mut options = lasting(1.0);
        options.region = Some(region);
        assert_near(pitch(&render(&tune.album(), &options)[9600..], RATE), bit_rate / 8.0, 0.1);
    }
}

#[test]
fn each_track_starts_on_a_fresh_machine() {
    let dirty = asm::writes(&[(0x10, 1), (0x6000, 1), (0x5FF9, 2)]);
    let check = [
        asm::load(0x10),
        asm::absolute(0x0D, 0x6000),
        asm::absolute(0x0D, 0x9000),
        asm::expect_a(0),
    ]
    .concat();
    let tune = Tune::new().songs(2).banks([0, 1, 0, 0, 0, 0, 0, 0]).in_bank(2, 0, [1]);
    let album = tune.init(asm::if_a_is(0, &dirty, &check)).album();
    finish(&mut start(&album, 1, &lasting(0.1)));
    assert_pitch(&finish(&mut start(&album, 2, &lasting(0.5))), RATE, pulse_hz(253));
}

#[test]
fn bank_255_is_reachable_and_a_bank_past_the_end_is_zeros() {
    let banked = Tune::new().banks([0, 1, 0, 0, 0, 0, 0, 0]).in_bank(1, 0xFFF, [7]);
    let switch_and_read = [asm::write(0x5FF9, 255), asm::load(0x9FFF)];
    assert_init_finds(banked.clone().in_bank(255, 0xFFF, [42]), &switch_and_read, 42);
    assert_init_finds(banked, &switch_and_read, 0);
}

#[test]
fn banks_are_padded_by_the_low_bits_of_the_load_address() {
    let code = [asm::load(0x9123), asm::expect_a(0xAD), vec![asm::RTS]].concat();
    let rts = 0x8122 + code.len() as u16;
    let tune = Tune::new().program(0xC123, 0x8123, rts, code).banks([0, 0, 1, 0, 0, 0, 0, 0]);
    assert_passes(&tune, &lasting(0.5));
}

#[test]
fn unbanked_program_is_read_only_and_ends_at_ffff() {
    let tune = Tune::new().at(0xFFFF, [9, 1, 1, 1]);
    assert_init_finds(
        tune.clone(),
        &[asm::writes(&[(0xFFFF, 0), (0x5FFF, 0)]), asm::load(0xFFFF)],
        9,
    );
    assert_init_finds(tune, &[asm::load(0x0000)], 0);
}

#[test]
fn ram_is_mirrored_up_to_1fff() {
    assert_init_finds(Tune::new(), &[asm::write(0x0810, 7), asm::load(0x1810)], 7);
}

#[test]
fn jam_stops_the_cpu_and_warns_once_while_the_sound_goes_on() {
    let mut renderer = start(&Tune::tone(253).play([0x02]).album(), 1, &lasting(1.0));
    assert_pitch(&finish(&mut renderer), RATE, pulse_hz(253));
    assert_eq!(renderer.warnings(), [Warning::Jammed(Tune::PLAY)]);
}

#[test]
fn speed_scales_the_play_rate() {
    let mut options = lasting(0.0);
    options.speed = 1.5;
    assert_near(
        toggle_rate(&Tune::new().periods(10_000, 0).play(toggle()), &mut options),
        150.0,
        0.002,
    );
}
