//! The types of HIR, and the one place that lays them out in bytes.
//!
//! Sizes and alignments are those of C on both 32-bit targets: a number is aligned to its size, and a pointer is a
//! word.

use std::ops::Index;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::{Number, ids};
use crate::limits::deeper;

ids!(TypeId, RecordId);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Of an expression that gives nothing.
    Void,
    Integer(Integer),
    Float,
    Double,
    Pointer(TypeId),
    /// With its length. An array of several dimensions is an array of arrays.
    Array(TypeId, u32),
    Record(RecordId),
    /// Only a pointer can have to do with one.
    Function {
        result: TypeId,
        parameters: Box<[TypeId]>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Integer {
    /// 1, 2, 4 or 8.
    pub bytes: u32,
    pub is_signed: bool,
}

impl Integer {
    pub const WORD: Integer = Integer { bytes: 4, is_signed: true };

    /// The number of this type that has the low bits of `value`. One of 64 bits without a sign travels as its bits.
    pub fn wrap(self, value: i64) -> i64 {
        let unused_bits = 64 - 8 * self.bytes;
        let at_top = value << unused_bits;
        if self.is_signed { at_top >> unused_bits } else { (at_top as u64 >> unused_bits) as i64 }
    }

    /// Whether each value of `other` is one of this type too.
    pub fn includes(self, other: Integer) -> bool {
        self == other || self.bytes > other.bytes && (self.is_signed || !other.is_signed)
    }
}

/// A structure, or a union.
pub struct Record {
    pub name: String,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub name: String,
    pub ty: TypeId,
    pub offset: u32,
    /// A bit-field's. Its `ty` and its `offset` are then those of its first byte.
    pub bits: Option<Bits>,
}

/// Bits count from the lowest of each byte, and go on in the next byte. That is so on every target.
#[derive(Clone, Copy)]
pub struct Bits {
    /// From 0 to 7.
    pub first: u32,
    pub width: u32,
}

/// A field as it is declared.
pub struct Member<'a> {
    /// Empty if it has none.
    pub name: &'a str,
    pub ty: TypeId,
    /// For a bit-field.
    pub width: Option<u32>,
}

/// Each count saturates, so that a checker can refuse what is too large.
#[derive(Clone, Copy)]
struct Layout {
    bytes: u64,
    alignment: u32,
    cells: u32,
}

/// Each type is stored once, so two are the same exactly when their ids are.
pub struct Types {
    all: PrimaryMap<TypeId, (Type, Layout)>,
    ids: FxHashMap<Type, TypeId>,
    pub records: PrimaryMap<RecordId, Record>,
}

/// Every program has these, in the order in which `Types::default` adds them.
impl TypeId {
    pub const VOID: TypeId = TypeId(0);
    pub const FLOAT: TypeId = TypeId(1);
    pub const DOUBLE: TypeId = TypeId(2);
    pub const BYTE: TypeId = TypeId::integer(1, false);
    pub const INT: TypeId = TypeId::integer(4, true);

    pub const fn integer(bytes: u32, is_signed: bool) -> TypeId {
        TypeId(3 + 2 * bytes.ilog2() + if is_signed { 0 } else { 1 })
    }
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types { all: PrimaryMap::new(), ids: FxHashMap::default(), records: PrimaryMap::new() };
        for ty in [Type::Void, Type::Float, Type::Double] {
            types.add(ty);
        }
        for bytes in [1, 2, 4, 8] {
            types.add(Type::Integer(Integer { bytes, is_signed: true }));
            types.add(Type::Integer(Integer { bytes, is_signed: false }));
        }
        types
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.all[id].0
    }
}

impl Types {
    pub fn add(&mut self, ty: Type) -> TypeId {
        if let Some(&id) = self.ids.get(&ty) {
            return id;
        }
        let id = self.all.push((ty.clone(), self.lay_out(&ty)));
        self.ids.insert(ty, id);
        id
    }

    pub fn pointer_to(&mut self, target: TypeId) -> TypeId {
        self.add(Type::Pointer(target))
    }

    /// The outermost length comes first.
    pub fn array_of(&mut self, element: TypeId, lengths: &[u32]) -> TypeId {
        let mut ty = element;
        for &length in lengths.iter().rev() {
            ty = self.add(Type::Array(ty, length));
        }
        ty
    }

    fn lay_out(&self, ty: &Type) -> Layout {
        let scalar = |bytes: u32| Layout { bytes: bytes.into(), alignment: bytes, cells: 1 };
        match *ty {
            Type::Integer(integer) => scalar(integer.bytes),
            Type::Float | Type::Pointer(_) => scalar(4),
            Type::Double => scalar(8),
            Type::Array(element, length) => Layout {
                bytes: self.bytes(element).saturating_mul(length.into()),
                alignment: self.alignment(element),
                cells: self.cells(element).saturating_mul(length),
            },
            // A record gets its layout with its fields.
            Type::Void | Type::Record(_) | Type::Function { .. } => Layout { bytes: 0, alignment: 1, cells: 0 },
        }
    }

    pub fn bytes(&self, ty: TypeId) -> u64 {
        self.all[ty].1.bytes
    }

    pub fn alignment(&self, ty: TypeId) -> u32 {
        self.all[ty].1.alignment
    }

    /// How many numbers and pointers it holds. The stack machines give each a cell, whatever its size.
    pub fn cells(&self, ty: TypeId) -> u32 {
        self.all[ty].1.cells
    }

    pub fn pointee(&self, ty: TypeId) -> Option<TypeId> {
        if let Type::Pointer(target) = self[ty] { Some(target) } else { None }
    }

    /// A pointer counts as a word without a sign.
    pub fn as_integer(&self, ty: TypeId) -> Option<Integer> {
        match self[ty] {
            Type::Integer(integer) => Some(integer),
            Type::Pointer(_) => Some(Integer { bytes: 4, is_signed: false }),
            _ => None,
        }
    }

    /// The same for every type that has arithmetic.
    pub fn as_number(&self, ty: TypeId) -> Option<Number> {
        match self[ty] {
            Type::Float => Some(Number::Float),
            Type::Double => Some(Number::Double),
            _ => self.as_integer(ty).map(Number::Integer),
        }
    }

    /// What an array is made of, through all of its dimensions. Any other type is made of itself.
    pub fn innermost(&self, mut ty: TypeId) -> TypeId {
        while let Type::Array(element, _) = self[ty] {
            ty = element;
        }
        ty
    }

    /// Whether it is a number or a pointer.
    pub fn is_scalar(&self, ty: TypeId) -> bool {
        matches!(self[ty], Type::Integer(_) | Type::Float | Type::Double | Type::Pointer(_))
    }

    /// A field of the record that a pointer of type `pointer` points to.
    pub fn field_through(&self, pointer: TypeId, index: u32) -> Option<&Field> {
        self.fields(self.pointee(pointer)?).get(index as usize)
    }

    /// As `dump hir` shows it: `i32`, `u8`, `f64`, `*[10]i32`.
    pub fn name(&self, ty: TypeId) -> String {
        deeper(|| match self[ty] {
            Type::Void => "void".to_owned(),
            Type::Integer(Integer { bytes, is_signed }) => {
                format!("{}{}", if is_signed { 'i' } else { 'u' }, 8 * bytes)
            }
            Type::Float => "f32".to_owned(),
            Type::Double => "f64".to_owned(),
            Type::Pointer(target) => format!("*{}", self.name(target)),
            Type::Array(element, length) => format!("[{length}]{}", self.name(element)),
            Type::Record(record) => format!("record {}", self.records[record].name),
            Type::Function { result, ref parameters } => {
                let parameters: Vec<_> = parameters.iter().map(|&parameter| self.name(parameter)).collect();
                format!("function({}) {}", parameters.join(", "), self.name(result))
            }
        })
    }
}

impl Types {
    /// A record without fields so far, so that they can point to it.
    pub fn declare_record(&mut self, name: &str) -> TypeId {
        let record = self.records.push(Record { name: name.to_owned(), fields: Vec::new() });
        self.add(Type::Record(record))
    }

    /// Lays the fields out one after another, or in a union all at 0. This comes before any array of the record.
    pub fn define_record(&mut self, ty: TypeId, members: &[Member], is_union: bool) {
        let Type::Record(record) = self[ty] else { unreachable!("only a record has fields") };
        let mut whole = Layout { bytes: 0, alignment: 1, cells: 0 };
        // In bits, as are the other positions here.
        let mut end = 0;
        for member in members {
            let (_, layout) = self.all[member.ty];
            let start = if is_union { 0 } else { start_after(end, layout, member.width) };
            let size = member.width.map_or(layout.bytes.saturating_mul(8), u64::from);
            end = end.max(start.saturating_add(size));
            let is_padding = member.width.is_some() && member.name.is_empty();
            if !is_padding {
                whole.alignment = whole.alignment.max(layout.alignment);
            }
            whole.cells =
                if is_union { whole.cells.max(layout.cells) } else { whole.cells.saturating_add(layout.cells) };
            self.records[record].fields.push(Field {
                name: member.name.to_owned(),
                ty: if member.width.is_some() { TypeId::BYTE } else { member.ty },
                offset: u32::try_from(start / 8).unwrap_or(u32::MAX),
                bits: member.width.map(|width| Bits { first: (start % 8) as u32, width }),
            });
        }
        // So that each element of an array of them is aligned too.
        whole.bytes = aligned(end.div_ceil(8), whole.alignment);
        self.all[ty].1 = whole;
    }

    /// The number or the pointer that starts so many bytes into a type. In a union it is the last member's that does.
    pub fn scalar_at(&self, mut ty: TypeId, mut offset: u64) -> Option<TypeId> {
        while !self.is_scalar(ty) {
            if let Type::Array(element, _) = self[ty] {
                (ty, offset) = (element, offset.checked_rem(self.bytes(element))?);
                continue;
            }
            let covers = |field: &&Field| {
                offset.checked_sub(field.offset.into()).is_some_and(|inside| inside < self.bytes(field.ty))
            };
            let field = self.fields(ty).iter().rfind(covers)?;
            (ty, offset) = (field.ty, offset - u64::from(field.offset));
        }
        (offset == 0).then_some(ty)
    }

    /// None, unless it is a record.
    pub fn fields(&self, ty: TypeId) -> &[Field] {
        if let Type::Record(record) = self[ty] { &self.records[record].fields } else { &[] }
    }
}

/// The bit at which a field starts: the next multiple of its alignment. A bit-field follows at once, if it fits in what
/// is left of such a unit.
fn start_after(end: u64, layout: Layout, width: Option<u32>) -> u64 {
    let next_unit = aligned(end, 8 * layout.alignment);
    match width {
        Some(width) if width > 0 && u64::from(width) <= next_unit - end => end,
        _ => next_unit,
    }
}

fn aligned(offset: u64, alignment: u32) -> u64 {
    offset.checked_next_multiple_of(alignment.into()).unwrap_or(u64::MAX)
}
