//! Catching what ends the program: Ctrl-C, `kill` and their kin.

use std::{io, process};

/// Runs `clean_up` on another thread when such a signal comes, and keeps its result until the end.
/// The program then dies of the signal itself, so that a shell loop around it stops too.
#[cfg(unix)]
pub(super) fn precede_with<Guard: 'static>(clean_up: fn() -> Guard) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    // With SIGXFSZ caught, passing `ulimit -f` is a failed write like any other.
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGQUIT, SIGXFSZ])?;
    if !is_ignored(SIGHUP) {
        signals.add_signal(SIGHUP)?;
    }
    std::thread::Builder::new().spawn(move || {
        let signal = signals.forever().find(|&signal| signal != SIGXFSZ).unwrap_or(SIGTERM);
        let _guard = clean_up();
        signal_hook::low_level::emulate_default_handler(signal).ok();
        process::exit(128 + signal);
    })?;
    Ok(())
}

#[cfg(windows)]
pub(super) fn precede_with<Guard: 'static>(clean_up: fn() -> Guard) -> io::Result<()> {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    let handler = move || {
        let _guard = clean_up();
        process::exit(STATUS_CONTROL_C_EXIT as i32);
    };
    ctrlc::set_handler(handler).map_err(io::Error::other)
}

/// Whether the program was started immune to a signal, as by `nohup`.
#[cfg(target_os = "linux")]
fn is_ignored(signal: std::ffi::c_int) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .is_none_or(|mask| mask >> (signal - 1) & 1 == 1)
}

/// A guess: `nohup` never leaves standard error on a terminal.
#[cfg(all(unix, not(target_os = "linux")))]
fn is_ignored(_: std::ffi::c_int) -> bool {
    !io::IsTerminal::is_terminal(&io::stderr())
}
