//! The built-in MIPS32 simulator: an assembler for the text that MARS and SPIM take, and a processor.
//!
//! It can be exactly like either, or take what either takes. See [`dialect`].

mod assemble;
mod cpu;
mod data;
mod debug;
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

use std::ops::Range;

use rustc_hash::FxHashMap;

pub use assemble::{assemble, assemble_compiled};
pub use debug::{Move, Wish, debug};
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
    /// By address.
    data_labels: Vec<DataLabel>,
    /// For each function, what a compiler has told of its frame, from the lowest address up.
    pub variables: FxHashMap<String, Vec<Variable>>,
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

/// A label in the data, with all that follows it up to the next.
struct DataLabel {
    name: String,
    extent: Range<u32>,
    /// What stored its first value, such as `.word`.
    directive: Option<&'static str>,
}

/// A variable in a frame.
pub struct Variable {
    pub name: String,
    /// From where `$sp` is when the function starts.
    pub offset: i32,
    pub bytes: u32,
}

impl Image {
    /// The name of the function that an instruction belongs to.
    fn function_at(&self, index: usize) -> &str {
        &self.functions[self.functions.partition_point(|&(start, _)| start <= index) - 1].1
    }
}

/// What is wrong with a line, and where.
type Mistake = (Span, String);

fn address_of(index: usize) -> i32 {
    (TEXT_START as usize + 4 * index) as i32
}
