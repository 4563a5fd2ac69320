//! Spots the writes that set the pitch of a channel which has no restart of its own.
//!
//! Such a write changes nothing if the pitch is the same. But from a driver that otherwise leaves
//! the channel alone, it is the only sign of a repeated note.

const VRC6: [&str; 3] = ["vrc6-pulse1", "vrc6-pulse2", "vrc6-saw"];
const SUNSOFT_5B: [&str; 3] = ["5b-a", "5b-b", "5b-c"];
const N163: [&str; 8] =
    ["n163-8", "n163-7", "n163-6", "n163-5", "n163-4", "n163-3", "n163-2", "n163-1"];

/// The timbre of a 5B channel that plays the envelope as a tone.
const ENVELOPE_TIMBRE: u16 = 1;

/// What a write to the low byte of a pitch has tuned.
#[derive(Clone, Copy)]
pub(super) enum Retuned {
    Channel(&'static str),
    Sunsoft5bEnvelope,
}

impl Retuned {
    pub fn concerns(self, channel: &str, timbre: u16) -> bool {
        match self {
            Self::Channel(name) => name == channel,
            Self::Sunsoft5bEnvelope => timbre == ENVELOPE_TIMBRE && SUNSOFT_5B.contains(&channel),
        }
    }
}

/// Copies of the chips' address ports.
#[derive(Default)]
pub(super) struct AddressPorts {
    n163: u8,
    sunsoft5b: u8,
}

impl AddressPorts {
    pub fn write(&mut self, address: u16, value: u8) -> Option<Retuned> {
        let channel = match address {
            0x4082 => "fds",
            0x9001 | 0xA001 | 0xB001 => VRC6[usize::from(address >> 12) - 9],
            0x4800 => {
                let register = usize::from(self.n163 & 0x7F);
                if self.n163 >= 0x80 {
                    self.n163 = self.n163.wrapping_add(1) | 0x80;
                }
                N163[register.checked_sub(0x40).filter(|offset| offset % 8 == 0)? / 8]
            }
            0xE000 => match self.sunsoft5b {
                register @ (0 | 2 | 4) => SUNSOFT_5B[usize::from(register / 2)],
                0xB => return Some(Retuned::Sunsoft5bEnvelope),
                _ => return None,
            },
            0xC000 | 0xF800 => {
                *(if address == 0xC000 { &mut self.sunsoft5b } else { &mut self.n163 }) = value;
                return None;
            }
            _ => return None,
        };
        Some(Retuned::Channel(channel))
    }
}
