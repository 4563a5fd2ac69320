//! A gain that moves too slowly to be heard as a jump.

const DECIBELS_PER_SECOND: f64 = 8.0;

/// The gain depends only on the time, so a stretch that is rendered again gets the same.
pub(super) struct Glide {
    from_db: f64,
    pub to_db: f64,
    /// In seconds.
    began: f64,
}

impl Glide {
    pub fn steady(decibels: f64) -> Self {
        Self { from_db: decibels, to_db: decibels, began: 0.0 }
    }

    /// Sets off for another gain from wherever it stands at `now`.
    pub fn aim(&mut self, now: f64, to_db: f64) {
        *self = Self { from_db: self.decibels(now), to_db, began: now };
    }

    pub fn factor(&self, now: f64) -> f32 {
        10_f64.powf(self.decibels(now) / 20.0) as f32
    }

    fn decibels(&self, now: f64) -> f64 {
        let reach = (now - self.began).max(0.0) * DECIBELS_PER_SECOND;
        self.to_db.clamp(self.from_db - reach, self.from_db + reach)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_aim_goes_on_from_where_the_gain_stands() {
        let mut glide = Glide::steady(0.0);
        glide.aim(1.0, 12.0);
        assert_eq!([0.0, 1.5, 9.0].map(|now| glide.decibels(now)), [0.0, 4.0, 12.0]);
        glide.aim(2.0, 0.0);
        assert_eq!([2.0, 2.5, 9.0].map(|now| glide.decibels(now)), [8.0, 4.0, 0.0]);
    }
}
