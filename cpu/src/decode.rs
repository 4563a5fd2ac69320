//! The opcode map.

use crate::addressing::Mode::{
    self, Abs, AbsX, AbsY, Immediate, Implied, IndX, IndY, Zp, ZpX, ZpY,
};
use crate::cycle::Core;
use crate::{Bus, Cpu};

/// A `match` on the opcode, with a row for each operation that has several addressing modes.
/// Every opcode gets an arm of its own, in which the mode is a constant.
macro_rules! decode {
    (
        $core:ident, $opcode:ident,
        { $($access:ident($operation:expr): $($code:literal $mode:ident),+;)+ }
        { $($pattern:pat => $action:expr,)+ }
    ) => {
        match $opcode {
            $($($code => { $core.$access($mode, $operation); })+)+
            $($pattern => { $action; })+
        }
    };
}

impl<B: Bus> Core<'_, B> {
    // Inlined, a constant opcode leaves only its own arm. A debug build would keep them all.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[expect(clippy::too_many_lines, reason = "one table")]
    pub fn execute(&mut self, opcode: u8) {
        decode! {
            self, opcode,
            {
                load_into(Cpu::set_a): 0xA9 Immediate, 0xA5 Zp, 0xB5 ZpX, 0xAD Abs,
                    0xBD AbsX, 0xB9 AbsY, 0xA1 IndX, 0xB1 IndY;
                load_into(Cpu::set_x): 0xA2 Immediate, 0xA6 Zp, 0xB6 ZpY, 0xAE Abs, 0xBE AbsY;
                load_into(Cpu::set_y): 0xA0 Immediate, 0xA4 Zp, 0xB4 ZpX, 0xAC Abs, 0xBC AbsX;
                load_into(Cpu::ora): 0x09 Immediate, 0x05 Zp, 0x15 ZpX, 0x0D Abs,
                    0x1D AbsX, 0x19 AbsY, 0x01 IndX, 0x11 IndY;
                load_into(Cpu::and): 0x29 Immediate, 0x25 Zp, 0x35 ZpX, 0x2D Abs,
                    0x3D AbsX, 0x39 AbsY, 0x21 IndX, 0x31 IndY;
                load_into(Cpu::eor): 0x49 Immediate, 0x45 Zp, 0x55 ZpX, 0x4D Abs,
                    0x5D AbsX, 0x59 AbsY, 0x41 IndX, 0x51 IndY;
                load_into(Cpu::adc): 0x69 Immediate, 0x65 Zp, 0x75 ZpX, 0x6D Abs,
                    0x7D AbsX, 0x79 AbsY, 0x61 IndX, 0x71 IndY;
                load_into(Cpu::cmp): 0xC9 Immediate, 0xC5 Zp, 0xD5 ZpX, 0xCD Abs,
                    0xDD AbsX, 0xD9 AbsY, 0xC1 IndX, 0xD1 IndY;
                load_into(Cpu::sbc): 0xE9 Immediate, 0xE5 Zp, 0xF5 ZpX, 0xED Abs,
                    0xFD AbsX, 0xF9 AbsY, 0xE1 IndX, 0xF1 IndY;
                load_into(Cpu::cpx): 0xE0 Immediate, 0xE4 Zp, 0xEC Abs;
                load_into(Cpu::cpy): 0xC0 Immediate, 0xC4 Zp, 0xCC Abs;
                load_into(Cpu::bit): 0x24 Zp, 0x2C Abs;
                store_from(|cpu| cpu.a): 0x85 Zp, 0x95 ZpX, 0x8D Abs, 0x9D AbsX,
                    0x99 AbsY, 0x81 IndX, 0x91 IndY;
                store_from(|cpu| cpu.x): 0x86 Zp, 0x96 ZpY, 0x8E Abs;
                store_from(|cpu| cpu.y): 0x84 Zp, 0x94 ZpX, 0x8C Abs;
                modify(Cpu::asl): 0x0A Implied, 0x06 Zp, 0x16 ZpX, 0x0E Abs, 0x1E AbsX;
                modify(Cpu::rol): 0x2A Implied, 0x26 Zp, 0x36 ZpX, 0x2E Abs, 0x3E AbsX;
                modify(Cpu::lsr): 0x4A Implied, 0x46 Zp, 0x56 ZpX, 0x4E Abs, 0x5E AbsX;
                modify(Cpu::ror): 0x6A Implied, 0x66 Zp, 0x76 ZpX, 0x6E Abs, 0x7E AbsX;
                modify(Cpu::dec): 0xC6 Zp, 0xD6 ZpX, 0xCE Abs, 0xDE AbsX;
                modify(Cpu::inc): 0xE6 Zp, 0xF6 ZpX, 0xEE Abs, 0xFE AbsX;

                // Undocumented.
                modify(Cpu::slo): 0x07 Zp, 0x17 ZpX, 0x0F Abs, 0x1F AbsX,
                    0x1B AbsY, 0x03 IndX, 0x13 IndY;
                modify(Cpu::rla): 0x27 Zp, 0x37 ZpX, 0x2F Abs, 0x3F AbsX,
                    0x3B AbsY, 0x23 IndX, 0x33 IndY;
                modify(Cpu::sre): 0x47 Zp, 0x57 ZpX, 0x4F Abs, 0x5F AbsX,
                    0x5B AbsY, 0x43 IndX, 0x53 IndY;
                modify(Cpu::rra): 0x67 Zp, 0x77 ZpX, 0x6F Abs, 0x7F AbsX,
                    0x7B AbsY, 0x63 IndX, 0x73 IndY;
                modify(Cpu::dcp): 0xC7 Zp, 0xD7 ZpX, 0xCF Abs, 0xDF AbsX,
                    0xDB AbsY, 0xC3 IndX, 0xD3 IndY;
                modify(Cpu::isc): 0xE7 Zp, 0xF7 ZpX, 0xEF Abs, 0xFF AbsX,
                    0xFB AbsY, 0xE3 IndX, 0xF3 IndY;
                load_into(Cpu::lax): 0xAB Immediate, 0xA7 Zp, 0xB7 ZpY, 0xAF Abs,
                    0xBF AbsY, 0xA3 IndX, 0xB3 IndY;
                load_into(Cpu::las): 0xBB AbsY;
                load_into(Cpu::anc): 0x0B Immediate, 0x2B Immediate;
                load_into(Cpu::alr): 0x4B Immediate;
                load_into(Cpu::arr): 0x6B Immediate;
                load_into(Cpu::xaa): 0x8B Immediate;
                load_into(Cpu::axs): 0xCB Immediate;
                load_into(Cpu::sbc): 0xEB Immediate;
                store_from(|cpu| cpu.a & cpu.x): 0x87 Zp, 0x97 ZpY, 0x8F Abs, 0x83 IndX;
            }
            {
                0x10 => self.branch(!self.cpu.flags.negative()),
                0x30 => self.branch(self.cpu.flags.negative()),
                0x50 => self.branch(!self.cpu.flags.overflow),
                0x70 => self.branch(self.cpu.flags.overflow),
                0x90 => self.branch(!self.cpu.flags.carry),
                0xB0 => self.branch(self.cpu.flags.carry),
                0xD0 => self.branch(!self.cpu.flags.zero()),
                0xF0 => self.branch(self.cpu.flags.zero()),
                0x4C => self.jmp(),
                0x6C => self.jmp_indirect(),
                0x20 => self.jsr(),
                0x60 => self.rts(),
                0x00 => self.brk(),
                0x40 => self.rti(),
                0x48 => self.pha(),
                0x68 => self.pla(),
                0x08 => self.php(),
                0x28 => self.plp(),

                0x18 => self.implied(|cpu| cpu.flags.carry = false),
                0x38 => self.implied(|cpu| cpu.flags.carry = true),
                0x58 => self.implied(|cpu| cpu.flags.interrupt_disable = false),
                0x78 => self.implied(|cpu| cpu.flags.interrupt_disable = true),
                0xB8 => self.implied(|cpu| cpu.flags.overflow = false),
                0xD8 => self.implied(|cpu| cpu.flags.decimal = false),
                0xF8 => self.implied(|cpu| cpu.flags.decimal = true),
                0xAA => self.implied(|cpu| cpu.set_x(cpu.a)),
                0xA8 => self.implied(|cpu| cpu.set_y(cpu.a)),
                0x8A => self.implied(|cpu| cpu.set_a(cpu.x)),
                0x98 => self.implied(|cpu| cpu.set_a(cpu.y)),
                0xBA => self.implied(|cpu| cpu.set_x(cpu.s)),
                0x9A => self.implied(|cpu| cpu.s = cpu.x),
                0xE8 => self.implied(|cpu| cpu.x = cpu.inc(cpu.x)),
                0xC8 => self.implied(|cpu| cpu.y = cpu.inc(cpu.y)),
                0xCA => self.implied(|cpu| cpu.x = cpu.dec(cpu.x)),
                0x88 => self.implied(|cpu| cpu.y = cpu.dec(cpu.y)),

                // NOP, documented only as $EA.
                0xEA | 0x1A | 0x3A | 0x5A | 0x7A | 0xDA | 0xFA => self.idle(),
                0x80 | 0x82 | 0x89 | 0xC2 | 0xE2 => self.load(Immediate),
                0x04 | 0x44 | 0x64 => self.load(Zp),
                0x14 | 0x34 | 0x54 | 0x74 | 0xD4 | 0xF4 => self.load(ZpX),
                0x0C => self.load(Abs),
                0x1C | 0x3C | 0x5C | 0x7C | 0xDC | 0xFC => self.load(AbsX),

                // SHY, SHX, SHA and TAS.
                0x9C => self.store_masked(AbsX, self.cpu.y),
                0x9E => self.store_masked(AbsY, self.cpu.x),
                0x9F => self.store_masked(AbsY, self.cpu.a & self.cpu.x),
                0x93 => self.store_masked(IndY, self.cpu.a & self.cpu.x),
                0x9B => {
                    self.cpu.s = self.cpu.a & self.cpu.x;
                    self.store_masked(AbsY, self.cpu.s);
                },

                0x02 | 0x12 | 0x22 | 0x32 | 0x42 | 0x52 | 0x62 | 0x72 | 0x92 | 0xB2 | 0xD2
                | 0xF2 => self.jam(),
            }
        }
    }

    #[inline(always)]
    fn load_into(&mut self, mode: Mode, operation: impl FnOnce(&mut Cpu, u8)) {
        let operand = self.load(mode);
        operation(self.cpu, operand);
    }

    #[inline(always)]
    fn store_from(&mut self, mode: Mode, register: impl FnOnce(&Cpu) -> u8) {
        self.store(mode, register(self.cpu));
    }

    #[inline(always)]
    fn implied(&mut self, operation: impl FnOnce(&mut Cpu)) {
        self.idle();
        operation(self.cpu);
    }
}
