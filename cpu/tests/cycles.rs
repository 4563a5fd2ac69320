//! What the CPU puts on its bus, cycle by cycle.

use famiplay_cpu::{Bus, Cpu};

use Access::{Read, Write};

const START: u16 = 0x8000;
const NMI_HANDLER: u16 = 0x9000;
const IRQ_HANDLER: u16 = 0xA000;
const NOP: u8 = 0xEA;
const CLI: u8 = 0x58;

#[derive(Debug, PartialEq)]
enum Access {
    Read(u16),
    Write(u16, u8),
}

struct Probe {
    memory: Vec<u8>,
    accesses: Vec<Access>,
    /// Each line is asserted once this many cycles have passed.
    irq_after: usize,
    nmi_after: usize,
}

impl Probe {
    fn new(program: &[u8]) -> Self {
        let mut memory = vec![NOP; 0x10000];
        memory[START.into()..][..program.len()].copy_from_slice(program);
        memory[0xFFFA..0xFFFC].copy_from_slice(&NMI_HANDLER.to_le_bytes());
        memory[0xFFFE..].copy_from_slice(&IRQ_HANDLER.to_le_bytes());
        Self { memory, accesses: Vec::new(), irq_after: usize::MAX, nmi_after: usize::MAX }
    }

    fn run(&mut self, steps: usize) -> Cpu {
        let mut cpu = Cpu::new(START);
        (0..steps).for_each(|_| cpu.step(self));
        cpu
    }
}

impl Bus for Probe {
    fn read(&mut self, address: u16) -> u8 {
        self.accesses.push(Read(address));
        self.memory[usize::from(address)]
    }

    fn write(&mut self, address: u16, value: u8) {
        self.accesses.push(Write(address, value));
        self.memory[usize::from(address)] = value;
    }

    fn irq(&self) -> bool {
        self.accesses.len() >= self.irq_after
    }

    fn nmi(&self) -> bool {
        self.accesses.len() >= self.nmi_after
    }
}

#[test]
fn indexed_increment_reads_the_wrong_page_and_writes_twice() {
    let mut probe = Probe::new(&[0xA2, 0x02, 0xFE, 0xFF, 0x02]); // LDX #2; INC $02FF,X
    probe.run(2);
    let expected = [Read(0x0201), Read(0x0301), Write(0x0301, NOP), Write(0x0301, NOP + 1)];
    assert_eq!(probe.accesses[5..], expected);
}

#[test]
fn indirect_jump_does_not_leave_the_pointers_page() {
    let mut probe = Probe::new(&[0x6C, 0xFF, 0x02]);
    probe.run(1);
    assert_eq!(probe.accesses[3..], [Read(0x02FF), Read(0x0200)]);
}

#[test]
fn cli_lets_one_more_instruction_run() {
    let mut probe = Probe { irq_after: 0, ..Probe::new(&[CLI]) };
    assert_eq!(probe.run(3).pc, IRQ_HANDLER);
    assert_eq!(probe.accesses[6..9], [Write(0x1FD, 0x80), Write(0x1FC, 0x02), Write(0x1FB, 0x20)]);
}

#[test]
fn irq_in_an_instructions_last_cycle_waits_for_the_next() {
    assert_eq!(Probe { irq_after: 3, ..Probe::new(&[CLI]) }.run(3).pc, IRQ_HANDLER);
    assert_eq!(Probe { irq_after: 4, ..Probe::new(&[CLI]) }.run(3).pc, START + 3);
}

#[test]
fn nmi_ignores_the_mask_and_fires_once_for_each_edge() {
    assert_eq!(Probe { nmi_after: 1, ..Probe::new(&[]) }.run(5).pc, NMI_HANDLER + 3);
}

#[test]
fn nmi_in_the_first_four_cycles_takes_over_brk() {
    assert_eq!(Probe { nmi_after: 4, ..Probe::new(&[0x00]) }.run(1).pc, NMI_HANDLER);
    assert_eq!(Probe { nmi_after: 5, ..Probe::new(&[0x00]) }.run(2).pc, IRQ_HANDLER + 1);
}

#[test]
fn jam_stops_the_cpu_even_for_an_nmi() {
    let cpu = Probe { nmi_after: 0, ..Probe::new(&[0x02]) }.run(9);
    assert!(cpu.is_jammed());
    assert_eq!(cpu.pc, START);
}
