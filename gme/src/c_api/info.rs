//! The exports that describe tracks.

use std::collections::BTreeMap;
use std::ffi::{CString, c_int};
use std::ptr;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use famiplay::{Album, LengthSource, Timing, Track};

use super::handle::{Handle, handle_functions};
use super::libgme::call_libgme;
use super::{Out, Text, guarded, to_int};
use crate::error::c_string;

const UNKNOWN: c_int = -1;
/// libgme's limit, on which callers size their buffers.
const LONGEST_TEXT: usize = 255;

/// `gme_info_t`, and after it the strings that it points to.
#[repr(C)]
struct Info {
    /// In milliseconds: the length, intro, loop, playing time and fade. The rest are reserved.
    times: [c_int; 16],
    /// The system, game, song, author, copyright, comment and dumper. The rest are reserved.
    texts: [Text; 16],
    strings: [CString; 7],
}

// SAFETY: its pointers are to constants and to its own strings.
unsafe impl Send for Info {}

/// The descriptions that callers hold, by address. Any other that is freed is libgme's. A mark in
/// the struct would not do: on an error, libgme frees one that it has not yet filled in.
static LENT: Mutex<BTreeMap<usize, Box<Info>>> = Mutex::new(BTreeMap::new());

impl Info {
    fn new(album: &Album, track: &Track, timing: Timing) -> Self {
        let milliseconds = |time: Option<Duration>| {
            time.map_or(UNKNOWN, |time| time.as_millis().try_into().unwrap_or(c_int::MAX))
        };
        let is_known = timing.source != LengthSource::Default;
        let was_found = matches!(timing.source, LengthSource::Loop | LengthSource::Silence);
        let mut times = [UNKNOWN; 16];
        times[..5].copy_from_slice(
            &[
                is_known.then_some(timing.length),
                timing.looping.map(|looping| looping.intro),
                timing.looping.map(|looping| looping.length),
                Some(timing.length),
                track.fade().or(was_found.then_some(timing.fade)),
            ]
            .map(milliseconds),
        );
        let strings = [
            Some(if album.chips().is_empty() { "Nintendo NES" } else { "Famicom" }),
            album.title(),
            track.title(),
            track.artist().or(album.artist()),
            album.copyright(),
            album.text().map(str::trim_end),
            album.ripper(),
        ]
        .map(Option::unwrap_or_default)
        .map(|text| c_string(&text[..text.floor_char_boundary(LONGEST_TEXT)]));
        let text = |index| strings.get(index).map_or(Text::EMPTY, |it: &CString| Text(it.as_ptr()));
        Self { times, texts: std::array::from_fn(text), strings }
    }

    fn lend(self) -> *mut Self {
        let info = Box::new(self);
        let mut lent = LENT.lock().unwrap_or_else(PoisonError::into_inner);
        &raw mut **lent.entry((&raw const *info).addr()).or_insert(info)
    }
}

handle_functions! {
    fn gme_track_count(emulator) -> c_int, else 0 => { to_int(emulator.track_count()) }

    fn gme_track_info(emulator, out: Out<*mut Info>, index: c_int) -> Text,
    unless out.is_none(), else Text::FAILED => {
        let out = out?.write(ptr::null_mut());
        let described = emulator.describe(index);
        described.map(|(album, track, timing)| *out = Info::new(album, track, timing).lend()).into()
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gme_free_info(info: *mut Info) {
    guarded(|| {
        let own = LENT.lock().unwrap_or_else(PoisonError::into_inner).remove(&info.addr());
        if own.is_some() || info.is_null() {
            return None;
        }
        // SAFETY: this is the header's signature, and what is not ours came from libgme.
        unsafe { call_libgme!(gme_free_info(info => *mut Info) -> ()) }
    });
}
