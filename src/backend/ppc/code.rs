//! The PowerPC instructions for each instruction of the IR.
//!
//! `r0`, `r12` and `f0` serve as scratch registers here, and only the first condition field is used.

use cranelift_entity::EntityRef;

use super::{LINK, PowerPc, REGISTERS, routine_for};
use crate::backend::emit::Emitter;
use crate::backend::fits;
use crate::backend::frame::Frame;
use crate::backend::writer::{Label, Writer, asm};
use crate::ir::{Address, BinaryOp, Callee, Element, Fault, Inst, Op, Operand, Relation, Service, Test, UnaryOp};
use crate::target::registers::FIRST_FLOAT;

type Name = &'static str;

const SP: Name = "%r1";
/// As a base or an addend it reads as zero, so it holds only values.
const SCRATCH: Name = "%r0";
const ADDRESS_SCRATCH: Name = "%r12";
const FLOAT_SCRATCH: Name = "%f0";

/// The bits of the first condition field.
const LESS_BIT: i32 = 0;
const GREATER_BIT: i32 = 1;
const EQUAL_BIT: i32 = 2;

pub(super) struct Code<'a> {
    pub out: Writer<'a>,
    pub frame: &'a Frame,
    pub target: &'a PowerPc,
}

/// The register that an operand is in.
fn name(operand: Operand) -> Name {
    REGISTERS.names[operand.value().expect("legalisation gave this operand a register").index()]
}

/// No instruction loads a byte with its sign, so that takes a second.
fn load_for(element: Element) -> &'static str {
    match element {
        Element::Byte | Element::SignedByte => "lbz",
        Element::Half => "lhz",
        Element::SignedHalf => "lha",
        Element::Word | Element::Address => "lwz",
        Element::Float => "lfs",
        Element::Double => "lfd",
    }
}

fn store_for(element: Element) -> &'static str {
    match element {
        Element::Byte | Element::SignedByte => "stb",
        Element::Half | Element::SignedHalf => "sth",
        Element::Word | Element::Address => "stw",
        Element::Float => "stfs",
        Element::Double => "stfd",
    }
}

impl Code<'_> {
    fn load_constant(&mut self, to: Name, value: i32) {
        if fits(value) {
            return asm!(self.out, "li", to, value);
        }
        asm!(self.out, "lis", to, value >> 16);
        if value & 0xffff != 0 {
            asm!(self.out, "ori", to, to, value & 0xffff);
        }
    }

    fn load_address(&mut self, to: Name, label: &str) {
        asm!(self.out, "lis", to, &*format!("{label}@ha"));
        asm!(self.out, "addi", to, to, &*format!("{label}@l"));
    }

    /// A base and an offset that fits an instruction, which together are `base + offset`.
    fn within_reach(&mut self, base: Name, offset: i32) -> (i32, Name) {
        let low = i32::from(offset as i16);
        if low == offset {
            return (offset, base);
        }
        asm!(self.out, "addis", ADDRESS_SCRATCH, base, offset.wrapping_sub(low) >> 16);
        (low, ADDRESS_SCRATCH)
    }

    /// Integers and floats meet only in memory, and nothing below the stack pointer is safe.
    fn with_spare_memory(&mut self, use_it: impl FnOnce(&mut Self)) {
        asm!(self.out, "stwu", SP, (-16, SP));
        use_it(self);
        asm!(self.out, "addi", SP, SP, 16);
    }

    fn through_memory(&mut self, store: &str, from: Name, load: &str, to: Name, offset: i32) {
        self.with_spare_memory(|this| {
            asm!(this.out, store, from, (8, SP));
            asm!(this.out, load, to, (8 + offset, SP));
        });
    }

    fn copy(&mut self, to: Name, source: Operand) {
        match source {
            Operand::Int(value) => self.load_constant(to, value),
            Operand::Float(bits) => {
                self.load_constant(SCRATCH, bits);
                self.out.remark_on_operand(source);
                self.through_memory("stw", SCRATCH, "lfs", to, 0);
            }
            Operand::Double { high, low } => self.with_spare_memory(|this| {
                for (word, offset) in [(high, 8), (low, 12)] {
                    this.load_constant(SCRATCH, word);
                    asm!(this.out, "stw", SCRATCH, (offset, SP));
                }
                asm!(this.out, "lfd", to, (8, SP));
                this.out.remark_on_operand(source);
            }),
            Operand::Function(function) => self.load_address(to, &self.target.symbols[function]),
            Operand::Global(global) => {
                self.load_address(to, &format!(".Lglobal{}", global.index()));
                self.out.remark(&self.out.data.globals[global].name);
            }
            Operand::Slot(slot) => {
                let (offset, base) = self.within_reach(SP, self.frame.offsets[slot]);
                asm!(self.out, "addi", to, base, offset);
                self.out.remark_on_operand(source);
            }
            _ if name(source) == to => {}
            _ => asm!(self.out, if to.starts_with("%f") { "fmr" } else { "mr" }, to, name(source)),
        }
    }

    fn memory(&mut self, mnemonic: &str, register: Name, address: &Address) {
        if let Operand::Global(global) = address.base {
            let place = format!(".Lglobal{}{:+}", global.index(), address.offset);
            asm!(self.out, "lis", ADDRESS_SCRATCH, &*format!("{place}@ha"));
            asm!(self.out, mnemonic, register, &*format!("{place}@l({ADDRESS_SCRATCH})"));
        } else {
            let place = match address.base {
                Operand::Slot(slot) => self.within_reach(SP, address.offset.wrapping_add(self.frame.offsets[slot])),
                base => self.within_reach(name(base), address.offset),
            };
            asm!(self.out, mnemonic, register, place);
        }
        self.out.remark_on(address);
    }

    fn unary(&mut self, op: UnaryOp, to: Name, from: Name) {
        match op {
            UnaryOp::Neg => asm!(self.out, "neg", to, from),
            UnaryOp::Odd => asm!(self.out, "clrlwi", to, from, 31),
            UnaryOp::FloatNeg | UnaryOp::DoubleNeg => asm!(self.out, "fneg", to, from),
            UnaryOp::AddressBits | UnaryOp::BitsAddress => asm!(self.out, "mr", to, from),
            // A register holds a float as a double.
            UnaryOp::Widen => asm!(self.out, "fmr", to, from),
            UnaryOp::Narrow => asm!(self.out, "frsp", to, from),
            UnaryOp::FloatBits => self.through_memory("stfs", from, "lwz", to, 0),
            UnaryOp::BitsFloat => self.through_memory("stw", from, "lfs", to, 0),
            UnaryOp::ToInt | UnaryOp::DoubleToInt => {
                asm!(self.out, "fctiwz", FLOAT_SCRATCH, from);
                self.through_memory("stfd", FLOAT_SCRATCH, "lwz", to, 4);
            }
            // The double with the upper word 0x43300000 and the lower word x + 2^31 is 2^52 + 2^31 + x.
            UnaryOp::ToFloat | UnaryOp::ToDouble => self.with_spare_memory(|this| {
                asm!(this.out, "lis", SCRATCH, 0x4330);
                asm!(this.out, "stw", SCRATCH, (8, SP));
                asm!(this.out, "xoris", SCRATCH, from, 0x8000);
                asm!(this.out, "stw", SCRATCH, (12, SP));
                asm!(this.out, "lfd", to, (8, SP));
                asm!(this.out, "lis", SCRATCH, -0x8000);
                asm!(this.out, "stw", SCRATCH, (12, SP));
                asm!(this.out, "lfd", FLOAT_SCRATCH, (8, SP));
                asm!(this.out, "fsub", to, to, FLOAT_SCRATCH);
                if op == UnaryOp::ToFloat {
                    asm!(this.out, "frsp", to, to);
                }
            }),
        }
    }

    fn binary(&mut self, op: BinaryOp, to: Name, left: Operand, right: Operand) {
        use BinaryOp::*;
        let (with_register, with_constant) = match op {
            Add => ("add", "addi"),
            Sub => ("sub", ""),
            Mul => ("mullw", "mulli"),
            MulHigh => ("mulhw", ""),
            MulHighUnsigned => ("mulhwu", ""),
            And => ("and", "andi."),
            Or => ("or", "ori"),
            Xor => ("xor", "xori"),
            Shl => ("slw", "slwi"),
            Shr => ("sraw", "srawi"),
            ShrUnsigned => ("srw", "srwi"),
            FloatAdd => ("fadds", ""),
            FloatSub => ("fsubs", ""),
            FloatMul => ("fmuls", ""),
            FloatDiv => ("fdivs", ""),
            DoubleAdd => ("fadd", ""),
            DoubleSub => ("fsub", ""),
            DoubleMul => ("fmul", ""),
            DoubleDiv => ("fdiv", ""),
            Div | Rem | RemByPositive | DivUnsigned | RemUnsigned => return self.divide(op, to, name(left), right),
            Compare(_) | CompareUnsigned(_) | CompareFloat(_) | CompareDouble(_) => {
                let mnemonic = self.compare(Test { op, left, right }, true);
                let end = self.out.new_label();
                asm!(self.out, "li", to, 1);
                asm!(self.out, mnemonic, end);
                asm!(self.out, "li", to, 0);
                return self.out.place(end);
            }
        };
        match (right, matches!(op, Shl | Shr | ShrUnsigned)) {
            (Operand::Int(value), is_shift) => {
                asm!(self.out, with_constant, to, name(left), if is_shift { value & 31 } else { value })
            }
            // The machine takes a count modulo 64.
            (_, true) => {
                asm!(self.out, "clrlwi", SCRATCH, name(right), 27);
                asm!(self.out, with_register, to, name(left), SCRATCH);
            }
            _ => asm!(self.out, with_register, to, name(left), name(right)),
        }
    }

    fn divide(&mut self, op: BinaryOp, to: Name, dividend: Name, divisor: Operand) {
        let register = if let Operand::Int(_) = divisor { ADDRESS_SCRATCH } else { name(divisor) };
        self.copy(register, divisor);
        let is_signed = !matches!(op, BinaryOp::DivUnsigned | BinaryOp::RemUnsigned);
        asm!(self.out, if is_signed { "divw" } else { "divwu" }, SCRATCH, dividend, register);
        // The smallest integer over -1 is undefined here, and has to wrap.
        if is_signed && divisor.value().is_some() {
            let ordinary = self.out.new_label();
            asm!(self.out, "cmpwi", register, -1);
            asm!(self.out, "bne", ordinary);
            asm!(self.out, "neg", SCRATCH, dividend);
            self.out.place(ordinary);
        }
        if matches!(op, BinaryOp::Div | BinaryOp::DivUnsigned) {
            return asm!(self.out, "mr", to, SCRATCH);
        }
        asm!(self.out, "mullw", SCRATCH, SCRATCH, register);
        asm!(self.out, "sub", to, dividend, SCRATCH);
    }

    /// Compares, and gives the branch that is taken if the test comes out as `outcome`.
    fn compare(&mut self, Test { op, left, right }: Test, outcome: bool) -> &'static str {
        let (mut relation, [with_register, with_constant]) = match op {
            BinaryOp::Compare(relation) => (relation, ["cmpw", "cmpwi"]),
            BinaryOp::CompareUnsigned(relation) => (relation, ["cmplw", "cmplwi"]),
            BinaryOp::CompareFloat(relation) | BinaryOp::CompareDouble(relation) => (relation, ["fcmpu %cr0,", ""]),
            _ => unreachable!("a test compares"),
        };
        match right {
            Operand::Int(value) => asm!(self.out, with_constant, name(left), value),
            _ => asm!(self.out, with_register, name(left), name(right)),
        }
        // `ble` means "not greater", which would hold of a NaN. So "less" is merged into the bit for "equal".
        let is_floating = matches!(op, BinaryOp::CompareFloat(_) | BinaryOp::CompareDouble(_));
        if is_floating && matches!(relation, Relation::Le | Relation::Ge) {
            let strictly = if relation == Relation::Le { LESS_BIT } else { GREATER_BIT };
            asm!(self.out, "cror", EQUAL_BIT, EQUAL_BIT, strictly);
            relation = Relation::Eq;
        }
        match if outcome { relation } else { relation.negated() } {
            Relation::Eq => "beq",
            Relation::Ne => "bne",
            Relation::Lt => "blt",
            Relation::Le => "ble",
            Relation::Gt => "bgt",
            Relation::Ge => "bge",
        }
    }

    fn transfer_saved_registers(&mut self, [for_integers, for_floats]: [&str; 2]) {
        for &(register, offset) in self.frame.saved.iter().filter(|&&(register, _)| register != LINK) {
            let mnemonic = if register < FIRST_FLOAT { for_integers } else { for_floats };
            let place = self.within_reach(SP, offset);
            asm!(self.out, mnemonic, REGISTERS.names[usize::from(register)], place);
        }
    }

    fn saves_link(&self) -> bool {
        self.frame.saved.iter().any(|&(register, _)| register == LINK)
    }
}

impl<'a> Emitter<'a> for Code<'a> {
    fn out(&mut self) -> &mut Writer<'a> {
        &mut self.out
    }

    fn start_function(&mut self) {
        let symbol = self.target.symbols[self.out.id].as_str();
        self.out.text.extend(["\n# function ", &self.out.data.function_names[self.out.id], "\n"]);
        if self.out.function.is_exported {
            self.out.text.extend(["\t.globl ", symbol, "\n\t.type ", symbol, ", @function\n"]);
        }
        self.out.place(symbol);
        self.out.at_line(self.out.function.line);
    }

    fn open_frame(&mut self) {
        if self.saves_link() {
            asm!(self.out, "mflr", SCRATCH);
            asm!(self.out, "stw", SCRATCH, (4, SP));
        }
        let down = -(self.frame.bytes as i32);
        if fits(down) {
            asm!(self.out, "stwu", SP, (down, SP));
        } else {
            self.load_constant(SCRATCH, down);
            asm!(self.out, "stwux", SP, SP, SCRATCH);
        }
        self.transfer_saved_registers(["stw", "stfd"]);
    }

    fn instruction(&mut self, inst: &Inst) {
        let to = inst.result.map_or(SCRATCH, |result| name(result.into()));
        match inst.op {
            Op::Copy(source) => self.copy(to, source),
            Op::Unary(op, operand) => self.unary(op, to, name(operand)),
            Op::Binary(op, left, right) => self.binary(op, to, left, right),
            Op::Load(ref address) => {
                self.memory(load_for(address.element), to, address);
                if address.element == Element::SignedByte {
                    asm!(self.out, "extsb", to, to);
                }
            }
            Op::Store(ref address, value) => self.memory(store_for(address.element), name(value), address),
            Op::Service(Service::Barrier, _) => {}
            Op::Service(service, arguments) => {
                for (argument, register) in arguments.into_iter().flatten().zip(["%r3", "%r4"]) {
                    self.copy(register, argument);
                }
                match service {
                    Service::PrintText(text) => self.load_address("%r3", &format!(".Ltext{}", text.index())),
                    Service::ReadInt => self.load_constant("%r3", inst.line as i32),
                    _ => {}
                }
                asm!(self.out, "bl", routine_for(&inst.op).expect("each service has a routine"));
            }
            Op::Call(ref call) => {
                for (register, argument) in REGISTERS.passing(self.out.function, call) {
                    self.copy(register, argument);
                }
                match call.callee {
                    Callee::Direct(callee) => asm!(self.out, "bl", self.target.symbols[callee].as_str()),
                    Callee::Indirect(address) => {
                        let register = REGISTERS.names[usize::from(REGISTERS.callee_address)];
                        self.copy(register, address);
                        asm!(self.out, "mtctr", register);
                        asm!(self.out, "bctrl");
                    }
                }
            }
            Op::Guard(..) => unreachable!("a guard is written as a branch"),
        }
    }

    fn branch(&mut self, test: Test, outcome: bool, target: Label) {
        let mnemonic = self.compare(test, outcome);
        asm!(self.out, mnemonic, target);
    }

    fn jump(&mut self, target: Label) {
        asm!(self.out, "b", target);
    }

    fn leave(&mut self, result: Option<Operand>, closes_frame: bool) {
        if let Some(result) = result {
            self.copy(REGISTERS.result_name(self.out.function, result), result);
        }
        if closes_frame {
            self.transfer_saved_registers(["lwz", "lfd"]);
            asm!(self.out, "lwz", SP, (0, SP));
            if self.saves_link() {
                asm!(self.out, "lwz", SCRATCH, (4, SP));
                asm!(self.out, "mtlr", SCRATCH);
            }
        }
        asm!(self.out, "blr");
    }

    fn fault(&mut self, fault: Fault, line: u32) {
        self.load_constant("%r3", line as i32);
        asm!(self.out, "b", fault.routine());
    }
}
