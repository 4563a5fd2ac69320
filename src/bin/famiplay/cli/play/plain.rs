//! A line for each track, for pipes, logs and screen readers.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use famiplay::{Options, Timing, printable};

use super::Log;
use crate::player::{Event, Player, QueueItem};
use crate::tui::clock;

const POLL: Duration = Duration::from_millis(25);
/// A line waits this many polls for its track's length, and then goes without.
const POLLS_FOR_LENGTH: usize = 20;

pub(super) fn run(
    player: &mut Player,
    options: &Options,
    stop: &AtomicBool,
    log: &mut Log,
) -> io::Result<()> {
    let mut items = Vec::new();
    let stopped = || stop.load(Ordering::Relaxed);
    while !stopped() {
        match player.event(POLL) {
            Some(Event::Added(more)) => items.extend(more),
            Some(Event::Started(index)) => {
                let item = &items[index];
                for _ in (0..POLLS_FOR_LENGTH)
                    .take_while(|_| item.timing(options).is_none() && !stopped())
                {
                    thread::sleep(POLL);
                }
                writeln!(io::stdout(), "{}", printable(&line(item, item.timing(options))))?;
            }
            Some(Event::Finished) => break,
            Some(event) => log.print(&event),
            None => {}
        }
    }
    Ok(())
}

/// `Album, track 3: Title, by Artist (1:30)`, less whatever is unknown.
fn line(item: &QueueItem, timing: Option<Timing>) -> String {
    let parts = [
        Some(format!("{}, track {}", item.album_title(), item.track().song().number())),
        item.track().title().map(|title| format!(": {title}")),
        item.artist().map(|artist| format!(", by {artist}")),
        timing.map(|timing| format!(" ({})", clock(timing.total()))),
    ];
    parts.into_iter().flatten().collect()
}
