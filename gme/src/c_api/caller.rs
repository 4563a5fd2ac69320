//! Tells when ffmpeg's demuxer is the caller, since its seeks need an answer of their own.
//!
//! `gme_seek` returns null for success, and libavformat takes that for failure. It then seeks by
//! itself: it goes back to the start of the file, and reads on until it has counted its way to the
//! target. Had we moved to the target as well, the sound would land at twice the time. So for that
//! caller alone, `gme_seek` goes to the start of the track.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn is_ffmpegs_demuxer() -> bool {
    use std::ffi::{CStr, c_int, c_void};
    use std::mem::MaybeUninit;

    /// An unoptimised build has about ten frames of its own below its caller's.
    const FRAMES: usize = 32;

    let library_at = |address: *mut c_void| {
        let mut info = MaybeUninit::<libc::Dl_info>::uninit();
        // SAFETY: `dladdr` only looks the address up, and fills `info` if it does not return 0.
        unsafe { (libc::dladdr(address, info.as_mut_ptr()) != 0).then(|| info.assume_init()) }
    };
    let mut frames = [std::ptr::null_mut(); FRAMES];
    // SAFETY: the array has room for that many return addresses.
    let count = unsafe { libc::backtrace(frames.as_mut_ptr(), FRAMES as c_int) };
    let mut libraries = frames.into_iter().take(count as usize).filter_map(library_at);
    let own = libraries.next().map(|library| library.dli_fbase);
    let caller = libraries.find(|library| Some(library.dli_fbase) != own);
    caller.filter(|caller| !caller.dli_fname.is_null()).is_some_and(|caller| {
        // SAFETY: the name is a C string of the loader's, and its library is running.
        let path = unsafe { CStr::from_ptr(caller.dli_fname) }.to_string_lossy();
        path.rsplit('/').next().is_some_and(|name| name.starts_with("libavformat"))
    })
}

/// Other C libraries cannot list the callers.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn is_ffmpegs_demuxer() -> bool {
    false
}
