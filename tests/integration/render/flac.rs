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
        "-t 1 --rate 100001",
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

#[test]
fn flac_is_no_larger_than_level_5_and_seeks_by_its_table() {
    let sandbox = sandbox_with(&album());
    for file in ["out.flac", "out.wav"] {
        render(&sandbox, &format!("-t 1 --length 1 --fade 24 --rate 8000 -o {file}"));
    }
    let reference = tool("flac -5 --totally-silent --stdout FILE", &sandbox.path("out.wav"));
    assert!(sandbox.read("out.flac").len() <= reference.len());

    // metaflac works out the same points from the frames themselves.
    let copy = sandbox.write("copy.flac", sandbox.read("out.flac"));
    tool("metaflac --remove --block-type=SEEKTABLE FILE", &copy);
    tool("metaflac --add-seekpoint=0 --add-seekpoint=81920 --add-seekpoint=163840 FILE", &copy);
    let points = |file| {
        let list = tool("metaflac --list --block-type=SEEKTABLE FILE", &sandbox.path(file));
        String::from_utf8(list).unwrap().split_once("seek points: 3").unwrap().1.to_owned()
    };
    assert_eq!(points("out.flac"), points("copy.flac"));
}
