//! The boundary with C, in both directions: every exported symbol, and the calls into libgme.
//!
//! The exports are safe to call as libgme's header says: a pointer is null or points to what its
//! type names, a size is that of its buffer, and nothing is used after it is freed. Where it can, a
//! signature says `Option<&T>` for a pointer, which has the same form and makes null a case to handle.

mod caller;
mod handle;
mod info;
mod libgme;
mod loading;
mod playing;
mod types;

use std::ffi::{CStr, OsStr, c_char, c_int, c_long, c_void};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;
use std::{ptr, slice};

use crate::error::{BAD_ARGUMENT, Result, WRONG_FILE_TYPE};

/// Where a function stores a result.
type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// A `const char*` to a string that is never freed or changed, or null.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Text(*const c_char);

// SAFETY: the string is only read.
unsafe impl Sync for Text {}

impl Text {
    const NULL: Self = Self(ptr::null());
    const EMPTY: Self = Self::of(c"");
    /// What a function that returns an error gives if it could not run at all.
    const FAILED: Self =
        Self::of(c"An argument is null or out of range, or the call is not supported");

    const fn of(text: &'static CStr) -> Self {
        Self(text.as_ptr())
    }

    fn get(self) -> Option<&'static CStr> {
        // SAFETY: what is not null is a lasting string, be it ours, libgme's or a reader's.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) })
    }

    /// Reads it as an error. libgme's wrong-type error becomes the one whose address is exported.
    fn into_result(self) -> Result {
        self.get().map_or(Ok(()), |error| {
            Err(if error == WRONG_FILE_TYPE { WRONG_FILE_TYPE } else { error })
        })
    }
}

impl From<Result> for Text {
    fn from(result: Result) -> Self {
        result.err().map_or(Self::NULL, Self::of)
    }
}

/// Runs the body of an export. A panic, which must not reach C, gives `None`.
fn guarded<T>(body: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(body)).ok().flatten()
}

/// [`guarded`], for an export that returns an error.
fn reported(body: impl FnOnce() -> Result) -> Text {
    guarded(|| Some(body().into())).unwrap_or(Text::FAILED)
}

/// # Safety
///
/// `path` is null, or a C string that outlives the result.
unsafe fn path_at<'a>(path: *const c_char) -> Result<&'a Path> {
    if path.is_null() {
        return Err(BAD_ARGUMENT);
    }
    // SAFETY: by the caller's promise.
    Ok(Path::new(OsStr::from_bytes(unsafe { CStr::from_ptr(path) }.to_bytes())))
}

/// # Safety
///
/// `data` is null, or `size` bytes that outlive the result.
unsafe fn bytes_at<'a>(data: *const c_void, size: c_long) -> Result<&'a [u8]> {
    match usize::try_from(size) {
        Ok(0) => Ok(&[]),
        // SAFETY: by the caller's promise.
        Ok(size) if !data.is_null() => Ok(unsafe { slice::from_raw_parts(data.cast(), size) }),
        _ => Err(BAD_ARGUMENT),
    }
}

fn to_int(count: usize) -> c_int {
    count.try_into().unwrap_or(c_int::MAX)
}

/// The CPU time that this thread has used.
pub fn thread_cpu_time() -> Duration {
    let mut time = libc::timespec::default();
    // SAFETY: it writes only to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
