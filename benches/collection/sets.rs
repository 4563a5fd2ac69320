//! Makes sets as rippers publish them: a 7z with one music file and a playlist for each track.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use famiplay_test_support::Tune;

pub const TRACKS: usize = 25;
/// The other sets are links to these, which is quicker than packing each.
const DISTINCT_SETS: usize = 100;

/// Returns a new folder in `parent` that holds `count` sets.
pub fn make(parent: &Path, count: usize) -> PathBuf {
    let folder = parent.join(format!("{count} sets"));
    fs::create_dir(&folder).unwrap();
    for number in 0..count {
        let game = number % DISTINCT_SETS;
        let original = parent.join(format!("{game}.7z"));
        if !original.exists() {
            pack(game, &original);
        }
        fs::hard_link(original, folder.join(format!("Game {number}.7z"))).unwrap();
    }
    folder
}

fn pack(game: usize, archive: &Path) {
    let members = tempfile::tempdir().unwrap();
    // A game's music takes about 32 KiB, and packs to about half of that.
    let data: Vec<_> = (0..28_000).map(|_| fastrand::u8(..16)).collect();
    let tune = Tune::tone(253).songs(TRACKS as u8).at(0x9000, data);
    let tune = tune.credits(format!("Game {game}"), "Composer", "1988 Publisher");
    fs::write(members.path().join("game.nsf"), tune.nsf()).unwrap();
    for song in 1..=TRACKS {
        let line = format!("game.nsf::NSF,{song},Game {game} - Composer - Stage {song},1:30,,5\n");
        fs::write(members.path().join(format!("{song:02} Stage {song}.m3u")), line).unwrap();
    }
    let mut command = Command::new("7z");
    command.arg("a").arg(archive).arg(".").current_dir(&members).stdout(Stdio::null());
    assert!(command.status().expect("7z is needed").success());
}
