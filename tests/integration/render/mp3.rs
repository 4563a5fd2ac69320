use super::readers::{decode, probe};
use super::{album, render, sandbox_with};
use crate::common::{Wav, rms};

#[test]
fn mp3_decodes_to_the_exact_length() {
    let sandbox = sandbox_with(&album());
    for (arguments, samples) in [
        ("--length 1", 48000),
        ("--length 0.24", 10 * 1152),
        ("--length 0.252", 10 * 1152 + 576),
        ("--length 0.24002", 10 * 1152 + 1),
        ("--length 1.234 --rate 44100 --channels 2", 2 * 54419),
        ("--length 0.5 --bitrate 32 --channels 2", 2 * 24000),
        ("--length 0.5 --rate 22050 --bitrate 8", 11025),
        ("--length 0.5 --rate 16000", 8000),
        ("--length 0.5 --rate 8000 --channels 2", 2 * 4000),
    ] {
        render(&sandbox, &format!("-t 1 --fade 0 --force -o out.mp3 {arguments}"));
        assert_eq!(decode(&sandbox.path("out.mp3")).len(), samples, "{arguments}");
    }
}

#[test]
fn mp3_lines_up_with_the_wav_sample_for_sample() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "--join --pan pulse1=0.5 --bitrate 320 -o out.mp3");
    let wav = Wav::parse(&render(&sandbox, "--join --pan pulse1=0.5 -o -"));
    let decoded = decode(&sandbox.path("out.mp3"));
    let errors: Vec<f32> = decoded.iter().zip(&wav.samples).map(|(a, b)| a - b).collect();
    // A shift of one sample would leave a third of the signal.
    assert!(rms(&errors) < rms(&wav.samples) / 10.0);
}

#[test]
fn the_gapless_header_counts_the_bytes_that_follow_it() {
    let sandbox = sandbox_with(&album());
    let mp3 = render(&sandbox, "--join --rate 44100 --format mp3 -o -");
    let info = mp3.windows(4).position(|word| word == b"Info").unwrap();
    let stated = u32::from_be_bytes(mp3[info + 12..][..4].try_into().unwrap());
    // A mono MPEG-1 frame has 4 bytes of header and 17 of side information.
    assert_eq!(stated as usize, mp3.len() - (info - 21));
}

#[test]
fn bitrate_sets_the_bitrate_and_a_pipe_gets_the_same_bytes() {
    let sandbox = sandbox_with(&album());
    for (arguments, bitrate) in [("", "192000"), ("--bitrate 128k", "128000")] {
        render(&sandbox, &format!("-t 1 --force -o out.mp3 {arguments}"));
        assert_eq!(probe(&sandbox.path("out.mp3"))["streams"][0]["bit_rate"], bitrate);
        let piped = render(&sandbox, &format!("-t 1 --format mp3 -o - {arguments}"));
        // The sound is too short to have ReplayGain tags, which a pipe would lack.
        assert!(piped == sandbox.read("out.mp3"));
    }
}

#[test]
fn a_rate_that_mp3_lacks_gets_the_list_of_those_it_has() {
    let sandbox = sandbox_with(&album());
    let run = |arguments| sandbox.run(&format!("render a.nsfe -t 1 -o out.mp3 {arguments}"));
    run("--rate 96000").exits(2, &["96000", "44100, 48000"]);
    run("--bitrate 100").exits(2, &["100", "96, 112"]);
    run("--rate 22050 --bitrate 320").exits(2, &["320", "128, 160"]);
}
