//! `--normalize`, judged by ffmpeg's `ebur128`.

use super::readers::lufs;
use super::{album, render, sandbox_with};
use crate::common::{Wav, peak, rms};

#[test]
fn normalize_brings_a_track_to_minus_18_lufs_plus_the_gain() {
    let sandbox = sandbox_with(&album());
    for (arguments, target) in [
        ("", -18.0),
        ("--channels 2 --rate 44100 --filter none", -18.0),
        ("--pan pulse1=-0.7 --rate 16000 --mix pulse=-30", -18.0),
        // This clips when it is not normalised.
        ("--mix pulse=30", -18.0),
        ("--gain 4", -14.0),
    ] {
        render(&sandbox, &format!("-t 1 --length 1 --fade 2 --normalize -f -o a.wav {arguments}"));
        let measured = lufs(&[sandbox.path("a.wav")]);
        assert!((measured - target).abs() < 0.15, "{measured} with {arguments}");
    }
}

#[test]
fn normalize_stops_short_of_clipping_and_leaves_silence_alone() {
    let sandbox = sandbox_with(&album());
    let run = |more| sandbox.run(&format!("render a.nsfe -t 1 --length 1 --normalize -o - {more}"));
    let loud = run("--gain 30").succeeds();
    assert_eq!(loud.stderr, "");
    assert!((0.98..0.995).contains(&peak(&Wav::parse(&loud.stdout).samples)));
    assert_eq!(peak(&Wav::parse(&run("--mute apu").succeeds().stdout).samples), 0.0);
}

#[test]
fn stems_take_the_gain_of_their_mix() {
    let sandbox = sandbox_with(&album());
    let level = |file| rms(&Wav::read(sandbox.path(file)).samples);
    let track = "-t 1 --length 1 --fade 0 --mix pulse=-20 --normalize";
    render(&sandbox, &format!("{track} -o mix.wav"));
    render(&sandbox, &format!("{track} --stems --name {{channel}} -o ."));
    assert!((level("pulse1.wav") / level("mix.wav") - 1.0).abs() < 0.01);
    assert!(level("pulse2.wav") < 1e-4);
}
