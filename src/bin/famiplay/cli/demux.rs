//! `famiplay demux`

mod adts;
mod stream_file;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::ValueHint;
use famiplay_container::Reader;

use super::report;
use crate::cli::time::parse_time;
use crate::export::{OutputFile, OutputOpener};
use stream_file::StreamFile;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  famiplay demux album.nut -o streams               Write streams/album-00.wav and so on
  famiplay demux radio.nsv -o streams --start 1:30  Leave out the first minute and a half")]
pub(super) struct Args {
    /// A NUT, NSV or NHNT file
    #[arg(value_hint = ValueHint::FilePath)]
    input: PathBuf,
    /// The folder to write to; it is made if need be
    #[arg(short, long, value_name = "DIR", default_value = ".", value_hint = ValueHint::DirPath)]
    output: PathBuf,
    /// Begin at this time: PCM at its very sample, other streams at the key packet before it
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    start: Option<Duration>,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
}

pub(super) fn run(args: &Args) -> ExitCode {
    if args.output.as_os_str() == "-" {
        report::error("demux writes a file for each stream; give -o a folder");
        return ExitCode::from(report::WRONG_USAGE);
    }
    let result = Reader::open(&args.input).map_err(|error| about(&args.input, error)).and_then(
        |mut reader| {
            let result = demux(&mut reader, args);
            for warning in reader.warnings() {
                report::warning(about(&args.input, warning));
            }
            result
        },
    );
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            report::error(error);
            ExitCode::FAILURE
        }
    }
}

fn demux(reader: &mut Reader, args: &Args) -> io::Result<()> {
    let input = &args.input;
    let streams = reader.header().streams.clone();
    if streams.is_empty() {
        return Err(about(input, "it has no streams"));
    }
    if let Some(start) = args.start.filter(|start| !start.is_zero()) {
        reader.start_at(start).map_err(|error| about(input, error))?;
    }

    let outputs = OutputOpener::new(args.force, [input]);
    outputs.create_folder(&args.output)?;
    let create = |index: usize, extension: &str| {
        let mut name = input.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{index:02}.{extension}"));
        outputs.create(&args.output.join(name))
    };
    let (mut files, mut config_files) = (Vec::new(), Vec::new());
    for (index, stream) in streams.iter().enumerate() {
        files.push(create(index, stream_file::extension(stream))?);
        if stream_file::needs_config_file(stream) {
            let mut file = create(index, "config")?;
            file.write_all(&stream.config)?;
            config_files.push(file);
        }
    }

    let writers = files.iter_mut().zip(&streams);
    let mut writers = writers
        .map(|(file, stream)| StreamFile::new(file, stream))
        .collect::<io::Result<Vec<_>>>()?;
    while let Some(packet) = reader.read_packet().map_err(|error| about(input, error))? {
        writers[packet.stream].write(packet.data)?;
    }
    for (index, writer) in writers.into_iter().enumerate() {
        if let Some(fault) = writer.finish()? {
            report::warning(about(input, format!("stream {index} {fault}")));
        }
    }
    OutputFile::commit_all(files.into_iter().chain(config_files))?;
    report_what_is_left_out(reader, input);
    Ok(())
}

fn report_what_is_left_out(reader: &Reader, input: &Path) {
    for kind in reader.skipped() {
        report::warning(about(input, format!("not written: {kind}")));
    }
    let header = reader.header();
    let mut tags = header.tags.iter().chain(header.streams.iter().flat_map(|it| &it.tags));
    // Which program packed the streams says nothing about them.
    let has_tags = tags.any(|(name, _)| name != "encoder");
    let left_out = match (has_tags, header.chapters.is_empty()) {
        (true, true) => "tags",
        (true, false) => "tags and chapters",
        (false, false) => "chapters",
        (false, true) => return,
    };
    report::line(about(
        input,
        format!("its {left_out} are not written; `famiplay info` lists them"),
    ));
}

fn about(path: &Path, message: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("{}: {message}", path.display()))
}
