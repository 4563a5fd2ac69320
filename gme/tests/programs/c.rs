//! C programs, each compiled against the header of the library that it links.

use crate::{Folder, library, output, text};

const VALGRIND: &str = "valgrind --quiet --error-exitcode=1 --leak-check=full";

/// Compiles `source` to `./name`, linked with libgme or else with this library alone.
fn compile(folder: &Folder, source: &str, name: &str, with_libgme: bool) {
    let mut command = folder.command(&format!("cc -std=c11 -Wall -Werror -pthread -o {name}"));
    command.arg(format!("{}/tests/programs/{source}", env!("CARGO_MANIFEST_DIR")));
    if !with_libgme {
        command.arg(concat!("-I", env!("CARGO_MANIFEST_DIR"), "/include"));
    }
    output(command.arg(if with_libgme { "-lgme".into() } else { library() }));
}

fn assert_same_lines(ours: &str, theirs: &str) {
    for (index, (ours, theirs)) in ours.lines().zip(theirs.lines()).enumerate() {
        // The two fade and filter differently, so a track may end a buffer or two apart.
        let end = |line: &str| line.strip_prefix("end_of(emu) = ")?.parse::<i32>().ok();
        let is_near = end(ours).zip(end(theirs)).is_some_and(|(a, b)| a.abs_diff(b) <= 200);
        assert!(ours == theirs || is_near, "line {}: {ours}, not {theirs}", index + 1);
    }
    assert_eq!(ours.lines().count(), theirs.lines().count());
}

#[test]
#[ignore = "needs libgme-dev and valgrind"]
fn the_same_calls_give_what_libgme_gives() {
    let folder = Folder::new();
    compile(&folder, "same_calls.c", "with-libgme", true);
    compile(&folder, "same_calls.c", "alone", false);
    let theirs = text(&mut folder.command("./with-libgme"));
    assert_same_lines(&text(&mut folder.preloaded("./with-libgme")), &theirs);
    assert_same_lines(&text(&mut folder.command(&format!("{VALGRIND} ./alone"))), &theirs);
}

#[test]
#[ignore = "needs libgme-dev and valgrind"]
fn calls_for_other_consoles_reach_libgme() {
    let folder = Folder::new();
    compile(&folder, "same_calls.c", "with-libgme", true);
    let theirs = text(&mut folder.command("./with-libgme others"));
    assert_eq!(theirs.matches("sounds 1").count(), 2);
    // libgme's VGM emulator reads fields that it has not set, with or without the preload.
    let line = format!("{VALGRIND} --undef-value-errors=no ./with-libgme others");
    assert_same_lines(&text(&mut folder.preloaded(&line)), &theirs);
}

#[test]
#[ignore = "needs libgme-dev and valgrind"]
fn alone_it_refuses_other_consoles_and_survives_mistakes() {
    let folder = Folder::new();
    compile(&folder, "alone.c", "alone", false);
    output(&mut folder.command(&format!("{VALGRIND} ./alone")));
}
