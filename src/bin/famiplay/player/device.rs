//! Finding sound devices.

use std::error::Error;
use std::sync::mpsc;
use std::time::Duration;
use std::{iter, thread};

use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{Host, SampleFormat};

#[cfg(unix)]
use super::pulse::Sink;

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
    Refused { name: String, cause: String },
    #[error("sound device \"{0}\" is gone, and there is no default device to move to")]
    Lost(String),
}

/// Which device to open.
#[derive(Debug, Clone)]
pub(super) enum DeviceChoice {
    Named(String),
    /// The device with this id if it is still there, else the system's default.
    Replacing(String),
    /// The system's default.
    Default,
    /// The default, or failing that any device that opens.
    Any,
}

impl DeviceChoice {
    /// Calls `open` on each device that fits, best first, until one accepts.
    pub fn open<T>(
        &self,
        mut open: impl FnMut(&SoundDevice) -> Result<T, Box<dyn Error>>,
    ) -> Result<T, DeviceError> {
        silence_alsa();
        let mut devices: Box<dyn Iterator<Item = SoundDevice>> = match self {
            Self::Named(name) => {
                let refused = |cause: Box<dyn Error>| DeviceError::Refused {
                    name: name.clone(),
                    cause: cause.to_string(),
                };
                return open(&find(name)?).map_err(refused);
            }
            Self::Replacing(id) => Box::new(by_id(id).into_iter().chain(defaults())),
            Self::Default => Box::new(defaults()),
            Self::Any => Box::new(candidates()),
        };
        devices.find_map(|device| open(&device).ok()).ok_or(DeviceError::NoDevice)
    }
}

/// A place to play, and the way to it.
pub(super) enum SoundDevice {
    #[cfg(unix)]
    Sink(Sink),
    System(cpal::Device),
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

impl SoundDevice {
    /// The id and the description. Unlike the rest of its `info`, they need no device opened.
    fn names(&self) -> Result<(String, String), cpal::Error> {
        Ok(match self {
            #[cfg(unix)]
            Self::Sink(Sink { info, .. }) => (info.id.clone(), info.description.clone()),
            Self::System(device) => {
                (device.id()?.to_string(), device.description()?.name().to_owned())
            }
        })
    }

    pub fn info(&self) -> Result<DeviceInfo, cpal::Error> {
        let config = match self {
            #[cfg(unix)]
            Self::Sink(sink) => return Ok(sink.info.clone()),
            Self::System(device) => device.default_output_config()?,
        };
        let (id, description) = self.names()?;
        let (rate, channels) = (config.sample_rate(), config.channels());
        Ok(DeviceInfo { id, description, rate, channels, format: config.sample_format() })
    }

    /// Its `info`, if a stream opens on it. A sound server lists only such devices.
    fn probe(&self) -> Result<DeviceInfo, cpal::Error> {
        let open = |device: &cpal::Device| {
            let config = device.default_output_config()?;
            let (config, format) = (config.config(), config.sample_format());
            device.build_output_stream_raw(config, format, |_, _| {}, drop, None)
        };
        match self {
            #[cfg(unix)]
            Self::Sink(_) => {}
            Self::System(device) => drop(open(device)?),
        }
        self.info()
    }
}

/// The devices on which a stream really opens. The first is the one used by default.
pub(crate) fn devices() -> Result<Vec<DeviceInfo>, DeviceError> {
    let (found, results) = mpsc::channel();
    // A sound server that has stopped answering blocks its caller for ever.
    thread::spawn(move || {
        silence_alsa();
        candidates().filter_map(|device| device.probe().ok()).try_for_each(|info| found.send(info))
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

fn hosts() -> impl Iterator<Item = Host> {
    let ids = cpal::available_hosts().into_iter();
    ids.filter_map(|id| cpal::host_from_id(id).ok())
}

/// Here and in `listed`, a sound server comes before the hardware that it holds.
fn defaults() -> impl Iterator<Item = SoundDevice> {
    let devices = hosts().filter_map(|host| host.default_output_device()).map(SoundDevice::System);
    #[cfg(unix)]
    let devices = Sink::default().into_iter().map(SoundDevice::Sink).chain(devices);
    devices
}

fn listed() -> impl Iterator<Item = SoundDevice> {
    let devices = hosts().flat_map(|host| host.output_devices().into_iter().flatten());
    let devices = devices.map(SoundDevice::System);
    #[cfg(unix)]
    let devices = Sink::all().into_iter().flatten().map(SoundDevice::Sink).chain(devices);
    devices
}

fn candidates() -> impl Iterator<Item = SoundDevice> {
    let others = iter::once_with(listed).flatten();
    defaults().chain(others.filter(|device| !is_plumbing(device)))
}

fn is_plumbing(device: &SoundDevice) -> bool {
    device.names().is_ok_and(|(id, _)| {
        let plugin = id.strip_prefix("alsa:").and_then(|name| name.split(':').next());
        plugin.is_some_and(|plugin| ALSA_PLUMBING.contains(&plugin))
    })
}

fn by_id(id: &str) -> Option<SoundDevice> {
    let Ok(id) = id.parse::<cpal::DeviceId>() else {
        return listed().find(|device| device.names().is_ok_and(|(own, _)| own == id));
    };
    cpal::host_from_id(id.host()).ok()?.device_by_id(&id).map(SoundDevice::System)
}

/// Finds a device by its id, with or without the host, or by part of its id or description.
fn find(name: &str) -> Result<SoundDevice, DeviceError> {
    let wanted = name.to_lowercase();
    let mut partial: Vec<(String, SoundDevice)> = Vec::new();
    // The server's default is among those listed, where it stays put when the default changes.
    let defaults = defaults().filter(|device| matches!(device, SoundDevice::System(_)));
    for device in listed().chain(defaults) {
        let Ok((id, description)) = device.names() else { continue };
        let without_host = id.split_once(':').map_or("", |(_, name)| name);
        let names = [&id, without_host, &description].map(str::to_lowercase);
        if names.contains(&wanted) {
            return Ok(device);
        }
        let is_new = partial.iter().all(|(known, _)| *known != id);
        if is_new && names.iter().any(|name| name.contains(&wanted)) {
            partial.push((id, device));
        }
    }
    // ALSA's short forms, such as `alsa:hw:0,0`, are in no list.
    match by_id(name) {
        Some(device) => Ok(device),
        None if partial.len() > 1 => Err(DeviceError::Ambiguous(name.to_owned())),
        None => Ok(partial.pop().ok_or_else(|| DeviceError::Unknown(name.to_owned()))?.1),
    }
}
