//! One run of the engine into a set of files that appear together.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use famiplay::{Channel, LoudnessMeter, Silence, Timing, Warning};
use rayon::prelude::*;

use super::encoder::PcmEncoder;
use super::flac::FlacEncoder;
use super::mp3::Mp3Encoder;
use super::mux::{self, ContainerEncoder};
use super::replay_gain::{AlbumGains, MeasuredFile};
use super::{
    Destination, Encoder, Encoding, Excerpt, ExportSettings, NumberedEntry, OutputFile,
    OutputFormat, OutputOpener, Samples, TrackTags, blocks, midi, writes,
};

/// A track, or joined tracks, as a mix or as stems.
pub(crate) struct Job {
    /// Never empty.
    pub(super) tracks: Vec<NumberedEntry>,
    /// Which of the command's inputs the tracks come from.
    pub(super) input: usize,
    /// Empty for the mix.
    pub(super) stems: Vec<Channel>,
    /// One for each of [`Self::stem_of_each_file`], or none for standard output.
    pub(super) paths: Vec<PathBuf>,
    pub(super) tags: TrackTags,
}

/// What a job has written.
pub(crate) struct Outcome {
    pub paths: Vec<PathBuf>,
    pub length: Duration,
    pub warnings: Vec<String>,
    /// The tracks with no sound, as file, song number and cause, to be reported album by album.
    pub silences: Vec<(PathBuf, usize, Silence)>,
}

impl Job {
    /// What to call the job while it runs.
    pub fn name(&self) -> &Path {
        match self.paths.as_slice() {
            [] => &self.tracks[0].entry.file.path,
            [first, ..] => first,
        }
    }

    pub(super) fn stem_of_each_file(&self, settings: &ExportSettings) -> Vec<Option<Channel>> {
        if settings.has_file_per_stem() {
            self.stems.iter().copied().map(Some).collect()
        } else {
            vec![None]
        }
    }

    /// Every file that the job writes.
    pub(super) fn files(&self, settings: &ExportSettings) -> Vec<PathBuf> {
        match settings.encoding.format {
            OutputFormat::Nhnt => self.paths.iter().flat_map(|it| mux::nhnt_pair(it)).collect(),
            _ => self.paths.clone(),
        }
    }

    /// A rough measure of the work, which takes no scan: time by channels.
    pub(super) fn effort(&self, settings: &ExportSettings) -> u128 {
        let effort = |NumberedEntry { entry, .. }: &NumberedEntry| {
            let time = Timing::stated(&entry.track, &settings.options).total();
            time.as_millis() * entry.file.album.channels().len() as u128
        };
        self.tracks.iter().map(effort).sum()
    }

    /// Renders and commits the files, telling `progress` the frames done and the total.
    pub(super) fn run(
        &self,
        settings: &ExportSettings,
        outputs: &OutputOpener,
        albums: &AlbumGains,
        mut progress: impl FnMut(u64, u64),
    ) -> io::Result<Outcome> {
        let paths = self.files(settings);
        let mut files = open(&paths, &settings.destination, outputs)?;
        let is_seekable = files[0].is_seekable();

        let measured = self.tracks.par_iter().map(|track| Excerpt::measure(track, settings));
        // Every track is measured, so that the error is that of the first to fail.
        let excerpts = measured.collect::<Vec<_>>().into_iter().collect::<io::Result<Vec<_>>>()?;
        let total = (excerpts.iter().map(Excerpt::frame_count)).fold(0, u64::saturating_add);

        let length = settings.encoding.duration_of(total);
        if settings.encoding.format.is_transcript() {
            let (excerpt, file) = (&excerpts[0], &mut files[0]);
            let warning = match settings.encoding.format {
                OutputFormat::Midi => midi::write(excerpt, settings, file)?,
                OutputFormat::Log => writes::log(excerpt, settings, file).map(|()| None)?,
                _ => writes::vgm(excerpt, settings, file).map(|()| None)?,
            };
            OutputFile::commit_all(files)?;
            let warnings = excerpts[0].warning.iter().cloned().chain(warning).collect();
            return Ok(Outcome { paths, length, warnings, silences: Vec::new() });
        }

        let mut encoders = self.encoders(&mut files, &excerpts, total, settings)?;
        // ReplayGain would undo the balance between stems.
        let tag_space = encoders[0].tag_space().filter(|_| is_seekable && self.stems.is_empty());
        let Encoding { sample_rate, channels, .. } = settings.encoding;
        let mut meter = tag_space.is_some().then(|| LoudnessMeter::new(sample_rate, channels == 2));
        let (mut warnings, mut silences) = (Vec::new(), Vec::new());
        let mut done = 0;
        for excerpt in &excerpts {
            warnings.extend(excerpt.warning.clone());
            let of_engine = blocks::render(excerpt, &self.stems, settings, |streams, frames| {
                done += frames;
                progress(done, total);
                if let Some(meter) = &mut meter {
                    streams[0].add_to(meter);
                }
                encode(&mut encoders, streams)
            })?;
            let entry = excerpt.entry;
            for warning in of_engine {
                if let Warning::Silent(cause) = warning {
                    silences.push((
                        entry.file.path.to_path_buf(),
                        entry.track.song().number(),
                        cause,
                    ));
                } else {
                    warnings.push(entry.describe(warning));
                }
            }
        }
        encoders.into_iter().try_for_each(Encoder::finish)?;
        let tag = |(space, meter): (_, LoudnessMeter)| {
            MeasuredFile::tag(&mut files[0], space, meter.finish())
        };
        let measured = tag_space.zip(meter).map(tag).transpose()?;
        OutputFile::commit_all(files)?;
        warnings.extend(measured.into_iter().flat_map(|file| albums.add(self, file)));
        Ok(Outcome { paths, length, warnings, silences })
    }

    fn encoders<'a>(
        &self,
        files: &'a mut [OutputFile],
        excerpts: &'a [Excerpt],
        frames: u64,
        settings: &'a ExportSettings,
    ) -> io::Result<Vec<Box<dyn Encoder + 'a>>> {
        let encoding = &settings.encoding;
        let stems = self.stem_of_each_file(settings);
        let files = files.chunks_mut(files.len() / stems.len());
        let start = |(files, stem): (&'a mut [OutputFile], Option<Channel>)| {
            let mut tags = self.tags.clone();
            tags.looped.clone_from(&excerpts[0].tags.looped);
            if let Some(name) = stem.map(Channel::name) {
                tags.title = Some(tags.title.map_or(name.into(), |it| format!("{it} - {name}")));
            }
            let encoder: Box<dyn Encoder> = match encoding.format {
                OutputFormat::Wav => {
                    Box::new(PcmEncoder::wav(&mut files[0], encoding, frames, &tags)?)
                }
                OutputFormat::Raw => Box::new(PcmEncoder::raw(&mut files[0], encoding)),
                OutputFormat::Flac => {
                    Box::new(FlacEncoder::new(&mut files[0], encoding, frames, &tags)?)
                }
                OutputFormat::Mp3 => {
                    Box::new(Mp3Encoder::new(&mut files[0], encoding, frames, &tags)?)
                }
                OutputFormat::Midi | OutputFormat::Log | OutputFormat::Vgm | OutputFormat::Vgz => {
                    unreachable!("a transcript is not encoded from samples")
                }
                OutputFormat::Nut
                | OutputFormat::Nsv
                | OutputFormat::Nhnt
                | OutputFormat::Ffmpeg(_) => {
                    let streams = if stem.is_some() { &[][..] } else { &self.stems };
                    let header = mux::header(settings, excerpts, streams, &tags);
                    Box::new(ContainerEncoder::new(files, &header, settings, excerpts)?)
                }
            };
            Ok(encoder)
        };
        files.zip(stems).map(start).collect()
    }
}

/// One encoder takes all the streams, or each takes one.
fn encode(encoders: &mut [Box<dyn Encoder + '_>], streams: &[Samples]) -> io::Result<()> {
    if let [only] = encoders {
        return only.write(streams);
    }
    // Encoders are slower than the engine, so stems share the idle threads.
    let pairs = encoders.par_iter_mut().zip(streams);
    pairs.try_for_each(|(encoder, &stream)| encoder.write(&[stream]))
}

fn open(
    paths: &[PathBuf],
    destination: &Destination,
    outputs: &OutputOpener,
) -> io::Result<Vec<OutputFile>> {
    if let Destination::Stdout = destination {
        return Ok(vec![OutputFile::stdout()?]);
    }
    let create = |path: &PathBuf| {
        if let (Destination::Folder { .. }, Some(folder)) = (destination, path.parent()) {
            outputs.create_folder(folder)?;
        }
        outputs.create(path)
    };
    paths.iter().map(create).collect()
}
