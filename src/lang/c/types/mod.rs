//! The types of C. They tell apart what HIR's do not, such as `int` from `long`, and `const int` from `int`.

mod number;
mod spelling;

use std::ops::Index;
use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

pub use self::number::{Integer, Real};
use crate::hir::{self, TypeId, VarId, ids};
use crate::limits::deeper;

ids!(KindId, RecordId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty {
    kind: KindId,
    /// An array has the qualifiers of its elements.
    pub is_const: bool,
    pub is_volatile: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Kind {
    Void,
    Integer(Integer),
    Real(Real),
    /// `serial` tells apart those with the same tag. As in gcc, it has a sign only if it needs one.
    Enum {
        tag: Rc<str>,
        serial: usize,
        is_signed: bool,
    },
    Pointer(Ty),
    Array(Ty, Length),
    Record(RecordId),
    Function(Rc<Signature>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Length {
    Known(u32),
    /// `[]`
    Missing,
    /// Known only at run time, and then kept in this variable. In a prototype there is none.
    Variable(Option<VarId>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    pub result: Ty,
    /// `None` for `f()`, which says nothing of them.
    pub parameters: Option<Vec<Parameter>>,
    pub is_variadic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Parameter {
    /// What it is passed as. An array or a function has become a pointer.
    pub ty: Ty,
    pub written: Ty,
}

/// A structure or a union.
pub struct Record {
    /// Such as `struct node`.
    pub name: String,
    pub is_union: bool,
    /// In the order of HIR's fields. `None` until it is defined.
    pub members: Option<Vec<Member>>,
    /// The number of each name's member, or of the member without a name that has it.
    pub numbers: FxHashMap<String, u32>,
    pub has_const_member: bool,
    storage: TypeId,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub ty: Ty,
    pub is_named: bool,
}

struct Entry {
    kind: Kind,
    /// For an array of variable length, this is the type of its largest part of fixed size.
    storage: TypeId,
    has_variable_size: bool,
    /// For the limits: how deeply its parts nest, and how many there are.
    depth: u32,
    parts: u32,
}

/// Each kind is stored once.
pub struct Types {
    all: PrimaryMap<KindId, Entry>,
    ids: FxHashMap<Kind, KindId>,
    pub records: PrimaryMap<RecordId, Record>,
}

/// Every program has these, in the order in which `Types::new` adds them.
impl Ty {
    pub const VOID: Ty = Ty::numbered(0);
    pub const BOOL: Ty = Ty::integer(Integer::Bool);
    pub const CHAR: Ty = Ty::integer(Integer::Char);
    pub const INT: Ty = Ty::integer(Integer::Int);
    /// Also `size_t`.
    pub const UNSIGNED: Ty = Ty::integer(Integer::Unsigned);
    pub const LONG_LONG: Ty = Ty::integer(Integer::LongLong);
    pub const FLOAT: Ty = Ty::real(Real::Float);
    pub const DOUBLE: Ty = Ty::real(Real::Double);

    const fn numbered(number: u32) -> Ty {
        Ty { kind: KindId(number), is_const: false, is_volatile: false }
    }

    pub const fn real(real: Real) -> Ty {
        Ty::numbered(1 + real as u32)
    }

    pub const fn integer(integer: Integer) -> Ty {
        Ty::numbered(4 + integer as u32)
    }

    /// Without its qualifiers.
    pub fn plain(self) -> Ty {
        Ty { is_const: false, is_volatile: false, ..self }
    }

    /// With those of another type as well.
    pub fn qualified_as(self, other: Ty) -> Ty {
        Ty { is_const: self.is_const || other.is_const, is_volatile: self.is_volatile || other.is_volatile, ..self }
    }
}

impl Index<Ty> for Types {
    type Output = Kind;

    fn index(&self, ty: Ty) -> &Kind {
        &self.all[ty.kind].kind
    }
}

impl Types {
    pub fn new(hir: &mut hir::Types) -> Types {
        let mut types = Types { all: PrimaryMap::new(), ids: FxHashMap::default(), records: PrimaryMap::new() };
        types.add(Kind::Void, hir);
        for real in [Real::Float, Real::Double, Real::LongDouble] {
            types.add(Kind::Real(real), hir);
        }
        for (integer, ..) in number::INTEGERS {
            types.add(Kind::Integer(integer), hir);
        }
        types
    }

    pub fn add(&mut self, kind: Kind, hir: &mut hir::Types) -> Ty {
        // The qualifiers of the elements move out to the array, so that each type has one form.
        if let Kind::Array(element, length) = kind
            && element != element.plain()
        {
            return self.add(Kind::Array(element.plain(), length), hir).qualified_as(element);
        }
        if let Some(&known) = self.ids.get(&kind) {
            return Ty { kind: known, ..Ty::VOID };
        }
        let inner = match kind {
            Kind::Pointer(inner) | Kind::Array(inner, _) => vec![inner],
            Kind::Function(ref signature) => {
                signature.parameters.iter().flatten().map(|each| each.ty).chain([signature.result]).collect()
            }
            _ => Vec::new(),
        };
        let has_variable_size = match kind {
            Kind::Array(element, length) => matches!(length, Length::Variable(_)) || self.has_variable_size(element),
            _ => false,
        };
        let id = self.all.push(Entry {
            storage: self.storage_for(&kind, hir),
            has_variable_size,
            depth: inner.iter().map(|each| self.all[each.kind].depth + 1).max().unwrap_or(0),
            parts: inner.iter().map(|each| self.all[each.kind].parts).fold(1, u32::saturating_add),
            kind: kind.clone(),
        });
        self.ids.insert(kind, id);
        Ty { kind: id, ..Ty::VOID }
    }

    fn storage_for(&self, kind: &Kind, hir: &mut hir::Types) -> TypeId {
        match *kind {
            Kind::Void => TypeId::VOID,
            Kind::Integer(integer) => integer.storage(),
            Kind::Real(real) => real.storage(),
            Kind::Enum { is_signed, .. } => TypeId::integer(4, is_signed),
            Kind::Pointer(target) => hir.pointer_to(self.storage(target)),
            Kind::Array(element, _) if self.has_variable_size(element) => self.storage(element),
            Kind::Array(element, Length::Variable(_)) => self.storage(element),
            Kind::Array(element, Length::Known(length)) => hir.array_of(self.storage(element), &[length]),
            Kind::Array(element, Length::Missing) => hir.array_of(self.storage(element), &[0]),
            Kind::Record(record) => self.records[record].storage,
            Kind::Function(ref signature) => {
                let named = signature.parameters.iter().flatten().map(|each| self.storage(each.ty));
                // The arguments that `...` takes are passed as the address of a list of them.
                let rest = signature.is_variadic.then(|| hir.pointer_to(Integer::Char.storage()));
                hir.add(hir::Type::Function {
                    result: self.storage(signature.result),
                    parameters: named.chain(rest).collect(),
                })
            }
        }
    }

    /// A record without members so far.
    pub fn declare_record(&mut self, is_union: bool, tag: Option<&str>, hir: &mut hir::Types) -> Ty {
        let tag = tag.unwrap_or("{...}");
        let record = self.records.push(Record {
            name: format!("{} {tag}", if is_union { "union" } else { "struct" }),
            is_union,
            members: None,
            numbers: FxHashMap::default(),
            has_const_member: false,
            storage: hir.declare_record(tag),
        });
        self.add(Kind::Record(record), hir)
    }

    pub fn storage(&self, ty: Ty) -> TypeId {
        self.all[ty.kind].storage
    }

    pub fn has_variable_size(&self, ty: Ty) -> bool {
        self.all[ty.kind].has_variable_size
    }

    pub fn depth_and_parts(&self, ty: Ty) -> (u32, u32) {
        (self.all[ty.kind].depth, self.all[ty.kind].parts)
    }

    pub fn as_integer(&self, ty: Ty) -> Option<Integer> {
        match self[ty] {
            Kind::Integer(integer) => Some(integer),
            Kind::Enum { is_signed, .. } => Some(if is_signed { Integer::Int } else { Integer::Unsigned }),
            _ => None,
        }
    }

    pub fn is_real(&self, ty: Ty) -> bool {
        matches!(self[ty], Kind::Real(_))
    }

    pub fn is_number(&self, ty: Ty) -> bool {
        self.is_real(ty) || self.as_integer(ty).is_some()
    }

    pub fn is_scalar(&self, ty: Ty) -> bool {
        self.is_number(ty) || self.target(ty).is_some()
    }

    /// What a pointer points to.
    pub fn target(&self, ty: Ty) -> Option<Ty> {
        if let Kind::Pointer(target) = self[ty] { Some(target) } else { None }
    }

    pub fn as_array(&self, ty: Ty) -> Option<(Ty, Length)> {
        if let Kind::Array(element, length) = self[ty] { Some((element.qualified_as(ty), length)) } else { None }
    }

    pub fn as_record(&self, ty: Ty) -> Option<&Record> {
        if let Kind::Record(record) = self[ty] { Some(&self.records[record]) } else { None }
    }

    pub fn signature(&self, ty: Ty) -> Option<Rc<Signature>> {
        if let Kind::Function(signature) = &self[ty] { Some(signature.clone()) } else { None }
    }

    /// Whether it has a size.
    pub fn is_complete(&self, ty: Ty) -> bool {
        match self[ty] {
            Kind::Void | Kind::Function(_) | Kind::Array(_, Length::Missing) => false,
            Kind::Record(record) => self.records[record].members.is_some(),
            _ => true,
        }
    }

    /// Whether it is, or points to, an array of variable length.
    pub fn is_variably_modified(&self, mut ty: Ty) -> bool {
        while let Kind::Pointer(inner) | Kind::Array(inner, _) = self[ty] {
            if self.has_variable_size(ty) {
                return true;
            }
            ty = inner;
        }
        false
    }

    /// The integer promotions. Any other type stays as it is.
    pub fn promoted(&self, ty: Ty) -> Ty {
        self.as_integer(ty).map_or(ty, |integer| Ty::integer(integer.promoted()))
    }

    /// What an argument is passed as if no parameter says.
    pub fn promoted_argument(&self, ty: Ty) -> Ty {
        if ty.plain() == Ty::FLOAT { Ty::DOUBLE } else { self.promoted(ty) }
    }

    /// The usual arithmetic conversions. `None` unless both are numbers.
    pub fn common(&self, left: Ty, right: Ty) -> Option<Ty> {
        match (&self[left], &self[right]) {
            (&Kind::Real(left), &Kind::Real(right)) => Some(Ty::real(left.max(right))),
            (Kind::Real(_), _) => self.is_number(right).then_some(left.plain()),
            (_, Kind::Real(_)) => self.is_number(left).then_some(right.plain()),
            _ => Some(Ty::integer(self.as_integer(left)?.common(self.as_integer(right)?))),
        }
    }

    /// Whether the two could be declarations of one thing: they agree wherever both say something.
    pub fn are_compatible(&self, first: Ty, second: Ty) -> bool {
        if (first.is_const, first.is_volatile) != (second.is_const, second.is_volatile) {
            return false;
        }
        deeper(|| match (&self[first], &self[second]) {
            _ if first == second => true,
            (Kind::Enum { .. }, Kind::Integer(_)) | (Kind::Integer(_), Kind::Enum { .. }) => {
                self.as_integer(first) == self.as_integer(second)
            }
            (&Kind::Pointer(first), &Kind::Pointer(second)) => self.are_compatible(first, second),
            (Kind::Array(_, Length::Known(first)), Kind::Array(_, Length::Known(second))) if first != second => false,
            (&Kind::Array(first, _), &Kind::Array(second, _)) => self.are_compatible(first, second),
            (Kind::Function(first), Kind::Function(second)) => self.signatures_agree(first, second),
            _ => false,
        })
    }

    fn signatures_agree(&self, first: &Signature, second: &Signature) -> bool {
        let parameters_agree = match (&first.parameters, &second.parameters) {
            (Some(one), Some(other)) => {
                one.len() == other.len()
                    && first.is_variadic == second.is_variadic
                    && one.iter().zip(other).all(|(one, other)| self.are_compatible(one.ty, other.ty))
            }
            _ => true,
        };
        parameters_agree && self.are_compatible(first.result, second.result)
    }

    /// Of two compatible types, the one that says more.
    pub fn fuller(&self, earlier: Ty, later: Ty) -> Ty {
        match &self[later] {
            Kind::Array(_, Length::Missing) => earlier,
            Kind::Function(signature) if signature.parameters.is_none() => earlier,
            _ => later,
        }
    }
}
