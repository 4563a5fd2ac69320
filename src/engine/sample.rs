//! Sample formats and quantising.

/// A type of sample that can be rendered: `f32` from -1 to 1, or `i16`.
pub trait Sample: Copy + sealed::Convert {}

impl Sample for f32 {}
impl Sample for i16 {}

mod sealed {
    pub trait Convert {
        /// Saturates beyond full scale.
        fn from_level(level: f32) -> Self;
    }

    impl Convert for f32 {
        #[inline]
        fn from_level(level: f32) -> Self {
            level.clamp(-1.0, 1.0)
        }
    }

    impl Convert for i16 {
        #[inline]
        fn from_level(level: f32) -> Self {
            super::to_i16(level)
        }
    }
}

/// Rounds to the nearest step, with no dither: silence stays zero.
#[inline]
pub(crate) fn to_i16(level: f32) -> i16 {
    // Adding 1.5 x 2^23 leaves the rounded integer in the low bits, and vectorises everywhere.
    const ROUNDER: f32 = 12_582_912.0;
    ((level * 32_768.0).clamp(-32_768.0, 32_767.0) + ROUNDER).to_bits() as i16
}

#[inline]
pub(crate) fn to_i24(level: f32) -> i32 {
    const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
    (f64::from((level * 8_388_608.0).clamp(-8_388_608.0, 8_388_607.0)) + ROUNDER).to_bits() as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantising_rounds_to_nearest_and_saturates() {
        let steps = [0.4, 0.6, -0.6, -100.4, 40_000.0, -40_000.0];
        assert_eq!(steps.map(|step| to_i16(step / 32_768.0)), [0, 1, -1, -100, 32_767, -32_768]);
        assert_eq!(
            [0.5, -0.25, 2.0, -2.0].map(to_i24),
            [1 << 22, -(1 << 21), (1 << 23) - 1, -(1 << 23)]
        );
    }
}
