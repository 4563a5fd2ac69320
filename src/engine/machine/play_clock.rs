//! The ticks on which PLAY is due.

use famiplay_apu::{Cycle, Region};

/// A period is rarely a whole number of cycles, so the fraction is carried.
const FRACTION_BITS: u32 = 32;

#[derive(Debug, Clone)]
pub(super) struct PlayClock {
    /// In cycles, at normal speed.
    nominal_period: f64,
    period: u128,
    next: u128,
}

impl PlayClock {
    /// With no period, the clock ticks once a video frame.
    pub fn new(microseconds: Option<u16>, region: Region, speed: f64) -> Self {
        let nominal_period = match (microseconds, region) {
            (Some(period @ 1..), _) => f64::from(period) * region.clock_hz() / 1e6,
            (_, Region::Ntsc) => 29_780.5,
            (_, Region::Pal) => 33_247.5,
            (_, Region::Dendy) => 35_464.0,
        };
        let mut clock = Self { nominal_period, period: 0, next: 0 };
        clock.set_speed(speed);
        clock
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.period =
            (self.nominal_period / speed * (1_u64 << FRACTION_BITS) as f64).round() as u128;
    }

    /// Makes `now` the first tick.
    pub fn start(&mut self, now: Cycle) {
        self.next = u128::from(now) << FRACTION_BITS;
    }

    pub fn next_tick(&self) -> Cycle {
        (self.next >> FRACTION_BITS) as Cycle
    }

    /// Forgets every tick up to `now`. The grid does not move.
    pub fn pass(&mut self, now: Cycle) {
        let after = u128::from(now + 1) << FRACTION_BITS;
        self.next += after.saturating_sub(self.next).next_multiple_of(self.period);
    }
}
