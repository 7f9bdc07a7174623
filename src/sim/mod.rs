//! The built-in MIPS32 simulator: an assembler for the text that MARS and SPIM take, and a processor.
//!
//! Pseudo-instructions are expanded as MARS expands them, so that counts agree with the course's.

mod assemble;
mod cpu;
mod directives;
mod expand;
mod float;
mod isa;
mod memory;
mod operand;
mod reader;
mod syscall;

pub use assemble::assemble;
pub use cpu::run;

use crate::source::Span;

const TEXT_START: u32 = 0x0040_0000;
const DATA_START: u32 = 0x1000_0000;

/// An assembled program.
#[derive(Default)]
pub struct Image {
    instructions: Vec<isa::Instruction>,
    /// For each instruction, its line in the source that was compiled (or 0), and its line in the assembly.
    lines: Vec<(u32, u32)>,
    /// Pieces of initialised data, by address.
    data: Vec<(u32, Vec<u8>)>,
    data_end: u32,
    /// The index of `main`, if it is to be called.
    main: Option<usize>,
}

/// What is wrong with a line, and where.
type Mistake = (Span, String);
