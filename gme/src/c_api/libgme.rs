//! The real libgme, if the program has loaded it. This library never loads it.
//!
//! It is found by name and not as the next library in the search order, because a plug-in, such as
//! GStreamer's, brings it in late and privately.
//!
//! Under `LD_PRELOAD`, libgme's uses of its own exports come here. Three things keep that sound:
//! its openers, which would get our handles, are never called; our [types](super::types) have the
//! layout of its own; and `gme_free_info` hands back what is not ours.

use std::ffi::{CStr, CString, c_void};
use std::ptr::{self, NonNull};
use std::sync::OnceLock;

use super::types::{self, FileType};

pub struct Libgme(NonNull<c_void>);

// SAFETY: the loader's handles may be used from any thread.
unsafe impl Send for Libgme {}
// SAFETY: as above.
unsafe impl Sync for Libgme {}

impl Libgme {
    /// Absence is not remembered, since a plug-in may yet be loaded. Once found, it stays loaded.
    pub fn get() -> Option<&'static Self> {
        static FOUND: OnceLock<Libgme> = OnceLock::new();
        if let Some(found) = FOUND.get() {
            return Some(found);
        }
        // SAFETY: the name is a C string, and with RTLD_NOLOAD no code is loaded or run.
        let handle =
            unsafe { libc::dlopen(c"libgme.so.0".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD) };
        let library = Self(NonNull::new(handle)?);
        // This library may itself have been installed under that name.
        let is_this_library =
            library.own_type(&types::NSF) == Some(ptr::from_ref(&types::NSF).cast());
        (!is_this_library).then(|| FOUND.get_or_init(|| library))
    }

    /// libgme's own value for a type, if it was built with that console.
    pub fn own_type(&self, file_type: &FileType) -> Option<*const c_void> {
        let extension = file_type.extension().to_str().ok()?.to_ascii_lowercase();
        let symbol = self.symbol(&CString::new(format!("gme_{extension}_type")).ok()?)?;
        // SAFETY: the header declares each of these symbols as a constant pointer.
        Some(unsafe { symbol.cast().read() })
    }

    pub fn symbol(&self, name: &CStr) -> Option<NonNull<c_void>> {
        // SAFETY: the handle is never closed, and the name is a C string.
        NonNull::new(unsafe { libc::dlsym(self.0.as_ptr(), name.as_ptr()) })
    }
}

/// Calls a function of libgme's, or gives `None` if there is no libgme or it is too old to have it.
/// It needs an `unsafe` block: the types must be the header's, and the arguments valid.
macro_rules! call_libgme {
    ($name:ident($($argument:expr => $type:ty),*) -> $result:ty) => {{
        type Function = unsafe extern "C" fn($($type),*) -> $result;
        static FUNCTION: std::sync::OnceLock<Option<Function>> = std::sync::OnceLock::new();
        let look_up = |libgme: &$crate::c_api::libgme::Libgme| {
            let name = std::ffi::CString::new(stringify!($name)).ok()?;
            Some(std::mem::transmute::<*mut std::ffi::c_void, Function>(libgme.symbol(&name)?.as_ptr()))
        };
        $crate::c_api::libgme::Libgme::get()
            .and_then(|libgme| *FUNCTION.get_or_init(|| look_up(libgme)))
            .map(|function| function($($argument),*))
    }};
}
pub(super) use call_libgme;
