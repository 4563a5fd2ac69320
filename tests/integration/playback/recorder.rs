//! Listens to a sink.

use std::io::{BufReader, Read};
use std::process::Stdio;
use std::sync::{Arc, Mutex};
use std::thread;

use super::studio::{Process, Studio, eventually};
use crate::common::{peak, pitch, pulse_hz, rms};

/// Anything below this is silence.
const FLOOR: f32 = 1e-4;

pub struct Recorder {
    pub rate: u32,
    samples: Arc<Mutex<Vec<f32>>>,
    _parec: Process,
}

impl Recorder {
    pub fn new(studio: &Studio) -> Self {
        Self::of(studio, "main", 48_000, "mono")
    }

    /// Records one speaker of a sink, at the sink's own rate.
    pub fn of(studio: &Studio, sink: &str, rate: u32, speaker: &str) -> Self {
        let mut command = studio.tool("parec");
        command.args(["--raw", "--format=float32le", "--channels=1", "--latency-msec=20"]).args([
            format!("--rate={rate}"),
            format!("--channel-map={speaker}"),
            format!("--device={sink}.monitor"),
        ]);
        let mut parec = Process::spawn(command.stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut sound = BufReader::new(parec.0.stdout.take().unwrap());
        let samples = Arc::new(Mutex::new(Vec::new()));
        let tape = Arc::clone(&samples);
        thread::spawn(move || {
            let mut bytes = [0; 4];
            while sound.read_exact(&mut bytes).is_ok() {
                tape.lock().unwrap().push(f32::from_le_bytes(bytes));
            }
        });
        let recorder = Self { rate, samples, _parec: parec };
        recorder.hears_silence();
        recorder
    }

    /// Waits for a new fifth of a second that satisfies `check`, and returns it.
    #[track_caller]
    pub fn hears(&self, what: &str, check: impl Fn(&[f32]) -> bool) -> Vec<f32> {
        let (start, length) = (self.samples.lock().unwrap().len(), self.rate as usize / 5);
        eventually(|| {
            let latest =
                self.samples.lock().unwrap()[start..].rchunks_exact(length).next().map(Vec::from);
            latest.filter(|sound| check(sound)).ok_or(format!("{what} was never heard"))
        })
    }

    #[track_caller]
    pub fn hears_silence(&self) {
        self.hears("silence", |sound| peak(sound) < FLOOR);
    }

    /// Waits for a steady pulse of this period, and returns its level.
    #[track_caller]
    pub fn hears_tone(&self, period: u16) -> f64 {
        self.hears_pitch(pulse_hz(period))
    }

    #[track_caller]
    pub fn hears_pitch(&self, hz: f64) -> f64 {
        rms(&self.hears(&format!("{hz} Hz"), |sound| {
            let level = rms(sound);
            let steady =
                sound.chunks(sound.len() / 5).all(|part| (rms(part) / level - 1.0).abs() < 0.03);
            steady && level > 1e-3 && (pitch(sound, self.rate) / hz - 1.0).abs() < 0.002
        }))
    }

    /// Waits for silence, and returns all from the first sound to the last.
    pub fn finish(self) -> Vec<f32> {
        self.hears_silence();
        let samples = self.samples.lock().unwrap();
        let audible = |sample: &f32| sample.abs() > FLOOR;
        let first = samples.iter().position(audible).expect("nothing was played");
        samples[first..=samples.iter().rposition(audible).unwrap()].to_vec()
    }
}
