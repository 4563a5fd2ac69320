//! The library, its C API and the program, against libgme.

use std::hint::black_box;

use famiplay::Chip;

use crate::gme::{Gme, Song};
use crate::tune::Tune;
use crate::{LENGTH, ROUNDS, Result, SAMPLE_RATE, jobs, race, summarise};

/// The samples of a second, which is how much is asked for at a time.
const SECOND: usize = 2 * SAMPLE_RATE as usize;

pub fn report(tunes: &[Tune], gme: &std::result::Result<Gme, String>, c_api: &Gme) -> Result<()> {
    let (mut speeds, mut ordinary, mut vrc7) = (Vec::new(), Vec::new(), Vec::new());
    let (mut c_api_shares, mut piped_ratios) = (Vec::new(), Vec::new());
    println!("{:<32} famiplay   libgme  ratio no sound    C API     pipe", "times real time");
    for tune in tunes {
        let narrowed;
        let (tune, peer) = if let Ok(peer) = check_peer(tune, gme) {
            (tune, Ok(peer))
        } else {
            narrowed = tune.without_idle_chips()?;
            (&narrowed, check_peer(&narrowed, gme))
        };
        let times = race(
            ROUNDS,
            [
                &mut || ours(tune, &[], |samples| _ = black_box(samples)),
                &mut || match peer {
                    Ok(gme) => theirs(start(tune, gme)?, |samples| _ = black_box(samples)),
                    Err(_) => Ok(()),
                },
                &mut || tune.renderer(&[]).map(|mut renderer| renderer.seek(LENGTH)),
                &mut || theirs(start(tune, c_api)?, |samples| _ = black_box(samples)),
                &mut || jobs::pipe(tune),
            ],
        )?;
        let [render, rival, seek, through_c, piped] = times.map(|time| LENGTH.as_secs_f64() / time);
        let mostly_silent = seconds_of_sound(|each| ours(tune, &[], each))? < LENGTH.as_secs() / 2;
        let (columns, note) = match &peer {
            Ok(_) => (format!("{rival:>8.0} {:>6.2}", render / rival), String::new()),
            Err(reason) => (format!("{:>8} {:>6}", "-", "-"), reason.to_string()),
        };
        let note = if mostly_silent { "mostly silence: not in the means" } else { &note };
        let name = &tune.name;
        let others = format!("{seek:>8.0} {through_c:>8.0} {piped:>8.0}");
        let row = format!("{name:<32} {render:>8.0} {columns} {others}  {note}");
        println!("{}", row.trim_end());
        if !mostly_silent {
            speeds.push(render);
            c_api_shares.push(through_c / render);
            let has_vrc7 = tune.album.chips().contains(&Chip::Vrc7);
            let ratios = if has_vrc7 { &mut vrc7 } else { &mut ordinary };
            if peer.is_ok() {
                ratios.push(render / rival);
                piped_ratios.extend((!has_vrc7).then_some(piped / rival));
            }
        }
    }
    summarise("times real time", &speeds);
    summarise("against libgme, ordinary tunes", &ordinary);
    summarise("against libgme, VRC7 tunes", &vrc7);
    summarise("the program into a pipe against libgme, ordinary tunes", &piped_ratios);
    summarise("the C API against the library", &c_api_shares);
    Ok(())
}

/// Renders a tune, and hands each second to `each`.
pub fn ours(tune: &Tune, muted: &[&str], mut each: impl FnMut(&[i16])) -> Result<()> {
    let (mut renderer, mut second) = (tune.renderer(muted)?, vec![0; SECOND]);
    while renderer.render(&mut second) > 0 {
        each(&second);
    }
    Ok(())
}

fn theirs(mut song: Song, mut each: impl FnMut(&[i16])) -> Result<()> {
    let mut second = vec![0; SECOND];
    for _ in 0..LENGTH.as_secs() {
        song.render(&mut second)?;
        each(&second);
    }
    Ok(())
}

fn start<'a>(tune: &Tune, gme: &'a Gme) -> Result<Song<'a>> {
    Ok(gme.start(&tune.file, tune.track.song().number() - 1, SAMPLE_RATE)?)
}

/// A peer counts only if it has every chip, and sounds for about as long, with the APU and without.
fn check_peer<'a>(tune: &Tune, gme: &'a std::result::Result<Gme, String>) -> Result<&'a Gme> {
    let gme = gme.as_ref().map_err(String::clone)?;
    for muted in [&[][..], &["apu"]] {
        let mut song = start(tune, gme)?;
        if song.voice_count() < tune.album.channels().len() {
            return Err("this libgme lacks one of the chips".into());
        } else if !muted.is_empty() {
            song.mute_apu();
        }
        let expected = seconds_of_sound(|each| ours(tune, muted, each))?;
        if seconds_of_sound(|each| theirs(song, each))? < expected / 2 {
            return Err("libgme leaves chips silent".into());
        }
    }
    Ok(gme)
}

fn seconds_of_sound(render: impl FnOnce(&mut dyn FnMut(&[i16])) -> Result<()>) -> Result<u64> {
    let mut seconds = 0;
    render(&mut |second| {
        seconds += u64::from(second.iter().any(|sample| sample.unsigned_abs() > 8));
    })?;
    Ok(seconds)
}
