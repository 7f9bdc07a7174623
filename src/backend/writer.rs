//! Writes lines of assembly, and counts the instructions among them.

use cranelift_entity::EntityRef;

use crate::ir::{Address, Data, FuncId, Function, Operand, Region};
use crate::source::{Source, printable_ascii};

const LONGEST_PLAIN_REMARK: usize = 64;
/// A guess that saves growing the text again and again.
const BYTES_FOR_AN_INSTRUCTION: usize = 32;

/// Something that can be an operand in assembly text.
pub trait Piece {
    fn write(self, text: &mut String);
}

impl Piece for &str {
    fn write(self, text: &mut String) {
        text.push_str(self);
    }
}

impl Piece for i32 {
    fn write(self, text: &mut String) {
        text.push_str(itoa::Buffer::new().format(self));
    }
}

/// `offset(base)`.
impl Piece for (i32, &str) {
    fn write(self, text: &mut String) {
        self.0.write(text);
        text.push('(');
        text.push_str(self.1);
        text.push(')');
    }
}

/// A place inside a function: the function, and a number of its own there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Label(pub FuncId, pub u32);

impl Piece for Label {
    fn write(self, text: &mut String) {
        text.push_str(".L");
        (self.0.index() as i32).write(text);
        text.push('_');
        (self.1 as i32).write(text);
    }
}

/// `asm!(writer, "addu", d, s, t)` writes one instruction.
macro_rules! asm {
    ($writer:expr, $mnemonic:expr $(, $first:expr $(, $more:expr)*)?) => {{
        let operands = ($($first, ($($more,)*))?);
        $crate::backend::writer::Operands::write_after(operands, $writer.begin($mnemonic));
    }};
}
pub(super) use asm;

/// What `asm!` makes of its operands: nothing, or the first and a tuple of the rest.
pub trait Operands {
    fn write_after(self, text: &mut String);
}

impl Operands for () {
    fn write_after(self, text: &mut String) {
        text.push('\n');
    }
}

macro_rules! operands {
    ($($more:ident)*) => {
        #[allow(non_snake_case)]
        impl<First: Piece, $($more: Piece),*> Operands for (First, ($($more,)*)) {
            fn write_after(self, text: &mut String) {
                let (first, ($($more,)*)) = self;
                text.push(' ');
                first.write(text);
                $(text.push_str(", "); $more.write(text);)*
                text.push('\n');
            }
        }
    };
}
operands!();
operands!(B);
operands!(B C);
operands!(B C D E);

pub struct Writer<'a> {
    pub text: String,
    pub instructions: usize,
    pub data: &'a Data,
    pub function: &'a Function,
    pub id: FuncId,
    source: &'a Source,
    /// The source line that the latest comment quoted.
    pub line: u32,
    labels: u32,
}

impl<'a> Writer<'a> {
    pub fn new(source: &'a Source, data: &'a Data, id: FuncId, function: &'a Function) -> Writer<'a> {
        let labels = function.blocks.values().map(|block| block.label).max().unwrap_or(0);
        Writer {
            text: String::with_capacity(BYTES_FOR_AN_INSTRUCTION * function.size()),
            instructions: 0,
            data,
            function,
            id,
            source,
            line: 0,
            labels,
        }
    }

    #[inline]
    pub fn begin(&mut self, mnemonic: &str) -> &mut String {
        self.instructions += 1;
        self.text.push('\t');
        self.text.push_str(mnemonic);
        &mut self.text
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.id, self.labels)
    }

    pub fn place(&mut self, label: impl Piece) {
        label.write(&mut self.text);
        self.text.push_str(":\n");
    }

    /// Quotes a source line, unless the code before came from it too.
    pub fn at_line(&mut self, line: u32) {
        if line != self.line && line != 0 {
            self.line = line;
            self.text.push_str("# line ");
            (line as i32).write(&mut self.text);
            self.text.push_str(": ");
            self.source.push_excerpt(line, &mut self.text);
            self.text.push('\n');
        }
    }

    /// Adds a comment to the instruction that was just written.
    pub fn remark(&mut self, remark: &str) {
        if !remark.is_empty() {
            self.text.pop();
            self.text.push_str("\t# ");
            // The usual remark is a short name, which can go in as it is.
            if remark.len() < LONGEST_PLAIN_REMARK && remark.bytes().all(|byte| byte.is_ascii_graphic()) {
                self.text.push_str(remark);
            } else {
                self.text.push_str(&printable_ascii(remark));
            }
            self.text.push('\n');
        }
    }

    /// Names the variable that the last instruction loaded or stored.
    pub fn remark_on(&mut self, address: &Address) {
        match address.region {
            Region::Global(global) => self.remark(&self.data.globals[global].name),
            Region::Slot(slot) => self.remark_on_operand(Operand::Slot(slot)),
            Region::Parameter(_) | Region::Unknown => {}
        }
    }

    /// Says what an offset in the frame, or the bits of a float, stand for.
    pub fn remark_on_operand(&mut self, operand: Operand) {
        match (operand, operand.as_double()) {
            (Operand::Slot(slot), _) => {
                let variable = self.function.slots[slot].variable;
                self.remark(variable.map_or("", |variable| &self.data.variable_names[variable]));
            }
            (Operand::Float(bits), _) => self.remark(&format!("{:?}", crate::hir::float(bits))),
            (_, Some(double)) => self.remark(&format!("{double:?}")),
            _ => {}
        }
    }
}
