//! How the cartridges' amplifiers bend the sum of their chips' channels.

/// The 5B's amplifier is linear up to 7 dB above one channel at volume 12, which is 2 dB below one
/// channel at full volume. This and the ratio are Brad Smith's fit to his measurements.
const KNEE_5B: f32 = 0.794;
/// Above the knee, the input must rise by this many decibels for the output to rise by one.
const RATIO_5B: f32 = 2.7;

/// One VRC7 channel at full volume swings this far either way.
const FULL_VRC7_CHANNEL: f32 = 256.0;
/// The cartridge is known only to clip at just under two full channels, and the lower side first.
const VRC7_LIMITS: [f32; 2] = [-1.85 * FULL_VRC7_CHANNEL, 1.95 * FULL_VRC7_CHANNEL];

/// The real amplifier also has an attack and a release, which nobody has measured.
#[inline]
pub(super) fn compress_5b(level: f32) -> f32 {
    if level > KNEE_5B { KNEE_5B * (level / KNEE_5B).powf(1.0 / RATIO_5B) } else { level }
}

#[inline]
pub(super) fn clip_vrc7(level: f32) -> f32 {
    level.clamp(VRC7_LIMITS[0], VRC7_LIMITS[1])
}
