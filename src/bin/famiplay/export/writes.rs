//! A track's register writes, as a log or as a VGM file.

use std::io::{self, BufWriter, Write};

use famiplay::{LogEvent, RegisterLog, write_vgm};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::{Excerpt, ExportSettings, OutputFile, OutputFormat};

/// Tab-separated text. Cycles are decimal, and the rest is hexadecimal.
pub(super) fn log(
    excerpt: &Excerpt,
    settings: &ExportSettings,
    file: &mut OutputFile,
) -> io::Result<()> {
    let span = settings.start..excerpt.timing.total();
    let log = RegisterLog::new(&*excerpt.album()?, &excerpt.entry.track, &settings.options, span);
    let mut text = BufWriter::new(file);
    writeln!(text, "cycle\tevent\taddress\tvalue")?;
    for (cycle, event) in log.map_err(|error| excerpt.error(error))? {
        match event {
            LogEvent::Init { address, song_index } => {
                writeln!(text, "{cycle}\tinit\t{address:04X}\t{song_index:02X}")?;
            }
            LogEvent::Play { address } => writeln!(text, "{cycle}\tplay\t{address:04X}")?,
            LogEvent::Write { address, value } => {
                writeln!(text, "{cycle}\twrite\t{address:04X}\t{value:02X}")?;
            }
            _ => {}
        }
    }
    text.flush()
}

pub(super) fn vgm(
    excerpt: &Excerpt,
    settings: &ExportSettings,
    file: &mut OutputFile,
) -> io::Result<()> {
    let (album, track, options) = (excerpt.album()?, &excerpt.entry.track, &settings.options);
    let (span, loop_start) = (settings.start..excerpt.timing.total(), excerpt.loop_start);
    let write = |output: &mut dyn Write| {
        let mut output = BufWriter::new(output);
        write_vgm(&album, track, options, span, loop_start, &mut output).map_err(|error| {
            // The output's errors name their file already.
            if error.kind() == io::ErrorKind::InvalidInput { excerpt.error(error) } else { error }
        })?;
        output.flush()
    };
    if settings.encoding.format == OutputFormat::Vgz {
        let mut gzip = GzEncoder::new(file, Compression::best());
        write(&mut gzip)?;
        gzip.finish()?.flush()
    } else {
        write(file)
    }
}
