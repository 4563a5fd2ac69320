//! Which playlists belong to which music.

use serde_json::json;

use super::{CAVE, OPENING, assert_quest, column, info, quest};
use crate::common::{Sandbox, suites};

fn folder(lists: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("d/quest.nsf", quest());
    for (name, text) in lists {
        sandbox.write(format!("d/{name}"), text);
    }
    sandbox
}

#[test]
fn a_list_for_each_track_makes_one_album_in_natural_order() {
    let sandbox = folder(&[("9.m3u", OPENING), ("10.m3u", CAVE)]);
    for (inputs, out) in [("d", "a"), ("d/10.m3u d/9.m3u", "b"), ("d/quest.nsf", "c")] {
        assert_quest(&sandbox, inputs);
        sandbox.run(&format!("render {inputs} -o {out}/")).succeeds();
        assert_eq!(sandbox.list(out), ["01 Opening.wav", "02 Cave.wav"]);
    }
    assert_eq!(info(&sandbox, "d/9.m3u")["playlist"], json!([3]));
    assert_eq!(info(&sandbox, "d --no-m3u")["playlist"], json!([1, 2, 3]));
}

#[test]
fn a_list_belongs_to_the_file_that_it_names() {
    let list = [OPENING, CAVE].concat();
    let pls = format!("[playlist]\r\nFile1={OPENING}File2={CAVE}NumberOfEntries=2\r\n");
    let below = list.replace("quest", "..\\quest");
    let above = list.replace("quest", "d/quest");
    for list in [
        ("Quest (1988).m3u", &list),
        ("quest.pls", &pls),
        ("a.PLS", &pls),
        ("lists/a.m3u", &below),
        ("../a.m3u", &above),
    ] {
        assert_quest(&folder(&[(list.0, list.1)]), ".");
    }
}

#[test]
fn an_album_list_wins_over_lists_of_one_track() {
    let album = [OPENING, CAVE].concat();
    let sandbox = folder(&[("1.m3u", CAVE), ("2.m3u", "quest.nsf::NSF,2,No"), ("all.m3u", &album)]);
    assert_quest(&sandbox, "d");
    assert_quest(&sandbox, "d/1.m3u d/2.m3u d/all.m3u");
}

#[test]
fn lists_that_say_the_same_play_once() {
    let album = [OPENING, CAVE].concat();
    assert_quest(&folder(&[("a.m3u", &album), ("b.m3u8", &album)]), "d");
    assert_quest(&folder(&[("1.m3u", OPENING), ("1.m3u8", OPENING), ("2.m3u", CAVE)]), "d");
}

#[test]
fn lists_of_one_song_that_are_each_asked_for_each_play() {
    let sandbox = folder(&[("en.m3u", CAVE), ("fr.m3u", "quest.nsf::NSF,1,Grotte")]);
    let albums = sandbox.run("info --json d/en.m3u d/fr.m3u").succeeds().json();
    assert!(albums.iter().map(|album| &album["tracks"][0]["title"]).eq(["Cave", "Grotte"]));
}

#[test]
fn a_list_of_several_files_gives_each_its_lines_in_a_folder_only() {
    let sandbox = folder(&[("set.m3u", &format!("{OPENING}sequel.nsf::NSF,2,Sea\n{CAVE}"))]);
    sandbox.write("d/sequel.nsf", quest());
    let albums = sandbox.run("info --json d").exits(0, &["set.m3u: this list chooses"]).json();
    assert_eq!(json!([albums[0]["playlist"], albums[1]["playlist"]]), json!([[3, 1], [2]]));
    assert_eq!(info(&sandbox, "d/sequel.nsf")["playlist"], json!([1, 2, 3]));
}

#[test]
fn a_fault_in_one_of_an_albums_lists_names_that_list() {
    let sandbox = folder(&[("1.m3u", OPENING), ("2.m3u", "\nquest.nsf::NSF,9"), ("3.m3u", CAVE)]);
    sandbox.run("info d").exits(0, &["2.m3u: line 2: there is no track 9"]);
}

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn the_reference_cases_read_rightly() {
    let cases = suites().join("cases");
    let sandbox = Sandbox::new();
    let copy = |name: &str| drop(sandbox.write(name, std::fs::read(cases.join(name)).unwrap()));
    for archive in ["quest.zip", "quest.7z", "deflate64.zip", "ppmd.7z", "quest.tar.gz"] {
        copy(&format!("archives/{archive}"));
        assert_quest(&sandbox, &format!("archives/{archive}"));
    }
    let set = ["lists/set.zip", "lists/set.m3u"];
    set.into_iter().for_each(copy);
    for file in set {
        assert_quest(&sandbox, file);
    }
    copy("encodings/quest.nsf");
    for (list, title) in [
        ("cp1251", "Тема подземелья и последняя битва"),
        ("gbk", "地下城的主题曲和最后的战斗"),
        ("cp949", "지하 감옥의 주제곡과 마지막 전투"),
        ("stray-byte", "Château"),
    ] {
        let list = format!("encodings/{list}.m3u");
        copy(&list);
        assert_eq!(column(&info(&sandbox, &list), "title")[0], title);
    }
}
