//! Finds lengths, loops and loudness in the background, but only those that someone is waiting for.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use famiplay::{Album, Options, Scan, normalizing_gain_db};

use super::{Event, QueueItem};

/// A tune that runs barely faster than real time would otherwise keep a core busy for minutes.
const TIME_LIMIT: Duration = Duration::from_secs(20);

#[derive(Clone)]
pub(super) struct Scanner(Sender<Want>);

/// A list of items that replaces the last one of its kind.
enum Want {
    /// With whether their loudness is wanted too.
    Playing(Vec<Arc<QueueItem>>, bool),
    Shown(Vec<Arc<QueueItem>>),
}

impl Scanner {
    pub fn start(options: Options, events: Sender<Event>) -> Self {
        let (sender, wants) = mpsc::channel();
        thread::spawn(move || work(&wants, &options, &events));
        Self(sender)
    }

    /// The current item and those that follow it. They come before all others.
    pub fn want_playing(&self, items: Vec<Arc<QueueItem>>, normalize: bool) {
        let _ = self.0.send(Want::Playing(items, normalize));
    }

    pub fn want_shown(&self, items: Vec<Arc<QueueItem>>) {
        let _ = self.0.send(Want::Shown(items));
    }
}

#[derive(Default)]
struct ScanQueue {
    playing: Vec<Arc<QueueItem>>,
    normalize: bool,
    shown: Vec<Arc<QueueItem>>,
}

impl ScanQueue {
    fn note(&mut self, want: Want) {
        match want {
            Want::Playing(items, normalize) => (self.playing, self.normalize) = (items, normalize),
            Want::Shown(items) => self.shown = items,
        }
    }

    fn most_urgent(&mut self, wants: &Receiver<Want>) -> Option<&Arc<QueueItem>> {
        for want in wants.try_iter() {
            self.note(want);
        }
        let lacks_length = |item: &&Arc<QueueItem>| item.scan.get().is_none();
        let lacks_anything = |item: &&Arc<QueueItem>| {
            lacks_length(item) || self.normalize && item.normalizing_gain.get().is_none()
        };
        self.playing.iter().find(lacks_anything).or_else(|| self.shown.iter().find(lacks_length))
    }
}

fn work(wants: &Receiver<Want>, options: &Options, events: &Sender<Event>) -> Option<()> {
    let mut queue = ScanQueue::default();
    loop {
        let Some(item) = queue.most_urgent(wants).cloned() else {
            queue.note(wants.recv().ok()?);
            continue;
        };
        let began = Instant::now();
        let mut displaced = false;
        let mut keep_going = || {
            displaced |= !queue.most_urgent(wants).is_some_and(|first| Arc::ptr_eq(first, &item));
            !displaced && began.elapsed() < TIME_LIMIT
        };
        // A file that can no longer be read is reported when its turn comes.
        let album = item.entry.file.load().ok();
        if item.scan.get().is_none() {
            let scan =
                album.and_then(|album| Scan::run(&album, item.track(), options, |_| keep_going()));
            if !displaced {
                let _ = item.scan.set(scan.unwrap_or_default());
                events.send(Event::Scanned).ok()?;
            }
        } else {
            let gain = album.and_then(|album| measure(&album, &item, options, keep_going));
            if !displaced {
                let _ = item.normalizing_gain.set(gain.unwrap_or(0.0));
            }
        }
    }
}

fn measure(
    album: &Album,
    item: &QueueItem,
    options: &Options,
    keep_going: impl FnMut() -> bool,
) -> Option<f64> {
    let mut options = item.fitting(options);
    // Mono is played on two loudspeakers as well, and stands beside other music that is.
    options.stereo = true;
    let timing = item.timing(&options)?;
    normalizing_gain_db(album, item.track(), &options, timing, keep_going).ok()?
}
