//! The FDS's pitch modulator.
//!
//! Its table holds 32 changes rather than a wave: each entry adds to a signed counter, or resets
//! it. The counter times the depth envelope's gain then gives a factor on the pitch, from 0 to
//! nearly 4.

/// The accumulator's low twelve bits are a fraction of a step.
const STEP: u32 = 1 << 12;
/// Each of the 32 entries is applied twice.
const ENTRY: u32 = 2 * STEP;
const TABLE: u32 = 32 * ENTRY;

const RESET_ENTRY: u8 = 4;
const COUNTER_STEPS: [i8; 8] = [0, 1, 2, 4, 0, -4, -2, -1];

#[derive(Debug, Clone)]
pub(super) struct Modulator {
    table: [u8; 32],
    rate: u32,
    halted: bool,
    step_every_tick: bool,
    accumulator: u32,
    /// Seven bits, signed.
    counter: i8,
}

impl Modulator {
    pub fn new() -> Self {
        Self {
            table: [0; 32],
            rate: 0,
            halted: true,
            step_every_tick: false,
            accumulator: 0,
            counter: 0,
        }
    }

    pub fn write(&mut self, address: u16, value: u8) {
        match address {
            // $4085: counter.
            0x4085 => self.set_counter(value as i8),
            // $4086: rate, low.
            0x4086 => self.rate = self.rate & 0xF00 | u32::from(value),
            // $4087: halt, step on every tick; rate, high.
            0x4087 => {
                self.rate = self.rate & 0xFF | u32::from(value & 15) << 8;
                (self.halted, self.step_every_tick) = (value & 0x80 != 0, value & 0x40 != 0);
                if self.halted {
                    self.accumulator -= self.accumulator % STEP;
                }
            }
            // $4088: the next table entry, taken only while halted.
            _ if self.halted => {
                self.table[self.position()] = value & 7;
                self.accumulator = (self.accumulator + ENTRY) % TABLE;
            }
            _ => {}
        }
    }

    pub fn counter(&self) -> i8 {
        self.counter
    }

    #[inline]
    pub fn ticks_to_step(&self) -> u64 {
        match self.increment() {
            0 => u64::MAX,
            increment => (STEP - self.accumulator % STEP).div_ceil(increment).into(),
        }
    }

    /// Takes at most [`ticks_to_step`](Self::ticks_to_step) ticks.
    #[inline]
    pub fn tick(&mut self, ticks: u64) {
        let distance = ticks as u32 * self.increment();
        if self.accumulator % STEP + distance >= STEP {
            let entry = self.table[self.position()] & 7;
            let from = if entry == RESET_ENTRY { 0 } else { self.counter };
            self.set_counter(from + COUNTER_STEPS[usize::from(entry)]);
        }
        self.accumulator = (self.accumulator + distance) % TABLE;
    }

    /// The pitch multiplier in 64ths. It applies even while the table is stopped.
    #[inline]
    pub fn pitch_factor(&self, depth: u8) -> u32 {
        // The chip keeps twelve bits of the product and drops the low four. If it is positive and
        // any of those were set, it adds 2. The result wraps in eight bits.
        let product = (i32::from(self.counter) * i32::from(depth)) as u32 % 4096;
        let rounding = if !product.is_multiple_of(16) && product < 2048 { 2 } else { 0 };
        (product / 16 + rounding + 64) % 256
    }

    #[inline]
    fn increment(&self) -> u32 {
        match (self.halted, self.step_every_tick) {
            (true, _) => 0,
            (false, true) => STEP,
            (false, false) => self.rate,
        }
    }

    fn position(&self) -> usize {
        (self.accumulator / ENTRY % 32) as usize
    }

    fn set_counter(&mut self, value: i8) {
        self.counter = value << 1 >> 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pitch_factor_rounds_and_wraps_as_measured() {
        let measured = [
            (0, 63, 64),
            (1, 1, 66),
            (1, 16, 65),
            (-1, 1, 63),
            (63, 32, 190),
            (63, 33, 193),
            (63, 63, 56),
            (-32, 32, 0),
            (-33, 32, 254),
            (-64, 63, 68),
        ];
        for (counter, depth, factor) in measured {
            assert_eq!(Modulator { counter, ..Modulator::new() }.pitch_factor(depth), factor);
        }
    }

    #[test]
    fn every_entry_is_applied_twice_and_the_counter_wraps_in_seven_bits() {
        let mut modulator = Modulator::new();
        [3, 7, 4].into_iter().cycle().take(32).for_each(|entry| modulator.write(0x4088, entry));
        modulator.write(0x4085, 58);
        modulator.write(0x4087, 0x08);
        let counters = [(); 5].map(|()| {
            modulator.tick(modulator.ticks_to_step());
            modulator.counter
        });
        assert_eq!(counters, [62, -62, -63, -64, 0]);
    }
}
