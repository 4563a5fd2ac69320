//! `famiplay demux`, on files from other programs.

use serde_json::json;

use super::{decode, ffmpeg};
use crate::common::{Outcome, Sandbox, Wav, suites};

const SOUND: &str = "-f lavfi -i anoisesrc=d=3:r=48000:seed=1";

/// A sandbox with 3 s of 16-bit noise in `in.nut`.
fn with_noise() -> Sandbox {
    let sandbox = Sandbox::new();
    ffmpeg(&sandbox, &format!("{SOUND} -c:a pcm_s16le in.nut"));
    sandbox
}

#[test]
fn every_kind_of_pcm_becomes_a_wav_of_the_same_samples() {
    let sandbox = Sandbox::new();
    let kinds = ["u8", "s8", "s16le", "u16be", "s24le", "s24be", "u32le", "f32le", "f32be"];
    let streams = (0..).zip(kinds).map(|(n, kind): (u8, _)| format!("-map 0 -c:{n} pcm_{kind}"));
    let streams = streams.collect::<Vec<_>>().join(" ");
    ffmpeg(&sandbox, &format!("{SOUND} -ac 2 {streams} in.nut"));
    sandbox.run("demux in.nut -o out").succeeds();
    for (index, kind) in kinds.iter().enumerate() {
        let original = decode(&sandbox, &format!("in.nut -map 0:{index}"));
        assert!(decode(&sandbox, &format!("out/in-0{index}.wav")) == original, "{kind}");
    }
}

#[test]
fn other_streams_are_their_packets_joined_and_tags_name_no_file() {
    let sandbox = Sandbox::new();
    let streams = "-f lavfi -i testsrc2=d=1:s=64x48 -c:v mpeg4 -bf 2 -c:a mp3";
    ffmpeg(&sandbox, &format!("{SOUND} {streams} -metadata:s title=../escape in.nut"));
    sandbox.run("demux in.nut -o out").exits(0, &["its tags are not written"]);
    assert_eq!(sandbox.list(""), ["in.nut", "out"]);
    assert_eq!(sandbox.list("out"), ["in-00.bin", "in-00.config", "in-01.mp3"]);
    // MPEG-4 video's configuration begins with the start code of a visual object sequence.
    assert!(sandbox.read("out/in-00.config").starts_with(&[0, 0, 1, 0xB0]));
    for (index, file) in ["in-00.bin", "in-01.mp3"].iter().enumerate() {
        let packets =
            ffmpeg(&sandbox, &format!("-v error -i in.nut -map 0:{index} -c copy -f data -"));
        assert!(sandbox.read(format!("out/{file}")) == packets, "{file}");
    }
}

#[test]
fn pcm_starts_at_the_very_sample() {
    let sandbox = with_noise();
    sandbox.run("demux in.nut -o out --start 1.251").succeeds();
    assert!(decode(&sandbox, "out/in-00.wav") == decode(&sandbox, "in.nut")[1251 * 48 * 4..]);
}

#[test]
fn a_start_past_the_end_is_an_error() {
    let sandbox = with_noise();
    sandbox.run("demux in.nut -o out --start 3").exits(1, &["in.nut", "ends at 3.000 s"]);
    assert_eq!(sandbox.list(""), ["in.nut"]);
}

#[test]
fn a_file_is_replaced_only_with_force() {
    let sandbox = with_noise();
    sandbox.write("out/in-00.wav", "mine");
    sandbox.run("demux in.nut -o out").exits(1, &["in-00.wav", "--force"]);
    assert_eq!(sandbox.read("out/in-00.wav"), b"mine");
    sandbox.run("demux in.nut -o out --force").succeeds();
    assert_eq!(Wav::read(sandbox.path("out/in-00.wav")).frames(), 144_000);
}

#[test]
fn damage_costs_only_the_packets_near_it_and_is_told() {
    let sandbox = with_noise();
    let mut bytes = sandbox.read("in.nut");
    bytes[100_000..105_000].fill(0);
    sandbox.write("holed.nut", &bytes);
    let phrases = ["warning: holed.nut: damaged at byte", "is lost"];
    sandbox.run("demux holed.nut -o out").exits(0, &phrases);
    let (whole, read) = (decode(&sandbox, "in.nut"), decode(&sandbox, "out/holed-00.wav"));
    // A second is 96000 bytes in the file, and the next syncpoint at most 32768 away.
    assert!(read.starts_with(&whole[..4 * 48000]) && read.ends_with(&whole[4 * 72000..]));
}

#[test]
fn a_file_whose_start_is_gone_is_read_by_its_backup_headers() {
    let sandbox = super::sandbox();
    sandbox.run("render a.nsfe --join -o in.nut").succeeds();
    let mut bytes = sandbox.read("in.nut");
    bytes[..4096].fill(0);
    sandbox.write("headless", &bytes);
    sandbox.run("demux headless -o out").exits(0, &["using the headers at byte"]);
    let (whole, read) = (decode(&sandbox, "in.nut"), decode(&sandbox, "out/headless-00.wav"));
    assert!(whole.ends_with(&read) && read.len() > 4 * 120_000);
}

#[test]
fn what_cannot_be_read_is_named_with_its_cause() {
    let sandbox = Sandbox::new();
    let files: [(&str, &[u8], &str); 4] = [
        ("empty", b"", "not a NUT, NSV or NHNT file"),
        ("cut.nut", b"nut/multimedia container\0NM", "NUT header at byte 25"),
        ("cut.nsv", b"NSVsNONE", "first NSV frame"),
        ("lone.nhnt", b"NHnt", "lone.media"),
    ];
    for (name, bytes, cause) in files {
        sandbox.write(name, bytes);
        sandbox.run(&format!("demux {name} -o out")).exits(1, &[name, cause]);
    }
    sandbox.write("folder/file", "");
    sandbox.run("demux folder -o out").exits(1, &["folder", "not a regular file"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn gpacs_nhnt_set_is_read_with_its_info_file() {
    let (sandbox, set) = (Sandbox::new(), suites().join("containers/gpac-aac.nhnt"));
    let outcome = Outcome::of(sandbox.command("demux -o out").arg(&set)).succeeds();
    assert_eq!(outcome.stderr, "");
    let media = std::fs::read(set.with_extension("media")).unwrap();
    let unwrap = "-v error -i out/gpac-aac-00.aac -c copy -bsf aac_adtstoasc -map 0 -f data -";
    assert!(ffmpeg(&sandbox, unwrap) == media);

    let info = Outcome::of(sandbox.command("info --json").arg(&set)).succeeds().json();
    let keys = ["codec", "sample_rate", "channels", "packets", "config_bytes", "length_ms"];
    let stream = keys.map(|key| info[0]["streams"][0][key].clone());
    assert_eq!(json!(stream), json!(["aac", 48000, 2, 48, 5, 1024]));
}

#[test]
fn standard_output_is_not_taken_for_the_name_of_a_folder() {
    let sandbox = with_noise();
    sandbox.run("demux in.nut -o -").exits(2, &["folder"]);
    assert_eq!(sandbox.list(""), ["in.nut"]);
}

#[test]
fn aac_becomes_adts_as_ffmpeg_writes_it() {
    let sandbox = Sandbox::new();
    ffmpeg(&sandbox, &format!("{SOUND} -ac 2 -ar 44100 -c:a aac in.nut"));
    ffmpeg(&sandbox, "-i in.nut -c copy theirs.aac");
    assert_eq!(sandbox.run("demux in.nut -o out").succeeds().stderr, "");
    assert_eq!(sandbox.list("out"), ["in-00.aac"]);
    assert!(sandbox.read("out/in-00.aac") == sandbox.read("theirs.aac"));
}

#[test]
fn aac_that_adts_cannot_describe_keeps_its_configuration_with_a_warning() {
    let sandbox = Sandbox::new();
    ffmpeg(&sandbox, &format!("{SOUND} -t 0.2 -c:a aac -aac_pce 1 in.nut"));
    sandbox.run("demux in.nut -o out").exits(0, &["stream 0", "ADTS"]);
    assert_eq!(sandbox.list("out"), ["in-00.aac", "in-00.config"]);
}

#[test]
fn auxiliary_chunks_are_not_dropped_without_a_word() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsv", b"NSVsVP31NONE\x40\0\x30\0\x19\0\0\x91\0\0\0\0\x02\0SUBThi!");
    sandbox.run("demux a.nsv -o out").exits(0, &["a.nsv", "auxiliary chunks"]);
    assert_eq!(sandbox.read("out/a-00.bin"), b"!");
}
