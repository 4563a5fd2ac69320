//! Works out why a tune has made no sound, from the state in which it has left the machine.

use std::fmt;

use super::Machine;
use super::driver::INTERRUPT_DISABLE;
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
    /// INIT is still running, at about this address, and so PLAY has never been called.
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
        if self.has_sounded {
            return None;
        }
        let missing = self.board.missing;
        let irq_is_raised = missing.irq_timer || self.board.sound.irq_at() <= self.now();
        let irq_is_wanted = self.cpu.status() & INTERRUPT_DISABLE == 0;
        Some(if let Some(address) = self.jammed_at() {
            Silence::Jammed(address)
        } else if let Some(address) = self.repeated_brk() {
            Silence::BrkLoop(address)
        } else if irq_is_raised && irq_is_wanted && !self.board.allows_irqs() {
            Silence::UndeclaredIrq
        } else if let Some(chip) = missing.chip {
            Silence::UndeclaredChip(chip)
        } else if self.driver.init_returned_at.is_none() {
            Silence::InitNeverReturned(self.cpu.pc)
        } else {
            Silence::Blank
        })
    }

    /// Each BRK pushes its own address plus 2, and the status with the B flag. With nothing to
    /// return from them, the stack fills with copies of those three bytes.
    fn repeated_brk(&self) -> Option<u16> {
        const BRK: u8 = 0x00;
        const B_FLAG: u8 = 0x30;
        const COPIES: u8 = 16;
        let memory = &self.board.memory.bytes;
        let stack = |depth: u8| memory[0x100 + usize::from(self.cpu.s.wrapping_add(depth))];
        let pushed = |depth: u8| {
            let address = u16::from_le_bytes([stack(depth + 1), stack(depth + 2)]).wrapping_sub(2);
            (stack(depth) & B_FLAG == B_FLAG && memory[usize::from(address)] == BRK)
                .then_some(address)
        };
        // The code between two BRKs may have a few bytes of its own on top.
        (1..16).find_map(|top| {
            pushed(top)
                .filter(|&address| (1..COPIES).all(|copy| pushed(top + 3 * copy) == Some(address)))
        })
    }
}
