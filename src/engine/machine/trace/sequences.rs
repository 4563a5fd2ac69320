//! The handlers: one for each kind of op, and one for each sequence that drivers often run.
//!
//! Within a sequence there is no jump to predict, and the optimiser drops the flags and registers
//! that one instruction sets and the next overwrites.
//!
//! The list changes only the speed. It comes from the traces of 38 files by game studios, FamiTracker,
//! ppmck and NSD.Lib, none of them in the benchmark's list of games. Of the sequences that at least
//! four files ran, the one that saved the most jumps for its length was taken, 170 times over.

use std::cmp::Reverse;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::LazyLock;

use super::op::{Kind, TO_REGISTER};
use super::replay::{Handler, refuse};

/// The handler of the longest sequence that `wanted` starts with.
pub(super) fn handler_for(wanted: &[Kind]) -> Handler {
    let from_first = &INDEX.sorted[INDEX.starts[usize::from(wanted[0])].into()..];
    let mut candidates = from_first.iter().take_while(|(kinds, _)| kinds[0] == wanted[0]);
    let longest = candidates.find(|(kinds, _)| wanted.iter().take(kinds.len()).eq(*kinds));
    longest.map_or(refuse, |&(_, handler)| handler)
}

struct HandlerIndex {
    /// By their first kinds, and the longest first.
    sorted: [(&'static [Kind], Handler); HANDLERS.len()],
    /// For each kind, where the sequences that start with it are.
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
        const HANDLERS: &[(&[Kind], Handler)] = &[$(handler!($name),)+ $(handler!($($part)+),)*];
    };
}

macro_rules! handler {
    ($($kind:ident)+) => {
        (&[$($kind),+], |replay, memory, mut ops, mut counted| {
            // One check here spares each op its own.
            assert!(ops.len() > [$($kind),+].len());
            $(
                match replay.step::<$kind>(memory, ops, counted) {
                    Continue(later) => (ops, counted) = (&ops[1..], later),
                    Break(exit) => return exit,
                }
            )+
            (ops[0].handler)(replay, memory, ops, counted)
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
    ADC STA, ADC STA_X SEC LDA_X SBC_X, ADC TAX LDA JSR,
    AND BEQ, AND BNE LDY, AND BNE, AND EOR STA INX TXA, AND ORA, AND STA, AND TAY,
    ASL ROL, ASL_A ASL_A, ASL_A BEQ AND, ASL_A ROL, ASL_A STY TAY, ASL_A TAY,
    BCS DEY, BEQ DEC BEQ, BEQ DEC, BEQ LDA, BEQ LSR ROR,
    BEQ RTS, BEQ STA, BMI STA_X INY TYA STA_X LDA_X, BNE LDA BNE,
    BNE LDA, BNE LDY, BNE RTS LDX JSR LDA_ZX, BNE RTS, BPL CMP,
    CLC ADC STA, CLC ADC STA_R, CLC ADC, CLC ADC_X AND STA_X, CLC ADC_X, CLC LDA ADC STA,
    CLC LDA ADC_X, CLC LDA_X ADC, CMP BCC, CMP BCS, CMP BEQ CMP BEQ,
    CMP BEQ, CMP BNE JSR LDA_X BNE RTS, CMP BNE, CMP_Y BNE TXA CMP_Y,
    CPX BEQ, CPX BNE, CPY BEQ, DEC BEQ, DEC_X BEQ, DEX BEQ,
    DEX BMI, DEY BEQ, DEY TYA, INX CPX BEQ JSR, INX CPX BEQ LDA_X BNE,
    INX CPX BEQ, INX CPX BNE, INX CPX, INY INY, INY LDA_IY,
    INY TYA, JSR CLC ADC, JSR LDA, JSR LDA_X BNE, JSR LDA_ZX BEQ,
    JSR PHA, LDA ADC STA, LDA AND BEQ LDA, LDA AND BNE,
    LDA AND, LDA BEQ, LDA BMI, LDA BNE LDA BNE, LDA BNE LDA, LDA BNE, LDA CLC ADC, LDA CMP BEQ,
    LDA LSR_A BCS, LDA PHA, LDA RTS, LDA SBC STA, LDA STA, LDA STA_R, LDA STA_X RTS RTS, LDA STA_X,
    LDA_X AND BNE, LDA_X AND STA_X, LDA_X AND, LDA_X BEQ DEC_X BEQ, LDA_X BEQ DEC_X, LDA_X BEQ JSR,
    LDA_X BEQ, LDA_X BMI, LDA_X BNE JSR, LDA_X BNE LDA_X BNE RTS, LDA_X BNE LDA_X BNE,
    LDA_X BNE RTS, LDA_X BNE, LDA_X CMP BEQ, LDA_X CMP BNE, LDA_X CMP_X BCC, LDA_X ORA_X,
    LDA_X SBC STA_X, LDA_X STA LDA_X STA, LDA_X STA, LDA_X STA_X LDA_X STA_X LDA_X, LDA_X STA_X,
    LDA_X TAY, LDA_Y STA, LDA_ZX AND, LDA_ZX BEQ, LDX BNE,
    LDX JSR STX LDA_X AND, LDX JSR, LDX LDA, LDX LDA_X BNE, LDX LDY,
    LDY BNE, LDY CLC, LDY CMP_IY BEQ, LDY CMP_IY BNE, LDY CPY, LDY LDA, LDY LDA_IY INY, LDY LDA_IY,
    LDY_X BEQ, LDY_X LDA_IY, LDY_X STY LDY_X STY JMP_I,
    LSR BCS ADC LSR_A, LSR BCS, LSR_A BCS, LSR_A LSR_A LSR_A LSR_A, LSR_A LSR_A,
    NOP NOP, ORA STA_R RTS, ORA STA_R, ORA TAX LDA_X, PHA LDA AND TAX PLA ORA_X,
    PLA RTS, PLA STA, ROL DEY BEQ CLC ROL, RTS JSR, RTS LDA,
    RTS STA_X, SEC SBC BMI BEQ, SEC SBC, STA LDA BEQ ORA TAX LDA_X,
    STA LDA, STA LDA_X STA LDA_X CMP BEQ, STA LDA_X, STA LDA_ZX, STA STA STA, STA STA, STA TYA,
    STA_R LDA, STA_R RTS, STA_RY RTS, STA_X JSR, STA_X LDA, STA_X LDA_X, STA_X RTS,
    STX DEC_ZX LDA_ZX CMP_ZX BEQ LDA_ZX, STX STY, TAX LDA_X,
    TAX LDY JSR, TAY LDA_IY STA DEY DEY, TAY LDA_IY, TAY LDA_Y,
    TXA AND,
}
