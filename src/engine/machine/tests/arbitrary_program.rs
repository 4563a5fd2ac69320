//! Random programs that go on running, and reach every part of the board.

use fastrand::Rng;

use crate::format::Album;

/// Jumps land on multiples of this, where an instruction always begins.
const ROUTINE_SIZE: usize = 64;
const BANKS: u8 = 12;
const NOP: u8 = 0xEA;
const RTS: u8 = 0x60;

pub(super) fn album(seed: u64) -> Album {
    let rng = &mut Rng::with_seed(seed);
    let routines = usize::from(BANKS) * 0x1000 / ROUTINE_SIZE;
    let mut code: Vec<u8> = (0..routines).flat_map(|_| routine(rng)).collect();
    // An operand may come to be run as an opcode.
    code.iter_mut().filter(|byte| is_jam(**byte)).for_each(|byte| *byte = NOP);
    for bank in code.chunks_mut(0x1000) {
        bank[0xFFE..].copy_from_slice(&[0x00, 0xF0]);
    }
    // None, the FDS with its RAM, the MMC5 with its reads that sound, or all.
    let chips = [0, 0, 0x04, 0x08, 0x3F][rng.usize(..5)];
    // Plain, with IRQs, or with an INIT that PLAY interrupts.
    let features = [0, 0, 0x10, 0x30][rng.usize(..4)];
    album_of(&code, chips, features, rng.u16(500..17_000), !seed.is_multiple_of(4))
}

/// INIT is at the start of `code`, at $8000, and PLAY at $8040. `period` is in microseconds.
pub(super) fn album_of(code: &[u8], chips: u8, features: u8, period: u16, banked: bool) -> Album {
    let chunk = |id: &[u8], data: &[u8]| [&(data.len() as u32).to_le_bytes(), id, data].concat();
    let file = [
        b"NSFE".to_vec(),
        chunk(b"INFO", &[0, 0x80, 0, 0x80, 0x40, 0x80, 0, chips, 1]),
        chunk(b"NSF2", &[features]),
        chunk(b"RATE", &period.to_le_bytes()),
        chunk(if banked { b"BANK" } else { b"none" }, &[0, 1, 2, 3, 4, 5, 6, 7]),
        chunk(b"DATA", code),
    ];
    Album::from_bytes(&file.concat()).unwrap()
}

fn routine(rng: &mut Rng) -> Vec<u8> {
    let mut code = Vec::new();
    while code.len() < ROUTINE_SIZE - 24 {
        code.extend(step(rng));
    }
    code.extend(match rng.u8(..8) {
        0 => vec![RTS],
        1 | 2 => with_address(0x4C, routine_address(rng)),
        _ => Vec::new(),
    });
    code.resize(ROUTINE_SIZE, NOP);
    code
}

fn step(rng: &mut Rng) -> Vec<u8> {
    let write = |address, value| [vec![0xA9, value], with_address(0x8D, address)].concat();
    match rng.u8(..64) {
        0..6 => write(data_address(rng), rng.u8(..)),
        6 => write(rng.u16(0x5FF6..=0x5FFF), rng.u8(..BANKS)),
        // A DMC sample.
        7 => [write(0x4010, rng.u8(..)), write(0x4013, rng.u8(..4)), write(0x4015, 0x1F)].concat(),
        8 => [write(0x401C, rng.u8(..8)), write(0x401D, rng.u8(..))].concat(),
        9 => with_address(0x20, routine_address(rng)),
        // A routine in RAM that is rewritten before each call: INX or INY, then RTS.
        10 => {
            let address = [0x0700, 0x0F00, 0x6000, 0x7FFD][rng.usize(..4)];
            let opcode = if rng.bool() { 0xE8 } else { 0xC8 };
            [write(address, opcode), write(address + 1, RTS), with_address(0x20, address)].concat()
        }
        // A branch over one instruction.
        11..20 => {
            let skipped = plain_instruction(rng);
            [vec![rng.u8(..8) << 5 | 0x10, skipped.len() as u8], skipped].concat()
        }
        // LDX #count; two instructions; DEX; BPL back.
        20..23 => {
            let body = [plain_instruction(rng), plain_instruction(rng)].concat();
            let back = (body.len() as u8 + 3).wrapping_neg();
            [vec![0xA2, rng.u8(..40)], body, vec![0xCA, 0x10, back]].concat()
        }
        // BRK, RTI or JMP (address), which go anywhere.
        23 if rng.u8(..16) == 0 => {
            with_address([0x00, 0x40, 0x6C][rng.usize(..3)], data_address(rng))
        }
        _ => plain_instruction(rng),
    }
}

/// Any instruction after which the next one runs; mostly the documented ones.
fn plain_instruction(rng: &mut Rng) -> Vec<u8> {
    let opcode = rng.u8(..);
    let jumps = opcode % 32 == 0x10 || matches!(opcode, 0x00 | 0x20 | 0x40 | 0x4C | 0x60 | 0x6C);
    let is_rare = opcode % 4 == 3 || matches!(opcode, 0x08 | 0x28 | 0x48 | 0x68 | 0x9A);
    if jumps || is_jam(opcode) || (is_rare && rng.u8(..4) != 0) {
        return plain_instruction(rng);
    }
    match opcode % 32 {
        0x08 | 0x0A | 0x18 | 0x1A => vec![opcode],
        0x0C..=0x0F | 0x19 | 0x1B.. => with_address(opcode, data_address(rng)),
        _ => vec![opcode, rng.u8(..)],
    }
}

fn data_address(rng: &mut Rng) -> u16 {
    match rng.u8(..24) {
        0..4 => rng.u16(0x4000..0x4020),
        4 => [0x4015, 0x4017, 0x2002, 0x4800, 0x5010, 0x5205, 0x9000, 0xF800][rng.usize(..8)],
        5 => rng.u16(0x4040..0x4098),
        6..9 => rng.u16(..),
        _ => rng.u16(0x200..0x800),
    }
}

fn routine_address(rng: &mut Rng) -> u16 {
    rng.u16(0x8000..) & !(ROUTINE_SIZE as u16 - 1)
}

fn with_address(opcode: u8, address: u16) -> Vec<u8> {
    let [low, high] = address.to_le_bytes();
    vec![opcode, low, high]
}

fn is_jam(opcode: u8) -> bool {
    opcode % 16 == 2 && !matches!(opcode, 0x82 | 0xA2 | 0xC2 | 0xE2)
}
