//! LLVM's types, each stored once, and their layout on a 64-bit machine.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::limits::deeper;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ty(u32);

/// In the order in which `Types::default` adds them.
impl Ty {
    pub const VOID: Ty = Ty(0);
    pub const LABEL: Ty = Ty(1);
    pub const FLOAT: Ty = Ty(2);
    pub const DOUBLE: Ty = Ty(3);
    pub const OPAQUE_POINTER: Ty = Ty(4);
    pub const I1: Ty = Ty(5);
    pub const I8: Ty = Ty(6);
    pub const I32: Ty = Ty(7);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Label,
    Float,
    Double,
    /// With its bits.
    Integer(u32),
    /// `None` for `ptr`.
    Pointer(Option<Ty>),
    Array(u64, Ty),
    /// One that has a name is the same as no other.
    Structure {
        name: Option<String>,
        fields: Vec<Ty>,
        is_packed: bool,
    },
    Function {
        result: Ty,
        parameters: Vec<Ty>,
        is_variadic: bool,
    },
}

#[derive(Clone, Default)]
struct Layout {
    /// It saturates.
    bytes: u64,
    alignment: u64,
    /// Of a structure's fields.
    offsets: Vec<u64>,
}

pub struct Types {
    /// A type that has no size has no layout.
    all: Vec<(Type, Option<Layout>)>,
    ids: FxHashMap<Type, Ty>,
    /// In a file that has a `ptr`, all pointers are that one type.
    pub has_opaque_pointers: bool,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types { all: Vec::new(), ids: FxHashMap::default(), has_opaque_pointers: false };
        use Type::*;
        for ty in [Void, Label, Float, Double, Pointer(None), Integer(1), Integer(8), Integer(32)] {
            types.add(ty);
        }
        types
    }
}

impl Index<Ty> for Types {
    type Output = Type;

    fn index(&self, ty: Ty) -> &Type {
        &self.all[ty.0 as usize].0
    }
}

impl Types {
    pub fn add(&mut self, ty: Type) -> Ty {
        if let Some(&known) = self.ids.get(&ty) {
            return known;
        }
        let id = Ty(self.all.len() as u32);
        self.all.push((ty.clone(), self.lay_out(&ty)));
        self.ids.insert(ty, id);
        id
    }

    pub fn pointer_to(&mut self, target: Ty) -> Ty {
        if self.has_opaque_pointers { Ty::OPAQUE_POINTER } else { self.add(Type::Pointer(Some(target))) }
    }

    /// Whether `pointer` can be the address of a `target`.
    pub fn points_to(&self, pointer: Ty, target: Ty) -> bool {
        matches!(self[pointer], Type::Pointer(found) if found.is_none_or(|found| found == target))
    }

    /// It has no size until it is defined.
    pub fn declare_structure(&mut self, name: &str) -> Ty {
        self.all.push((Type::Structure { name: Some(name.to_owned()), fields: Vec::new(), is_packed: false }, None));
        Ty(self.all.len() as u32 - 1)
    }

    pub fn define_structure(&mut self, named: Ty, body: Ty) {
        let (mut ty, layout) = self.all[body.0 as usize].clone();
        if let (Type::Structure { name, .. }, Type::Structure { name: own, .. }) = (&mut ty, &self[named]) {
            name.clone_from(own);
        }
        self.all[named.0 as usize] = (ty, layout);
    }

    fn layout(&self, ty: Ty) -> Option<&Layout> {
        self.all[ty.0 as usize].1.as_ref()
    }

    fn lay_out(&self, ty: &Type) -> Option<Layout> {
        let scalar = |bytes: u64| Some(Layout { bytes, alignment: bytes, offsets: Vec::new() });
        match *ty {
            Type::Void | Type::Label | Type::Function { .. } => None,
            Type::Float => scalar(4),
            Type::Double | Type::Pointer(_) => scalar(8),
            Type::Integer(bits) => scalar(u64::from(bits.div_ceil(8).next_power_of_two())),
            Type::Array(length, element) => {
                let Layout { bytes, alignment, .. } = *self.layout(element)?;
                Some(Layout { bytes: bytes.saturating_mul(length), alignment, offsets: Vec::new() })
            }
            Type::Structure { ref fields, is_packed, .. } => {
                let padded = |bytes: u64, alignment| bytes.checked_next_multiple_of(alignment).unwrap_or(u64::MAX);
                let mut whole = Layout { alignment: 1, ..Layout::default() };
                for &field in fields {
                    let field = self.layout(field)?;
                    let alignment = if is_packed { 1 } else { field.alignment };
                    let offset = padded(whole.bytes, alignment);
                    whole.offsets.push(offset);
                    whole.bytes = offset.saturating_add(field.bytes);
                    whole.alignment = whole.alignment.max(alignment);
                }
                Some(Layout { bytes: padded(whole.bytes, whole.alignment), ..whole })
            }
        }
    }

    pub fn has_size(&self, ty: Ty) -> bool {
        self.layout(ty).is_some()
    }

    pub fn bytes(&self, ty: Ty) -> u64 {
        self.layout(ty).map_or(0, |layout| layout.bytes)
    }

    /// The type and the offset of an array's element or a structure's field.
    pub fn part(&self, ty: Ty, index: i64) -> Option<(Ty, i64)> {
        match self[ty] {
            Type::Array(_, element) => Some((element, index.wrapping_mul(self.bytes(element) as i64))),
            Type::Structure { ref fields, .. } => {
                let index = usize::try_from(index).ok()?;
                Some((*fields.get(index)?, *self.layout(ty)?.offsets.get(index)? as i64))
            }
            _ => None,
        }
    }

    pub fn bits(&self, ty: Ty) -> Option<u32> {
        if let Type::Integer(bits) = self[ty] { Some(bits) } else { None }
    }

    pub fn is_pointer(&self, ty: Ty) -> bool {
        matches!(self[ty], Type::Pointer(_))
    }

    pub fn is_real(&self, ty: Ty) -> bool {
        ty == Ty::FLOAT || ty == Ty::DOUBLE
    }

    pub fn is_aggregate(&self, ty: Ty) -> bool {
        matches!(self[ty], Type::Array(..) | Type::Structure { .. })
    }

    /// In backquotes, for a message.
    pub fn quoted(&self, ty: Ty) -> String {
        format!("`{}`", crate::source::printable_ascii(&self.name(ty)))
    }

    fn name(&self, ty: Ty) -> String {
        let list = |all: &[Ty]| all.iter().map(|&each| self.name(each)).collect::<Vec<_>>().join(", ");
        deeper(|| match self[ty] {
            Type::Void => "void".to_owned(),
            Type::Label => "label".to_owned(),
            Type::Float => "float".to_owned(),
            Type::Double => "double".to_owned(),
            Type::Integer(bits) => format!("i{bits}"),
            Type::Pointer(None) => "ptr".to_owned(),
            Type::Pointer(Some(target)) => self.name(target) + "*",
            Type::Array(length, element) => format!("[{length} x {}]", self.name(element)),
            Type::Structure { name: Some(ref name), .. } => format!("%{name}"),
            Type::Structure { ref fields, is_packed: true, .. } => format!("<{{ {} }}>", list(fields)),
            Type::Structure { ref fields, .. } => format!("{{ {} }}", list(fields)),
            Type::Function { result, ref parameters, is_variadic } => {
                let more = if !is_variadic {
                    ""
                } else if parameters.is_empty() {
                    "..."
                } else {
                    ", ..."
                };
                format!("{} ({}{more})", self.name(result), list(parameters))
            }
        })
    }
}

/// An integer as a register holds it: with its sign extended, but an `i1` as 0 or 1.
#[inline]
pub fn wrapped(value: i64, bits: u32) -> i64 {
    if bits == 1 { value & 1 } else { value << (64 - bits) >> (64 - bits) }
}
