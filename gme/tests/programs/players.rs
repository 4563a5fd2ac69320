//! ffmpeg, mpv, GStreamer and MPD, as Debian builds them.

use std::fmt::Write as _;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::process::Child;
use std::time::{Duration, Instant};

use famiplay::{Album, Options, Renderer, Timing};

use crate::{Folder, output, text, tunes};

const SIX_CHIPS: usize = 9;
const TITLE: &str = "All Aboard (all six chips)";

fn seconds(pcm: &[u8], sample_rate: u32) -> f64 {
    pcm.len() as f64 / 4.0 / f64::from(sample_rate)
}

/// Checks that `pcm` is the engine's rendering of the six-chip track, up to where its fade begins.
fn assert_is_six_chip_track(pcm: &[u8], sample_rate: u32) {
    let album = Album::open(tunes::DEMO).unwrap();
    let mut options = Options::default();
    (options.sample_rate, options.gain_db) = (sample_rate, 1.0);
    let mut expected = vec![0_i16; 52 * sample_rate as usize];
    Renderer::new(&album, &album.tracks()[SIX_CHIPS], &options).unwrap().render(&mut expected);
    let left = pcm.as_chunks::<4>().0.iter().map(|frame| i16::from_ne_bytes([frame[0], frame[1]]));
    assert!(
        left.take(expected.len()).eq(expected),
        "other samples, {} s",
        seconds(pcm, sample_rate)
    );
}

#[test]
fn ffmpeg_plays_and_describes_the_six_chip_track() {
    let folder = Folder::new();
    let input = format!("-v error -track_index {SIX_CHIPS} -i demo.nsfe");
    let format = text(&mut folder.preloaded(&format!("ffprobe {input} -show_format")));
    assert!(
        format.contains(&format!("song={TITLE}")) && format.contains("duration=52.179"),
        "{format}"
    );
    let pcm = output(&mut folder.preloaded(&format!("ffmpeg {input} -t 70 -f s16le -")));
    assert_is_six_chip_track(&pcm, 44_100);
    assert!((seconds(&pcm, 44_100) - 58.179).abs() < 0.01);
}

/// The second of the demo's first track at which the tenth of a second that begins `pcm` is found.
fn place_of(folder: &Folder, pcm: &[u8]) -> f64 {
    let whole = output(&mut folder.preloaded("ffmpeg -v error -i demo.nsfe -f s16le -"));
    let part = &pcm[..4 * 4410];
    seconds(&whole[..whole.windows(part.len()).position(|it| it == part).unwrap()], 44_100)
}

#[test]
fn ffmpeg_lands_where_it_seeks() {
    let folder = Folder::new();
    let pcm = output(&mut folder.preloaded("ffmpeg -v error -ss 15 -i demo.nsfe -t 1 -f s16le -"));
    assert!((place_of(&folder, &pcm) - 15.0).abs() < 0.01);
}

#[test]
#[ignore = "needs mpv"]
fn mpv_lands_where_it_seeks_both_ways() {
    let folder = Folder::new();
    let mpv = "mpv --no-config --really-quiet --cache=no --ao=pcm --ao-pcm-waveheader=no \
        --ao-pcm-file=out.raw --audio-format=s16 demo.nsfe";
    let played = |options: &str| {
        output(&mut folder.preloaded(&format!("{mpv} {options}")));
        fs::read(folder.path("out.raw")).unwrap()
    };
    assert!((place_of(&folder, &played("--start=15 --end=16")) - 15.0).abs() < 0.01);

    // It plays from 15 s to 16 s, goes back to 5 s once, and then plays on to 17 s.
    let pcm = played("--start=15 --ab-loop-a=5 --ab-loop-b=16 --ab-loop-count=1 --end=17");
    let place = place_of(&folder, &pcm[4 * 2 * 44_100..]);
    assert!((place - 6.0).abs() < 0.01, "{place} s");
}

#[test]
fn ffmpeg_ends_a_looping_track() {
    let album = Album::from_bytes(&tunes::looping()).unwrap();
    let total = Timing::of(&album, &album.tracks()[0], &Options::default()).total().as_secs_f64();
    let pcm =
        output(&mut Folder::new().preloaded("ffmpeg -v error -i looping.nsf -t 60 -f s16le -"));
    assert!(total < 20.0 && (seconds(&pcm, 44_100) - total).abs() < 0.01);
}

#[test]
fn a_pulse_is_nearly_as_loud_as_libgmes() {
    let folder = Folder::new();
    let [theirs, ours] = [Folder::command, Folder::preloaded].map(|command| {
        let pcm = output(&mut command(&folder, "ffmpeg -v error -i steady.nsf -t 1 -f s16le -"));
        let samples = pcm.as_chunks().0.iter().map(|&bytes| f64::from(i16::from_le_bytes(bytes)));
        10.0 * samples.map(|sample| sample * sample).sum::<f64>().log10()
    });
    // It is 1.15 dB quieter: the gain for 1 dB would clip one of the reference tunes.
    assert!((ours - theirs).abs() < 1.2, "{} dB", ours - theirs);
}

#[test]
fn ffmpeg_gives_the_same_bytes_for_other_consoles() {
    let folder = Folder::new();
    for name in ["tone.vgm", "tone.gbs"] {
        let line = format!("ffmpeg -v error -f libgme -i {name} -t 2 -f s16le -");
        let theirs = output(&mut folder.command(&line));
        assert!(theirs.iter().any(|&byte| byte != 0));
        assert!(output(&mut folder.preloaded(&line)) == theirs, "{name}");
    }
}

#[test]
#[ignore = "needs GStreamer"]
fn gstreamer_plays_and_describes_the_six_chip_track() {
    // gmedec plays only a file's first track, so the demo is given a playlist of one.
    let folder = Folder::new();
    let mut album = Album::open(tunes::DEMO).unwrap();
    let m3u = famiplay::Playlist::from_bytes(b"demo.nsfe::NSF,10", famiplay::Charset::default());
    album.apply_lines(m3u.unwrap().lines());
    fs::write(folder.path("one.nsfe"), album.to_nsfe()).unwrap();
    let launch = |file| {
        format!("gst-launch-1.0 -t filesrc location={file} ! gmedec ! filesink location=out")
    };

    let tags = text(folder.preloaded(&launch("one.nsfe")).env("LC_ALL", "C"));
    assert!(tags.contains(TITLE) && tags.contains("duration: 52179000000"), "{tags}");
    assert_is_six_chip_track(&fs::read(folder.path("out")).unwrap(), 32_000);

    // Here libgme comes in late, with the plug-in.
    let [theirs, ours] = [Folder::command, Folder::preloaded].map(|command| {
        output(&mut command(&folder, &launch("tone.vgm")));
        fs::read(folder.path("out")).unwrap()
    });
    assert!(!theirs.is_empty() && ours == theirs);
}

struct Mpd {
    server: Child,
    socket: BufReader<UnixStream>,
}

impl Mpd {
    /// It listens only on a socket in `folder`, and writes its sound to the file `out` there.
    fn start(folder: &Folder) -> Self {
        fs::create_dir(folder.path("music")).unwrap();
        fs::copy(tunes::DEMO, folder.path("music/demo.nsfe")).unwrap();
        let mut config = String::from("zeroconf_enabled \"no\"\n");
        for (key, name) in
            [("music_directory", "music"), ("db_file", "db"), ("bind_to_address", "socket")]
        {
            writeln!(config, "{key} {:?}", folder.path(name).to_str().unwrap()).unwrap();
        }
        let out = folder.path("out");
        let recorder = format!(
            "type \"recorder\"\nname \"file\"\nencoder \"null\"\npath \"{}\"",
            out.display()
        );
        writeln!(config, "audio_output {{\n{recorder}\n}}").unwrap();
        fs::write(folder.path("mpd.conf"), config).unwrap();

        let mut command = std::process::Command::new("mpd");
        command.args(["--no-daemon", "--stderr"]).arg(folder.path("mpd.conf"));
        let mut server = command.env("LD_PRELOAD", crate::library()).spawn().unwrap();
        let Some(socket) = wait_for(|| UnixStream::connect(folder.path("socket")).ok()) else {
            stop(&mut server);
            panic!("MPD did not open its socket");
        };
        socket.set_read_timeout(Some(Duration::from_mins(1))).unwrap();
        let mut mpd = Self { server, socket: BufReader::new(socket) };
        mpd.socket.read_line(&mut String::new()).unwrap();
        mpd
    }

    fn ask(&mut self, command: &str) -> String {
        writeln!(self.socket.get_mut(), "{command}").unwrap();
        let lines = (&mut self.socket).lines().map(Result::unwrap).take_while(|line| line != "OK");
        let lines = lines.inspect(|line| assert!(!line.starts_with("ACK"), "{line}"));
        lines.collect::<Vec<_>>().join("\n")
    }

    fn wait_while(&mut self, status: &str) {
        wait_for(|| (!self.ask("status").contains(status)).then_some(())).expect(status);
    }
}

impl Drop for Mpd {
    fn drop(&mut self) {
        stop(&mut self.server);
    }
}

fn stop(server: &mut Child) {
    server.kill().and_then(|()| server.wait()).unwrap();
}

fn wait_for<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let began = Instant::now();
    while began.elapsed() < Duration::from_mins(2) {
        if let Some(result) = attempt() {
            return Some(result);
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    None
}

#[test]
#[ignore = "needs MPD"]
fn mpd_indexes_and_plays_the_six_chip_track() {
    let folder = Folder::new();
    let mut mpd = Mpd::start(&folder);
    mpd.ask("update");
    mpd.wait_while("updating_db");
    let song = mpd.ask("lsinfo demo.nsfe/tune_010.nsfe");
    assert!(song.contains(TITLE) && song.contains("duration: 52.179"), "{song}");

    mpd.ask("add demo.nsfe/tune_010.nsfe");
    mpd.ask("play");
    mpd.wait_while("state: play");
    mpd.ask("disableoutput 0");
    let pcm = fs::read(folder.path("out")).unwrap();
    assert_is_six_chip_track(&pcm, 44_100);
    assert!((seconds(&pcm, 44_100) - 58.179).abs() < 0.1);
}
