//! Finding sound devices.
//!
//! cpal has two ways to `PulseAudio` and `PipeWire`. ALSA's bridge is preferred, since it leaves to the
//! system's library which server and which sink the user's settings mean. cpal's own `PulseAudio` host
//! ignores most of those settings, and serves where the bridge is not installed.

mod pactl;

use std::sync::mpsc;
use std::time::Duration;
use std::{env, iter, thread};

use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{BufferSize, Device, DeviceId, Host, SampleFormat, Stream, StreamConfig};
#[cfg(target_os = "linux")]
use rustix::io::Errno;

pub(super) use self::pactl::watch_sink_in_use;

/// How long a sound server may take to answer before it counts as dead.
pub(super) const PATIENCE: Duration = Duration::from_secs(5);
/// How the id of a sound server's device begins.
const SINK_PREFIX: &str = "pulseaudio:";
const BRIDGE: &str = "alsa:pulse";

/// Entries of ALSA's list that are filters or bridges rather than places to play. Some accept
/// any sound and discard it, and some write to the terminal when probed.
const ALSA_PLUMBING: &str =
    "a52 jack lavrate null oss samplerate speex speexrate upmix usbstream vdownmix";

/// Why there is nowhere to play.
#[derive(Debug, thiserror::Error)]
pub(crate) enum DeviceError {
    #[error("no sound device can be opened; `famiplay render` writes the music to a file instead")]
    NoDevice,
    #[error("no sound device is called \"{0}\"; `famiplay devices` lists them")]
    Unknown(String),
    #[error("several sound devices match \"{0}\"; `famiplay devices` lists their full names")]
    Ambiguous(String),
    #[error("sound device \"{name}\" cannot be opened: {cause}")]
    Refused { name: String, cause: cpal::Error },
}

/// A device that accepts sound.
#[derive(Debug, Clone)]
pub(crate) struct DeviceInfo {
    /// `host:name`, as `--device` takes it.
    pub id: String,
    pub description: String,
    pub rate: u32,
    pub channels: u16,
    pub format: SampleFormat,
}

impl DeviceInfo {
    pub(super) fn is_on_server(&self) -> bool {
        self.id.starts_with(SINK_PREFIX) || self.id == BRIDGE
    }
}

/// A place to play, and cpal's way to it.
pub(super) struct SoundDevice {
    pub info: DeviceInfo,
    pub device: Device,
}

impl SoundDevice {
    fn new(device: Device) -> Result<Self, cpal::Error> {
        let (config, (id, description)) = (device.default_output_config()?, names(&device)?);
        let (rate, channels) = (config.sample_rate(), config.channels());
        let info = DeviceInfo { id, description, rate, channels, format: config.sample_format() };
        Ok(Self { info, device })
    }

    /// A sound server gets stereo floats, and converts them for its device.
    pub fn config(&self, buffer_size: BufferSize) -> (StreamConfig, SampleFormat) {
        let info = &self.info;
        let (channels, format) =
            if info.is_on_server() { (2, SampleFormat::F32) } else { (info.channels, info.format) };
        (StreamConfig { channels, sample_rate: info.rate, buffer_size }, format)
    }

    /// Opens a stream that is never started.
    fn probe(&self) -> Option<Stream> {
        let (config, format) = self.config(BufferSize::Default);
        self.device.build_output_stream_raw(config, format, |_, _| {}, drop, None).ok()
    }
}

/// Which device to open.
pub(super) enum DeviceChoice {
    Named(String),
    /// The default, or failing that any device that opens.
    Any,
    /// The device that was in use, if it was asked for and is still there. Otherwise the default.
    Replacing {
        old: DeviceInfo,
        was_asked_for: bool,
    },
}

impl DeviceChoice {
    /// Calls `open` on each device that fits, best first, until one accepts.
    pub fn open<T>(
        &self,
        mut open: impl FnMut(SoundDevice) -> Result<T, cpal::Error>,
    ) -> Result<T, DeviceError> {
        silence_alsa();
        let mut first_of = |mut devices: &mut dyn Iterator<Item = SoundDevice>| {
            Iterator::find_map(&mut devices, |device| open(device).ok())
                .ok_or(DeviceError::NoDevice)
        };
        match self {
            Self::Named(name) => by_id(&find(name)?)
                .and_then(open)
                .map_err(|cause| DeviceError::Refused { name: name.clone(), cause }),
            Self::Any => first_of(&mut defaults().chain(system_devices())),
            Self::Replacing { old, was_asked_for } => {
                let same = was_asked_for.then(|| by_id(&old.id).ok()).flatten().into_iter();
                if !old.is_on_server() {
                    return first_of(&mut same.chain(defaults()));
                }
                // The hardware is left alone, since a server that is starting again needs it. The
                // bridge cannot reach the default sink once `aim_bridge` has named another.
                let by_host = iter::once_with(|| was_asked_for.then(host_default_sink)?).flatten();
                first_of(&mut same.chain(iter::once_with(default_sink).flatten()).chain(by_host))
            }
        }
    }
}

/// The devices on which a stream really opens. The first is the one used by default.
pub(crate) fn devices() -> Result<Vec<DeviceInfo>, DeviceError> {
    let mut devices: Vec<DeviceInfo> = Vec::new();
    for info in patiently(|| {
        let opening = |device: SoundDevice| device.probe().map(|_| device.info);
        let sinks = iter::once_with(sinks).flatten();
        defaults().filter_map(opening).chain(sinks).chain(system_devices().filter_map(opening))
    }) {
        if devices.iter().all(|known| known.id != info.id) {
            devices.push(info);
        }
    }
    if devices.is_empty() { Err(DeviceError::NoDevice) } else { Ok(devices) }
}

/// If `name` is a sink's, starts the program afresh with `PULSE_SINK` set to that sink.
///
/// cpal can pass no argument to the bridge, and a program cannot safely change its own environment.
#[cfg(target_os = "linux")]
pub(crate) fn aim_bridge(name: String) {
    use std::os::unix::process::CommandExt;
    let id = patiently(move || find(&name).into_iter()).next().unwrap_or_default();
    if let (Some(sink), Ok(program)) = (id.strip_prefix(SINK_PREFIX), env::current_exe())
        && env::var_os("PULSE_SINK").is_none_or(|aim| aim != sink)
    {
        let mut afresh = std::process::Command::new(program);
        let _ = afresh.args(env::args_os().skip(1)).env("PULSE_SINK", sink).exec();
    }
}

/// Runs a search on another thread, since a sound server that has stopped answering blocks its caller.
fn patiently<T: Send + 'static, I: Iterator<Item = T>>(
    search: impl FnOnce() -> I + Send + 'static,
) -> impl Iterator<Item = T> {
    let (found, results) = mpsc::channel();
    thread::spawn(move || {
        silence_alsa();
        search().try_for_each(|result| found.send(result))
    });
    iter::from_fn(move || results.recv_timeout(PATIENCE).ok())
}

/// Stops ALSA from writing this thread's errors to the terminal; cpal returns them as well.
pub(super) fn silence_alsa() {
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
}

fn names(device: &Device) -> Result<(String, String), cpal::Error> {
    Ok((device.id()?.to_string(), device.description()?.name().to_owned()))
}

/// `name` is how the ids of the host's devices begin.
fn host(name: &str) -> Option<Host> {
    cpal::host_from_id(name.trim_end_matches(':').parse().ok()?).ok()
}

/// The host that has the hardware: ALSA, or WASAPI on Windows.
fn system_host() -> Option<Host> {
    cpal::host_from_id(*cpal::available_hosts().last()?).ok()
}

fn outputs(host: Option<Host>) -> impl Iterator<Item = Device> {
    host.and_then(|host| host.output_devices().ok()).into_iter().flatten()
}

fn cpal_device(id: &str) -> Option<Device> {
    let id: DeviceId = id.parse().ok()?;
    let host = cpal::host_from_id(id.host()).ok()?;
    // ALSA's default device need not be in its list.
    let is_wanted = |device: &Device| device.id().is_ok_and(|own| own == id);
    host.device_by_id(&id).or_else(|| host.default_output_device().filter(is_wanted))
}

/// ALSA also lists a bridge whose library is missing or is for another processor. Only the number of
/// the error tells that from a server that refuses, and cpal does not pass the number on.
fn can_load_bridge() -> bool {
    #[cfg(target_os = "linux")]
    if let Err(error) = alsa::PCM::new("pulse", alsa::Direction::Playback, true)
        && let Errno::NOENT | Errno::NXIO = Errno::from_raw_os_error(error.errno())
    {
        return false;
    }
    true
}

/// The bridge under the name of the sink that it leads to, which a silent stream finds out.
fn bridged_sink() -> Option<SoundDevice> {
    let device = cpal_device(BRIDGE).or_else(|| host("alsa")?.default_output_device())?;
    let bridge = SoundDevice::new(device).ok()?;
    let _stream = bridge.probe()?;
    match pactl::sink_in_use() {
        Some(info) => Some(SoundDevice { info, ..bridge }),
        None => Some(bridge).filter(|bridge| bridge.info.id == BRIDGE),
    }
}

fn host_default_sink() -> Option<SoundDevice> {
    SoundDevice::new(host(SINK_PREFIX)?.default_output_device()?).ok()
}

/// Where `paplay` would send its sound.
fn default_sink() -> Option<SoundDevice> {
    if cpal_device(BRIDGE).is_some() {
        let sink = bridged_sink();
        if sink.is_some() || can_load_bridge() {
            return sink;
        }
    }
    match env::var("PULSE_SINK") {
        Ok(name) if !name.is_empty() => by_id(&format!("{SINK_PREFIX}{name}")).ok(),
        _ => bridged_sink().or_else(host_default_sink),
    }
}

fn defaults() -> impl Iterator<Item = SoundDevice> {
    let system = || SoundDevice::new(system_host()?.default_output_device()?).ok();
    default_sink().into_iter().chain(iter::once_with(system).flatten())
}

fn sinks() -> Vec<DeviceInfo> {
    let listed = pactl::sinks();
    if !listed.is_empty() {
        return listed;
    }
    outputs(host(SINK_PREFIX)).filter_map(|sink| Some(SoundDevice::new(sink).ok()?.info)).collect()
}

fn system_devices() -> impl Iterator<Item = SoundDevice> {
    let is_plumbing = |device: &Device| {
        let id = device.id().map(|id| id.to_string()).unwrap_or_default();
        ALSA_PLUMBING.split(' ').any(|plugin| id.split(':').take(2).eq(["alsa", plugin]))
    };
    let devices = iter::once_with(system_host).flat_map(outputs);
    devices.filter(move |device| !is_plumbing(device)).flat_map(SoundDevice::new)
}

fn by_id(id: &str) -> Result<SoundDevice, cpal::Error> {
    let bridged = id.starts_with(SINK_PREFIX).then(bridged_sink).flatten();
    match bridged.filter(|sink| sink.info.id == id) {
        Some(sink) => Ok(sink),
        None => SoundDevice::new(cpal_device(id).ok_or(cpal::ErrorKind::DeviceNotAvailable)?),
    }
}

/// Returns the id of the device that has `name` as its id, with or without the host, or as part of
/// its id or description.
fn find(name: &str) -> Result<String, DeviceError> {
    let wanted = name.to_lowercase();
    let mut partial: Vec<String> = Vec::new();
    let sinks = sinks().into_iter().map(|sink| (sink.id, sink.description));
    let others =
        outputs(system_host()).chain(system_host().and_then(|it| it.default_output_device()));
    for (id, description) in sinks.chain(others.flat_map(|device| names(&device))) {
        let without_host = id.split_once(':').map_or("", |(_, name)| name);
        let names = [&id, without_host, &description].map(str::to_lowercase);
        if names.contains(&wanted) {
            return Ok(id);
        }
        if !partial.contains(&id) && names.iter().any(|name| name.contains(&wanted)) {
            partial.push(id);
        }
    }
    // ALSA's short forms, such as `alsa:hw:0,0`, are in no list.
    match cpal_device(name) {
        Some(_) => Ok(name.to_owned()),
        None if partial.len() > 1 => Err(DeviceError::Ambiguous(name.to_owned())),
        None => partial.pop().ok_or_else(|| DeviceError::Unknown(name.to_owned())),
    }
}
