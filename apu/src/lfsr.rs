//! The linear-feedback shift register behind every noise generator.
//!
//! Feeding the XOR of two bits back into the top gives a sequence that sounds random. A new bit
//! takes a while to travel down to the higher of the two, so that many shifts can be made at once.

/// Shifts right; the new top bit is bit 0 XOR bit `tap`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lfsr<const BITS: u32>(pub u32);

impl<const BITS: u32> Lfsr<BITS> {
    #[inline]
    pub fn bit(self) -> bool {
        self.0 & 1 != 0
    }

    /// Up to `BITS - tap` shifts depend only on bits that are already in the register.
    #[inline]
    pub fn shift(&mut self, tap: u32, count: u32) {
        debug_assert!(count <= BITS - tap);
        let feedback = (self.0 ^ (self.0 >> tap)) << (BITS - count);
        self.0 = ((self.0 >> count) | feedback) & ((1 << BITS) - 1);
    }

    /// Takes up to 48 shifts. Bit n of the result is the output after n of them.
    #[inline]
    pub fn take(&mut self, tap: u32, count: u32) -> u64 {
        let (mut outputs, mut done) = (u64::from(self.0), 0);
        while done < count {
            let stride = (BITS - tap).min(count - done);
            self.shift(tap, stride);
            done += stride;
            outputs |= u64::from(self.0) << done;
        }
        outputs
    }

    /// Any number of shifts.
    #[inline]
    pub fn skip(&mut self, tap: u32, mut count: u64) {
        let stride = BITS - tap;
        while count > stride.into() {
            self.shift(tap, stride);
            count -= u64::from(stride);
        }
        self.shift(tap, count as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn period<const BITS: u32>(tap: u32) -> usize {
        let mut register = Lfsr::<BITS>(1);
        let states = std::iter::repeat_with(|| {
            register.shift(tap, 1);
            register.0
        });
        states.take_while(|&state| state != 1).count() + 1
    }

    #[test]
    fn sequences_have_their_documented_lengths() {
        assert_eq!([period::<15>(1), period::<15>(6), period::<17>(3)], [32_767, 93, 131_071]);
    }

    #[test]
    fn skipping_equals_single_shifts() {
        let mut stepped = Lfsr::<15>(1);
        for count in 0..200 {
            let mut skipped = Lfsr::<15>(1);
            skipped.skip(6, count);
            assert_eq!(skipped.0, stepped.0);
            stepped.shift(6, 1);
        }
    }
}
