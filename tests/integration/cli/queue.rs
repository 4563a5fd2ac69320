use famiplay::collection::{Collection, Memory};

use super::paths;
use crate::common::{Sandbox, Tune};

#[test]
fn a_folder_gives_its_music_once_in_natural_order() {
    let names = ["d/1.nsf", "d/02.nsf", "d/10", "d/a.nsf", "d/a 2.nsf", "d/B/1.nsf", "d/c.nsf"];
    let sandbox = Sandbox::new();
    for name in names {
        sandbox.write(name, Tune::new().nsf());
    }
    sandbox.write("d/a.m3u", "a.nsf::NSF,1");
    sandbox.write("d/._a.nsf", "attributes");
    sandbox.write("d/notes.txt", "notes");
    assert_eq!(paths(&sandbox.run("info --json d").succeeds()), names);
}

#[test]
fn a_bad_file_is_reported_and_skipped() {
    let sandbox = Sandbox::new();
    sandbox.write("d/1.nsf", "");
    sandbox.write("d/2.nsf", Tune::new().nsf());
    let outcome = sandbox.run("info --json gone.nsf d").exits(1, &["gone.nsf", "1.nsf"]);
    assert_eq!(paths(&outcome), ["d/2.nsf"]);
}

#[test]
fn a_folder_without_music_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("d/notes.txt", "notes");
    sandbox.run("info d").exits(1, &["d: no NSFe or NSF files"]);
}

#[test]
fn a_playlist_of_several_files_is_listed_file_by_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a.nsf", Tune::new().songs(2).nsf());
    sandbox.write("b.nsf", Tune::new().nsf());
    sandbox.write("list.m3u", "a.nsf::NSF,2\nb.nsf\na.nsf::NSF,1");
    assert_eq!(paths(&sandbox.run("info --json list.m3u").succeeds()), ["a.nsf", "b.nsf"]);
}

#[test]
fn a_file_that_is_read_again_keeps_its_whole_notes_and_the_credits_of_its_playlist() {
    let notes = "n".repeat(5 << 20);
    let large = Tune::new().chunk("pads", vec![0; 9 << 20]).nsfe();
    let wordy = Tune::new().credits("Old", "Me", "").chunk("text", &notes).nsfe();
    let list = b"# @TITLE New\n3.nsfe::NSF,1".to_vec();
    let files = [("1.nsfe", large.clone()), ("2.nsfe", large), ("3.nsfe", wordy), ("3.m3u", list)];
    let list = Collection::new(Memory::from_iter(files)).list(&[""]).last().unwrap().unwrap();
    let file = &list.entries[0].file;
    assert!(file.album.is_listing() && file.album.text().unwrap().len() < notes.len());
    let album = file.load().unwrap();
    assert_eq!((album.title(), album.artist()), (Some("New"), Some("Me")));
    assert_eq!(album.text().map(str::len), Some(notes.len()));
}

#[cfg(unix)]
#[test]
fn links_that_lead_in_circles_are_followed_once() {
    use std::os::unix::fs::symlink;
    let sandbox = Sandbox::new();
    sandbox.write("d/sub/a.nsf", Tune::new().nsf());
    symlink("..", sandbox.path("d/sub/up")).unwrap();
    symlink("sub", sandbox.path("d/twin")).unwrap();
    symlink("self", sandbox.path("d/self")).unwrap();
    assert_eq!(paths(&sandbox.run("info --json d").succeeds()), ["d/sub/a.nsf"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_in_shift_jis_is_found_by_folder_and_by_playlist() {
    use std::os::unix::ffi::OsStrExt;
    let sandbox = Sandbox::new();
    sandbox.write(std::ffi::OsStr::from_bytes(b"d/\x82\xA9.nsf"), Tune::new().nsf());
    sandbox.write("list.m3u", "d/か.nsf::NSF,1");
    assert_eq!(sandbox.run("info --json d list.m3u").succeeds().json().len(), 2);
}
