//! Errors and warnings, which are strings that the caller never frees.

use std::ffi::{CStr, CString};
use std::sync::{Mutex, PoisonError};

pub type Error = &'static CStr;
pub type Result<T = ()> = std::result::Result<T, Error>;

/// Callers know this one by its address or by its text, so it is a static and has libgme's words.
pub static WRONG_FILE_TYPE: Error = c"Wrong file type for this emulator";
pub const BAD_ARGUMENT: Error = c"An argument is null or out of range";
pub const NO_TRACK: Error = c"No track has been started";

/// A message that stays valid for ever. Each is kept once, and there is a limit to how many, so
/// that a server that reads damaged files does not grow.
pub fn lasting(message: &str) -> Error {
    const MOST: usize = 1024;
    static KEPT: Mutex<Vec<Error>> = Mutex::new(Vec::new());

    let message = c_string(message);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(same) = kept.iter().find(|&&other| *other == *message) {
        same
    } else if kept.len() < MOST {
        let message = Box::leak(message.into_boxed_c_str());
        kept.push(message);
        message
    } else {
        c"The file has a fault"
    }
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}
