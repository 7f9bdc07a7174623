//! The MIPS instructions for each instruction of the IR.
//!
//! But for those that name a label, only real instructions are written, so that every simulator counts the same. `$at`
//! is the assembler's; `$v1` and `$f2` serve as scratch registers here, and hold nothing from one instruction of the IR
//! to the next.

use cranelift_entity::EntityRef;

use super::placement::Item;
use super::{Mips, REGISTERS};
use crate::backend::emit::Emitter;
use crate::backend::fits;
use crate::backend::frame::Frame;
use crate::backend::writer::{Label, Writer, asm};
use crate::ir::{
    Address, BinaryOp, Callee, Class, Element, Fault, Inst, Op, Operand, Relation, Service, Test, TextId, UnaryOp,
};

type Name = &'static str;

const SCRATCH: Name = "$v1";
const FLOAT_SCRATCH: Name = "$f2";
const ZERO: Name = "$zero";

pub(super) struct Code<'a> {
    pub out: Writer<'a>,
    pub frame: &'a Frame,
    pub target: &'a Mips,
}

/// The register that an operand is in.
fn name(operand: Operand) -> Name {
    match operand {
        Operand::Value(register) => REGISTERS.names[register.index()],
        Operand::Anchor => "$gp",
        Operand::Int(0) => ZERO,
        _ => unreachable!("legalisation gave {operand:?} a register"),
    }
}

fn is_float(register: Name) -> bool {
    register.starts_with("$f") && register != "$fp"
}

/// The odd register that holds the high word of a double.
fn partner(even: Name) -> Name {
    REGISTERS.names[REGISTERS.names.iter().position(|&each| each == even).expect("it names a register") + 1]
}

fn load_for(element: Element) -> &'static str {
    match element {
        Element::Byte => "lbu",
        Element::SignedByte => "lb",
        Element::Half => "lhu",
        Element::SignedHalf => "lh",
        Element::Word | Element::Address => "lw",
        Element::Float => "lwc1",
        Element::Double => "ldc1",
    }
}

pub(super) fn store_for(element: Element) -> &'static str {
    match element {
        Element::Byte | Element::SignedByte => "sb",
        Element::Half | Element::SignedHalf => "sh",
        Element::Word | Element::Address => "sw",
        Element::Float => "swc1",
        Element::Double => "sdc1",
    }
}

impl Code<'_> {
    fn load_constant(&mut self, to: Name, value: i32) {
        let (high, low) = ((value as u32 >> 16) as i32, value & 0xffff);
        match (high, low) {
            (0, _) => asm!(self.out, "li", to, value),
            _ if fits(value) => asm!(self.out, "addiu", to, ZERO, value),
            (_, 0) => asm!(self.out, "lui", to, high),
            _ => {
                asm!(self.out, "lui", to, high);
                asm!(self.out, "ori", to, to, low);
            }
        }
    }

    fn add_constant(&mut self, to: Name, base: Name, value: i32) {
        if fits(value) {
            asm!(self.out, "addiu", to, base, value);
        } else {
            self.load_constant(SCRATCH, value);
            asm!(self.out, "addu", to, base, SCRATCH);
        }
    }

    fn copy(&mut self, to: Name, source: Operand) {
        match source {
            Operand::Int(value) => self.load_constant(to, value),
            Operand::Float(0) => self.load_float_bits(to, 0),
            Operand::Float(bits) => {
                self.load_float_bits(to, bits);
                self.out.remark_on_operand(source);
            }
            Operand::Double { high, low } => {
                self.load_float_bits(to, low);
                self.load_float_bits(partner(to), high);
                self.out.remark_on_operand(source);
            }
            Operand::Function(function) => {
                asm!(self.out, "la", to, &*format!("f_{}", self.out.data.function_names[function]));
                self.out.instructions += 1;
            }
            Operand::Slot(slot) => {
                self.add_constant(to, "$sp", self.frame.offsets[slot]);
                self.out.remark_on_operand(source);
            }
            Operand::Global(global) => self.with_label("la", to, Item::Global(global), 0),
            _ if name(source) == to => {}
            _ if !is_float(to) => asm!(self.out, "move", to, name(source)),
            _ if self.target.registers.float_class == Class::Double => asm!(self.out, "mov.d", to, name(source)),
            _ => asm!(self.out, "mov.s", to, name(source)),
        }
    }

    /// The assemblers read decimal floats differently, so a float is loaded as its bits.
    fn load_float_bits(&mut self, to: Name, bits: i32) {
        if bits == 0 {
            return asm!(self.out, "mtc1", ZERO, to);
        }
        self.load_constant(SCRATCH, bits);
        asm!(self.out, "mtc1", SCRATCH, to);
    }

    /// A pseudo-instruction, which the assembler makes two of. Neither assembler takes `label - 4`, but both
    /// `label + -4`. Without the spaces, MARS reads the end of `g_table+4` as an exponent.
    fn with_label(&mut self, mnemonic: &str, register: Name, item: Item, offset: i32) {
        let label = self.target.memory.label(item);
        if offset == 0 {
            asm!(self.out, mnemonic, register, label);
        } else {
            asm!(self.out, mnemonic, register, &*format!("{label} + {offset}"));
        }
        self.out.instructions += 1;
    }

    fn text_address(&mut self, to: Name, text: TextId) {
        let memory = &self.target.memory;
        match memory.anchor(Item::Text(text)) {
            _ if memory.names_labels => self.with_label("la", to, Item::Text(text), 0),
            (Operand::Anchor, offset) => self.add_constant(to, "$gp", offset),
            (address, _) => self.copy(to, address),
        }
        const LONGEST_SHOWN: usize = 60;
        let bytes = &self.out.data.texts[text];
        self.out.remark(&format!("\"{}\"", bytes[..bytes.len().min(LONGEST_SHOWN)].escape_ascii()));
    }

    /// spim silently computes a wrong address from some offsets beyond 16 bits, so those are expanded here.
    fn access(&mut self, mnemonic: &str, register: Name, mut base: Name, offset: i32) {
        let low = i32::from(offset as i16);
        if low != offset {
            self.load_constant(SCRATCH, offset.wrapping_sub(low));
            asm!(self.out, "addu", SCRATCH, SCRATCH, base);
            base = SCRATCH;
        }
        asm!(self.out, mnemonic, register, (low, base));
    }

    fn memory(&mut self, mnemonic: &str, register: Name, address: &Address) {
        let (base, offset) = match address.base {
            Operand::Global(global) => {
                return self.with_label(mnemonic, register, Item::Global(global), address.offset);
            }
            Operand::Slot(slot) => ("$sp", address.offset.wrapping_add(self.frame.offsets[slot])),
            base => (name(base), address.offset),
        };
        self.access(mnemonic, register, base, offset);
        self.out.remark_on(address);
    }

    fn unary(&mut self, op: UnaryOp, to: Name, from: Name) {
        match op {
            UnaryOp::Neg => asm!(self.out, "subu", to, ZERO, from),
            UnaryOp::Odd => asm!(self.out, "andi", to, from, 1),
            UnaryOp::FloatNeg => asm!(self.out, "neg.s", to, from),
            UnaryOp::FloatBits => asm!(self.out, "mfc1", to, from),
            UnaryOp::BitsFloat => asm!(self.out, "mtc1", from, to),
            UnaryOp::AddressBits | UnaryOp::BitsAddress if to == from => {}
            UnaryOp::AddressBits | UnaryOp::BitsAddress => asm!(self.out, "move", to, from),
            UnaryOp::DoubleNeg => asm!(self.out, "neg.d", to, from),
            UnaryOp::Widen => asm!(self.out, "cvt.d.s", to, from),
            UnaryOp::Narrow => asm!(self.out, "cvt.s.d", to, from),
            UnaryOp::ToFloat | UnaryOp::ToDouble => {
                asm!(self.out, "mtc1", from, to);
                asm!(self.out, if op == UnaryOp::ToFloat { "cvt.s.w" } else { "cvt.d.w" }, to, to);
            }
            UnaryOp::ToInt | UnaryOp::DoubleToInt => {
                asm!(self.out, if op == UnaryOp::ToInt { "trunc.w.s" } else { "trunc.w.d" }, FLOAT_SCRATCH, from);
                asm!(self.out, "mfc1", to, FLOAT_SCRATCH);
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, to: Name, left: Operand, right: Operand) {
        use BinaryOp::*;
        let (with_register, with_constant) = match op {
            Add => ("addu", "addiu"),
            Sub => ("subu", ""),
            Mul => ("mul", ""),
            And => ("and", "andi"),
            Or => ("or", "ori"),
            Xor if right == Operand::Int(-1) => return asm!(self.out, "nor", to, name(left), ZERO),
            Xor => ("xor", "xori"),
            Shl => ("sllv", "sll"),
            Shr => ("srav", "sra"),
            ShrUnsigned => ("srlv", "srl"),
            FloatAdd => ("add.s", ""),
            FloatSub => ("sub.s", ""),
            FloatMul => ("mul.s", ""),
            FloatDiv => ("div.s", ""),
            DoubleAdd => ("add.d", ""),
            DoubleSub => ("sub.d", ""),
            DoubleMul => ("mul.d", ""),
            DoubleDiv => ("div.d", ""),
            Div | Rem | DivUnsigned | RemUnsigned => return self.divide(op, to, name(left), right),
            RemByPositive => {
                asm!(self.out, "div", name(left), name(right));
                return asm!(self.out, "mfhi", to);
            }
            MulHigh | MulHighUnsigned => {
                asm!(self.out, if op == MulHigh { "mult" } else { "multu" }, name(left), name(right));
                return asm!(self.out, "mfhi", to);
            }
            Compare(_) | CompareUnsigned(_) | CompareFloat(_) | CompareDouble(_) => {
                return self.compare(Test { op, left, right }, to);
            }
        };
        match right {
            Operand::Int(count) if matches!(op, Shl | Shr | ShrUnsigned) => {
                asm!(self.out, with_constant, to, name(left), count & 31)
            }
            Operand::Int(value) if value != 0 => asm!(self.out, with_constant, to, name(left), value),
            _ => asm!(self.out, with_register, to, name(left), name(right)),
        }
    }

    fn divide(&mut self, op: BinaryOp, to: Name, dividend: Name, divisor: Operand) {
        let divisor = match divisor {
            Operand::Int(_) => {
                self.copy(SCRATCH, divisor);
                SCRATCH
            }
            // For the bits of the smallest integer over those of -1, spim leaves HI and LO as they are, signed or not.
            // So they get that result first.
            _ => {
                match op {
                    BinaryOp::Div => asm!(self.out, "mtlo", dividend),
                    BinaryOp::Rem => asm!(self.out, "mthi", ZERO),
                    BinaryOp::DivUnsigned => asm!(self.out, "mtlo", ZERO),
                    _ => asm!(self.out, "mthi", dividend),
                }
                name(divisor)
            }
        };
        asm!(self.out, if matches!(op, BinaryOp::Div | BinaryOp::Rem) { "div" } else { "divu" }, dividend, divisor);
        asm!(self.out, if matches!(op, BinaryOp::Div | BinaryOp::DivUnsigned) { "mflo" } else { "mfhi" }, to);
    }

    /// Sets `to` by `slt` or its like, and returns whether 1 there means that the ordering test holds.
    fn order(&mut self, Test { op, left, right }: Test, to: Name) -> bool {
        let (relation, [with_register, with_constant]) = match op {
            BinaryOp::Compare(relation) => (relation, ["slt", "slti"]),
            BinaryOp::CompareUnsigned(relation) => (relation, ["sltu", "sltiu"]),
            _ => unreachable!("floats have a flag of their own"),
        };
        // The machine has only `<`, whose opposite is `>=`.
        let is_plain = matches!(relation, Relation::Lt | Relation::Ge);
        if let Operand::Int(value) = right
            && value != 0
        {
            // x <= 5 is x < 6.
            asm!(self.out, with_constant, to, name(left), if is_plain { value } else { value + 1 });
            return matches!(relation, Relation::Lt | Relation::Le);
        }
        // x > y is y < x.
        let (smaller, larger) = if is_plain { (left, right) } else { (right, left) };
        asm!(self.out, with_register, to, name(smaller), name(larger));
        matches!(relation, Relation::Lt | Relation::Gt)
    }

    /// Sets the floating-point flag, and returns whether true there means that the test holds.
    fn compare_floats(&mut self, test: Test) -> bool {
        let (relation, [equal, less, at_most]) = match test.op {
            BinaryOp::CompareFloat(relation) => (relation, ["c.eq.s", "c.lt.s", "c.le.s"]),
            BinaryOp::CompareDouble(relation) => (relation, ["c.eq.d", "c.lt.d", "c.le.d"]),
            _ => unreachable!("integers have no flag"),
        };
        let (left, right) = (name(test.left), name(test.right));
        let (mnemonic, left, right) = match relation {
            Relation::Eq | Relation::Ne => {
                asm!(self.out, equal, left, right);
                return relation == Relation::Eq;
            }
            Relation::Lt => (less, left, right),
            Relation::Le => (at_most, left, right),
            Relation::Gt => (less, right, left),
            Relation::Ge => (at_most, right, left),
        };
        // spim prints an exception when it orders a NaN. A NaN is unequal to itself, which leaves the flag false.
        let unordered = self.out.new_label();
        for operand in [left, right] {
            asm!(self.out, equal, operand, operand);
            asm!(self.out, "bc1f", unordered);
        }
        asm!(self.out, mnemonic, left, right);
        self.out.place(unordered);
        true
    }

    /// A register that is zero exactly when the operands are equal. It is `spare` if that takes an instruction.
    fn difference(&mut self, test: Test, spare: Name) -> Name {
        if test.right == Operand::Int(0) {
            return name(test.left);
        }
        self.binary(BinaryOp::Xor, spare, test.left, test.right);
        spare
    }

    /// Sets `to` to 0 or 1.
    fn compare(&mut self, test: Test, to: Name) {
        match test.op {
            BinaryOp::CompareFloat(_) | BinaryOp::CompareDouble(_) => {
                let flag_says_yes = self.compare_floats(test);
                let end = self.out.new_label();
                asm!(self.out, "li", to, 1);
                asm!(self.out, if flag_says_yes { "bc1t" } else { "bc1f" }, end);
                asm!(self.out, "li", to, 0);
                self.out.place(end);
            }
            BinaryOp::Compare(relation @ (Relation::Eq | Relation::Ne)) => {
                let difference = self.difference(test, to);
                if relation == Relation::Eq {
                    asm!(self.out, "sltiu", to, difference, 1)
                } else {
                    asm!(self.out, "sltu", to, ZERO, difference)
                }
            }
            _ => {
                if !self.order(test, to) {
                    asm!(self.out, "xori", to, to, 1);
                }
            }
        }
    }

    fn syscall(&mut self, number: i32, purpose: &str) {
        asm!(self.out, "li", "$v0", number);
        self.out.remark(purpose);
        asm!(self.out, "syscall");
    }

    fn service(&mut self, service: Service, arguments: [Option<Operand>; 2], line: u32) {
        for (argument, register) in arguments.into_iter().flatten().zip(["$a0", "$a1"]) {
            self.copy(register, argument);
        }
        if let Service::PrintText(text) = service {
            self.text_address("$a0", text);
        }
        if let Some(routine) = self.target.runtime.routine_for(service) {
            if service == Service::ReadInt {
                self.load_constant("$a0", line as i32);
            }
            return asm!(self.out, "jal", routine);
        }
        match service {
            Service::PrintInt => self.syscall(1, "print_int"),
            Service::PrintChar => self.syscall(11, "print_char"),
            Service::PrintString | Service::PrintText(_) => self.syscall(4, "print_string"),
            Service::ReadInt => self.syscall(5, "read_int"),
            Service::ReadChar => self.syscall(12, "read_char"),
            Service::ReadLine => {
                let end = self.out.new_label();
                asm!(self.out, "blez", "$a1", end);
                self.syscall(8, "read_string");
                self.out.place(end);
            }
            // System call 5 has taken the whole line.
            Service::SkipLine => {}
            Service::Allocate => self.syscall(9, "sbrk"),
            Service::Barrier => {}
            Service::PeekChar | Service::PrintError | Service::Exit | Service::Clock => {
                unreachable!("{service:?} always has a routine")
            }
        }
    }

    fn transfer_saved_registers(&mut self, mnemonic_for: fn(Element) -> &'static str) {
        for &(register, offset) in &self.frame.saved {
            let mnemonic = mnemonic_for(Element::of_class(self.target.registers.class_of(register)));
            self.access(mnemonic, REGISTERS.names[usize::from(register)], "$sp", offset);
        }
    }
}

impl<'a> Emitter<'a> for Code<'a> {
    fn out(&mut self) -> &mut Writer<'a> {
        &mut self.out
    }

    /// The prefix keeps a name such as `add` or `main` apart from those that the assemblers have.
    fn start_function(&mut self) {
        let name = &self.out.data.function_names[self.out.id];
        self.out.text.extend(["\n# function ", name, "\nf_", name, ":\n"]);
        self.out.at_line(self.out.function.line);
    }

    fn open_frame(&mut self) {
        self.add_constant("$sp", "$sp", -(self.frame.bytes as i32));
        self.transfer_saved_registers(store_for);
    }

    fn instruction(&mut self, inst: &Inst) {
        let to = inst.result.map_or(ZERO, |result| name(result.into()));
        match inst.op {
            Op::Copy(source) => self.copy(to, source),
            Op::Unary(op, operand) => self.unary(op, to, name(operand)),
            Op::Binary(op, left, right) => self.binary(op, to, left, right),
            Op::Load(ref address) => self.memory(load_for(address.element), to, address),
            Op::Store(ref address, value) => self.memory(store_for(address.element), name(value), address),
            Op::Service(service, arguments) => self.service(service, arguments, inst.line),
            Op::Call(ref call) => {
                // Values are in their registers already, so this loads only the constants.
                for (register, argument) in self.target.registers.passing(self.out.function, call) {
                    self.copy(register, argument);
                }
                match call.callee {
                    Callee::Direct(callee) => {
                        let name = &self.out.data.function_names[callee];
                        self.out.begin("jal").extend([" f_", name, "\n"]);
                    }
                    Callee::Indirect(address) => {
                        let register = REGISTERS.names[usize::from(REGISTERS.callee_address)];
                        self.copy(register, address);
                        asm!(self.out, "jalr", register);
                    }
                }
            }
            Op::Guard(..) => unreachable!("a guard is written as a branch"),
        }
    }

    fn branch(&mut self, test: Test, outcome: bool, target: Label) {
        let left = name(test.left);
        if let BinaryOp::CompareFloat(_) | BinaryOp::CompareDouble(_) = test.op {
            let flag = self.compare_floats(test) == outcome;
            return asm!(self.out, if flag { "bc1t" } else { "bc1f" }, target);
        }
        let test = test.when(outcome).expect("an integer test has an opposite");
        // A branch can test equality, and compare with zero. Anything else takes an `slt` first.
        match (test.op, test.right) {
            (BinaryOp::Compare(Relation::Eq), right) => asm!(self.out, "beq", left, name(right), target),
            (BinaryOp::Compare(Relation::Ne), right) => asm!(self.out, "bne", left, name(right), target),
            (BinaryOp::Compare(Relation::Lt), Operand::Int(0))
            | (BinaryOp::Compare(Relation::Le), Operand::Int(-1)) => asm!(self.out, "bltz", left, target),
            (BinaryOp::Compare(Relation::Le), Operand::Int(0)) | (BinaryOp::Compare(Relation::Lt), Operand::Int(1)) => {
                asm!(self.out, "blez", left, target)
            }
            (BinaryOp::Compare(Relation::Gt), Operand::Int(0)) | (BinaryOp::Compare(Relation::Ge), Operand::Int(1)) => {
                asm!(self.out, "bgtz", left, target)
            }
            (BinaryOp::Compare(Relation::Ge), Operand::Int(0))
            | (BinaryOp::Compare(Relation::Gt), Operand::Int(-1)) => asm!(self.out, "bgez", left, target),
            _ => {
                let mnemonic = if self.order(test, SCRATCH) { "bne" } else { "beq" };
                asm!(self.out, mnemonic, SCRATCH, ZERO, target);
            }
        }
    }

    fn copy_if(&mut self, test: Test, outcome: bool, to: Operand, from: Operand) -> bool {
        let (condition, if_nonzero) = match (test.op, test.right) {
            (BinaryOp::CompareFloat(_) | BinaryOp::CompareDouble(_), _) => return false,
            _ if self.out.function.class_of(to).is_floating() => return false,
            (BinaryOp::Compare(relation @ (Relation::Eq | Relation::Ne)), _) => {
                (self.difference(test, SCRATCH), relation == Relation::Ne)
            }
            _ => (SCRATCH, self.order(test, SCRATCH)),
        };
        asm!(self.out, if if_nonzero == outcome { "movn" } else { "movz" }, name(to), name(from), condition);
        true
    }

    fn jump(&mut self, target: Label) {
        asm!(self.out, "j", target);
    }

    fn leave(&mut self, result: Option<Operand>, closes_frame: bool) {
        if let Some(result) = result {
            self.copy(REGISTERS.result_name(self.out.function, result), result);
        }
        if closes_frame {
            self.transfer_saved_registers(load_for);
            self.add_constant("$sp", "$sp", self.frame.bytes as i32);
        }
        asm!(self.out, "jr", "$ra");
    }

    fn fault(&mut self, fault: Fault, line: u32) {
        self.load_constant("$t8", line as i32);
        asm!(self.out, "j", fault.routine());
    }
}
