//! The stack machine of the mini-Java course. `docs/stack.md` defines it.

mod generate;
mod listing;
mod machine;

pub use generate::generate;
pub use listing::{FILE, listing, load};
pub use machine::run;

use crate::machine::listing::Notes;

/// The bytes of code, the words of globals, and the words of stack.
const CAPACITY: usize = 1 << 16;

/// The codes from this one up are followed by a 16-bit operand.
const FIRST_WITH_OPERAND: u8 = 32;

/// Defines both the enum and the table of its mnemonics, from one list.
macro_rules! opcodes {
    ($($name:ident = $code:literal $text:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum Opcode { $($name = $code,)* }

        const OPCODES: &[(Opcode, &str)] = &[$((Opcode::$name, $text),)*];
    };
}

opcodes! {
    Halt = 1 "HALT", Nop = 2 "NOP",
    Add = 3 "ADD", Sub = 4 "SUB", Mul = 5 "MUL", Div = 6 "DIV", Mod = 7 "MOD", Neg = 8 "NEG",
    And = 9 "AND", Or = 10 "OR", Land = 11 "LAND", Lor = 12 "LOR", Not = 13 "NOT", Xor = 14 "XOR",
    Ceq = 15 "CEQ", Cge = 16 "CGE", Cgt = 17 "CGT", Dup = 18 "DUP", Swap = 19 "SWAP", Ret = 20 "RET",
    Pload = 21 "PLOAD", Pstor = 22 "PSTOR", Iprint = 23 "IPRINT",
    Load = 32 "LOAD", Stor = 33 "STOR", Loadf = 34 "LOADF", Storf = 35 "STORF", Alloc = 36 "ALLOC",
    Jump = 37 "JUMP", Jnz = 38 "JNZ", Jz = 39 "JZ", Jge = 40 "JGE", Jgt = 41 "JGT", Jsr = 42 "JSR",
    Loadi = 43 "LOADI", Loadh = 44 "LOADH", Sprint = 64 "SPRINT",
    // What parameters, results and local arrays need.
    Pop = 24 "POP", Exit = 25 "EXIT", Loada = 45 "LOADA", Stora = 46 "STORA", Loadx = 47 "LOADX", Storx = 48 "STORX",
    Check = 49 "CHECK", Retn = 50 "RETN", Retv = 51 "RETV",
}

impl Opcode {
    fn has_operand(self) -> bool {
        self as u8 >= FIRST_WITH_OPERAND
    }

    /// One for the code, and two for an operand.
    fn bytes(self) -> usize {
        if self.has_operand() { 3 } else { 1 }
    }

    fn is_jump(self) -> bool {
        use Opcode::*;
        matches!(self, Jump | Jnz | Jz | Jge | Jgt | Jsr)
    }
}

#[derive(Clone, Copy)]
struct Instruction {
    address: usize,
    opcode: Opcode,
    operand: usize,
}

impl std::fmt::Display for Instruction {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (_, name) = OPCODES.iter().find(|(opcode, _)| *opcode == self.opcode).expect("the table has every opcode");
        if self.opcode.has_operand() { write!(out, "{name} {}", self.operand) } else { out.write_str(name) }
    }
}

#[derive(Default)]
pub struct Code {
    instructions: Vec<Instruction>,
    notes: Notes,
}

impl Code {
    /// The address after the last instruction.
    fn end(&self) -> usize {
        self.instructions.last().map_or(0, |last| last.address + last.opcode.bytes())
    }

    /// The instruction that starts at an address.
    fn index_of(&self, address: usize) -> Option<usize> {
        self.instructions.binary_search_by_key(&address, |instruction| instruction.address).ok()
    }
}
