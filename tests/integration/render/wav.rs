//! WAV and raw output, lengths and joining.

use super::readers::{decode, probe, riff_chunk, tool};
use super::{PERIODS, album, render, sandbox_with};
use crate::common::{Tune, Wav, asm, assert_pitch, peak, pulse_hz, rms};

#[test]
fn the_default_is_16_bit_mono_at_48_khz() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "-t 2 -o out.wav");
    let wav = Wav::read(sandbox.path("out.wav"));
    assert_eq!((wav.rate, wav.channels, wav.bits), (48000, 1, 16));
    assert_pitch(&wav.samples, wav.rate, pulse_hz(PERIODS[1]));
}

#[test]
fn a_track_is_its_time_and_fade_rounded_to_the_sample() {
    let sandbox = sandbox_with(&album());
    for (arguments, frames) in [
        ("", 14400),
        ("--rate 8000", 2400),
        ("--rate 192000 --channels 2", 57600),
        ("--rate 44100 --length 1.001 --fade 0.014", 44762),
        ("--length 1 --fade 0.5 --start 0.25", 60000),
        ("--length 0 --fade 0", 0),
    ] {
        let wav = Wav::parse(&render(&sandbox, &format!("-t 1 -o - {arguments}")));
        assert_eq!(wav.frames(), frames, "{arguments}");
    }
}

#[test]
fn ffmpeg_reads_every_depth_as_the_same_sound() {
    let sandbox = sandbox_with(&album());
    let float = Wav::parse(&render(&sandbox, "-t 1 --bits 32 -o -")).samples;
    for (bits, codec) in [(16, "pcm_s16le"), (24, "pcm_s24le"), (32, "pcm_f32le")] {
        render(&sandbox, &format!("-t 1 --bits {bits} -o {bits}.wav"));
        let file = sandbox.path(format!("{bits}.wav"));
        assert_eq!(probe(&file)["streams"][0]["codec_name"], codec);
        let decoded = decode(&file);
        assert_eq!(decoded.len(), float.len());
        let errors: Vec<f32> = decoded.iter().zip(&float).map(|(a, b)| a - b).collect();
        assert!(peak(&errors) <= 0.5f32.powi(bits - 1), "{bits} bits");
    }
}

#[test]
fn deep_mono_is_for_the_centre_speaker() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "-t 1 --bits 24 -o out.wav");
    let stream = &probe(&sandbox.path("out.wav"))["streams"][0];
    assert_eq!(stream["channel_layout"], "mono");
}

#[test]
fn raw_is_the_data_chunk_even_when_that_needs_padding() {
    let sandbox = sandbox_with(&album());
    let eleven_frames = "-t 1 --bits 24 --rate 11000 --length 0.001 --fade 0 -o -";
    let wav = render(&sandbox, eleven_frames);
    let raw = render(&sandbox, &format!("{eleven_frames} --format raw"));
    assert_eq!(raw.len(), 33);
    assert_eq!(riff_chunk(&wav, "data").unwrap(), raw);
}

#[test]
fn a_pipe_gets_the_same_bytes_as_a_file() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "--join -o out.wav");
    assert!(render(&sandbox, "--join -o -") == sandbox.read("out.wav"));
}

#[test]
fn joined_tracks_follow_the_playlist_without_a_gap() {
    let sandbox = sandbox_with(&album().chunk("plst", [2, 0, 2]));
    let raw = |arguments| render(&sandbox, &format!("{arguments} --format raw -o -"));
    assert!(raw("--join") == [raw("-t 3"), raw("-t 1"), raw("-t 3")].concat());
}

#[test]
fn start_lands_on_the_samples_that_playing_there_gives() {
    let slide = [asm::increment(0), asm::load(0), asm::store(0x4002)].concat();
    let sandbox = sandbox_with(&Tune::tone(509).play(slide).times(&[1000]).fades(&[500]));
    let whole = Wav::parse(&render(&sandbox, "-o -")).samples;
    let part = Wav::parse(&render(&sandbox, "--start 1.25 -o -")).samples;
    assert_eq!(part.len(), 12000);
    let errors: Vec<f32> = part.iter().zip(&whole[60000..]).map(|(a, b)| a - b).collect();
    assert!(peak(&errors) <= 2.0 / 32768.0);
}

#[test]
fn a_start_past_the_end_is_an_error() {
    let sandbox = sandbox_with(&album());
    let outcome = sandbox.run("render a.nsfe -t 2 --start 5 -o out.wav");
    outcome.exits(1, &["a.nsfe: track 2", "past the end"]);
    assert_eq!(sandbox.list("."), ["a.nsfe"]);
}

#[test]
fn panning_makes_the_output_stereo() {
    let sandbox = sandbox_with(&album());
    let wav = Wav::parse(&render(&sandbox, "-t 2 --pan pulse1=-1 -o -"));
    assert_eq!(wav.channels, 2);
    assert!(rms(&wav.channel(0)) > 0.03 && rms(&wav.channel(1)) < 1e-4);
}

#[test]
fn a_wav_past_4_gib_is_refused_before_it_starts() {
    let sandbox = sandbox_with(&album());
    for output in ["out.wav", "-", "new/"] {
        let outcome = sandbox.run(&format!("render a.nsfe -t 1 --length 12:26:00 -o {output}"));
        assert!(outcome.exits(1, &["4 GiB"]).stdout.is_empty());
    }
    assert_eq!(sandbox.list("."), ["a.nsfe"]);
}

#[test]
fn libsndfile_finds_the_fact_chunk_of_a_float_wav() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "-t 1 --bits 32 --channels 2 -o out.wav");
    render(&sandbox, "-t 1 --bits 32 --channels 2 -o out.nut");
    sandbox.run("demux out.nut").succeeds();
    for file in ["out.wav", "out-00.wav"] {
        let log = String::from_utf8(tool("sndfile-info FILE", &sandbox.path(file))).unwrap();
        let words = log.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.contains("fact : 4 frames : 14400") && !words.contains("***"), "{log}");
    }
}
