use super::*;

const NO_INPUTS: [&Path; 0] = [];

fn start(outputs: &OutputOpener, path: &Path) -> OutputFile {
    let mut output = outputs.create(path).unwrap();
    output.write_all(b"new").unwrap();
    output
}

fn count_files(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_dropped_output_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let outputs = OutputOpener::new(false, NO_INPUTS);
    drop(start(&outputs, &folder.path().join("a")));
    assert_eq!(count_files(folder.path()), 0);
}

#[test]
fn a_file_that_appears_meanwhile_is_kept_and_the_whole_set_withdrawn() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
    let outputs = OutputOpener::new(false, NO_INPUTS);
    let set = paths.each_ref().map(|path| start(&outputs, path));
    fs::write(&paths[1], "theirs").unwrap();

    let error = OutputFile::commit_all(set).unwrap_err();
    assert!(error.to_string().contains("b: already exists"), "{error}");
    assert_eq!(fs::read(&paths[1]).unwrap(), b"theirs");
    assert_eq!(count_files(folder.path()), 1);
}

#[test]
fn a_set_that_cannot_be_completed_restores_the_files_it_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b"].map(|name| folder.path().join(name));
    fs::write(&paths[0], "old").unwrap();
    let outputs = OutputOpener::new(true, NO_INPUTS);
    let set = paths.each_ref().map(|path| start(&outputs, path));
    fs::create_dir(&paths[1]).unwrap();

    assert!(OutputFile::commit_all(set).is_err());
    assert_eq!(fs::read(&paths[0]).unwrap(), b"old");
    assert_eq!(count_files(folder.path()), 2);
}

#[test]
fn force_does_not_reach_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("a");
    fs::write(&input, "music").unwrap();
    let refusal = OutputOpener::new(true, [&input]).create(&folder.path().join("./a"));
    assert!(refusal.is_err_and(|error| error.to_string().contains("inputs")));
}

#[cfg(unix)]
#[test]
fn force_replaces_a_link_and_spares_what_it_points_to() {
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
    fs::write(&file, "old").unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();

    assert!(OutputOpener::new(false, NO_INPUTS).create(&link).is_err());
    let outputs = OutputOpener::new(true, NO_INPUTS);
    start(&outputs, &link).commit().unwrap();
    assert_eq!(fs::read(&link).unwrap(), b"new");
    assert_eq!(fs::read(&file).unwrap(), b"old");
}

#[cfg(unix)]
#[test]
fn a_new_file_gets_the_usual_permissions_and_a_replaced_one_keeps_its_own() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old", "new"].map(|name| folder.path().join(name));
    let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
    fs::write(&old, "old").unwrap();
    let usual = mode(&old);
    fs::set_permissions(&old, fs::Permissions::from_mode(0o640)).unwrap();

    let outputs = OutputOpener::new(true, NO_INPUTS);
    OutputFile::commit_all([start(&outputs, &old), start(&outputs, &new)]).unwrap();
    assert_eq!([mode(&old), mode(&new)], [0o640, usual]);
}
