//! Game music that never ends, with a sound effect over it, through rodio's mixer.
//!
//! `cargo run --example game --features rodio` writes ten seconds to standard output as raw
//! 32-bit floats, for `ffplay -f f32le -ar 48000 -`. A game adds the same sources to the mixer of
//! its sound device: `rodio::DeviceSinkBuilder::open_default_sink()?.mixer()`.

use std::io::{BufWriter, IsTerminal, Write};
use std::time::Duration;

use famiplay::{Album, Options, Renderer, TrackSource};
use rodio::Source;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let album = Album::from_bytes(include_bytes!("../roms/demo.nsfe"))?;
    let options = Options::default();

    let mut music = Renderer::new(&album, &album.tracks()[0], &options)?;
    music.set_endless(true);
    let music = TrackSource::new(music);

    // Each renderer is a console of its own, so the effect takes no channel from the music.
    let effect = album.tracks().iter().find(|track| track.is_sound_effect()).ok_or("no effects")?;
    let effect = TrackSource::new(Renderer::new(&album, effect, &options)?);

    let (mixer, output) = rodio::mixer::mixer(music.channels(), music.sample_rate());
    mixer.add(music);
    mixer.add(effect.delay(Duration::from_secs(3)));

    if std::io::stdout().is_terminal() {
        return Err("pipe this into `ffplay -f f32le -ar 48000 -`".into());
    }
    let mut stdout = BufWriter::new(std::io::stdout().lock());
    for sample in output.take_duration(Duration::from_secs(10)) {
        stdout.write_all(&sample.to_le_bytes())?;
    }
    Ok(stdout.flush()?)
}
