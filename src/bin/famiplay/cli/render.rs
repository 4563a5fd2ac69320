//! `famiplay render`.

mod progress;

use std::borrow::Cow;
use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::path::{self, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{ValueHint, value_parser};
use famiplay::collection::TrackList;
use famiplay::{Album, Metre, MidiOptions, Options, Stems, Timing};
use rayon::prelude::*;

use super::choice::one_of;
use super::input::{InputArgs, InputError};
use super::report;
use super::sound::SoundArgs;
use crate::export::view::View;
use crate::export::{
    self, AudioCodec, ChosenTracks, Depth, Destination, Encoding, ExportSettings, NumberedEntry,
    OutputFormat, OutputOpener, Pattern, VideoSize, on_disk,
};
use progress::Progress;

const EXAMPLES: &str = "\
Examples:
  famiplay render album.nsfe -o album/                 A WAV file for each track
  famiplay render music/ --format flac -o flac/        A tagged album for each file
  famiplay render album.nsfe --join -o album.mp3       One file without gaps
  famiplay render album.nsfe -t 2 --stems -o stems/    A file for each channel
  famiplay render game.nsf -t 1 --loop-points -o a.wav A loop for a game engine
  famiplay render album.nsfe -t 1 -o a.mid             The notes, for a DAW
  famiplay render album.nsfe -t 1 --video 1280x720 -o a.mp4";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A file, a folder (one that exists or ends in /), or - for standard output
    #[arg(short, long, value_name = "OUT", default_value = ".", value_hint = ValueHint::AnyPath)]
    output: PathBuf,

    /// The file format; ogg and those after it need ffmpeg [default: by OUT's extension, else wav]
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = one_of(OutputFormat::ALL.map(|format| (format.name(), format))))]
    format: Option<OutputFormat>,

    /// Samples a second, from 8000 to 192000
    #[arg(long, value_name = "HZ", default_value_t = 48000)]
    #[arg(value_parser = value_parser!(u32).range(8000..=192_000))]
    rate: u32,

    /// Bits a sample; 32 is floating point
    #[arg(long, default_value = "16")]
    #[arg(value_parser = one_of([("16", Depth::Int16), ("24", Depth::Int24), ("32", Depth::Float)]))]
    bits: Depth,

    /// Mono or stereo [default: 1, or 2 with --stereo or --pan]
    #[arg(long, value_name = "1|2", value_parser = value_parser!(u16).range(1..=2))]
    channels: Option<u16>,

    /// The bitrate of lossy sound in kbit/s [default: 192 for MP3 and AAC, 128 for Opus]
    #[arg(long, value_name = "KBPS", value_parser = kilobits)]
    bitrate: Option<u16>,

    /// The audio inside nut or nsv [default: pcm in nut, mp3 in nsv]
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = one_of([("pcm", AudioCodec::Pcm), ("mp3", AudioCodec::Mp3)]))]
    codec: Option<AudioCodec>,

    /// File names, from {number} {track} {title} {artist} {album} {file} {channel};
    /// a / makes folders [default: "{number} {title}"]
    #[arg(long, value_name = "PATTERN")]
    name: Option<Pattern>,

    /// Put all the tracks in one file, without gaps
    #[arg(long)]
    join: bool,

    /// Write each channel on its own: a file each, or in nut a stream each
    #[arg(long)]
    stems: bool,

    /// Write the intro and one pass of the loop, with no fade and the loop marked
    #[arg(long, conflicts_with = "join")]
    loop_points: bool,

    /// For MIDI, crotchets in a minute, in place of the tempo that is found
    #[arg(long, value_name = "BPM", value_parser = tempo)]
    tempo: Option<f64>,

    /// For MIDI, a time signature such as 3/4, in place of the one that is found
    #[arg(long, value_name = "N/D")]
    metre: Option<Metre>,

    /// Write MIDI for notation: on the grid, with arpeggios as chords and no bends
    #[arg(long)]
    quantize: bool,

    /// Add a video of this size, such as 1280x720, to mp4, mkv, webm, nut or nsv
    #[arg(long, value_name = "WxH")]
    video: Option<VideoSize>,

    /// What the video shows [default: scopes]
    #[arg(long, requires = "video")]
    view: Option<View>,

    /// Replace files that exist
    #[arg(short, long)]
    force: bool,

    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,

    /// Show no progress and no summary
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    sound: SoundArgs,
}

pub(super) fn run(args: &Args) -> ExitCode {
    render(args).unwrap_or_else(|mistake| {
        report::error(mistake);
        ExitCode::from(report::WRONG_USAGE)
    })
}

/// The error is a mistake of usage, found before anything is written.
fn render(args: &Args) -> Result<ExitCode, String> {
    let settings = args.settings()?;
    let mut inputs = Inputs::load(&args.input, &settings.options)?;
    let several_inputs = inputs.selections.len() + inputs.failures > 1;
    inputs.drop_shorter_than(args.input.min_length(), &settings.options);
    let jobs = export::plan(&inputs.selections, several_inputs, &settings)?;

    let read = inputs.paths.iter().chain(&args.input.inputs);
    let outputs = OutputOpener::new(args.force, read.map(|path| on_disk(path)));
    let progress = Progress::new(jobs.len(), inputs.failures, args.quiet);
    let started = export::run_batch(&jobs, &settings, &outputs, args.jobs, &progress);
    let totals = progress.finish();
    if let Some(summary) = totals.summary().filter(|_| !args.quiet) {
        report::line(summary);
    }
    let succeeded = started.map_err(report::error).is_ok() && totals.failures == 0;
    Ok(if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl Args {
    fn settings(&self) -> Result<ExportSettings, String> {
        let destination = self.destination()?;
        let format = match (self.format, &destination) {
            (Some(format), _) => format,
            (None, Destination::File(path)) => OutputFormat::of_path(path)?,
            (None, Destination::Stdout | Destination::Folder { .. }) => OutputFormat::Wav,
        };
        let mut options = self.sound.options();
        options.sample_rate = self.rate;
        options.stereo = (self.channels).map_or(options.stereo, |count| count == 2);
        options.stems = self.stems.then_some(Stems::AsMixed);
        let mut midi = MidiOptions::default();
        (midi.tempo, midi.metre, midi.quantize) = (self.tempo, self.metre, self.quantize);
        let settings = ExportSettings {
            destination,
            encoding: Encoding {
                format,
                codec: self.codec.unwrap_or(format.default_codec()),
                sample_rate: self.rate,
                channels: if options.stereo { 2 } else { 1 },
                depth: if let OutputFormat::Ffmpeg(_) = format { Depth::Float } else { self.bits },
                bitrate: self.bitrate,
                video: self.video,
            },
            options,
            start: self.sound.start.unwrap_or_default(),
            normalize: self.sound.normalize,
            join: self.join,
            stems: self.stems,
            loop_points: self.loop_points,
            midi,
            view: self.view.unwrap_or_default(),
        };
        settings.check()?;
        Ok(settings)
    }

    fn destination(&self) -> Result<Destination, &'static str> {
        let path = self.output.clone();
        let is_stdout = path.as_os_str() == "-";
        if !is_stdout && (path.is_dir() || path.to_string_lossy().ends_with(path::is_separator)) {
            let pattern = self.name.clone();
            Ok(Destination::Folder { path, pattern })
        } else if self.name.is_some() {
            Err("--name is for files in a folder; give -o a folder (end it with /)")
        } else if !is_stdout {
            Ok(Destination::File(path))
        } else if io::stdout().is_terminal() {
            Err("standard output is a terminal; pipe it to a program, or give -o a file")
        } else {
            Ok(Destination::Stdout)
        }
    }
}

fn kilobits(text: &str) -> Result<u16, &'static str> {
    let number = text.trim_end_matches(['k', 'K']).parse();
    number.map_err(|_| "expected kbit/s, such as 128 or 320k")
}

#[derive(Default)]
struct Inputs {
    selections: Vec<ChosenTracks>,
    /// Every file that was read.
    paths: Vec<PathBuf>,
    failures: usize,
}

impl Inputs {
    /// Reports and skips what cannot be rendered. A channel name that fits
    /// none of the files is a mistake of usage.
    fn load(args: &InputArgs, options: &Options) -> Result<Self, String> {
        let mut inputs = Self::default();
        let mut misfits = Vec::new();
        for source in args.sources(options.clone()) {
            match source {
                Ok(source) => inputs.add(source, args.picks_songs()),
                Err(misfit @ InputError::Misfit { .. }) => misfits.push(misfit),
                Err(InputError::Load(error)) if error.is_warning() => report::warning(error),
                Err(error) => {
                    report::error(error);
                    inputs.failures += 1;
                }
            }
        }
        if inputs.selections.is_empty() && !misfits.is_empty() {
            return Err(misfits.swap_remove(0).to_string());
        }
        inputs.failures += misfits.len();
        misfits.iter().for_each(report::error);
        Ok(inputs)
    }

    /// A track is judged by its own length, whatever `--length` says. The others keep their numbers.
    fn drop_shorter_than(&mut self, min_length: Duration, options: &Options) {
        if min_length.is_zero() {
            return;
        }
        let mut options = options.clone();
        options.length = None;
        // A file that can no longer be read is reported when its turn comes.
        let is_kept = |NumberedEntry { entry, .. }: &NumberedEntry| {
            let length = |album: Cow<Album>| Timing::of(&album, &entry.track, &options).length;
            entry.file.load().map_or(true, |album| length(album) >= min_length)
        };
        for ChosenTracks { path, tracks } in &mut self.selections {
            *tracks = std::mem::take(tracks).into_par_iter().filter(is_kept).collect();
            if tracks.is_empty() {
                report::warning(format_args!("{}: no track reaches --min-length", path.display()));
            }
        }
        self.selections.retain(|selection| !selection.tracks.is_empty());
    }

    fn add(&mut self, source: TrackList, by_song: bool) {
        source.warnings.iter().for_each(report::warning);
        self.paths.extend(source.playlists.iter().cloned());
        for entries in source.by_album() {
            self.paths.push(entries[0].file.path.to_path_buf());
        }
        self.selections.push(select(source, by_song));
    }
}

/// A playlist's tracks are numbered in its order; songs that are picked keep their numbers.
fn select(source: TrackList, by_song: bool) -> ChosenTracks {
    let tracks = source.entries.into_iter().zip(1..).map(|(entry, position)| {
        let song = entry.track.song().number();
        let number = if by_song { song } else { position };
        NumberedEntry { number, entry }
    });
    ChosenTracks { path: source.path, tracks: tracks.collect() }
}

fn tempo(text: &str) -> Result<f64, String> {
    let (slowest, fastest) = MidiOptions::TEMPOS.into_inner();
    let tempo = text.parse().ok().filter(|tempo| MidiOptions::TEMPOS.contains(tempo));
    tempo.ok_or_else(|| format!("a tempo is a number from {slowest} to {fastest}"))
}
