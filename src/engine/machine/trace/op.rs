//! One recorded instruction.
//!
//! The fewer kinds of op there are, the more often a sequence of them recurs. So many instructions
//! are replayed by a *stand-in*: another instruction that has the same effect. `LDA $10` is replayed
//! as `LDA $0010`, for example, which takes one cycle more.
//!
//! The *skew* at a point in a trace is the true time less the time that the stand-ins have counted.
//! It is known when the trace is recorded, and is added only where the true time is needed.

use super::replay::{self, Handler};

/// The opcode of an op's stand-in, perhaps with the bit [`TO_REGISTER`].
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
    /// The stand-in's operand, with three exceptions. A branch keeps here the address at which the
    /// CPU goes on if the branch leaves the trace. An `RTS` keeps the address that it must return to
    /// for the trace to go on. A [header](Self::header) keeps its trace's bank.
    pub operand: u16,
    /// The index of the trace that came next when this op last left its trace, or 0 if it never has.
    pub link: u16,
    /// The skew when this op begins.
    pub skew_before: i8,
    /// The skew when this op has run. For a branch, it is the skew if the branch leaves the trace.
    pub skew_after: i8,
}

impl Op {
    /// Returns the op for the instruction `code` at `address`, after which the CPU went to `next`,
    /// and adds the instruction's part to `skew`.
    pub fn decode(address: u16, code: [u8; 3], next: u16, skew: &mut i8) -> Option<(Kind, Self)> {
        let [opcode, low, high] = code;
        let op = Self::end(address, *skew);
        let (stand_in, operand, extra_cycles) = match (opcode, opcode % 32) {
            // JMP needs no op, because the next op is the instruction at its target.
            (0x4C, _) => {
                *skew += 3;
                return None;
            }
            _ if is_branch(opcode.into()) => return Some(op.branch(opcode, low as i8, next, skew)),
            // RTS has no operand, which leaves room for the address that it returned to.
            (0x60, _) => (opcode, next, 0),
            // An immediate operand is read as an absolute operand, from the instruction's second byte.
            (0xA0 | 0xA2 | 0xC0 | 0xE0, _) => (opcode | 0x0C, address + 1, -2),
            (_, 0x09) if opcode != 0x89 => (opcode | 0x04, address + 1, -2),
            // A zero-page operand is read as an absolute operand too. The NOPs $44 and $64 stay as
            // they are, because their absolute forms would be the opcodes of JMP.
            (_, 0x04..=0x07) if !matches!(opcode, 0x44 | 0x64) => (opcode | 0x08, low.into(), -1),
            _ => (opcode, u16::from_le_bytes([low, high]), 0),
        };
        let is_store = matches!(stand_in, 0x8C..=0x8E | 0x99 | 0x9D);
        let kind =
            Kind::from(stand_in) | if is_store && operand >= 0x4000 { TO_REGISTER } else { 0 };
        *skew += extra_cycles;
        Some((kind, Self { operand, skew_after: *skew, ..op }))
    }

    /// Returns the op that stands before a trace and holds the trace's address and bank. It never runs.
    pub fn header(address: u16, bank: u16) -> Self {
        Self { operand: bank, ..Self::end(address, 0) }
    }

    /// Returns the op that ends a trace and leaves the CPU at `address`.
    pub fn end(address: u16, skew: i8) -> Self {
        let (skew_before, skew_after) = (skew, skew);
        Self { handler: replay::end, address, operand: 0, link: 0, skew_before, skew_after }
    }

    /// Returns the op for a branch. In a trace, a branch is taken only to leave the trace, so a branch
    /// that was taken during recording is replaced by the branch on the opposite condition. The
    /// stand-in takes two cycles to stay in the trace and three to leave it.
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
