//! The `Music_Emu` that callers hold: making it, deleting it, and passing its calls to its owner.

use std::ffi::{c_int, c_void};
use std::ptr::{self, NonNull};
use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::guarded;
use super::libgme::{Libgme, call_libgme};
use super::types::{self, FileType};
use crate::emulator::{Emulator, FrameFormat};
use crate::error::{Result, WRONG_FILE_TYPE};

/// In place of a sample rate.
const INFO_ONLY: c_int = -1;

type Cleanup = Option<unsafe extern "C" fn(*mut c_void)>;

pub struct Handle {
    pub backend: Backend,
    file_type: &'static FileType,
    user_data: AtomicPtr<c_void>,
    cleanup: Mutex<Cleanup>,
}

pub enum Backend {
    /// Locked, because players ask for the position from one thread while another plays. A panic
    /// poisons the lock, and every later call on the handle fails.
    Famiplay(Box<Mutex<Emulator>>),
    Libgme(NonNull<c_void>),
}

impl Handle {
    pub fn new(
        file_type: &'static FileType,
        rate: c_int,
        is_multi_channel: bool,
    ) -> Result<Box<Self>> {
        let backend = if file_type.is_nes() {
            let output = (rate != INFO_ONLY)
                .then(|| FrameFormat::new(rate, is_multi_channel))
                .transpose()?;
            let emulator = Emulator::new(ptr::eq(file_type, &raw const types::NSFE), output);
            Backend::Famiplay(Box::new(Mutex::new(emulator)))
        } else {
            Backend::Libgme(new_in_libgme(file_type, rate, is_multi_channel)?)
        };
        Ok(Box::new(Self {
            backend,
            file_type,
            user_data: AtomicPtr::default(),
            cleanup: Mutex::default(),
        }))
    }
}

fn new_in_libgme(
    file_type: &FileType,
    rate: c_int,
    is_multi_channel: bool,
) -> Result<NonNull<c_void>> {
    let own_type = Libgme::get().and_then(|it| it.own_type(file_type)).ok_or(WRONG_FILE_TYPE)?;
    if rate <= 0 && rate != INFO_ONLY {
        return Err(c"The sample rate is not positive");
    }
    // SAFETY: these are the header's signatures, and the type is libgme's own.
    let emulator = unsafe {
        if is_multi_channel {
            call_libgme!(gme_new_emu_multi_channel(own_type => *const c_void, rate => c_int) -> *mut c_void)
        } else {
            call_libgme!(gme_new_emu(own_type => *const c_void, rate => c_int) -> *mut c_void)
        }
    };
    emulator.and_then(NonNull::new).ok_or(c"libgme could not make an emulator")
}

impl Drop for Backend {
    fn drop(&mut self) {
        if let Self::Libgme(emulator) = *self {
            // SAFETY: this is the header's signature, and the emulator is not used again.
            unsafe { call_libgme!(gme_delete(emulator => NonNull<c_void>) -> ()) };
        }
    }
}

/// Exports functions whose first parameter is a handle.
///
/// ```text
/// fn name(emulator, parameter: Type) -> Result, unless CONDITION, else FALLBACK => { body }
/// ```
///
/// The body serves an NES file, and any other goes to libgme's function of the same name. FALLBACK is
/// the result if the handle is null, the CONDITION holds, libgme lacks the function or the body panics.
macro_rules! handle_functions {
    ($(
        $(#[$attribute:meta])*
        fn $name:ident($emulator:pat $(, $parameter:ident: $type:ty)*) -> $result:ty,
        $(unless $condition:expr,)? else $fallback:expr => $body:block
    )*) => {$(
        $(#[$attribute])*
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(handle: Option<&Handle> $(, $parameter: $type)*) -> $result {
            // SAFETY: the caller's promises are passed on.
            unsafe { $name::call(handle $(, $parameter)*) }
        }

        mod $name {
            use $crate::c_api::{guarded, handle::Backend, libgme::call_libgme};
            use super::*;

            /// For use within this library, where the loader might bind the export's name to libgme's.
            pub(super) unsafe fn call(handle: Option<&Handle> $(, $parameter: $type)*) -> $result {
                guarded(|| match &handle?.backend {
                    $(_ if $condition => None,)?
                    Backend::Famiplay(emulator) => {
                        let mut locked = emulator.lock().ok()?;
                        let $emulator = &mut *locked;
                        Some($body)
                    }
                    // SAFETY: the signature is the header's, and the arguments are the caller's.
                    Backend::Libgme(emulator) => unsafe {
                        call_libgme!($name(
                            emulator.as_ptr() => *mut std::ffi::c_void $(, $parameter => $type)*
                        ) -> $result)
                    },
                })
                .unwrap_or($fallback)
            }
        }
    )*};
}
pub(super) use handle_functions;

#[unsafe(no_mangle)]
extern "C" fn gme_new_emu(
    file_type: Option<&'static FileType>,
    rate: c_int,
) -> Option<Box<Handle>> {
    guarded(|| Handle::new(file_type?, rate, false).ok())
}

#[unsafe(no_mangle)]
extern "C" fn gme_new_emu_multi_channel(
    file_type: Option<&'static FileType>,
    rate: c_int,
) -> Option<Box<Handle>> {
    guarded(|| Handle::new(file_type?, rate, true).ok())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gme_delete(handle: Option<Box<Handle>>) {
    guarded(|| {
        let handle = handle?;
        let cleanup = (*handle.cleanup.lock().ok()?)?;
        // SAFETY: the caller gave this function to be called with this pointer.
        unsafe { cleanup(handle.user_data.load(Ordering::Acquire)) };
        Some(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn gme_type(handle: Option<&Handle>) -> Option<&'static FileType> {
    Some(handle?.file_type)
}

#[unsafe(no_mangle)]
extern "C" fn gme_user_data(handle: Option<&Handle>) -> *mut c_void {
    handle.map_or(ptr::null_mut(), |handle| handle.user_data.load(Ordering::Acquire))
}

#[unsafe(no_mangle)]
extern "C" fn gme_set_user_data(handle: Option<&Handle>, data: *mut c_void) {
    if let Some(handle) = handle {
        handle.user_data.store(data, Ordering::Release);
    }
}

#[unsafe(no_mangle)]
extern "C" fn gme_set_user_cleanup(handle: Option<&Handle>, cleanup: Cleanup) {
    if let Some(Ok(mut slot)) = handle.map(|handle| handle.cleanup.lock()) {
        *slot = cleanup;
    }
}
