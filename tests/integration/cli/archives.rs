use encoding_rs::{EUC_KR, GBK, IBM866, SHIFT_JIS, WINDOWS_1251};

use super::archive_builder::{AES, LZMA2, ZipMember, gzip, seven_zip, tar, zip, zip_of};
use super::archive_builder::{seven_zip_claiming, seven_zip_with_header};
use super::{CAVE, OPENING, assert_quest, info, paths, quest};
use crate::common::{Outcome, Sandbox, Tune};

type Pack = fn(&[(&str, &[u8])]) -> Vec<u8>;
const FORMATS: [Pack; 2] = [zip, seven_zip];

fn tar_gz(members: &[(&str, &[u8])]) -> Vec<u8> {
    gzip(&tar(members))
}

#[test]
fn an_archive_is_read_as_if_unpacked_whatever_it_is_called() {
    for pack in [zip, seven_zip, tar, tar_gz] {
        let set = pack(&[
            ("__MACOSX/Quest/._quest.nsf", b"attributes"),
            ("Quest/cover.jpg", &[0xFF; 9000]),
            ("Quest/._01.m3u", CAVE.as_bytes()),
            ("Quest/10.m3u", CAVE.as_bytes()),
            ("Quest/9.m3u", OPENING.as_bytes()),
            ("Quest\\quest.nsf", &quest()),
        ]);
        let sandbox = Sandbox::new();
        sandbox.write("d/set", &set);
        sandbox.write("d/photos.zip", pack(&[("a.jpg", b"picture")]));
        sandbox.write("outer", zip(&[("inner.gz", &gzip(&set))]));
        sandbox.write("list.m3u", "d/set");
        for input in ["d", "d/set", "d/set/Quest", "d/set/Quest/quest.nsf", "outer", "list.m3u"] {
            assert_quest(&sandbox, input);
        }
        assert_eq!(paths(&sandbox.run("info --json d").succeeds()), ["d/set/Quest/quest.nsf"]);
        assert_eq!(info(&sandbox, "d/set/Quest/9.m3u")["playlist"][0], 3);
        sandbox.run("info d/set/gone.nsf").exits(1, &["gone.nsf: the archive has no such member"]);
        sandbox.run("info d/photos.zip").exits(1, &["no NSFe or NSF files in this archive"]);

        sandbox.run("render d/set -o out/").succeeds();
        assert_eq!(sandbox.list("out"), ["01 Opening.wav", "02 Cave.wav"]);
        sandbox.run("tag d/set --no-scan -o quest.nsfe").succeeds();
        assert_quest(&sandbox, "quest.nsfe");
    }
}

#[test]
fn a_gzip_file_stands_for_the_file_in_it() {
    let sandbox = Sandbox::new();
    sandbox.write("d/quest.nsf.gz", gzip(&quest()));
    sandbox.write("d/quest.m3u", [OPENING, CAVE].concat());
    sandbox.write("d/log.gz", gzip(b"text"));
    for input in ["d", "d/quest.nsf.gz", "d/quest.m3u"] {
        assert_quest(&sandbox, input);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_archive_may_come_through_a_pipe() {
    let sandbox = Sandbox::new();
    sandbox.write("set", zip(&[("a.nsf", &quest()), ("b.nsf", &quest())]));
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"cat "$1" | "$0" info --json /dev/stdin"#, env!("CARGO_BIN_EXE_famiplay")]);
    let outcome = crate::common::Outcome::of(shell.arg(sandbox.path("set"))).succeeds();
    assert_eq!(paths(&outcome), ["/dev/stdin/a.nsf", "/dev/stdin/b.nsf"]);
}

#[test]
fn members_past_the_memory_budget_are_read_again_to_be_played() {
    let sandbox = Sandbox::new();
    let large = Tune::new().chunk("junk", vec![0; 9 << 20]).nsfe();
    sandbox.write("1.nsfe", &large);
    sandbox.write("2.nsfe", &large);
    sandbox.write("3.7z", seven_zip(&[("a.nsf", &Tune::tone(200).nsf())]));
    sandbox.write("a.nsf", Tune::tone(200).nsf());
    sandbox.run("render 1.nsfe 2.nsfe 3.7z --length 0.1 --name all/{file} -o .").succeeds();
    sandbox.run("render a.nsf --length 0.1 -o a.wav").succeeds();
    assert!(sandbox.read("all/a.wav") == sandbox.read("a.wav"));
}

#[test]
fn member_names_are_read_in_their_code_page() {
    let cases = [
        (SHIFT_JIS.encode("悪魔城ソング.nsf").0, "悪魔城ソング.nsf"),
        (SHIFT_JIS.encode("テスト.nsf").0, "テスト.nsf"),
        (IBM866.encode("Тема подземелья.nsf").0, "Тема подземелья.nsf"),
        (b"Pok\x82mon.nsf".into(), "Pokémon.nsf"),
    ];
    let sandbox = Sandbox::new();
    for (bytes, name) in cases {
        sandbox.write("z", zip_of([ZipMember::new(bytes, &quest())]));
        assert_eq!(info(&sandbox, "z")["path"], format!("z/{name}"));
    }
}

#[test]
fn a_name_too_short_for_a_guess_is_read_as_its_playlist_has_it() {
    let sandbox = Sandbox::new();
    for (page, name) in
        [(GBK, "魂.nsf"), (EUC_KR, "꿈.nsf"), (IBM866, "Да.nsf"), (WINDOWS_1251, "Да.nsf")]
    {
        let list = [OPENING, CAVE].concat().replace("quest.nsf", name);
        let music = ZipMember::new(page.encode(name).0, &quest());
        sandbox.write("z", zip_of([music, ZipMember::new("list.m3u", list.as_bytes())]));
        assert_quest(&sandbox, "z");
    }
}

#[test]
fn an_archive_that_cannot_be_read_says_why_and_the_other_inputs_are_done() {
    let (music, member) = (quest(), ZipMember::new("a.nsf", &quest()));
    let members: &[(&str, &[u8])] = &[("a.nsf", &music)];
    let cut = |bytes: Vec<u8>| bytes[..bytes.len() - 10].to_vec();
    let mut flipped = seven_zip(members);
    flipped[200] ^= 1;
    let cases = [
        (zip_of([ZipMember { flags: 1, ..member.clone() }]), "encrypted"),
        (seven_zip_claiming(members, AES, 0), "encrypted"),
        (seven_zip_with_header(&[], &[1, 0], AES), "encrypted"),
        (zip_of([ZipMember { method: 12, ..member.clone() }]), "compressed with BZIP2"),
        (zip_of([ZipMember { checksum: 1, ..member }]), "damaged"),
        (flipped, "damaged"),
        (seven_zip_claiming(members, LZMA2, 1), "damaged"),
        (cut(zip(members)), "damaged"),
        (cut(seven_zip(members)), "damaged"),
        (cut(gzip(&music)), "damaged"),
        (tar(members)[..1000].to_vec(), "damaged"),
        (tar(&[(&"n".repeat(2 << 20), &music)]), "header is too long"),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("d/good.nsf", &music);
    for (archive, cause) in cases {
        sandbox.write("d/bad", archive);
        for inputs in ["d", "d/bad d/good.nsf"] {
            let outcome = sandbox.run(&format!("info --json {inputs}")).exits(1, &["bad: ", cause]);
            assert_eq!(paths(&outcome), ["d/good.nsf"]);
        }
    }
}

#[test]
fn a_rar_is_a_failure_only_if_it_is_named_or_there_is_no_music() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a.rar", b"Rar!\x1A\x07\x01\0");
    sandbox.run("info d").exits(1, &["a.rar: RAR", "no NSFe or NSF files"]);
    sandbox.write("d/good.nsf", quest());
    let outcome = sandbox.run("info --json d/a.rar d/good.nsf").exits(1, &["a.rar: RAR"]);
    assert_eq!(paths(&outcome), ["d/good.nsf"]);
    sandbox.run("info d").exits(0, &["warning: ", "a.rar: RAR"]);
    sandbox.run("render d -t 1 --length 0.1 -o a.wav").exits(0, &["warning: ", "a.rar: RAR"]);
    sandbox.run("tag d --no-scan -o a.nsfe").succeeds();
}

#[test]
fn a_damaged_member_leaves_the_others_playable() {
    let sandbox = Sandbox::new();
    let bad = ZipMember { checksum: 1, ..ZipMember::new("a.nsf", &quest()) };
    sandbox.write("z", zip_of([bad, ZipMember::new("b.nsf", &quest())]));
    assert_eq!(paths(&sandbox.run("info --json z").exits(1, &["a.nsf", "damaged"])), ["z/b.nsf"]);
}

#[test]
fn nothing_in_an_archive_leads_out_of_it() {
    for pack in FORMATS {
        let sandbox = Sandbox::new();
        let outside = sandbox.write("outside.nsf", quest());
        let (music, list) = (Tune::new().nsf(), format!("../outside.nsf\n{}", outside.display()));
        let members: [(_, &[u8]); 3] =
            [("../../a.nsf", &music), ("/b.nsf", &music), ("list.m3u", list.as_bytes())];
        sandbox.write("z", pack(&members));
        assert_eq!(paths(&sandbox.run("info --json z").succeeds()), ["z/a.nsf", "z/b.nsf"]);
        sandbox.run("info z/list.m3u").exits(1, &["nothing in the playlist can be played"]);
        sandbox.run("render z --length 0.1 --fade 0 --name x/{file} -o out/").succeeds();
        assert_eq!(sandbox.list("."), ["out", "outside.nsf", "z"]);
        assert_eq!(sandbox.list("out/x"), ["a.wav", "b.wav"]);
    }
}

#[test]
fn an_archive_that_is_an_input_is_never_replaced() {
    let sandbox = Sandbox::new();
    let music = Tune::new().nsf();
    let (set, packed) = (zip(&[("a.nsf", &music)]), gzip(&music));
    sandbox.write("d/z", &set);
    sandbox.write("g", &packed);
    sandbox.write("list.m3u", "d/z/a.nsf::NSF,1");
    let cases =
        [("d/z", "d/z"), ("d/z/a.nsf", "d/z"), ("d", "d/z"), ("list.m3u", "d/z"), ("g", "g")];
    for (input, output) in cases {
        for command in ["render --length 0.1", "tag --no-scan"] {
            let outcome = sandbox.run(&format!("{command} {input} --force -o {output}"));
            outcome.exits(1, &["is one of the inputs"]);
        }
    }
    assert_eq!((sandbox.read("d/z"), sandbox.read("g")), (set, packed));
}

#[test]
fn tag_asks_which_of_several_members_is_meant() {
    let sandbox = Sandbox::new();
    sandbox.write("z", zip(&[("a.nsf", &quest()), ("b.nsf", &quest())]));
    sandbox.run("tag z -o out.nsfe").exits(1, &["several music files", "a.nsf"]);
    sandbox.run("tag z/b.nsf --no-scan -o out.nsfe").succeeds();
}

#[test]
fn what_the_menu_of_7_zip_writes_is_read_or_named() {
    let sandbox = Sandbox::new();
    let noise: Vec<u8> = (0..3000).map(|_| fastrand::u8(..)).collect();
    sandbox.write("quest.nsf", [quest(), noise].concat());
    sandbox.write("quest.m3u", [OPENING, CAVE].concat());
    let pack = |arguments: &str| {
        let mut command = std::process::Command::new("7z");
        command.arg("a").args(arguments.split(' ')).args(["quest.nsf", "quest.m3u"]);
        Outcome::of(command.current_dir(sandbox.path(""))).succeeds();
    };
    for (method, archive) in [("-mm=Deflate64", "a.zip"), ("-m0=PPMd", "a.7z")] {
        pack(&format!("{method} {archive}"));
        assert_quest(&sandbox, archive);
    }
    pack("-v2k b.7z");
    pack("-v2k b.zip");
    for part in ["b.7z.001", "b.7z.002", "b.zip.001", "b.zip.002"] {
        sandbox.run(&format!("info {part}")).exits(1, &[part, "split archive"]);
    }
    sandbox.write("a.exe", [&b"MZ"[..], &[0; 999], &sandbox.read("a.7z")].concat());
    sandbox.run("info a.exe").exits(1, &["a.exe", "self-extracting"]);
}

#[test]
fn a_gzip_file_may_have_several_streams_and_padding() {
    let (sandbox, music) = (Sandbox::new(), quest());
    sandbox.write("quest.nsf.gz", [gzip(&music[..99]), gzip(&music[99..]), vec![0; 999]].concat());
    sandbox.write("quest.m3u", [OPENING, CAVE].concat());
    assert_quest(&sandbox, "quest.nsf.gz");
}

#[test]
fn a_unicode_name_counts_only_while_its_checksum_fits() {
    let sandbox = Sandbox::new();
    for (translated, expected) in [("a.nsf", "a.zip/é.nsf"), ("old.nsf", "a.zip/a.nsf")] {
        let checksum = rawzip::crc32(translated.as_bytes()).to_le_bytes();
        let extra = [b"up\x0B\0\x01", &checksum[..], "é.nsf".as_bytes()].concat();
        sandbox.write("a.zip", zip_of([ZipMember { extra, ..ZipMember::new("a.nsf", &quest()) }]));
        assert_eq!(paths(&sandbox.run("info --json a.zip").succeeds()), [expected]);
    }
}

#[test]
fn a_line_may_name_an_archive_that_has_one_music_file() {
    let sandbox = Sandbox::new();
    sandbox.write("d/set.zip", zip(&[("inner/quest.nsf", &quest()), ("a.txt", b"")]));
    sandbox.write("d/set.m3u", [OPENING, CAVE].concat().replace("quest.nsf", "set.zip"));
    for input in ["d/set.m3u", "d/set.zip", "d"] {
        assert_quest(&sandbox, input);
    }
    sandbox.write("d/set.zip", zip(&[("a.nsf", &quest()), ("b.nsf", &quest())]));
    sandbox.run("info d/set.m3u").exits(1, &["name a file inside it"]);
}
