//! Turns any bytes into a tune and plays it.

use std::time::Duration;

use famiplay::{Album, Filter, Options, Quirk, Region, Renderer};

/// The first address and the size of each block of registers.
#[rustfmt::skip]
const REGISTERS: [(u16, u8); 16] = [
    (0x4000, 0x10), (0x4010, 0x0E), (0x4015, 1), (0x4020, 0x16), (0x4040, 0x40), (0x4080, 0x18),
    (0x5000, 0x16), (0x5FF6, 10), (0x9000, 4), (0xA000, 3), (0xB000, 3), (0x5205, 2),
    // Address ports, each of which is followed by a write to its data port.
    (0x9010, 1), (0x9010, 1), (0xC000, 1), (0xF800, 1),
];
const DATA_PORTS: [(u16, u8); 4] = [(0x9030, 0x3F), (0x9030, 0x3F), (0xE000, 0x0F), (0x4800, 0xFF)];

/// Checks that the tune renders in full, and that a seek lands on the samples that playing gives.
pub fn exercise(bytes: &[u8]) {
    let Some((&[chips, flags, period, choices], rest)) = bytes.split_first_chunk() else {
        return;
    };
    let choice = |bit: u8| choices >> bit & 1 != 0;
    // Raw bytes soon jam the CPU, so half of the tunes are register accesses and waits.
    let program = if choice(0) { rest.to_vec() } else { accesses(rest) };
    let chunk = |id: &[u8], data: &[u8]| [&(data.len() as u32).to_le_bytes(), id, data].concat();
    let file = [
        b"NSFE".to_vec(),
        chunk(b"INFO", &[0, 0x80, 0, 0x80, 1, 0x80, 0, !chips & 0x7F, 1]),
        chunk(b"NSF2", &[flags & 0x70]),
        chunk(b"VRC7", &[flags & 1]),
        chunk(b"RATE", &(u16::from(period).pow(2) + 1).to_le_bytes()),
        chunk(if choice(1) { b"BANK" } else { b"none" }, &[0, 1, 2, 3, 0, 0, 0, 0]),
        chunk(
            b"DATA",
            &[&[if flags & 2 == 0 { 0x60 } else { 0x58 }], &program[..], &[0x60]].concat(),
        ),
    ];
    let album = Album::from_bytes(&file.concat()).unwrap();

    let mut options = Options::default();
    (options.length, options.fade) = (Some(Duration::from_millis(200)), Some(Duration::ZERO));
    options.sample_rate = 8000;
    options.region = Some([Region::Ntsc, Region::Pal][usize::from(choice(2))]);
    options.filter = [Filter::Famicom, Filter::None][usize::from(choice(3))];
    options.n163_multiplex = choice(4);
    options.quirks.extend(choice(5).then_some(Quirk::N163FixedPhase));
    let start = || Renderer::new(&album, &album.tracks()[0], &options).unwrap();

    let (mut played, mut sought) = ([0.0_f32; 1600], [0.0_f32; 200]);
    assert_eq!(start().render(&mut played), played.len());
    let mut renderer = start();
    renderer.seek(Duration::from_millis(175));
    assert_eq!(renderer.render(&mut sought), sought.len());
    for (played, sought) in played[1400..].iter().zip(sought) {
        assert!((played - sought).abs() <= 2.0 / 32_768.0, "{sought} is not {played}");
    }
}

fn accesses(bytes: &[u8]) -> Vec<u8> {
    let write = |address: u16, value| [0xA9, value, 0x8D, address as u8, (address >> 8) as u8];
    let mut code = Vec::new();
    for &[action, offset, value] in bytes.as_chunks().0 {
        let block = usize::from(action % 16);
        let (first, size) = REGISTERS[block];
        let address = first + u16::from(offset % size);
        match (action / 16, block.checked_sub(REGISTERS.len() - DATA_PORTS.len())) {
            // LDX #value; DEX; BNE back
            (0, _) => code.extend([0xA2, value, 0xCA, 0xD0, 0xFD]),
            (1, _) => code.extend([0xAD, address as u8, (address >> 8) as u8]),
            (_, None) => code.extend(write(address, value)),
            (_, Some(port)) => {
                let (data_port, mask) = DATA_PORTS[port];
                code.extend([write(address, offset & mask), write(data_port, value)].concat());
            }
        }
    }
    code
}
