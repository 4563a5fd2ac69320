//! Works out why a tune has made no sound, from the state in which it has left the machine.

use std::fmt;

use super::Machine;
use super::driver::INTERRUPT_DISABLE;
use super::foresight::repeated_brk;
use crate::format::Chip;

/// Why a track makes no sound.
///
/// ```
/// use famiplay::{Chip, Silence};
///
/// let cause = Silence::UndeclaredChip(Chip::Vrc6);
/// assert_eq!(cause.to_string(), "the tune plays on the VRC6, which the file does not declare");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Silence {
    /// Nothing seems to be wrong. Most game rips have unused song numbers.
    Blank,
    /// A jam opcode at this address stopped the CPU.
    Jammed(u16),
    /// The CPU runs the BRK at this address over and over, as it does on straying into empty RAM.
    BrkLoop(u16),
    /// The tune waits for an IRQ, but the file does not allow them.
    UndeclaredIrq,
    /// The tune plays on a chip that the file does not declare.
    UndeclaredChip(Chip),
    /// INIT is still running, at about this address.
    InitNeverReturned(u16),
}

impl fmt::Display for Silence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => formatter.write_str("simply blank"),
            Self::Jammed(address) => write!(formatter, "the CPU jammed at ${address:04X}"),
            Self::BrkLoop(address) => {
                write!(formatter, "the tune crashed into a BRK loop at ${address:04X}")
            }
            Self::UndeclaredIrq => formatter.write_str(
                "the tune waits for interrupts, which the file does not declare; try --quirk irq",
            ),
            Self::UndeclaredChip(chip) => {
                let chip = chip.name().to_uppercase();
                write!(formatter, "the tune plays on the {chip}, which the file does not declare")
            }
            Self::InitNeverReturned(address) => {
                write!(formatter, "INIT never returned; it is running at ${address:04X}")
            }
        }
    }
}

/// What a tune has asked of hardware that is not there.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct MissingHardware {
    chip: Option<Chip>,
    irq_timer: bool,
}

impl MissingHardware {
    /// Takes a write that no chip took. Game rips still write to their mappers at some of the same
    /// addresses, so only a write that belongs to a note counts.
    #[inline]
    pub fn note_write(&mut self, address: u16, value: u8) {
        self.chip = Some(match (address, value) {
            // The NSF2 timer's enable bit.
            (0x401D, 1..) => return self.irq_timer = true,
            // A channel's enable bit.
            (0x9002 | 0xA002 | 0xB002, 0x80..=0x8F) => Chip::Vrc6,
            // The data ports.
            (0x9030, 1..) => Chip::Vrc7,
            (0x4800, 1..) => Chip::N163,
            // The low byte of a pitch, or a PCM level.
            (0x4082, 1..) => Chip::Fds,
            (0x5002 | 0x5006 | 0x5011, 1..) => Chip::Mmc5,
            // The selection of a volume register.
            (0xC000, 8..=10) => Chip::Sunsoft5b,
            _ => return,
        });
    }
}

impl Machine {
    /// Why there has been no sound so far, or `None` if there has been some.
    pub fn silence(&self) -> Option<Silence> {
        if self.board.has_sounded {
            return None;
        }
        let missing = self.board.missing;
        let irq_is_raised = missing.irq_timer || self.board.sound.irq_at() <= self.now();
        let irq_is_wanted = self.cpu.status() & INTERRUPT_DISABLE == 0;
        Some(if let Some(address) = self.jammed_at() {
            Silence::Jammed(address)
        } else if let Some(address) = repeated_brk(&self.cpu, &self.board) {
            Silence::BrkLoop(address)
        } else if irq_is_raised && irq_is_wanted && !self.board.allows_irqs() {
            Silence::UndeclaredIrq
        } else if let Some(chip) = missing.chip {
            Silence::UndeclaredChip(chip)
        } else if self.driver.is_in_init() {
            Silence::InitNeverReturned(self.cpu.pc)
        } else {
            Silence::Blank
        })
    }

    /// Whether the tune has crashed, so that its code will never write to a chip again.
    pub fn has_crashed(&self) -> bool {
        self.cpu.is_jammed() || repeated_brk(&self.cpu, &self.board).is_some()
    }
}
