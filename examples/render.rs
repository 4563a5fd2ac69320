//! Opens an album, lists it, and renders a second from the middle of its first track.
//!
//! `cargo run --example render -- roms/demo.nsfe`

use famiplay::{Album, Options, Renderer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let album = Album::open(std::env::args_os().nth(1).unwrap_or("roms/demo.nsfe".into()))?;
    for track in album.playlist() {
        // Titles come from the file: `{:?}` keeps control characters away from the terminal.
        println!("{:3} {:?}", track.song().number(), track.title().unwrap_or_default());
    }
    let mut renderer = Renderer::new(&album, &album.tracks()[0], &Options::default())?;
    renderer.seek(renderer.timing().length / 2);
    let mut second = vec![0_i16; 48_000];
    let written = renderer.render(&mut second);
    println!("{written} samples, peaking at {:?}", second.iter().max());
    Ok(())
}
