//! What a channel has been told to play, in enough detail to tell its notes apart.
//!
//! An [`Activity`] follows the output. A voicing follows the registers, and so shows a note from
//! the write that starts it, even if the chip takes some milliseconds to act on that.

use crate::channel::Activity;

/// What a channel has been told to play.
///
/// ```
/// use famiplay_apu::{Recording, Setup, Sound};
///
/// let setup = Setup::default();
/// let (mut sound, mut recording) = (Sound::new(&setup), Recording::new(&setup));
/// for (address, value) in [(0x4015, 0x01), (0x4000, 0xBF), (0x4002, 253), (0x4003, 0)] {
///     sound.write(0, address, value, &[0; 0x10000], &mut recording);
/// }
/// let voicing = sound.voicing(setup.channels().next().unwrap());
/// assert_eq!((voicing.frequency.round(), voicing.timbre, voicing.restarts), (440.0, 2, 1));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Voicing {
    /// Waves in a second. For noise it is shifts, and for a sample bits.
    pub frequency: f32,
    /// From 0 (silent) to 1, in the chip's own steps: 3 dB in 15 on the VRC7 and the 5B.
    pub volume: f32,
    /// The duty, the patch, the wave's or the sample's address, or the noise's mode.
    pub timbre: u16,
    /// Whether it is noise, a sample or one of the YM2413's drums.
    pub is_drum: bool,
    /// Counts the writes that restart a wave, an envelope or a sample, and wraps.
    pub restarts: u8,
    /// Whether the chip gives each restart an attack of its own.
    pub has_envelope: bool,
}

impl Voicing {
    pub(crate) fn tone(activity: Activity, timbre: u16) -> Self {
        let frequency = activity.frequency.unwrap_or(0.0);
        Self { frequency, volume: activity.volume, timbre, ..Self::default() }
    }

    pub(crate) fn drum(frequency: f32, volume: f32, timbre: u16) -> Self {
        Self { frequency, volume, timbre, is_drum: true, ..Self::default() }
    }

    pub(crate) fn restarted(self, restarts: u8, has_envelope: bool) -> Self {
        Self { restarts, has_envelope, ..self }
    }
}
