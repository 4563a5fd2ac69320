//! The volume of a pulse or the noise: constant, or a falling ramp.
//!
//! A new note starts the ramp at 15. It falls by one in every 1 to 16 quarter frames, and at 0
//! either stays or starts again. The same four bits give the constant volume and the ramp's speed.

#[derive(Debug, Clone, Default)]
pub(super) struct DecayEnvelope {
    looping: bool,
    constant: bool,
    /// The constant volume, and also the divider's period.
    parameter: u8,
    pub start: bool,
    divider: u8,
    level: u8,
}

impl DecayEnvelope {
    /// The low six bits of $4000, $4004 or $400C.
    pub fn write(&mut self, value: u8) {
        self.looping = value & 0x20 != 0;
        self.constant = value & 0x10 != 0;
        self.parameter = value & 0x0F;
    }

    pub fn volume(&self) -> u8 {
        if self.constant { self.parameter } else { self.level }
    }

    /// The volume once a restart that is waiting for the next clock has happened.
    pub fn coming_volume(&self) -> u8 {
        if self.start && !self.constant { 15 } else { self.volume() }
    }

    pub fn is_constant(&self) -> bool {
        self.constant
    }

    /// Whether a clock could change the volume.
    pub fn is_moving(&self) -> bool {
        !self.constant && (self.start || self.looping || self.level > 0)
    }

    /// A quarter frame. The ramp runs on even while the constant volume is chosen.
    pub fn clock(&mut self) {
        if self.start {
            (self.start, self.level, self.divider) = (false, 15, self.parameter);
        } else if self.divider > 0 {
            self.divider -= 1;
        } else {
            self.divider = self.parameter;
            if self.level > 0 || self.looping {
                self.level = self.level.wrapping_sub(1) & 15;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn volumes(register: u8) -> Vec<u8> {
        let mut envelope = DecayEnvelope { start: true, ..DecayEnvelope::default() };
        envelope.write(register);
        let next = || {
            envelope.clock();
            envelope.volume()
        };
        std::iter::repeat_with(next).take(18).collect()
    }

    #[test]
    fn ramp_falls_a_level_every_period_plus_one_clocks() {
        assert_eq!(volumes(0x02)[..7], [15, 15, 15, 14, 14, 14, 13]);
    }

    #[test]
    fn ramp_stays_at_zero_unless_it_loops() {
        assert_eq!(volumes(0x00)[14..], [1, 0, 0, 0]);
        assert_eq!(volumes(0x20)[14..], [1, 0, 15, 14]);
    }
}
