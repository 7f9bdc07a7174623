//! The built-in MIPS32 simulator: an assembler for the text that MARS and SPIM take, and a processor.
//!
//! It can be exactly like either, or take what either takes. See [`dialect`].

mod assemble;
mod cpu;
mod data;
mod dialect;
mod directives;
mod entry;
mod exception;
mod expand;
mod float;
mod forms;
mod input;
mod isa;
mod literal;
mod memory;
mod numerals;
mod operand;
mod random;
mod reader;
mod run;
mod scan;
mod syscall;

pub use assemble::{assemble, assemble_compiled};
pub use dialect::Simulator;
pub use run::run;

use self::dialect::Limits;
use crate::source::Span;

const TEXT_START: u32 = 0x0040_0000;
const DATA_START: u32 = 0x1000_0000;

/// An assembled program.
#[derive(Default)]
pub struct Image {
    instructions: Vec<isa::Instruction>,
    /// For each instruction, its line in the source that was compiled (or 0), and its line in the assembly.
    lines: Vec<(u32, u32)>,
    /// The index at which each function starts, in ascending order, and its name.
    functions: Vec<(usize, String)>,
    /// Pieces of initialised data, by address.
    data: Vec<(u32, Vec<u8>)>,
    data_end: u32,
    /// What `.word` has put among the instructions, by address.
    words_in_text: Vec<(u32, [u8; 4])>,
    /// The index of `main`, if it is to be called.
    main: Option<usize>,
    /// The simulator to be exactly like.
    like: Option<Simulator>,
    /// That one, or else the only one that takes the file.
    written_for: Option<Simulator>,
    limits: Limits,
    /// Whether system call 12 takes the next byte even if it is like MARS, as in the SysY course's MARS from 2024.
    pub reads_single_characters: bool,
}

/// What is wrong with a line, and where.
type Mistake = (Span, String);

fn address_of(index: usize) -> i32 {
    (TEXT_START as usize + 4 * index) as i32
}
