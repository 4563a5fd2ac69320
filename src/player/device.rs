//! Finding sound devices.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{Device, Host, SupportedStreamConfig};

/// How long a sound server may take to answer before it counts as dead.
pub(super) const PATIENCE: Duration = Duration::from_secs(5);

/// Entries of ALSA's list that are filters or bridges rather than places to play. Some accept
/// any sound and discard it, and some write to the terminal when probed.
const ALSA_PLUMBING: [&str; 11] = [
    "a52",
    "jack",
    "lavrate",
    "null",
    "oss",
    "samplerate",
    "speex",
    "speexrate",
    "upmix",
    "usbstream",
    "vdownmix",
];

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
    #[error("sound device \"{0}\" is gone, and there is no default device to move to")]
    Lost(String),
}

/// Which device to open.
#[derive(Debug, Clone)]
pub(super) enum DeviceChoice {
    Named(String),
    /// The device with this id if it is still there, else the system's default.
    Replacing(String),
    /// The default, or failing that any device that opens.
    Any,
}

impl DeviceChoice {
    /// Calls `open` on each device that fits, best first, until one accepts.
    pub fn open<T>(
        &self,
        mut open: impl FnMut(&Device) -> Result<T, cpal::Error>,
    ) -> Result<T, DeviceError> {
        silence_alsa();
        let opened = match self {
            Self::Named(name) => {
                return open(&find(name)?)
                    .map_err(|cause| DeviceError::Refused { name: name.clone(), cause });
            }
            Self::Replacing(id) => {
                by_id(id).into_iter().chain(defaults()).find_map(|device| open(&device).ok())
            }
            Self::Any => candidates().find_map(|device| open(&device).ok()),
        };
        opened.ok_or(DeviceError::NoDevice)
    }
}

/// A device that accepts sound.
#[derive(Debug, Clone)]
pub(crate) struct DeviceInfo {
    /// `host:name`, as `--device` takes it.
    pub id: String,
    pub description: String,
    pub config: SupportedStreamConfig,
}

impl DeviceInfo {
    pub(super) fn of(device: &Device) -> Result<Self, cpal::Error> {
        Ok(Self {
            id: device.id()?.to_string(),
            description: device.description()?.name().to_owned(),
            config: device.default_output_config()?,
        })
    }
}

/// The devices on which a stream really opens. The first is the one used by default.
pub(crate) fn devices() -> Result<Vec<DeviceInfo>, DeviceError> {
    let (found, results) = mpsc::channel();
    // A sound server that has stopped answering blocks its caller for ever.
    thread::spawn(move || {
        silence_alsa();
        candidates().filter_map(|device| probe(&device).ok()).try_for_each(|info| found.send(info))
    });
    let mut devices: Vec<DeviceInfo> = Vec::new();
    while let Ok(info) = results.recv_timeout(PATIENCE) {
        if devices.iter().all(|known| known.id != info.id) {
            devices.push(info);
        }
    }
    if devices.is_empty() {
        return Err(DeviceError::NoDevice);
    }
    Ok(devices)
}

/// Stops ALSA from writing this thread's errors to the terminal; cpal returns them as well.
pub(super) fn silence_alsa() {
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
}

fn probe(device: &Device) -> Result<DeviceInfo, cpal::Error> {
    let info = DeviceInfo::of(device)?;
    let (config, format) = (info.config.config(), info.config.sample_format());
    drop(device.build_output_stream_raw(config, format, |_, _| {}, drop, None)?);
    Ok(info)
}

/// cpal lists sound servers before the hardware that they hold.
fn hosts() -> impl Iterator<Item = Host> {
    let ids = cpal::available_hosts().into_iter();
    ids.filter_map(|id| cpal::host_from_id(id).ok())
}

fn defaults() -> impl Iterator<Item = Device> {
    hosts().filter_map(|host| host.default_output_device())
}

fn listed() -> impl Iterator<Item = Device> {
    hosts().flat_map(|host| host.output_devices().into_iter().flatten())
}

fn candidates() -> impl Iterator<Item = Device> {
    defaults().chain(listed().filter(|device| !is_plumbing(device)))
}

fn is_plumbing(device: &Device) -> bool {
    device.id().is_ok_and(|id| {
        let plugin = id.id().split(':').next().unwrap_or_default();
        id.host().name() == "ALSA" && ALSA_PLUMBING.contains(&plugin)
    })
}

fn by_id(id: &str) -> Option<Device> {
    let id: cpal::DeviceId = id.parse().ok()?;
    cpal::host_from_id(id.host()).ok()?.device_by_id(&id)
}

/// Finds a device by its id, with or without the host, or by part of its id or description.
fn find(name: &str) -> Result<Device, DeviceError> {
    let wanted = name.to_lowercase();
    let mut partial = Vec::new();
    for device in defaults().chain(listed()) {
        let (Ok(id), Ok(description)) = (device.id(), device.description()) else {
            continue;
        };
        let names = [&id.to_string(), id.id(), description.name()].map(str::to_lowercase);
        if names.contains(&wanted) {
            return Ok(device);
        }
        if names.iter().any(|name| name.contains(&wanted)) && !partial.contains(&device) {
            partial.push(device);
        }
    }
    // ALSA's short forms, such as `alsa:hw:0,0`, are in no list.
    match by_id(name) {
        Some(device) => Ok(device),
        None if partial.len() > 1 => Err(DeviceError::Ambiguous(name.to_owned())),
        None => partial.pop().ok_or_else(|| DeviceError::Unknown(name.to_owned())),
    }
}
