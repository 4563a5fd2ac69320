//! The exports that load music and playlists.

use std::ffi::{c_char, c_int, c_long, c_void};

use famiplay::{Album, Playlist};

use super::handle::{Handle, handle_functions};
use super::types::FileType;
use super::{Out, Text, bytes_at, path_at, reported};
use crate::error::{BAD_ARGUMENT, Result, WRONG_FILE_TYPE};
use crate::file;

type Reader = Option<unsafe extern "C" fn(*mut c_void, *mut c_void, c_int) -> Text>;

#[unsafe(no_mangle)]
unsafe extern "C" fn gme_open_file(
    path: *const c_char,
    out: Out<Option<Box<Handle>>>,
    rate: c_int,
) -> Text {
    // SAFETY: the caller gives a C string.
    unsafe {
        open(
            out,
            rate,
            || FileType::of_file(path_at(path)?),
            |handle| gme_load_file::call(Some(handle), path),
        )
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gme_open_data(
    data: *const c_void,
    size: c_long,
    out: Out<Option<Box<Handle>>>,
    rate: c_int,
) -> Text {
    // SAFETY: the caller gives `size` bytes.
    unsafe {
        open(
            out,
            rate,
            || bytes_at(data, size).map(FileType::of_content),
            |handle| gme_load_data::call(Some(handle), data, size),
        )
    }
}

fn open(
    out: Out<Option<Box<Handle>>>,
    rate: c_int,
    identify: impl FnOnce() -> Result<Option<&'static FileType>>,
    load: impl FnOnce(&Handle) -> Text,
) -> Text {
    reported(|| {
        let out = out.ok_or(BAD_ARGUMENT)?.write(None);
        let handle = Handle::new(identify()?.ok_or(WRONG_FILE_TYPE)?, rate, false)?;
        load(&handle).into_result()?;
        *out = Some(handle);
        Ok(())
    })
}

handle_functions! {
    fn gme_load_file(emulator, path: *const c_char) -> Text,
    unless path.is_null(), else Text::FAILED => {
        // SAFETY: the caller gives a C string.
        let bytes = unsafe { path_at(path) }.and_then(|path| file::read(path, Album::MAX_BYTES + 1));
        emulator.load(bytes.as_deref().map_err(|&error| error)).into()
    }

    fn gme_load_data(emulator, data: *const c_void, size: c_long) -> Text,
    unless size < 0 || (data.is_null() && size > 0), else Text::FAILED => {
        // SAFETY: the caller gives `size` bytes.
        emulator.load(unsafe { bytes_at(data, size) }).into()
    }

    fn gme_load_custom(emulator, reader: Reader, size: c_long, context: *mut c_void) -> Text,
    unless reader.is_none() || size < 0, else Text::FAILED => {
        let mut bytes = vec![0_u8; (size as usize).min(Album::MAX_BYTES + 1)];
        // SAFETY: the caller gave the reader this context, and the buffer has the size that is passed.
        let status = unsafe { reader?(context, bytes.as_mut_ptr().cast(), bytes.len() as c_int) };
        emulator.load(status.into_result().map(|()| &bytes[..])).into()
    }

    fn gme_load_tracks(emulator, data: *const c_void, sizes: *mut c_long, count: c_int) -> Text,
    unless data.is_null() || sizes.is_null() || count < 1, else Text::FAILED => {
        emulator.load(Err(c"Only files of a type with one track can be loaded together")).into()
    }

    fn gme_load_m3u(emulator, path: *const c_char) -> Text,
    unless path.is_null(), else Text::FAILED => {
        // SAFETY: the caller gives a C string.
        let bytes = unsafe { path_at(path) }.and_then(|path| file::read(path, Playlist::MAX_BYTES + 1));
        bytes.and_then(|bytes| emulator.load_m3u(&bytes)).into()
    }

    fn gme_load_m3u_data(emulator, data: *const c_void, size: c_long) -> Text,
    unless size < 0 || (data.is_null() && size > 0), else Text::FAILED => {
        // SAFETY: the caller gives `size` bytes.
        unsafe { bytes_at(data, size) }.and_then(|bytes| emulator.load_m3u(bytes)).into()
    }

    fn gme_clear_playlist(emulator) -> (), else () => { emulator.clear_playlist() }
}
