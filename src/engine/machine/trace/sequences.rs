//! The handlers: one for each kind of op, and one for each sequence that drivers often run.
//!
//! Within a sequence there is no jump to predict, and the optimiser drops the flags and registers
//! that one instruction sets and the next overwrites.
//!
//! The list of sequences changes only the speed. `sequences/choose.rs` is the tool that chose it, and
//! `docs/performance.md` says on what music, and what the list gains.

#[cfg(test)]
mod choose;

use std::cmp::Reverse;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::LazyLock;

use super::op::{Kind, TO_REGISTER};
use super::replay::{Handler, refuse};

/// Returns the handler of the longest sequence that `wanted` starts with. If there is none, the
/// handler refuses the op.
pub(super) fn handler_for(wanted: &[Kind]) -> Handler {
    let from_first = &INDEX.sorted[INDEX.starts[usize::from(wanted[0])].into()..];
    let mut candidates = from_first.iter().take_while(|(kinds, _)| kinds[0] == wanted[0]);
    let longest = candidates.find(|(kinds, _)| wanted.iter().take(kinds.len()).eq(*kinds));
    longest.map_or(refuse, |&(_, handler)| handler)
}

struct HandlerIndex {
    /// The sequences in the order of their first kinds, and then from the longest to the shortest.
    sorted: [(&'static [Kind], Handler); HANDLERS.len()],
    /// For each kind, the index in `sorted` of the first sequence that starts with that kind.
    starts: [u16; 2 * TO_REGISTER as usize],
}

static INDEX: LazyLock<HandlerIndex> = LazyLock::new(|| {
    let mut sorted = std::array::from_fn(|index| HANDLERS[index]);
    sorted.sort_unstable_by_key(|&(kinds, _)| (kinds[0], Reverse(kinds.len())));
    let start = |kind| sorted.partition_point(|(kinds, _)| usize::from(kinds[0]) < kind) as u16;
    HandlerIndex { starts: std::array::from_fn(start), sorted }
});

macro_rules! handlers {
    ($($name:ident = $kind:literal,)+ ; $($($part:ident)+,)*) => {
        $(pub(super) const $name: Kind = $kind;)+
        #[cfg(test)]
        const NAMES: &[(Kind, &str)] = &[$(($kind, stringify!($name)),)+];
        const HANDLERS: &[(&[Kind], Handler)] = &[$(handler!($name),)+ $(handler!($($part)+),)*];
    };
}

macro_rules! handler {
    ($($kind:ident)+) => {
        (&[$($kind),+], |replay, memory, mut ops, mut skewed_now| {
            // This one check lets the optimiser drop the bounds check of each op.
            assert!(ops.len() > [$($kind),+].len());
            $(
                match replay.step::<$kind>(memory, ops, skewed_now) {
                    Continue(later) => (ops, skewed_now) = (&ops[1..], later),
                    Break(exit) => return exit,
                }
            )+
            (ops[0].handler)(replay, memory, ops, skewed_now)
        })
    };
}

// A bare mnemonic is absolute, and stands for immediate and zero page too. The endings are: _A the
// accumulator; _X and _Y indexed; _ZX and _ZY indexed in the zero page; _I, _IX and _IY indirect;
// _R to a sound register. Other opcodes are rare, and left to the ordinary core.
handlers! {
    ORA = 0x0D, ORA_ZX = 0x15, ORA_X = 0x1D, ORA_Y = 0x19, ORA_IX = 0x01, ORA_IY = 0x11,
    AND = 0x2D, AND_ZX = 0x35, AND_X = 0x3D, AND_Y = 0x39, AND_IX = 0x21, AND_IY = 0x31,
    EOR = 0x4D, EOR_ZX = 0x55, EOR_X = 0x5D, EOR_Y = 0x59, EOR_IX = 0x41, EOR_IY = 0x51,
    ADC = 0x6D, ADC_ZX = 0x75, ADC_X = 0x7D, ADC_Y = 0x79, ADC_IX = 0x61, ADC_IY = 0x71,
    STA = 0x8D, STA_ZX = 0x95, STA_X = 0x9D, STA_Y = 0x99, STA_IX = 0x81, STA_IY = 0x91,
    LDA = 0xAD, LDA_ZX = 0xB5, LDA_X = 0xBD, LDA_Y = 0xB9, LDA_IX = 0xA1, LDA_IY = 0xB1,
    CMP = 0xCD, CMP_ZX = 0xD5, CMP_X = 0xDD, CMP_Y = 0xD9, CMP_IX = 0xC1, CMP_IY = 0xD1,
    SBC = 0xED, SBC_ZX = 0xF5, SBC_X = 0xFD, SBC_Y = 0xF9, SBC_IX = 0xE1, SBC_IY = 0xF1,
    ASL_A = 0x0A, ASL = 0x0E, ASL_ZX = 0x16, ASL_X = 0x1E, ROL_A = 0x2A, ROL = 0x2E,
    ROL_ZX = 0x36, ROL_X = 0x3E, LSR_A = 0x4A, LSR = 0x4E, LSR_ZX = 0x56, LSR_X = 0x5E,
    ROR_A = 0x6A, ROR = 0x6E, ROR_ZX = 0x76, ROR_X = 0x7E, DEC = 0xCE, DEC_ZX = 0xD6,
    DEC_X = 0xDE, INC = 0xEE, INC_ZX = 0xF6, INC_X = 0xFE, LDX = 0xAE, LDX_ZY = 0xB6,
    LDX_Y = 0xBE, LDY = 0xAC, LDY_ZX = 0xB4, LDY_X = 0xBC, STX = 0x8E, STX_ZY = 0x96,
    STY = 0x8C, STY_ZX = 0x94, CPX = 0xEC, CPY = 0xCC, BIT = 0x2C, BPL = 0x10, BMI = 0x30,
    BVC = 0x50, BVS = 0x70, BCC = 0x90, BCS = 0xB0, BNE = 0xD0, BEQ = 0xF0, JMP_I = 0x6C,
    JSR = 0x20, RTS = 0x60, PHA = 0x48, PLA = 0x68, PHP = 0x08, PLP = 0x28, CLC = 0x18,
    SEC = 0x38, CLI = 0x58, SEI = 0x78, CLV = 0xB8, CLD = 0xD8, TAX = 0xAA, TAY = 0xA8,
    TXA = 0x8A, TYA = 0x98, TSX = 0xBA, TXS = 0x9A, INX = 0xE8, INY = 0xC8, DEX = 0xCA,
    DEY = 0x88, NOP = 0xEA, STA_R = 0x18D, STA_RX = 0x19D, STA_RY = 0x199, STX_R = 0x18E,
    STY_R = 0x18C,
    ;
    ADC LSR_A, ADC STA LDA, ADC STA, ADC_IY STA_IY, AND BEQ, AND BNE, AND ORA, AND STA LDA, AND TAY,
    ASL ROL, ASL_A ASL_A, ASL_A ROL, ASL_A TAX DEC_X BNE, ASL_A TAX, ASL_A TAY, BEQ AND STA LDA,
    BIT BNE, CLC ADC STA, CLC ADC, CLC ADC_X, CMP BCC, CMP BCS, CMP BEQ CMP BEQ, CMP BEQ, CMP BNE,
    CMP_IY BEQ, CPX BEQ, CPX BNE, DEC BEQ, DEC BNE, DEC_X BEQ, DEC_X BNE, DEX BEQ, DEY BEQ, DEY DEY,
    DEY TYA, INC LDA CMP BEQ CMP BEQ, INC LDA CMP BEQ, INC_ZX BEQ, INX CPX BEQ JSR LDA_X BNE,
    INX CPX BEQ LDA_X BNE, INX CPX BEQ LDA_X, INX CPX BEQ, INY BEQ, INY LDA_IY, INY LDA_Y STA_ZX,
    INY TYA, JSR INC_ZX BEQ RTS RTS, JSR INC_ZX BEQ, JSR LDA ASL_A TAX ASL_A TAY, JSR LDA ASL_A TAX,
    JSR LDA BNE, JSR LDA, JSR LDA_X BNE, JSR LDA_X STA_X LDA_X, JSR LDY, LDA ADC STA LDA,
    LDA AND BEQ, LDA AND BNE, LDA AND, LDA BEQ DEC BNE, LDA BEQ, LDA BMI, LDA BNE LDA BEQ,
    LDA BNE LDA BNE, LDA BNE LDA STA_R, LDA BNE, LDA BPL, LDA CLC ADC, LDA CMP BEQ, LDA CMP BNE,
    LDA LDX JSR, LDA LDY CLC ADC_IY STA_IY, LDA LDY_X STY LDY_X STY JMP_I, LDA LSR_A BCS, LDA ORA,
    LDA STA LDA STA, LDA STA, LDA STA_R, LDA STA_X RTS RTS, LDA STA_X, LDA_X AND BEQ, LDA_X AND BNE,
    LDA_X AND CMP BEQ, LDA_X AND CMP BNE, LDA_X AND, LDA_X ASL_A TAY, LDA_X BEQ, LDA_X BMI,
    LDA_X BNE LDA_X BNE, LDA_X BNE, LDA_X CMP BEQ, LDA_X CMP_X BCC, LDA_X CMP_X, LDA_X ORA_X,
    LDA_X SEC SBC, LDA_X STA LDA_X STA, LDA_X STA, LDA_X STA_X LDA_X, LDA_Y STA, LDA_Y STA_ZX,
    LDA_ZX BEQ, LDA_ZX BNE, LDX JSR, LDX LDA, LDX LDA_X BNE, LDX LDY, LDY BEQ, LDY BNE,
    LDY CLC ADC_IY STA_IY, LDY CLC, LDY CMP_IY BEQ, LDY CPY, LDY DEY, LDY LDA_IY BPL,
    LDY LDA_IY INY ORA_IY BEQ, LDY LDA_IY INY, LDY LDA_IY, LDY_X STY LDY_X STY JMP_I,
    LDY_X STY LDY_X STY, LDY_X STY, LSR BCS, LSR ROR, LSR_A BCS, LSR_A LSR_A LSR_A LSR_A,
    LSR_A LSR_A, NOP NOP NOP NOP, NOP NOP, ORA STA_R, ORA TAX, ORA_IY BEQ, PLA STA, RTS INC,
    RTS JSR LDA BNE LDA BNE, RTS JSR LDA_X BNE, RTS JSR LDA_X STA_X LDA_X, RTS JSR, RTS LDA BNE,
    RTS LDA STA STA, RTS LDA STA_R, RTS LDA, RTS LDA_IX CMP BEQ, RTS LDA_IX, RTS LDA_X AND,
    RTS LDA_X BEQ, RTS LDA_X BNE, RTS LDX JSR LDA_ZX BEQ, RTS LDX JSR STX, RTS LDX JSR, RTS LDX,
    RTS RTS, RTS STA_R, RTS STA_X, SEC SBC, STA LDA, STA LDA_X STA LDA_X CMP BEQ, STA LDA_X STA,
    STA LDA_ZX, STA STA, STA_R LDA STA_R, STA_X LDA_X CMP BNE, STA_X LDA_X, STX STY,
    TAX LDA CLC ADC, TAX PLA, TAY LDA_IY, TAY LDA_Y STA LDA_Y STA, TAY LDA_Y STA, TAY LDA_Y,
    TXA AND,
}
