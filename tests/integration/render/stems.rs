use super::{render, sandbox_with};
use crate::common::{
    Tune, Wav, amplitude_at, asm, assert_near, assert_pitch, chip, peak, pulse_hz,
};

const APU: [&str; 5] = ["pulse1", "pulse2", "triangle", "noise", "dmc"];
const VRC6: [&str; 3] = ["vrc6-pulse1", "vrc6-pulse2", "vrc6-saw"];

/// Period 253 on the APU's first pulse and 126 on the VRC6's.
fn duet() -> Tune {
    let vrc6 = asm::writes(&[(0x9000, 0x7F), (0x9001, 126), (0x9002, 0x80)]);
    Tune::new()
        .chips(chip::VRC6)
        .init([asm::tone(253), vrc6].concat())
        .strings("tlbl", &["Duet"])
        .times(&[400])
        .fades(&[100])
}

#[test]
fn every_channel_gets_a_file_of_one_length_silent_ones_too() {
    let sandbox = sandbox_with(&duet());
    render(&sandbox, "--stems -o out/");
    assert_eq!(sandbox.list("out").len(), APU.len() + VRC6.len());
    for channel in APU.into_iter().chain(VRC6) {
        let stem = Wav::read(sandbox.path(format!("out/01 Duet - {channel}.wav")));
        assert_eq!(stem.frames(), 24000);
        match channel {
            "pulse1" => assert_pitch(&stem.samples, 48000, pulse_hz(253)),
            "vrc6-pulse1" => assert_pitch(&stem.samples, 48000, pulse_hz(126)),
            _ => assert_eq!(peak(&stem.samples), 0.0, "{channel}"),
        }
    }
}

#[test]
fn stems_of_different_chips_sum_to_the_mix() {
    let sandbox = sandbox_with(&duet());
    let arguments = "--bits 32 --start 0.1 --pan vrc6=0.5";
    render(&sandbox, &format!("{arguments} --stems --name {{channel}}"));
    let mut rest = Wav::parse(&render(&sandbox, &format!("{arguments} -o -"))).samples;
    for channel in APU.into_iter().chain(VRC6) {
        let stem = Wav::read(sandbox.path(format!("{channel}.wav"))).samples;
        assert_eq!(stem.len(), rest.len());
        rest.iter_mut().zip(stem).for_each(|(rest, it)| *rest -= it);
    }
    assert!(peak(&rest) < 1e-4, "{}", peak(&rest));
}

#[test]
fn an_apu_stem_is_its_channel_alone_and_so_louder_than_its_share_of_the_mix() {
    let pulse2 = asm::writes(&[(0x4004, 0xBF), (0x4005, 8), (0x4006, 150), (0x4007, 0)]);
    let sandbox = sandbox_with(&Tune::new().init([asm::tone(253), pulse2].concat()));
    let level = |wav: Wav| amplitude_at(&wav.samples, 48000, pulse_hz(253));
    let arguments = "--length 0.5 --fade 0";
    render(&sandbox, &format!("{arguments} --stems --name {{channel}}"));
    let stem = level(Wav::read(sandbox.path("pulse1.wav")));
    let mix = level(Wav::parse(&render(&sandbox, &format!("{arguments} -o -"))));

    // The pulses' DAC. In the mix, the other pulse is high half of the time.
    let dac = |sum: f64| 95.88 / (8128.0 / sum + 100.0);
    let share = dac(15.0).midpoint(dac(30.0) - dac(15.0));
    assert_near(stem / mix, dac(15.0) / share, 0.005);
}

#[test]
fn a_chip_is_silent_in_the_joined_albums_that_lack_it() {
    let sandbox = sandbox_with(&duet());
    sandbox.write("b.nsfe", Tune::tone(253).times(&[250]).fades(&[0]).nsfe());
    render(&sandbox, "b.nsfe --join --stems --name {channel}");
    let stem = Wav::read(sandbox.path("vrc6-pulse1.wav"));
    assert_eq!(stem.frames(), 36000);
    assert_pitch(&stem.span(0.0, 0.4), 48000, pulse_hz(126));
    assert_eq!(peak(&stem.span(0.5, 0.75)), 0.0);
}

#[test]
fn one_stem_in_the_way_stops_the_whole_set() {
    let sandbox = sandbox_with(&duet());
    sandbox.write("out/01 Duet - noise.wav", "mine");
    let outcome = sandbox.run("render a.nsfe --stems -o out");
    outcome.exits(1, &["noise.wav", "--force"]);
    assert_eq!(sandbox.list("out"), ["01 Duet - noise.wav"]);
}
