//! Keys, judged by the sound and by the screen.

use super::recorder::Recorder;
use super::studio::{HIGH, LOW, MIDDLE, Studio, eventually, three_tones};
use super::terminal::Terminal;
use crate::common::{NTSC_CLOCK, Tune, asm, assert_near, chip, nsf2, steepest_step};

fn play<'a>(studio: &'a Studio, tune: &Tune) -> (Terminal<'a>, Recorder) {
    studio.files.write("a.nsfe", tune.nsfe());
    let recorder = Recorder::new(studio);
    let terminal = Terminal::run(studio, "famiplay a.nsfe");
    terminal.shows("pulse1");
    (terminal, recorder)
}

const TRIANGLE_HZ: f64 = NTSC_CLOCK / 32.0 / 256.0;

fn triangle() -> Vec<u8> {
    asm::writes(&[(0x4008, 0xFF), (0x400A, 0xFF), (0x400B, 0)])
}

#[test]
fn next_previous_and_enter_change_the_track() {
    let studio = Studio::new();
    let (terminal, recorder) = play(&studio, &three_tones(90_000));
    for (keys, period, title) in
        [("n", HIGH, "High"), ("p", LOW, "Low"), ("Down Down Enter", MIDDLE, "Middle")]
    {
        terminal.press(keys);
        recorder.hears_tone(period);
        terminal.shows(&format!("▶ {title}"));
    }
}

#[test]
fn the_filter_narrows_the_list() {
    let studio = Studio::new();
    let (terminal, recorder) = play(&studio, &three_tones(90_000));
    terminal.press("/ M I D q BSpace Enter");
    terminal.until(|screen| screen.contains("1 match") && !screen.contains("High"));
    terminal.press("Enter");
    recorder.hears_tone(MIDDLE);
    terminal.press("Escape");
    terminal.shows("High");
}

#[test]
fn pause_is_silent_and_the_screen_still_follows_keys() {
    let studio = Studio::new();
    let (terminal, recorder) = play(&studio, &three_tones(90_000));
    terminal.press("Space");
    recorder.hears_silence();
    terminal.press("n . Right Right Left");
    terminal.shows_row(&["High", "paused"]);
    terminal.shows(" 1:05 ");
    eventually(|| {
        let streams = studio.pactl("list sink-inputs");
        if streams.contains("Corked: yes") { Ok(()) } else { Err(streams) }
    });
    terminal.press("Space");
    recorder.hears_tone(HIGH);
}

#[test]
fn seeking_reaches_the_music_at_that_time() {
    let studio = Studio::new();
    // The second byte of a frame count reaches 14 at 59.6 s.
    let count = [asm::increment(0), vec![0xD0, 3], asm::increment(1), asm::load(1)].concat();
    let change = asm::if_a_is(14, &asm::write(0x4002, HIGH as u8), &[]);
    let tune = Tune::tone(LOW).play([count, change].concat()).times(&[300_000]);
    let (terminal, recorder) = play(&studio, &tune);
    terminal.press(". .");
    recorder.hears_tone(HIGH);
    terminal.shows_row(&[" 2:0", "━"]);
    terminal.press("x");
    recorder.hears_tone(LOW);
}

#[test]
fn half_volume_is_a_quarter_of_the_amplitude() {
    let studio = Studio::new();
    let (terminal, recorder) = play(&studio, &three_tones(90_000));
    let full = recorder.hears_tone(LOW);
    terminal.press("+ - - - - - - - - - -");
    terminal.shows("volume 50%");
    assert_near(recorder.hears_tone(LOW) / full, 0.25, 0.01);
}

#[test]
fn mute_and_solo_choose_channels_and_outlast_the_track() {
    let studio = Studio::new();
    let tune = Tune::new().init([asm::tone(LOW), triangle()].concat()).songs(2).times(&[90_000; 2]);
    let (terminal, recorder) = play(&studio, &tune);
    terminal.press("1");
    recorder.hears_pitch(TRIANGLE_HZ);
    terminal.shows_row(&["pulse1", "mute"]);
    terminal.press("o");
    recorder.hears_tone(LOW);
    terminal.press("Tab Down o n");
    terminal.shows("2 of 2");
    terminal.shows_row(&["triangle", "mute"]);
    recorder.hears_silence();
    terminal.press("o");
    terminal.shows_row(&["triangle", "A3"]);
}

#[test]
fn a_level_is_shown_and_outlasts_the_track() {
    let studio = Studio::new();
    let (terminal, recorder) = play(&studio, &three_tones(90_000));
    let full = recorder.hears_tone(LOW);
    terminal.press("( ( ( ( )");
    terminal.shows_row(&["pulse1", "-6 dB"]);
    assert_near(recorder.hears_tone(LOW) / full, 0.5, 0.01);
    terminal.press("n");
    assert_near(recorder.hears_tone(HIGH) / full, 0.5, 0.02);
    terminal.press("U");
    terminal.until(|screen| !screen.contains("dB"));
    assert_near(recorder.hears_tone(HIGH) / full, 1.0, 0.04);
}

#[test]
fn a_key_acts_on_the_track_that_is_heard_and_not_on_the_one_that_is_queued() {
    let studio = Studio::new();
    let tune = Tune::tones(&[LOW, HIGH, MIDDLE]).times(&[60_300, 90_000, 90_000]).fades(&[0; 3]);
    let (terminal, recorder) = play(&studio, &tune);
    // Paused 0.3 s before the end, so the ring already holds the start of the second track.
    terminal.press("Space x .");
    terminal.shows_row(&["1:00 ━", "1:00"]);
    recorder.hears_silence();
    terminal.press("n Space");
    recorder.hears_tone(HIGH);
}

#[test]
fn speed_changes_the_length_but_not_the_pitch() {
    let studio = Studio::new();
    let (terminal, recorder) = play(&studio, &three_tones(90_000));
    terminal.press("[ [ [ [ [");
    terminal.shows("speed 0.5×");
    terminal.shows_row(&["─", "3:00"]);
    recorder.hears_tone(LOW);
    terminal.press("BSpace");
    terminal.shows_row(&["─", "1:30"]);
}

#[test]
fn repeat_shuffle_and_endless_are_switched_live() {
    let studio = Studio::new();
    let (terminal, recorder) = play(&studio, &three_tones(50_000));
    terminal.press("r p");
    terminal.shows_row(&["▶ Middle", "repeat all"]);
    terminal.press("e .");
    terminal.shows_row(&[" 1:0", "∞"]);
    recorder.hears_tone(MIDDLE);
    terminal.press("e");
    terminal.shows("▶ Low");
    terminal.press("s r");
    terminal.shows_row(&["shuffle", "repeat one"]);
}

#[test]
fn no_key_makes_a_click() {
    let studio = Studio::new();
    let (terminal, recorder) =
        play(&studio, &Tune::new().init(triangle()).songs(2).times(&[300_000; 2]));
    recorder.hears_pitch(TRIANGLE_HZ);
    let usual = steepest_step(&recorder.hears("sound", |_| true));
    for keys in ["Space", "Space", "Right", "Left", "n", "- - - - - -", "3", "3", "]", "q"] {
        terminal.press(keys);
        recorder.hears("the outcome", |_| true);
    }
    // A cut at the wrong moment is up to seven of the triangle's own steps.
    let worst = steepest_step(&recorder.finish());
    assert!(worst < 2.0 * usual, "a step of {worst} among steps of {usual}");
}

#[test]
fn keys_are_answered_while_a_slow_tune_seeks() {
    let studio = Studio::new();
    // Writes to every chip without rest, so that a seek of hours takes many minutes.
    let pokes = [0x4011, 0x9000, 0x9030, 0x4080, 0x5011, 0x4800, 0xE000].map(asm::increment);
    let busy = asm::if_a_is(0, &asm::forever(&pokes.concat()), &asm::tone(HIGH));
    let tune =
        Tune::new().init(busy).chips(chip::ALL_SIX).nsf2(nsf2::IRQ).songs(2).times(&[i32::MAX; 2]);
    let (terminal, recorder) = play(&studio, &tune);
    terminal.press(&["."; 600].join(" "));
    terminal.shows(" 10:00:");
    terminal.press("n");
    recorder.hears_tone(HIGH);
    terminal.press("q");
    terminal.assert_restored();
}

#[test]
fn a_mute_outlasts_a_file_that_lacks_its_channel() {
    let studio = Studio::new();
    studio.files.write("a.nsfe", Tune::tone(LOW).chips(chip::VRC6).times(&[90_000]).nsfe());
    studio.files.write("b.nsfe", three_tones(90_000).nsfe());
    let terminal = Terminal::run(&studio, "famiplay a.nsfe b.nsfe");
    terminal.shows("vrc6-saw");
    terminal.press("8");
    terminal.shows_row(&["vrc6-saw", "mute"]);
    terminal.press("n");
    terminal.shows("▶ Low");
    terminal.press("4");
    terminal.shows_row(&["noise", "mute"]);
    terminal.press("p");
    terminal.shows_row(&["vrc6-saw", "mute"]);
}
