//! The types of music file, and telling them apart.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;

use super::libgme::Libgme;
use super::{Out, Text, bytes_at, guarded, path_at, reported};
use crate::error::{BAD_ARGUMENT, Result, WRONG_FILE_TYPE};
use crate::file::{self, GZIP_MAGIC};

/// Opaque to callers, but not to libgme: under `LD_PRELOAD` its emulators get their types from our
/// symbols, and read their systems, track counts and flags. So the layout and values are its own.
#[repr(C)]
pub struct FileType {
    system: Text,
    /// 0 if the file says.
    track_count: c_int,
    /// Read only by `gme_new_emu`, to which libgme's own type is passed.
    constructors: [usize; 2],
    extension: Text,
    flags: c_int,
}

/// Defines each type and exports a pointer to it.
macro_rules! file_types {
    ($($name:ident, $symbol:ident: $extension:literal, $system:literal, $tracks:literal, $flags:literal;)*) => {
        $(
            pub static $name: FileType = FileType {
                system: Text::of($system),
                track_count: $tracks,
                constructors: [0; 2],
                extension: Text::of($extension),
                flags: $flags,
            };
            #[unsafe(no_mangle)]
            static $symbol: &FileType = &$name;
        )*
        static ALL: &[&FileType] = &[$(&$name),*];
    };
}

file_types! {
    AY, gme_ay_type: c"AY", c"ZX Spectrum", 0, 1;
    GBS, gme_gbs_type: c"GBS", c"Game Boy", 0, 1;
    GYM, gme_gym_type: c"GYM", c"Sega Genesis", 1, 0;
    HES, gme_hes_type: c"HES", c"PC Engine", 256, 1;
    KSS, gme_kss_type: c"KSS", c"MSX", 256, 3;
    NSF, gme_nsf_type: c"NSF", c"Nintendo NES", 0, 1;
    NSFE, gme_nsfe_type: c"NSFE", c"Nintendo NES", 0, 1;
    SAP, gme_sap_type: c"SAP", c"Atari XL", 0, 1;
    SPC, gme_spc_type: c"SPC", c"Super Nintendo", 1, 0;
    VGM, gme_vgm_type: c"VGM", c"Sega SMS/Genesis", 1, 1;
    VGZ, gme_vgz_type: c"VGZ", c"Sega SMS/Genesis", 1, 1;
}

#[unsafe(no_mangle)]
static gme_wrong_file_type: Text = Text::of(WRONG_FILE_TYPE);

const HEADER_BYTES: usize = 4;

impl FileType {
    pub fn extension(&self) -> &'static CStr {
        self.extension.get().unwrap_or_default()
    }

    pub fn is_nes(&self) -> bool {
        ptr::eq(self, &raw const NSF) || ptr::eq(self, &raw const NSFE)
    }

    /// The playable type of a file that starts so.
    pub fn of_content(bytes: &[u8]) -> Option<&'static Self> {
        Self::claimed_by(bytes).filter(|file_type| file_type.is_playable())
    }

    /// The playable type of a file, by its name or else by its content.
    pub fn of_file(path: &Path) -> Result<Option<&'static Self>> {
        if let Some(named) = Self::of_name(path) {
            return Ok(Some(named));
        }
        match file::read(path, HEADER_BYTES)? {
            header if header.len() < HEADER_BYTES => Err(c"The file is too short to be music"),
            header => Ok(Self::of_content(&header)),
        }
    }

    fn of_name(name: &Path) -> Option<&'static Self> {
        let extension = name.as_os_str().as_bytes().rsplit(|&byte| byte == b'.').next()?;
        let named = ALL.iter().find(|it| it.extension().to_bytes().eq_ignore_ascii_case(extension));
        named.copied().filter(|file_type| file_type.is_playable())
    }

    fn claimed_by(bytes: &[u8]) -> Option<&'static Self> {
        Some(match bytes.first_chunk::<HEADER_BYTES>()? {
            b"ZXAY" => &AY,
            b"GBS\x01" => &GBS,
            b"GYMX" => &GYM,
            b"HESM" => &HES,
            b"KSCC" | b"KSSX" => &KSS,
            b"NESM" => &NSF,
            b"NSFE" => &NSFE,
            b"SAP\r" => &SAP,
            b"SNES" => &SPC,
            b"Vgm " => &VGM,
            header if header.starts_with(GZIP_MAGIC) => &VGZ,
            _ => return None,
        })
    }

    fn is_playable(&self) -> bool {
        self.is_nes() || Libgme::get().is_some_and(|libgme| libgme.own_type(self).is_some())
    }
}

/// The playable types, and then a null.
#[unsafe(no_mangle)]
extern "C" fn gme_type_list() -> *const Option<&'static FileType> {
    static ALONE: [Option<&FileType>; 3] = [Some(&NSF), Some(&NSFE), None];
    static WITH_LIBGME: std::sync::OnceLock<Vec<Option<&FileType>>> = std::sync::OnceLock::new();
    let list =
        || ALL.iter().copied().filter(|it| it.is_playable()).map(Some).chain([None]).collect();
    guarded(|| Libgme::get().map(|_| WITH_LIBGME.get_or_init(list).as_ptr()))
        .unwrap_or(ALONE.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn gme_type_system(file_type: Option<&FileType>) -> Text {
    file_type.map_or(Text::EMPTY, |file_type| file_type.system)
}

#[unsafe(no_mangle)]
extern "C" fn gme_type_extension(file_type: Option<&FileType>) -> Text {
    file_type.map_or(Text::EMPTY, |file_type| file_type.extension)
}

#[unsafe(no_mangle)]
extern "C" fn gme_type_multitrack(file_type: Option<&FileType>) -> c_int {
    file_type.is_some_and(|file_type| file_type.track_count != 1).into()
}

#[unsafe(no_mangle)]
extern "C" fn gme_fixed_track_count(file_type: Option<&FileType>) -> c_int {
    file_type.map_or(0, |file_type| file_type.track_count)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gme_identify_header(header: *const c_void) -> Text {
    // SAFETY: the caller gives the first four bytes of a file.
    let header = unsafe { bytes_at(header, HEADER_BYTES as _) };
    header.ok().and_then(FileType::claimed_by).map_or(Text::EMPTY, |file_type| file_type.extension)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gme_identify_extension(name: *const c_char) -> Option<&'static FileType> {
    // SAFETY: the caller gives a C string.
    guarded(|| FileType::of_name(unsafe { path_at(name) }.ok()?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gme_identify_file(path: *const c_char, out: Out<Option<&FileType>>) -> Text {
    reported(|| {
        let out = out.ok_or(BAD_ARGUMENT)?.write(None);
        // SAFETY: the caller gives a C string.
        *out = FileType::of_file(unsafe { path_at(path) }?)?;
        Ok(())
    })
}
