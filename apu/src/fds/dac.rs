//! The steps of a real FDS's DAC.
//!
//! Its six bits are not quite powers of two, so where many of them change at once the output can
//! even fall: step 32 is lower than step 31. That adds high harmonics to a smooth wave.

/// plgDavid's capture of one unit, scaled to lie from 0 to 1.
#[rustfmt::skip]
const STEPS: [f32; 64] = [
    0.0000, 0.0115, 0.0233, 0.0368, 0.0467, 0.0611, 0.0739, 0.0910,
    0.0933, 0.1095, 0.1224, 0.1415, 0.1483, 0.1680, 0.1830, 0.2067,
    0.1873, 0.2071, 0.2199, 0.2435, 0.2456, 0.2691, 0.2844, 0.3126,
    0.2978, 0.3229, 0.3377, 0.3678, 0.3677, 0.3981, 0.4163, 0.4529,
    0.3775, 0.4052, 0.4183, 0.4508, 0.4442, 0.4760, 0.4922, 0.5304,
    0.4969, 0.5297, 0.5451, 0.5846, 0.5761, 0.6142, 0.6341, 0.6813,
    0.6059, 0.6424, 0.6578, 0.7020, 0.6885, 0.7310, 0.7511, 0.8030,
    0.7523, 0.7962, 0.8154, 0.8692, 0.8553, 0.9074, 0.9343, 1.0000,
];

/// Returns the level of a 6-bit sample, from 0 to 63 like that of an even DAC.
pub(super) fn measured_level(sample: u8) -> f32 {
    63.0 * STEPS[usize::from(sample)]
}
