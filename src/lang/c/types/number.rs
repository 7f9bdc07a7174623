//! C's arithmetic types, with the sizes that they have on 32-bit MIPS, and the usual arithmetic conversions.

use crate::hir::TypeId;

/// By ascending rank. Of one rank, the type without a sign comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Integer {
    Bool,
    Char,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    Unsigned,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
}

/// In the order of [`Integer`]: each with its name, its bytes, and whether it has a sign.
pub const INTEGERS: [(Integer, &str, u32, bool); 12] = [
    (Integer::Bool, "_Bool", 1, false),
    (Integer::Char, "char", 1, true),
    (Integer::SignedChar, "signed char", 1, true),
    (Integer::UnsignedChar, "unsigned char", 1, false),
    (Integer::Short, "short", 2, true),
    (Integer::UnsignedShort, "unsigned short", 2, false),
    (Integer::Int, "int", 4, true),
    (Integer::Unsigned, "unsigned int", 4, false),
    (Integer::Long, "long", 4, true),
    (Integer::UnsignedLong, "unsigned long", 4, false),
    (Integer::LongLong, "long long", 8, true),
    (Integer::UnsignedLongLong, "unsigned long long", 8, false),
];

impl Integer {
    pub fn name(self) -> &'static str {
        INTEGERS[self as usize].1
    }

    pub fn bytes(self) -> u32 {
        INTEGERS[self as usize].2
    }

    pub fn is_signed(self) -> bool {
        INTEGERS[self as usize].3
    }

    pub fn storage(self) -> TypeId {
        TypeId::integer(self.bytes(), self.is_signed())
    }

    pub fn largest(self) -> u64 {
        u64::MAX >> (64 - 8 * self.bytes() + u32::from(self.is_signed()))
    }

    /// Nothing is computed in less than an `int`.
    pub fn promoted(self) -> Integer {
        self.max(Integer::Int)
    }

    /// The type that two operands meet in.
    pub fn common(self, other: Integer) -> Integer {
        match (self.promoted().min(other.promoted()), self.promoted().max(other.promoted())) {
            // A `long` is no wider, so it cannot hold every `unsigned int`.
            (Integer::Unsigned, Integer::Long) => Integer::UnsignedLong,
            (_, higher) => higher,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Real {
    Float,
    Double,
    /// No wider than a `double`.
    LongDouble,
}

impl Real {
    pub fn name(self) -> &'static str {
        match self {
            Real::Float => "float",
            Real::Double => "double",
            Real::LongDouble => "long double",
        }
    }

    pub fn storage(self) -> TypeId {
        if self == Real::Float { TypeId::FLOAT } else { TypeId::DOUBLE }
    }
}
