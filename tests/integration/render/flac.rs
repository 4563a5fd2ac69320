use super::readers::{decode, probe, tool};
use super::{album, render, sandbox_with};
use crate::common::Wav;

#[test]
fn flac_passes_its_test_and_decodes_to_the_samples_of_the_wav() {
    let sandbox = sandbox_with(&album());
    for arguments in [
        "--join",
        "--join --bits 24 --pan pulse1=0.3 --rate 96000",
        "-t 1 --rate 12345 --mute apu",
        // One frame more than a block of 4096.
        "-t 1 --rate 8194 --length 0.5 --fade 0",
    ] {
        render(&sandbox, &format!("{arguments} --force -o out.flac"));
        let wav = Wav::parse(&render(&sandbox, &format!("{arguments} -o -")));
        let flac = sandbox.path("out.flac");
        tool("flac --test --silent --warnings-as-errors FILE", &flac);
        assert!(decode(&flac) == wav.samples, "{arguments}");
    }
}

#[test]
fn flac_on_a_pipe_is_whole_and_states_its_length() {
    let sandbox = sandbox_with(&album());
    let flac = sandbox.write("out.flac", render(&sandbox, "-t 1 --format flac -o -"));
    let decoded = tool("flac --decode --totally-silent --stdout FILE", &flac);
    let wav = Wav::parse(&render(&sandbox, "-t 1 -o -"));
    assert!(Wav::parse(&decoded).samples == wav.samples);
    assert_eq!(probe(&flac)["streams"][0]["duration_ts"], 14400);
}
