//! The options that decide how a track sounds and how long it lasts.

use std::ops::RangeInclusive;
use std::time::Duration;

use clap::builder::TypedValueParser;
use famiplay::{Device, Filter, Options, Quirk, Region};

use super::choice::named;
use crate::cli::time::parse_time;

/// In the order of the `mixe` chunk's device numbers.
const DEVICES: [(&str, Device); 8] = [
    ("pulse", Device::ApuPulses),
    ("tnd", Device::ApuTnd),
    ("vrc6", Device::Vrc6),
    ("vrc7", Device::Vrc7),
    ("fds", Device::Fds),
    ("mmc5", Device::Mmc5),
    ("n163", Device::N163),
    ("5b", Device::Sunsoft5b),
];

const DECIBELS: RangeInclusive<f64> = -120.0..=60.0;

#[derive(clap::Args, Debug, Clone)]
pub(super) struct SoundArgs {
    /// The time before the fade, such as 90, 1.5 or 1:30.250; overrides the file and detection
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = "Length")]
    length: Option<Duration>,

    /// The length of the fade [default: the file's, else 8 s]
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = "Length")]
    fade: Option<Duration>,

    /// Passes of a track's loop [default: the playlist's, else 2]
    #[arg(long, value_name = "N", value_parser = passes(), help_heading = "Length")]
    loops: Option<u32>,

    /// Where to begin, on the track's own clock
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = "Length")]
    pub start: Option<Duration>,

    /// The console to emulate [default: the file's preference]
    #[arg(long, ignore_case = true, help_heading = "Sound")]
    #[arg(value_parser = named(Region::ALL, Region::name))]
    region: Option<Region>,

    /// Silence channels or chips, such as pulse1,vrc6-saw,n163
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Sound")]
    mute: Vec<String>,

    /// Silence all but these channels or chips
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Sound")]
    solo: Vec<String>,

    /// Place a channel or chip between left (-1) and right (1)
    #[arg(long, value_name = "NAME=POS", value_parser = pan, value_delimiter = ',')]
    #[arg(help_heading = "Sound")]
    pan: Vec<(String, f32)>,

    /// Spread the channels between left and right; --pan overrides their places
    #[arg(long, help_heading = "Sound")]
    stereo: bool,

    /// Turn a channel or chip up or down, such as triangle=3,noise=-6
    #[arg(long, value_name = "NAME=DB", value_parser = channel_level, value_delimiter = ',')]
    #[arg(help_heading = "Sound")]
    level: Vec<(String, f64)>,

    /// Set a device's level against the APU's square, as the mixe chunk does
    /// [devices: pulse, tnd, vrc6, vrc7, fds, mmc5, n163, 5b]
    #[arg(long, value_name = "DEVICE=DB", value_parser = device_level, value_delimiter = ',')]
    #[arg(help_heading = "Sound")]
    mix: Vec<(Device, f64)>,

    /// Overall gain
    #[arg(long, value_name = "DB", value_parser = decibels, default_value = "0")]
    #[arg(allow_hyphen_values = true, help_heading = "Sound")]
    gain: f64,

    /// Bring each track to -18 LUFS with one fixed gain, or less if it would clip
    #[arg(long, help_heading = "Sound")]
    pub normalize: bool,

    /// The console's analogue output stage
    #[arg(long, value_parser = named(Filter::ALL, Filter::name), default_value = "famicom")]
    #[arg(ignore_case = true, help_heading = "Sound")]
    filter: Filter,

    /// Scale the tempo, from 0.1 to 10, without changing the pitch
    #[arg(long, value_name = "X", value_parser = |text: &str| number(text, &Options::SPEEDS))]
    #[arg(default_value = "1", help_heading = "Sound")]
    speed: f64,

    /// Add the distortions of real 5B, FDS and VRC7 cartridges
    #[arg(long, help_heading = "Sound")]
    analog: bool,

    /// Soften the pops of the sample channel
    #[arg(long, help_heading = "Sound")]
    declick: bool,

    /// Imitate the old player or the other hardware that a file was made for
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Sound")]
    #[arg(value_parser = named(Quirk::ALL, Quirk::name))]
    quirk: Vec<Quirk>,

    /// Switch between the N163's channels as the chip does, whine included
    #[arg(long, help_heading = "Sound")]
    n163_multiplex: bool,
}

impl SoundArgs {
    /// The sample rate is left to the caller. The sound is stereo if anything is off centre.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.region = self.region;
        options.filter = self.filter;
        options.speed = self.speed;
        options.gain_db = self.gain;
        options.mix.clone_from(&self.mix);
        options.mute.clone_from(&self.mute);
        options.solo.clone_from(&self.solo);
        options.pan.clone_from(&self.pan);
        options.spread = self.stereo;
        options.stereo = self.stereo || !self.pan.is_empty();
        options.levels.clone_from(&self.level);
        options.analog = self.analog;
        options.declick = self.declick;
        options.quirks.clone_from(&self.quirk);
        options.n163_multiplex = self.n163_multiplex;
        options.length = self.length;
        options.fade = self.fade;
        options.loops = self.loops;
        options
    }
}

pub(super) fn passes() -> impl TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=u16::MAX.into())
}

fn number(text: &str, range: &RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
}

fn decibels(text: &str) -> Result<f64, String> {
    number(text.to_ascii_lowercase().trim_end_matches("db"), &DECIBELS)
}

fn pan(text: &str) -> Result<(String, f32), String> {
    let (name, position) = text.split_once('=').ok_or("expected NAME=POS, such as pulse1=-0.5")?;
    Ok((name.to_owned(), number(position, &(-1.0..=1.0))? as f32))
}

fn channel_level(text: &str) -> Result<(String, f64), String> {
    let (name, level) = text.split_once('=').ok_or("expected NAME=DB, such as noise=-6")?;
    Ok((name.to_owned(), decibels(level)?))
}

/// A device goes by its name or by its number in the `mixe` chunk.
fn device_level(text: &str) -> Result<(Device, f64), String> {
    let (name, level) = text.split_once('=').ok_or("expected DEVICE=DB, such as n163=19")?;
    let names = DEVICES.map(|(name, _)| name);
    let index = names.iter().position(|known| known.eq_ignore_ascii_case(name));
    let device = index.or_else(|| name.parse().ok()).and_then(|index| DEVICES.get(index));
    let (_, device) = device.ok_or_else(|| format!("the devices are {}", names.join(", ")))?;
    Ok((*device, decibels(level)?))
}
