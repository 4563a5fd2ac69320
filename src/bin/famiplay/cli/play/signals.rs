//! Signals that ask the player to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{io, process, thread};

use crate::tui::Screen;

/// How long a clean stop may take. It never ends if nobody reads standard output.
const GRACE: Duration = Duration::from_secs(2);

/// A flag that is set by Ctrl-C and by `kill`. A hang-up sets it only if there is a screen to
/// restore, so that plain play works under `nohup`.
pub(super) fn stop_flag(on_screen: bool) -> io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    set_on_signals(&stop, on_screen)?;
    let watched = Arc::clone(&stop);
    thread::spawn(move || {
        while !watched.load(Ordering::Relaxed) {
            thread::sleep(GRACE);
        }
        thread::sleep(GRACE);
        // This blocks too if it is the terminal that is stuck, but only after ending raw mode.
        thread::spawn(Screen::give_back);
        thread::sleep(GRACE / 10);
        process::exit(1);
    });
    Ok(stop)
}

#[cfg(unix)]
fn set_on_signals(flag: &Arc<AtomicBool>, with_hang_up: bool) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, TERM_SIGNALS};
    for &signal in TERM_SIGNALS.iter().chain(with_hang_up.then_some(&SIGHUP)) {
        signal_hook::flag::register(signal, Arc::clone(flag))?;
    }
    Ok(())
}

#[cfg(windows)]
fn set_on_signals(flag: &Arc<AtomicBool>, _: bool) -> io::Result<()> {
    let flag = Arc::clone(flag);
    ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed)).map_err(io::Error::other)
}
