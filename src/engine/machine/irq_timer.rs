//! The NSF2 IRQ timer at $401B to $401D.

use famiplay_apu::{Cycle, NEVER};

#[derive(Debug, Clone)]
pub(super) struct IrqTimer {
    reload: [u8; 2],
    /// When the counter next passes below zero; never while it is stopped.
    underflow_at: Cycle,
    flag_since: Option<Cycle>,
}

impl IrqTimer {
    pub fn new() -> Self {
        Self { reload: [0xFF; 2], underflow_at: NEVER, flag_since: None }
    }

    pub fn irq_at(&self) -> Cycle {
        self.flag_since.unwrap_or(self.underflow_at)
    }

    pub fn write(&mut self, now: Cycle, address: u16, value: u8) {
        self.run(now);
        match address {
            0x401B => self.reload[0] = value,
            0x401C => self.reload[1] = value,
            _ if value & 1 == 0 => self.underflow_at = NEVER,
            _ if self.underflow_at == NEVER => self.underflow_at = now + self.period(),
            _ => {}
        }
    }

    pub fn read(&mut self, now: Cycle, address: u16) -> u8 {
        self.run(now);
        match address {
            0x401B => self.reload[0],
            0x401C => self.reload[1],
            _ => {
                u8::from(self.flag_since.take().is_some()) << 7
                    | u8::from(self.underflow_at != NEVER)
            }
        }
    }

    fn run(&mut self, until: Cycle) {
        if self.underflow_at < until {
            self.flag_since.get_or_insert(self.underflow_at);
            self.underflow_at += (until - self.underflow_at).next_multiple_of(self.period());
        }
    }

    fn period(&self) -> u64 {
        u64::from(u16::from_le_bytes(self.reload)) + 1
    }
}
