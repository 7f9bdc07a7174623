//! P-code: Wirth's stack code, extended for every language. `docs/pcode.md` defines it.

mod bytes;
mod fast;
mod generate;
mod listing;
mod machine;
mod operations;
mod shape;
mod snapshot;
mod typed;

pub use generate::generate;
pub use listing::{FILE, listing, load};
pub use machine::run;
pub use snapshot::snapshot;

use crate::machine::listing::Notes;
use operations::Operation;

/// A frame starts with its links: the static link, the dynamic link and the return address.
const LINK_CELLS: usize = 3;
/// The outermost frame holds the globals, so it has a limit of its own.
const MOST_GLOBAL_CELLS: usize = crate::limits::DATA_BYTES as usize / size_of::<i32>() + LINK_CELLS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mnemonic {
    // Wirth's eight.
    Lit,
    Lod,
    Sto,
    Cal,
    Int,
    Jmp,
    Jpc,
    Opr,
    /// Push the address of a variable.
    Lda,
    /// Load through, store through, and store through but keep the value.
    Ldi,
    Sti,
    Stk,
    Dup,
    /// Check that the top lies from `level` to `operand`.
    Chk,
    /// Pop an address and clear that many cells.
    Clr,
    /// Return and drop that many arguments, without and with a value.
    Ret,
    Rtv,
    /// Print a string of the table.
    Prs,
    /// Pop the exit status and stop.
    Hlt,
    // The rest came with format 2.
    /// Push the address of a variable's first byte.
    Lba,
    /// Load and store `operand` bytes through such an address. The level 1 extends a sign, or keeps the value.
    Ldb,
    Stb,
    /// As `opr`, on the type that `level` names.
    Opt,
    /// Convert from the type `level` to the type `operand`.
    Cvt,
    /// Call the procedure whose address lies under `operand` cells of arguments.
    Cai,
    /// As `rtv`, with a result of `level` cells.
    Rtm,
}

/// In the order of [`Mnemonic`].
const MNEMONICS: [(Mnemonic, &str); 26] = {
    use Mnemonic::*;
    [
        (Lit, "lit"),
        (Lod, "lod"),
        (Sto, "sto"),
        (Cal, "cal"),
        (Int, "int"),
        (Jmp, "jmp"),
        (Jpc, "jpc"),
        (Opr, "opr"),
        (Lda, "lda"),
        (Ldi, "ldi"),
        (Sti, "sti"),
        (Stk, "stk"),
        (Dup, "dup"),
        (Chk, "chk"),
        (Clr, "clr"),
        (Ret, "ret"),
        (Rtv, "rtv"),
        (Prs, "prs"),
        (Hlt, "hlt"),
        (Lba, "lba"),
        (Ldb, "ldb"),
        (Stb, "stb"),
        (Opt, "opt"),
        (Cvt, "cvt"),
        (Cai, "cai"),
        (Rtm, "rtm"),
    ]
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub mnemonic: Mnemonic,
    pub level: i32,
    pub operand: i32,
}

impl Instruction {
    /// What an `opr` does. `None` for any other instruction.
    fn operation(self) -> Option<Operation> {
        if self.mnemonic == Mnemonic::Opr { Operation::numbered(self.operand) } else { None }
    }

    /// The first format of file that had it.
    fn format(self) -> u32 {
        let is_new_operation = self.mnemonic == Mnemonic::Opr && self.operand >= operations::FIRST_OF_FORMAT_2;
        if self.mnemonic as usize > Mnemonic::Hlt as usize || is_new_operation { 2 } else { 1 }
    }
}

impl std::fmt::Display for Instruction {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} {} {}", MNEMONICS[self.mnemonic as usize].1, self.level, self.operand)
    }
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// The cells of the outermost frame that do not start at zero.
    pub data: Vec<(u32, i32)>,
    pub notes: Notes,
}
