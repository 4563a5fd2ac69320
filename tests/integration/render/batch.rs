use super::{album, render, sandbox_with};
use crate::common::{Sandbox, Tune, Wav, chip};

#[test]
fn the_bytes_are_the_same_for_any_number_of_jobs() {
    let sandbox = sandbox_with(&album());
    let mp3 = cfg!(feature = "mp3").then_some("mp3 --stems");
    let formats = ["wav", "flac --stems", "nut --join --stems"];
    for (index, format) in formats.into_iter().chain(mp3).enumerate() {
        let files = |jobs: u32| {
            let folder = format!("{index}-{jobs}/");
            render(&sandbox, &format!("--format {format} --jobs {jobs} -o {folder}"));
            let read = |name: String| (sandbox.read(format!("{folder}{name}")), name);
            sandbox.list(&folder).into_iter().map(read).collect::<Vec<_>>()
        };
        assert!(files(1) == files(4), "{format}");
    }
}

#[test]
fn a_long_track_is_the_same_from_one_thread_as_from_two() {
    let sandbox = sandbox_with(&Tune::tone(8));
    for format in ["wav", "raw --bits 24", "nut --stems"] {
        let [one, two] = [1, 2].map(|jobs| {
            let options = format!("--length 30 --format {format} --jobs {jobs}");
            sandbox.run(&format!("render a.nsfe {options} -o -")).succeeds().stdout
        });
        assert!(one == two && two.len() > 30 * 2 * 48_000, "{format}");
    }
}

#[test]
fn a_bad_input_is_reported_and_the_rest_are_written() {
    let sandbox = sandbox_with(&album());
    sandbox.write("cut.nsfe", &album().nsfe()[..20]);
    sandbox.write("c.nsfe", album().credits("Sequel", "", "").nsfe());
    let outcome = sandbox.run("render a.nsfe cut.nsfe missing.nsf c.nsfe -o out/");
    outcome.exits(1, &["cut.nsfe", "missing.nsf", "6 files", "2 failed"]);
    assert_eq!(sandbox.list("out/Album").len(), 3);
    assert_eq!(sandbox.list("out/Sequel").len(), 3);
}

#[test]
fn a_file_in_the_way_costs_only_its_own_track_until_forced() {
    let sandbox = sandbox_with(&album());
    let mine = sandbox.write("out/02 Two.wav", "mine");
    let outcome = sandbox.run("render a.nsfe -o out");
    outcome.exits(1, &["02 Two.wav", "--force"]);
    assert_eq!(sandbox.read(&mine), b"mine");
    assert_eq!(sandbox.list("out").len(), 3);

    render(&sandbox, "-o out --force");
    assert_eq!(Wav::read(mine).frames(), 9600);
}

#[test]
fn an_album_that_lacks_a_named_chip_fails_alone() {
    let sandbox = sandbox_with(&album());
    sandbox.write("b.nsfe", album().credits("B", "", "").chips(chip::VRC6).nsfe());
    let outcome = sandbox.run("render a.nsfe b.nsfe --solo vrc6 -o out/");
    outcome.exits(1, &["a.nsfe", "vrc6"]);
    assert_eq!(sandbox.list("out"), ["B"]);
}

#[test]
fn a_summary_is_all_that_a_log_gets_and_quiet_removes_it() {
    let sandbox = sandbox_with(&album());
    let summary = sandbox.run("render a.nsfe -o out/").succeeds().stderr;
    assert!(summary.starts_with("Wrote 3 files to out: 0:00.800 of music"), "{summary}");
    assert_eq!(summary.lines().count(), 1);
    assert_eq!(sandbox.run("render a.nsfe --quiet").succeeds().stderr, "");
}

#[test]
fn a_jam_and_clipping_are_warnings_that_name_the_track() {
    const JAM: u8 = 0x02;
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::tone(253).play([JAM]).nsf());
    let outcome = sandbox.run("render a.nsf --length 0.2 --fade 0 --gain 40 --quiet -o -");
    let outcome = outcome.exits(0, &["a.nsf: track 1", "jam", "clip"]);
    assert_eq!(outcome.stderr.lines().count(), 2);
}

#[test]
fn min_length_drops_short_tracks_unless_they_are_named() {
    let sandbox = sandbox_with(&album());
    render(&sandbox, "--min-length 0.25 --length 0.1 -o long/");
    assert_eq!(sandbox.list("long"), ["03 Three.wav"]);
    render(&sandbox, "--min-length 0.25 -t 1 -o named/");
    assert_eq!(sandbox.list("named"), ["01 One.wav"]);
    sandbox.run("render a.nsfe --min-length 9 -o none.wav").exits(0, &["no track reaches"]);
}
