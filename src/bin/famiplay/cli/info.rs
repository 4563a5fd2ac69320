//! `famiplay info`

mod container;
mod json;
mod music;
mod table;

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use famiplay::collection::{FileError, TrackList};
use famiplay_container::{Error as ContainerError, Reader, Summary};
use rayon::prelude::*;

use super::input::{ReadingArgs, SongList, is_invalid_file};
use super::report;
use music::Listing;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  famiplay info album.nsfe
  famiplay info --scan game.nsf
  famiplay info --json music/")]
pub(super) struct Args {
    /// NSFe, NSF, M3U, PLS, NUT, NSV or NHNT files, or folders or archives of music
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    inputs: Vec<PathBuf>,

    /// Print one JSON object a line
    #[arg(long)]
    json: bool,

    /// Run each track to find its end, or its intro and loop
    #[arg(long)]
    scan: bool,

    /// List only these songs, such as 3 or 1,4-6
    #[arg(short, long, value_name = "SONGS")]
    track: Vec<SongList>,

    #[command(flatten)]
    reading: ReadingArgs,
}

/// Why an input is skipped. The message names it.
type Failure = Box<dyn Error + Send + Sync>;

enum Subject {
    Music(TrackList),
    Container(PathBuf, Summary),
}

/// What there is to say about one input.
struct Description {
    /// A table or a line of JSON for each file.
    texts: Vec<String>,
    warnings: Vec<String>,
}

pub(super) fn run(args: &Args) -> ExitCode {
    let mut failed = false;
    let printed = print_all(args, &mut failed);
    if failed { ExitCode::FAILURE } else { report::status(printed) }
}

fn print_all(args: &Args, failed: &mut bool) -> io::Result<()> {
    let lists = args.reading.collection().list(&args.inputs).filter(|list| {
        let warning = list.as_ref().err().filter(|error| error.is_warning());
        warning.inspect(|warning| report::warning(warning)).is_none()
    });
    let mut subjects = lists.map(|list| list.map(Subject::Music).or_else(as_container)).peekable();
    // Many files hold one song, so a scan needs several at a time to fill the cores.
    let batch_size = if args.scan { rayon::current_num_threads() * 2 } else { 1 };
    let mut separator = "";
    while subjects.peek().is_some() {
        let batch: Vec<_> = subjects.by_ref().take(batch_size).collect();
        let descriptions = batch.into_par_iter().map(|subject| describe(subject?, args));
        for description in descriptions.collect::<Vec<_>>() {
            match description {
                Ok(Description { texts, warnings }) => {
                    warnings.iter().for_each(report::warning);
                    for text in texts {
                        write!(io::stdout(), "{separator}{text}")?;
                        separator = if args.json { "" } else { "\n" };
                    }
                }
                Err(error) => {
                    report::error(error);
                    *failed = true;
                }
            }
        }
    }
    Ok(())
}

/// A file on the disk that is not music may be a container.
fn as_container(error: FileError) -> Result<Subject, Failure> {
    let path = error.path();
    if is_invalid_file(&error) && path.is_file() {
        match Reader::open(path).and_then(Reader::summarize) {
            Ok(summary) => return Ok(Subject::Container(path.to_owned(), summary)),
            Err(ContainerError::Unrecognised) => {}
            Err(cause) => return Err(format!("{}: {cause}", path.display()).into()),
        }
    }
    Err(error.into())
}

fn describe(subject: Subject, args: &Args) -> Result<Description, Failure> {
    match subject {
        Subject::Music(source) => {
            let listings = Listing::all(&source, &SongList::join(&args.track), args.scan)?;
            let text = |listing: &Listing| {
                if args.json { json::line(&listing.json()) } else { listing.table() }
            };
            let of_scans = listings.iter().flat_map(Listing::scan_warnings);
            Ok(Description {
                texts: listings.iter().map(text).collect(),
                warnings: source.warnings.iter().cloned().chain(of_scans).collect(),
            })
        }
        Subject::Container(path, summary) => {
            let text = if args.json {
                json::line(&container::json(&path, &summary))
            } else {
                container::table(&path, &summary)
            };
            let named = |warning| format!("{}: {warning}", path.display());
            Ok(Description {
                texts: vec![text],
                warnings: summary.warnings.iter().map(named).collect(),
            })
        }
    }
}
