//! VGM 1.71: a track as the writes that its chips are given, for hardware players and other emulators.
//!
//! The header states the size of what follows it. So the track is run to find the chips that sound, then
//! to count its commands, and then to write them.

mod commands;
mod header;
mod samples;

use std::error::Error;
use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use famiplay_apu::{Chip, Cycle, Setup};

use self::commands::Commands;
use self::header::Contents;
use super::machine::{Machine, Workspace};
use super::{Channel, Options, setup};
use crate::format::{Album, Track};

/// VGM counts time in samples at this rate, whatever a player's own rate is.
const SAMPLE_RATE: u32 = 44_100;

/// Writes `span` of a track as a VGM 1.71 file with GD3 tags. If `loop_start` is given, a player goes
/// back there from the end of the span. [`Scan::run_exact`](crate::Scan::run_exact) finds such a loop.
///
/// VGM has the APU, the FDS, the VRC7 and the 5B. The options for region, speed, mute and solo apply,
/// and the quirks that change what the tune writes. Memory does not grow with the span.
///
/// ```
/// use famiplay::{Album, Options, write_vgm};
/// use std::time::Duration;
///
/// let (album, options) = (Album::open("roms/demo.nsfe")?, Options::default());
/// let (span, mut file) = (Duration::ZERO..Duration::from_secs(9), Vec::new());
/// write_vgm(&album, &album.tracks()[0], &options, span.clone(), None, &mut file)?;
/// assert!(file.starts_with(b"Vgm "));
///
/// let error = write_vgm(&album, &album.tracks()[3], &options, span, None, &mut file).unwrap_err();
/// assert!(error.to_string().starts_with("VGM has no VRC6"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`InvalidInput`](io::ErrorKind::InvalidInput), before anything is written, if a channel that VGM lacks
/// sounds and is not muted, the span is too long for the format, or an option is wrong. After that, the
/// errors of `output`.
pub fn write_vgm(
    album: &Album,
    track: &Track,
    options: &Options,
    span: Range<Duration>,
    loop_start: Option<Duration>,
    mut output: impl Write,
) -> io::Result<()> {
    options.check(album).map_err(refusal)?;
    if span.end.as_secs() >= u64::from(u32::MAX / SAMPLE_RATE) {
        return Err(refusal("a VGM file lasts 27 hours at most"));
    }
    let setup = setup::hardware(&album.program, options);
    let cycle = |time| setup::cycle_at(&setup, time);
    let run = Run {
        machine: Machine::new(&album.program, track.song, options, &setup),
        audible: setup.channels().map(Channel).filter(|&it| !options.mutes(it)).collect(),
        span: cycle(span.start)..cycle(span.end.max(span.start)),
        loop_start: loop_start.filter(|start| span.contains(start)).map(cycle),
        setup: &setup,
        options,
    };
    let chips = run.sounding_chips()?;
    let contents = run.write_commands(&chips, &mut io::sink())?;
    let tags = header::tags(album, track);
    output.write_all(&header::header(&setup, &chips, &contents, tags.len())?)?;
    run.write_commands(&chips, &mut output)?;
    output.write_all(&tags)
}

fn refusal(cause: impl Into<Box<dyn Error + Send + Sync>>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}

/// What each run of the track starts from.
struct Run<'a> {
    machine: Box<Machine>,
    setup: &'a Setup,
    options: &'a Options,
    /// The channels that are not muted.
    audible: Vec<Channel>,
    span: Range<Cycle>,
    loop_start: Option<Cycle>,
}

impl Run<'_> {
    /// Returns the expansion chips that are heard. An album declares the chips of all its tracks, and a
    /// hardware player refuses a file that names a chip which it lacks.
    fn sounding_chips(&self) -> io::Result<Vec<Chip>> {
        let (mut machine, mut workspace) = (self.machine.clone(), Workspace::growing(self.setup));
        let mut unheard = self.audible.clone();
        unheard.retain(|channel| channel.0.chip() != Chip::Apu);
        let mut chips = Vec::new();
        while machine.now() < self.span.end && !unheard.is_empty() {
            machine.run_block(famiplay_apu::Detail::Outline, &mut workspace);
            let sounds =
                |channel: &&Channel| machine.chips(&workspace).activity(channel.0).volume > 0.0;
            while machine.now() > self.span.start
                && !workspace.recording.is_silent()
                && let Some(&channel) = unheard.iter().find(sounds)
            {
                let (chip, name) = (channel.0.chip(), channel.chip_name());
                let lacking = match chip {
                    Chip::Vrc7 if !self.setup.opll_patches.is_empty() => {
                        "VRC7 with this file's own patches".into()
                    }
                    Chip::Vrc7 | Chip::Fds | Chip::Sunsoft5b => {
                        unheard.retain(|other| other.0.chip() != chip);
                        chips.push(chip);
                        continue;
                    }
                    _ => name.to_uppercase(),
                };
                let message = format!(
                    "VGM has no {lacking}, which sounds here; mute {name} to do without it"
                );
                return Err(refusal(message));
            }
        }
        Ok(chips)
    }

    fn write_commands(&self, chips: &[Chip], output: &mut dyn Write) -> io::Result<Contents> {
        let (mut machine, mut workspace) = (self.machine.clone(), Workspace::growing(self.setup));
        let mut commands = Commands::new(self, chips);
        while machine.now() < self.span.end {
            machine.observe_block(&mut workspace, &mut commands);
            commands.flush(output)?;
        }
        commands.finish(machine.chips(&workspace), output)
    }
}
