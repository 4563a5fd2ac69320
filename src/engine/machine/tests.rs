//! Programs that report through memory, which only the machine itself can read.

use std::path::PathBuf;

use super::*;
use crate::format::Album;

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn instruction_tests_pass_from_inside_init() {
    let suites = PathBuf::from(std::env::var_os("FAMIPLAY_SUITES").expect("FAMIPLAY_SUITES"));
    let files: Vec<_> = suites.join("suites/blargg/nsf-instr").read_dir().unwrap().collect();
    assert_eq!(files.len(), 11);
    for path in files.into_iter().map(|file| file.unwrap().path()) {
        let (album, options) = (Album::open(&path).unwrap(), Options::default());
        let setup = wiring::setup(&album.program, &options);
        let mut machine = Machine::new(&album.program, Song::from_index(0), &options, &setup);
        let mut outputs = Outputs::new(&setup);
        while !matches!(machine.board.memory.bytes[0x6000..], [..0x80, 0xDE, 0xB0, 0x61, ..]) {
            assert!(machine.now() < 100_000_000, "{} did not finish", path.display());
            machine.run_block(Detail::Sound, &mut outputs);
        }
        let report = &machine.board.memory.bytes[0x6000..0x6100];
        assert_eq!(report[0], 0, "{}", String::from_utf8_lossy(&report[4..]));
    }
}
