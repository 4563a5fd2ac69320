//! `famiplay devices`

use std::io::{self, Write};
use std::process::ExitCode;

use famiplay::printable;

use super::report;
use crate::player::{self, DeviceInfo};

pub(super) fn run() -> ExitCode {
    match player::devices() {
        Ok(devices) => report::status(print(&devices)),
        Err(error) => {
            report::error(error);
            ExitCode::FAILURE
        }
    }
}

fn print(devices: &[DeviceInfo]) -> io::Result<()> {
    let width = devices.iter().map(|device| device.id.len()).max().unwrap_or(0);
    let mut out = io::stdout().lock();
    for (index, device) in devices.iter().enumerate() {
        let DeviceInfo { id, description, rate, channels, format } = device;
        let default = if index == 0 { ", default" } else { "" };
        let line =
            format!("{id:width$}  {description} ({rate} Hz, {channels} ch, {format}{default})");
        writeln!(out, "{}", printable(&line))?;
    }
    Ok(())
}
