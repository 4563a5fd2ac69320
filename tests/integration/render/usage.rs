use super::{album, render, sandbox_with};

#[test]
fn a_mistake_of_usage_gets_status_2_and_writes_nothing() {
    let sandbox = sandbox_with(&album());
    for (arguments, hint) in [
        ("-o out.wav", "--join"),
        ("-o -", "--join"),
        ("-t 1 --stems -o out.wav", "folder"),
        ("-t 1 --name {title} -o out.wav", "folder"),
        ("-t 1 --format nhnt -o -", "pair of files"),
        ("--format flac --bits 32", "float"),
        ("--format aiff", "flac"),
        ("-t 1 -o out.AIFF", "--format"),
        ("-t 1 -o out.spc", "--format"),
        ("-t 1 -o out.nsfe", "famiplay tag"),
        ("--join -o out.vgm", "--join"),
        ("--stems --format log", "--stems"),
        ("-t 1 --video 320x240 -o out.opus", "mp4"),
        ("-t 1 --video 1280x720 -o out.nsv", "1104x624"),
        ("--video 320x240", "nut"),
        ("--bitrate 128", "MP3"),
        ("--codec mp3", "nsv"),
        ("--format nsv --codec pcm --rate 96000", "65535"),
        ("--rate 7999", "8000"),
        ("--rate 192001", "192000"),
        ("--bits 8", "16, 24, 32"),
        ("--channels 3", "--channels"),
        ("--jobs 0", "--jobs"),
        ("--join --loop-points", "--join"),
        ("--name {year}", "{title}"),
        ("--name ../{title}", "inside"),
        ("--name {channel}", "--stems"),
        ("--mute kazoo", "pulse1"),
    ] {
        let outcome = sandbox.run(&format!("render a.nsfe {arguments}"));
        assert!(outcome.exits(2, &[hint]).stdout.is_empty());
        assert_eq!(sandbox.list("."), ["a.nsfe"]);
    }
}

#[test]
fn the_format_comes_from_the_option_then_the_extension_and_else_is_wav() {
    let sandbox = sandbox_with(&album());
    for (file, arguments, signature) in [
        ("a.FLAC", "", "fLaC"),
        ("a.wav", "--format flac", "fLaC"),
        ("a.sound", "", "RIFF"),
        ("a.aiff", "--format wav", "RIFF"),
    ] {
        render(&sandbox, &format!("-t 1 -o {file} {arguments}"));
        assert!(sandbox.read(file).starts_with(signature.as_bytes()), "{file}");
    }
}

#[cfg(not(feature = "mp3"))]
#[test]
fn a_build_without_lame_says_so() {
    let sandbox = sandbox_with(&album());
    let outcome = sandbox.run("render a.nsfe --format mp3");
    outcome.exits(2, &["`mp3` feature"]);
}

#[test]
fn the_last_of_a_repeated_option_counts_and_lists_add_up() {
    let sandbox = sandbox_with(&album());
    let repeated = "-t 1 -t 2 --join --rate 44100 --rate 8000 -o -";
    assert!(render(&sandbox, repeated) == render(&sandbox, "-t 1,2 --join --rate 8000 -o -"));
}
