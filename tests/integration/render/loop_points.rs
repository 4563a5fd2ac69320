use std::ops::Range;

use super::readers::{decode, riff_chunk, tags};
use super::{render, sandbox_with};
use crate::common::{Sandbox, Tune, Wav, asm, assert_near, rms};

/// At 50 steps a second, a pitch that falls for 2.5 s and then repeats its last 2 s.
pub fn looping_tune() -> Tune {
    let step = [
        asm::load(0),
        asm::store(0x4002),
        asm::increment(0),
        asm::if_a_is(124, &asm::write(0, 25), &[]),
    ];
    let tune = Tune::tone(0x100).play(step.concat());
    tune.periods(20000, 20000)
}

/// A playlist beside the tune that states an intro of 0.5 s and a loop of 1 s.
fn sandbox_with_stated_loop() -> Sandbox {
    let sandbox = sandbox_with(&Tune::tone(253));
    sandbox.write("a.m3u", "a.nsfe::NSF,1,Loop,1.5,1,4,3");
    sandbox
}

/// The single forward loop of a `smpl` chunk, which stores its last frame.
fn sampler_loop(wav: &[u8]) -> Option<Range<usize>> {
    let (words, _) = riff_chunk(wav, "smpl")?.as_chunks();
    let word = |index: usize| u32::from_le_bytes(words[index]) as usize;
    assert_eq!((words.len(), word(7), word(10)), (15, 1, 0));
    Some(word(11)..word(12) + 1)
}

#[test]
fn a_detected_loop_is_marked_whatever_time_the_file_states() {
    let sandbox = sandbox_with(&looping_tune().times(&[60000]).fades(&[5000]));
    let bytes = render(&sandbox, "--loop-points -o -");
    let (wav, looped) = (Wav::parse(&bytes), sampler_loop(&bytes).unwrap());
    assert_near(looped.len() as f64, 96000.0, 1.0);
    assert_near(looped.start as f64, 24000.0, 961.0);
    assert_eq!(looped.end, wav.frames());
    // No fade.
    assert_near(rms(&wav.span(2.3, 2.45)), rms(&wav.span(1.0, 1.15)), 0.003);
}

#[test]
fn flac_has_the_loop_in_its_comments() {
    let sandbox = sandbox_with_stated_loop();
    render(&sandbox, "--loop-points -o out.flac");
    let tags = tags(&sandbox.path("out.flac"));
    assert_eq!([&tags["loopstart"], &tags["looplength"]], ["24000", "48000"]);
    assert_eq!(decode(&sandbox.path("out.flac")).len(), 72000);
}

#[test]
fn the_marks_follow_start_speed_and_loops() {
    let sandbox = sandbox_with_stated_loop();
    for (arguments, looped, frames) in [
        ("--start 0.25", Some(12000..60000), 60000),
        ("--speed 2", Some(12000..36000), 36000),
        ("--loops 2", Some(72000..120_000), 120_000),
        ("--fade 1", Some(24000..72000), 120_000),
        ("--start 1", None, 24000),
    ] {
        let wav = render(&sandbox, &format!("--loop-points -o - {arguments}"));
        assert_eq!(sampler_loop(&wav), looped, "{arguments}");
        assert_eq!(Wav::parse(&wav).frames(), frames, "{arguments}");
    }
}

#[test]
fn a_track_that_ends_is_written_as_usual_with_a_warning() {
    let count_to_30 = [asm::increment(0), asm::load(0)].concat();
    let play = [count_to_30, asm::if_a_is(30, &asm::silence(), &[])].concat();
    let sandbox = sandbox_with(&Tune::tone(253).play(play));
    let outcome = sandbox.run("render a.nsfe --loop-points -o -");
    let wav = outcome.exits(0, &["a.nsfe: track 1: no loop"]).stdout;
    assert!(wav == render(&sandbox, "-o -"));
}

#[test]
fn ffmpegs_formats_mark_the_loop_in_capitals_and_at_the_rate_of_the_stream() {
    let sandbox = sandbox_with_stated_loop();
    for (file, start) in [("a.ogg", "22050"), ("a.opus", "24000"), ("a.webm", "24000")] {
        render(&sandbox, &format!("--loop-points --rate 44100 -o {file}"));
        assert_eq!(tags(&sandbox.path(file))["loopstart"], start);
        assert!(sandbox.read(file).windows(9).any(|name| name == b"LOOPSTART"), "{file}");
    }
    let outcome = sandbox.run("render a.nsfe --loop-points -o a.m4a");
    outcome.exits(0, &["m4a has no place to mark a loop"]);
}
