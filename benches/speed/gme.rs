//! A library with libgme's API, loaded at run time so that it is no build dependency.
#![allow(unsafe_code, reason = "a C library cannot be called without it")]

use std::ffi::{CStr, OsStr, c_char, c_int, c_long, c_void};
use std::path::Path;
use std::process::Command;

use libloading::Library;

type Handle = *mut c_void;
type Failure = *const c_char;

pub struct Gme(Library);

impl Gme {
    /// The library that `LIBGME` names, or else the system's.
    pub fn load() -> Result<Self, String> {
        let system = if cfg!(target_os = "linux") {
            "libgme.so.0".into()
        } else {
            libloading::library_filename("gme")
        };
        Self::open(&std::env::var_os("LIBGME").unwrap_or(system))
    }

    /// famiplay's own C API. Cargo builds no other package for a benchmark, so this asks for it.
    pub fn build_ours() -> Result<Self, String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--release", "--locked", "--quiet", "--package=famiplay-gme"]);
        if !cargo.current_dir(env!("CARGO_MANIFEST_DIR")).status().is_ok_and(|it| it.success()) {
            return Err(format!("{cargo:?} failed"));
        }
        let program = Path::new(env!("CARGO_BIN_EXE_famiplay"));
        Self::open(program.with_file_name(libloading::library_filename("famiplay_gme")).as_os_str())
    }

    fn open(name: &OsStr) -> Result<Self, String> {
        // SAFETY: both libraries' initialisers have no preconditions.
        unsafe { Library::new(name) }.map(Self).map_err(|error| error.to_string())
    }

    /// Starts a song, counted from 0, with silence skipping, the play limit and the playlist off.
    pub fn start(&self, file: &[u8], song: usize, sample_rate: u32) -> Result<Song<'_>, String> {
        type Open = unsafe extern "C" fn(*const u8, c_long, *mut Handle, c_int) -> Failure;
        type Switch = unsafe extern "C" fn(Handle, c_int);
        let mut handle = std::ptr::null_mut();
        // SAFETY: the signatures are those of gme.h, and `handle` is valid once opening succeeds.
        unsafe {
            let open = self.function::<Open>("gme_open_data");
            check(open(
                file.as_ptr(),
                file.len() as c_long,
                &raw mut handle,
                sample_rate as c_int,
            ))?;
            let started = Song { gme: self, handle };
            self.function::<Switch>("gme_ignore_silence")(handle, 1);
            // Releases before 0.6.3 have no limit to turn off.
            if let Ok(set_limit) = self.0.get::<Switch>("gme_set_autoload_playback_limit") {
                set_limit(handle, 0);
            }
            self.function::<unsafe extern "C" fn(Handle)>("gme_clear_playlist")(handle);
            let start =
                self.function::<unsafe extern "C" fn(Handle, c_int) -> Failure>("gme_start_track");
            check(start(handle, song as c_int)).map(|()| started)
        }
    }

    /// # Safety
    ///
    /// `F` must be the function's type.
    unsafe fn function<F: Copy>(&self, name: &str) -> F {
        *unsafe { self.0.get::<F>(name) }.unwrap_or_else(|error| panic!("not libgme: {error}"))
    }
}

pub struct Song<'a> {
    gme: &'a Gme,
    handle: Handle,
}

impl Song<'_> {
    /// Fills `out` with stereo frames.
    pub fn render(&mut self, out: &mut [i16]) -> Result<(), String> {
        type Play = unsafe extern "C" fn(Handle, c_int, *mut i16) -> Failure;
        // SAFETY: the signature is that of gme.h, and `out` has the length that is passed.
        unsafe {
            check(self.gme.function::<Play>("gme_play")(
                self.handle,
                out.len() as c_int,
                out.as_mut_ptr(),
            ))
        }
    }

    /// Leaves only the expansion chips.
    pub fn mute_apu(&mut self) {
        // SAFETY: the signature is that of gme.h.
        unsafe {
            self.gme.function::<unsafe extern "C" fn(Handle, c_int)>("gme_mute_voices")(
                self.handle,
                0b11111,
            );
        }
    }

    /// How many channels it emulates for this file.
    pub fn voice_count(&self) -> usize {
        // SAFETY: the signature is that of gme.h.
        unsafe {
            self.gme.function::<unsafe extern "C" fn(Handle) -> c_int>("gme_voice_count")(
                self.handle,
            ) as usize
        }
    }
}

impl Drop for Song<'_> {
    fn drop(&mut self) {
        // SAFETY: the signature is that of gme.h, and the handle is not used again.
        unsafe {
            self.gme.function::<unsafe extern "C" fn(Handle)>("gme_delete")(self.handle);
        }
    }
}

/// # Safety
///
/// `failure` must be null or a C string.
unsafe fn check(failure: Failure) -> Result<(), String> {
    if failure.is_null() {
        Ok(())
    } else {
        Err(unsafe { CStr::from_ptr(failure) }.to_string_lossy().into_owned())
    }
}
