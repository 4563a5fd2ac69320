//! Sample formats and quantising.

/// A type of sample that can be rendered: `f32` from -1 to 1, or `i16`.
pub trait Sample: Copy + sealed::Sealed {
    /// Converts a level as the renderer does: to the nearest step, with no dither, so that silence
    /// stays zero. It saturates beyond -1 and 1.
    ///
    /// ```
    /// use famiplay::Sample;
    ///
    /// assert_eq!([0.5, -2.0].map(i16::from_level), [16_384, i16::MIN]);
    /// ```
    fn from_level(level: f32) -> Self;
}

impl Sample for f32 {
    #[inline]
    fn from_level(level: f32) -> Self {
        level.clamp(-1.0, 1.0)
    }
}

impl Sample for i16 {
    #[inline]
    fn from_level(level: f32) -> Self {
        // Adding 1.5 x 2^23 leaves the rounded integer in the low bits, and vectorises everywhere.
        const ROUNDER: f32 = 12_582_912.0;
        ((level * 32_768.0).clamp(-32_768.0, 32_767.0) + ROUNDER).to_bits() as Self
    }
}

mod sealed {
    pub trait Sealed {
        /// The sample with full scale at 1.
        #[doc(hidden)]
        fn level(self) -> f32;
    }

    impl Sealed for f32 {
        #[inline]
        fn level(self) -> f32 {
            self
        }
    }

    impl Sealed for i16 {
        #[inline]
        fn level(self) -> f32 {
            f32::from(self) / 32_768.0
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantising_rounds_to_nearest_and_saturates() {
        let steps = [0.4, 0.6, -0.6, -100.4, 40_000.0, -40_000.0];
        assert_eq!(
            steps.map(|step| i16::from_level(step / 32_768.0)),
            [0, 1, -1, -100, 32_767, -32_768]
        );
    }
}
