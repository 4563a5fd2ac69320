//! Decides which tracks go into which files, before anything is rendered.

use std::path::{Path, PathBuf};

use famiplay::Channel;
use famiplay::collection::Entry;

use super::names::{Names, legal};
use super::pattern::Field;
use super::{Destination, ExportSettings, Job, Pattern, TrackTags};

/// The tracks that were chosen from one music file or playlist.
pub(crate) struct ChosenTracks {
    pub path: PathBuf,
    pub tracks: Vec<NumberedEntry>,
}

#[derive(Clone)]
pub(crate) struct NumberedEntry {
    /// For the file's name and its tag.
    pub number: usize,
    pub entry: Entry,
}

impl ChosenTracks {
    fn title(&self) -> String {
        joined_tags(&self.tracks).album.unwrap_or_else(|| file_stem(&self.path))
    }

    fn digits(&self) -> usize {
        let highest = self.tracks.iter().map(|track| track.number).max();
        highest.unwrap_or(0).to_string().len().max(2)
    }
}

fn joined_tags(tracks: &[NumberedEntry]) -> TrackTags {
    let pairs = tracks.iter().map(|NumberedEntry { entry, .. }| (&entry.file.album, &entry.track));
    TrackTags::of_joined(&pairs.collect::<Vec<_>>())
}

/// Makes the jobs. `several_inputs` gives each selection a folder of its own.
/// The error is a mistake of usage.
pub(crate) fn plan(
    selections: &[ChosenTracks],
    several_inputs: bool,
    settings: &ExportSettings,
) -> Result<Vec<Job>, String> {
    let tracks = || selections.iter().flat_map(|selection| &selection.tracks);
    let count = tracks().count();
    let mut planner = Planner { settings, names: Names::default() };
    if count > 1 && settings.join {
        let title = match selections {
            [only] => only.title(),
            _ => "Joined".to_owned(),
        };
        let context = Context { input: 0, folder: PathBuf::new(), title, digits: 2 };
        return Ok(vec![planner.job(tracks().cloned().collect(), &context)]);
    }
    if count > 1 && !matches!(settings.destination, Destination::Folder { .. }) {
        return Err(format!(
            "{count} tracks cannot go to one output; choose one with -t, add --join, \
             or give -o a folder (end it with /)"
        ));
    }
    let mut jobs = Vec::new();
    for (input, selection) in selections.iter().enumerate() {
        let mut context = Context {
            input,
            folder: PathBuf::new(),
            title: selection.title(),
            digits: selection.digits(),
        };
        if several_inputs {
            context.folder = planner.names.claim(Path::new(""), &context.title, "");
        }
        let tracks = selection.tracks.iter();
        jobs.extend(tracks.map(|track| planner.job(vec![track.clone()], &context)));
    }
    Ok(jobs)
}

/// What a name takes from the selection that its track is part of.
struct Context {
    input: usize,
    /// Relative to the output folder.
    folder: PathBuf,
    title: String,
    digits: usize,
}

struct Planner<'a> {
    settings: &'a ExportSettings,
    names: Names,
}

impl Planner<'_> {
    fn job(&mut self, tracks: Vec<NumberedEntry>, context: &Context) -> Job {
        let entries: Vec<&Entry> = tracks.iter().map(|track| &track.entry).collect();
        let mut job = Job {
            tags: match tracks.as_slice() {
                [NumberedEntry { entry, number }] => {
                    TrackTags::of_track(&entry.file.album, &entry.track, *number)
                }
                several => joined_tags(several),
            },
            stems: if self.settings.stems {
                all_channels(&entries, &self.settings.options)
            } else {
                Vec::new()
            },
            input: context.input,
            paths: Vec::new(),
            tracks,
        };
        job.paths = match &self.settings.destination {
            Destination::Stdout => Vec::new(),
            Destination::File(path) => vec![path.clone()],
            Destination::Folder { path, pattern } => {
                let pattern = pattern.clone().unwrap_or_else(|| match job.tracks.len() {
                    1 => Pattern::for_tracks(),
                    _ => Pattern::for_joined_tracks(),
                });
                let stems = job.stem_of_each_file(self.settings).into_iter();
                stems.map(|stem| path.join(self.name(&job, stem, &pattern, context))).collect()
            }
        };
        job
    }

    fn name(
        &mut self,
        job: &Job,
        stem: Option<Channel>,
        pattern: &Pattern,
        context: &Context,
    ) -> PathBuf {
        let (NumberedEntry { number, entry }, tags) = (&job.tracks[0], &job.tags);
        let digits = context.digits;
        let album = || tags.album.clone().unwrap_or_else(|| context.title.clone());
        let (folders, file) = pattern.fill(|field| match field {
            Field::Number => format!("{number:0digits$}"),
            Field::Track => format!("{:0digits$}", entry.track.song().number()),
            Field::Title => tags.title.clone().unwrap_or_else(album),
            Field::Artist => tags.artist.as_deref().unwrap_or("Unknown").to_owned(),
            Field::Album => album(),
            Field::File => file_stem(&entry.file.path),
            Field::Channel => stem.map(|it| it.name().to_string()).unwrap_or_default(),
        });
        let folder = if pattern.has_folders() {
            folders.iter().map(|name| legal(name)).collect()
        } else {
            context.folder.clone()
        };
        let extension = format!(".{}", self.settings.encoding.format.extension());
        let file = file.strip_suffix(&extension).unwrap_or(&file);
        let ending = match stem {
            Some(channel) if !pattern.has_channel() => format!(" - {}{extension}", channel.name()),
            _ => extension,
        };
        self.names.claim(&folder, file, &ending)
    }
}

/// Every channel that any of the entries has.
fn all_channels(entries: &[&Entry], options: &famiplay::Options) -> Vec<Channel> {
    let mut channels = Vec::new();
    for channel in entries.iter().flat_map(|it| options.channels(&it.file.album)) {
        if !channels.contains(&channel) {
            channels.push(channel);
        }
    }
    channels
}

fn file_stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}
