//! The unit that slides a pulse's period, and mutes it at either extreme.
//!
//! It constantly works out a target: the period plus or minus a shifted copy of itself. While it
//! is enabled, the period becomes that target once in every 1 to 8 half frames.

/// The two pulses subtract differently: the first takes away one more than the second.
#[derive(Debug, Clone, Copy)]
pub(super) enum Negation {
    OnesComplement,
    TwosComplement,
}

#[derive(Debug, Clone)]
pub(crate) struct Sweep {
    negation: Negation,
    enabled: bool,
    divider_period: u8,
    negate: bool,
    shift: u8,
    divider: u8,
    reload: bool,
}

impl Sweep {
    pub(super) fn new(negation: Negation) -> Self {
        Self {
            negation,
            enabled: false,
            divider_period: 0,
            negate: false,
            shift: 0,
            divider: 0,
            reload: false,
        }
    }

    /// $4001, $4005: enable, divider period, negate, shift.
    pub(super) fn write(&mut self, value: u8) {
        self.enabled = value & 0x80 != 0;
        self.divider_period = value >> 4 & 7;
        self.negate = value & 0x08 != 0;
        self.shift = value & 7;
        self.reload = true;
    }

    pub(super) fn is_sliding(&self) -> bool {
        self.enabled && self.shift != 0
    }

    /// A period below 8 or a target beyond 11 bits mutes the pulse, even while the sweep is off.
    /// That is why drivers set the negate bit to play low notes.
    pub(super) fn mutes(&self, period: u16) -> bool {
        period < 8 || (!self.negate && self.target(period) > 0x7FF)
    }

    pub(super) fn clock(&mut self, period: &mut u16) {
        if self.divider == 0 && self.is_sliding() && !self.mutes(*period) {
            *period = self.target(*period);
        }
        if self.divider == 0 || self.reload {
            (self.divider, self.reload) = (self.divider_period, false);
        } else {
            self.divider -= 1;
        }
    }

    fn target(&self, period: u16) -> u16 {
        let change = period >> self.shift;
        match (self.negate, self.negation) {
            (false, _) => period + change,
            (true, Negation::OnesComplement) => period.saturating_sub(change + 1),
            (true, Negation::TwosComplement) => period - change,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sweep_mutes_below_period_8_and_from_0x400_until_it_is_set() {
        let mut sweep = Sweep::new(Negation::TwosComplement);
        assert_eq!(
            [7, 8, 0x3FF, 0x400].map(|period| sweep.mutes(period)),
            [true, false, false, true]
        );
        sweep.write(0x08);
        assert!(!sweep.mutes(0x7FF));
    }

    #[test]
    fn first_pulse_subtracts_one_more_than_the_second() {
        let swept = [Negation::OnesComplement, Negation::TwosComplement].map(|negation| {
            let (mut sweep, mut period) = (Sweep::new(negation), 0x100);
            sweep.write(0x8A);
            sweep.clock(&mut period);
            period
        });
        assert_eq!(swept, [0xBF, 0xC0]);
    }
}
