//! The engine's channels under libgme's names and in its order, which callers' masks rely on.

use std::ffi::CStr;

use famiplay::{Album, Channel};

/// libgme counts the N163's channels from the other end, and has no VT02.
#[rustfmt::skip]
const NAMES: [(&str, &CStr); 34] = [
    ("pulse1", c"Square 1"), ("pulse2", c"Square 2"), ("triangle", c"Triangle"),
    ("noise", c"Noise"), ("dmc", c"DMC"),
    ("vrc6-saw", c"Saw Wave"), ("vrc6-pulse1", c"Square 3"), ("vrc6-pulse2", c"Square 4"),
    ("n163-8", c"Wave 1"), ("n163-7", c"Wave 2"), ("n163-6", c"Wave 3"), ("n163-5", c"Wave 4"),
    ("n163-4", c"Wave 5"), ("n163-3", c"Wave 6"), ("n163-2", c"Wave 7"), ("n163-1", c"Wave 8"),
    ("5b-a", c"Square 3"), ("5b-b", c"Square 4"), ("5b-c", c"Square 5"),
    ("fds", c"Wave"),
    ("mmc5-pulse1", c"Square 3"), ("mmc5-pulse2", c"Square 4"), ("mmc5-pcm", c"PCM"),
    ("vrc7-1", c"FM 1"), ("vrc7-2", c"FM 2"), ("vrc7-3", c"FM 3"),
    ("vrc7-4", c"FM 4"), ("vrc7-5", c"FM 5"), ("vrc7-6", c"FM 6"),
    ("vt02-pulse1", c"Square 3"), ("vt02-pulse2", c"Square 4"), ("vt02-triangle", c"Triangle 2"),
    ("vt02-noise", c"Noise 2"), ("vt02-pcm", c"PCM"),
];

#[derive(Clone, Copy)]
pub struct Voice {
    pub channel: Channel,
    pub name: &'static CStr,
}

pub fn of(album: &Album) -> Vec<Voice> {
    let channels = album.channels();
    let voice = |&(engine_name, name)| {
        let channel = *channels.iter().find(|channel| channel.name() == engine_name)?;
        Some(Voice { channel, name })
    };
    NAMES.iter().filter_map(voice).collect()
}
