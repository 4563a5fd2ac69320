//! One recorded instruction.
//!
//! The fewer kinds of op there are, the more often a sequence of them recurs. So many instructions
//! are replayed by a stand-in that has the same effect but takes another time. The cycles that this
//! leaves uncounted since the start of the trace are its *skew*.

use super::replay::{self, Handler};

/// What replays an op: an opcode, perhaps with [`TO_REGISTER`].
pub(super) type Kind = u16;

/// Marks a store that is expected to go to a register, or to RAM on the cartridge.
pub(super) const TO_REGISTER: Kind = 0x100;

#[inline(always)]
pub(super) fn is_branch(kind: Kind) -> bool {
    kind % 32 == 0x10
}

#[derive(Clone, Copy)]
pub(super) struct Op {
    /// Runs this op and all that follow it.
    pub handler: Handler,
    pub address: u16,
    /// The stand-in's operand. For a branch, where to go on if it leaves the trace; for `RTS`, where
    /// it must return to stay. For a [header](Self::header), the bank.
    pub operand: u16,
    /// The first op of the trace that came next when this op last left its own, or 0.
    pub link: u16,
    pub skew_before: i8,
    /// For a branch, the skew if it leaves the trace.
    pub skew_after: i8,
}

impl Op {
    /// The op for the instruction `code` at `address`, which was followed by the one at `next`.
    pub fn decode(address: u16, code: [u8; 3], next: u16, skew: &mut i8) -> Option<(Kind, Self)> {
        let [opcode, low, high] = code;
        let op = Self::end(address, *skew);
        let (stand_in, operand, extra_cycles) = match (opcode, opcode % 32) {
            // JMP: the trace goes on at its target anyway.
            (0x4C, _) => {
                *skew += 3;
                return None;
            }
            _ if is_branch(opcode.into()) => return Some(op.branch(opcode, low as i8, next, skew)),
            // RTS.
            (0x60, _) => (opcode, next, 0),
            // An immediate operand is an absolute one at the instruction's own second byte.
            (0xA0 | 0xA2 | 0xC0 | 0xE0, _) => (opcode | 0x0C, address + 1, -2),
            (_, 0x09) if opcode != 0x89 => (opcode | 0x04, address + 1, -2),
            // So is a zero-page one, except for two NOPs whose absolute twins are JMPs.
            (_, 0x04..=0x07) if !matches!(opcode, 0x44 | 0x64) => (opcode | 0x08, low.into(), -1),
            _ => (opcode, u16::from_le_bytes([low, high]), 0),
        };
        let is_store = matches!(stand_in, 0x8C..=0x8E | 0x99 | 0x9D);
        let kind =
            Kind::from(stand_in) | if is_store && operand >= 0x4000 { TO_REGISTER } else { 0 };
        *skew += extra_cycles;
        Some((kind, Self { operand, skew_after: *skew, ..op }))
    }

    /// Stands before a trace and says what it is a trace of. It is never run.
    pub fn header(address: u16, bank: u16) -> Self {
        Self { operand: bank, ..Self::end(address, 0) }
    }

    /// Ends a trace, after which the CPU is at `address`.
    pub fn end(address: u16, skew: i8) -> Self {
        let (skew_before, skew_after) = (skew, skew);
        Self { handler: replay::end, address, operand: 0, link: 0, skew_before, skew_after }
    }

    /// In a trace a branch is taken only to leave, so one that was taken is turned into its
    /// opposite. The stand-in takes two cycles to stay and three to leave.
    fn branch(self, opcode: u8, offset: i8, next: u16, skew: &mut i8) -> (Kind, Self) {
        let following = self.address + 2;
        let target = following.wrapping_add_signed(offset.into());
        let page_crossing = i8::from((following ^ target) > 0xFF);
        if next == following {
            return (
                opcode.into(),
                Self { operand: target, skew_after: *skew + page_crossing, ..self },
            );
        }
        let skew_after = *skew - 1;
        *skew += 1 + page_crossing;
        ((opcode ^ 0x20).into(), Self { operand: following, skew_after, ..self })
    }
}
