//! What lies in memory for the whole run, and the names that functions refer to.

use cranelift_entity::PrimaryMap;

use super::{Element, FuncId, GlobalId, Operand, TextId, VarId};

/// It is kept apart from the functions, so that it can be read while they change.
#[derive(Default)]
pub struct Data {
    pub globals: PrimaryMap<GlobalId, Global>,
    pub texts: PrimaryMap<TextId, Vec<u8>>,
    /// Both kinds of name are unique.
    pub function_names: PrimaryMap<FuncId, String>,
    pub variable_names: PrimaryMap<VarId, String>,
}

pub struct Global {
    pub name: String,
    /// A multiple of 4.
    pub bytes: u32,
    pub alignment: u32,
    /// What it holds, if that is a single number or address.
    pub scalar: Option<Element>,
    /// What does not start at zero, by ascending offset.
    pub initial: Vec<Datum>,
    pub is_constant: bool,
}

/// One element of a global, as it is before the program has run.
#[derive(Clone, Copy)]
pub struct Datum {
    pub offset: u32,
    pub element: Element,
    /// A number, or the address of a global or a function.
    pub value: Operand,
    /// What is added to an address.
    pub addend: i32,
}

impl Datum {
    pub fn new(offset: u32, element: Element, value: Operand) -> Datum {
        Datum { offset, element, value, addend: 0 }
    }

    pub fn end(&self) -> u32 {
        self.offset + self.element.bytes()
    }
}

impl Global {
    /// A block of zeros.
    pub fn block(name: String, bytes: u32, alignment: u32) -> Global {
        Global { name, bytes, alignment, scalar: None, initial: Vec::new(), is_constant: false }
    }

    /// What a load gives before the program has run, if an operand can say that.
    pub fn initial_at(&self, offset: i32, element: Element) -> Option<Operand> {
        let start = u32::try_from(offset).ok()?;
        let end = start + element.bytes();
        if end > self.bytes {
            return None;
        }
        match self.initial.get(self.initial.partition_point(|datum| datum.end() <= start)) {
            Some(datum) if datum.offset == start && datum.element == element && datum.addend == 0 => Some(datum.value),
            Some(datum) if datum.offset < end => None,
            _ => Some(Operand::zero(element.class())),
        }
    }
}

/// Which end of a number comes first in memory.
#[derive(Clone, Copy, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Where the low and the high word of a 64-bit number lie in it.
    pub fn word_offsets(self) -> [u32; 2] {
        if self == ByteOrder::Little { [0, 4] } else { [4, 0] }
    }
}
