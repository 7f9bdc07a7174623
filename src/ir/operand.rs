//! Operands, and the addresses at which memory is loaded and stored.

use super::{Class, FuncId, GlobalId, SlotId, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Value(Value),
    /// The address of a global, of a slot, and of a function.
    Global(GlobalId),
    Slot(SlotId),
    Function(FuncId),
    /// The address from which the small globals are reached by an offset, which a register holds for good.
    Anchor,
    Int(i32),
    /// The bits of a float, and of a double.
    Float(i32),
    Double {
        high: i32,
        low: i32,
    },
}

impl Operand {
    pub fn double(value: f64) -> Operand {
        let bits = value.to_bits();
        Operand::Double { high: (bits >> 32) as i32, low: bits as i32 }
    }

    pub fn zero(class: Class) -> Operand {
        match class {
            Class::Int => Operand::Int(0),
            Class::Float => Operand::Float(0),
            Class::Double => Operand::double(0.0),
        }
    }

    pub fn value(self) -> Option<Value> {
        if let Operand::Value(value) = self { Some(value) } else { None }
    }

    pub fn if_value(self, visit: impl FnOnce(Value)) {
        if let Operand::Value(value) = self {
            visit(value);
        }
    }

    /// For a constant of one word.
    pub fn bits(self) -> Option<i32> {
        if let Operand::Int(bits) | Operand::Float(bits) = self { Some(bits) } else { None }
    }

    pub fn as_double(self) -> Option<f64> {
        let Operand::Double { high, low } = self else { return None };
        Some(f64::from_bits(u64::from(high as u32) << 32 | u64::from(low as u32)))
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Operand {
        Operand::Value(value)
    }
}

/// The object that an address points into, as escape analysis last found it. It survives any arithmetic on the address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Region {
    Global(GlobalId),
    Slot(SlotId),
    /// Whatever the caller passed as this parameter.
    Parameter(u32),
    /// Any object whose address escapes.
    Unknown,
}

/// What one load or store moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    /// A load fills the rest of the word with zeros, or for the signed ones with the sign.
    Byte,
    SignedByte,
    Half,
    SignedHalf,
    Word,
    /// A word that may point to something.
    Address,
    Float,
    Double,
}

impl Element {
    pub fn bytes(self) -> u32 {
        match self {
            Element::Byte | Element::SignedByte => 1,
            Element::Half | Element::SignedHalf => 2,
            Element::Word | Element::Address | Element::Float => 4,
            Element::Double => 8,
        }
    }

    pub fn class(self) -> Class {
        match self {
            Element::Float => Class::Float,
            Element::Double => Class::Double,
            _ => Class::Int,
        }
    }

    /// Whether a store cuts its value short, so that a load need not give that value back.
    pub fn is_narrow(self) -> bool {
        self.bytes() < 4
    }

    /// The one that holds a whole register.
    pub fn of_class(class: Class) -> Element {
        match class {
            Class::Int => Element::Word,
            Class::Float => Element::Float,
            Class::Double => Element::Double,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub base: Operand,
    pub offset: i32,
    pub element: Element,
    pub region: Region,
}

impl Address {
    pub fn of_global(global: GlobalId, element: Element) -> Address {
        Address { base: Operand::Global(global), offset: 0, element, region: Region::Global(global) }
    }

    pub fn in_slot(slot: SlotId, offset: i32, class: Class) -> Address {
        Address { base: Operand::Slot(slot), offset, element: Element::of_class(class), region: Region::Slot(slot) }
    }
}
