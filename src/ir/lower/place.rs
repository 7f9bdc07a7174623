//! Places, which C calls lvalues: finding them, and reading, writing and clearing what is there.

use super::long::Long;
use super::storage::Home;
use super::{Held, Lowering, Shape};
use crate::hir::{ExprId, ExprKind, Place, TypeId};
use crate::ir::*;

/// Up to this many stores, clearing or copying in a straight line is no longer than a loop would be.
const MOST_WITHOUT_LOOP: u32 = 8;

/// A place whose address has been worked out.
#[derive(Clone, Copy)]
pub enum Location {
    Value(Value),
    Pair([Value; 2]),
    /// For what takes several elements, this is the first word.
    Memory(Address),
}

impl Lowering<'_> {
    /// `later` is evaluated before the place is used.
    pub(super) fn locate(&mut self, place: Place, later: &[ExprId]) -> Location {
        let ty = self.program.type_of(place);
        match place {
            Place::At(address) => {
                let base = self.evaluate_before(address, later).one();
                self.in_memory(base, ty, self.region(address))
            }
            Place::Variable(variable) => self.location_of(self.home(variable), ty),
        }
    }

    pub(super) fn location_of(&mut self, home: Home, ty: TypeId) -> Location {
        if let Home::Global(global) = home
            && let Some(cell) = self.cell(global)
        {
            return Location::Memory(cell);
        }
        match home {
            Home::Value(value) => Location::Value(value),
            Home::Pair(values) => Location::Pair(values),
            _ => {
                let base = self.address_of(home);
                self.in_memory(base, ty, region_of(home))
            }
        }
    }

    pub(super) fn in_memory(&self, base: Operand, ty: TypeId, region: Region) -> Location {
        let element = if let Shape::One(element) = self.shape(ty) { element } else { Element::Word };
        Location::Memory(Address { base, offset: 0, element, region })
    }

    pub(super) fn address_of(&mut self, home: Home) -> Operand {
        match home {
            Home::Slot(slot) => Operand::Slot(slot),
            Home::Global(global) => Operand::Global(global),
            Home::Indirect(cell) => {
                self.define(Op::Load(Address::of_global(cell, Element::Address)), Class::Int).into()
            }
            Home::At(address) => address.into(),
            Home::Value(_) | Home::Pair(_) => unreachable!("a variable whose address is taken lives in memory"),
        }
    }

    /// The variable that an address is computed from, for the comments in assembly. The optimiser finds out for itself.
    fn region(&self, mut address: ExprId) -> Region {
        loop {
            match self.program.exprs[address].kind {
                ExprKind::Index { base, .. } | ExprKind::Field(base, _) | ExprKind::Convert(base) => address = base,
                ExprKind::Address(variable) => return region_of(self.home(variable)),
                _ => return Region::Unknown,
            }
        }
    }

    /// The low and the high word of a 64-bit integer in memory.
    fn words_at(&self, start: Address) -> [Address; 2] {
        self.whole.byte_order.word_offsets().map(|offset| Address { offset: offset as i32, ..start })
    }

    pub(super) fn read(&mut self, location: Location, ty: TypeId) -> Held {
        match (location, self.shape(ty)) {
            (Location::Value(value), _) => Held::One(value.into()),
            (Location::Pair([low, high]), _) => Held::Long(Long { low: low.into(), high: high.into() }),
            (Location::Memory(address), Shape::One(_)) => {
                Held::One(self.define(Op::Load(address), address.element.class()).into())
            }
            (Location::Memory(start), Shape::Long) => {
                let [low, high] = self.words_at(start).map(|word| self.define(Op::Load(word), Class::Int).into());
                Held::Long(Long { low, high })
            }
            (Location::Memory(start), _) => Held::Record(start.base),
        }
    }

    /// Returns the value that was written.
    pub(super) fn write(&mut self, location: Location, ty: TypeId, value: Held) -> Held {
        match (location, value) {
            (Location::Value(variable), _) => self.write_variable(variable, value.one()),
            (Location::Pair([low, high]), _) => {
                // In `x = x << 32`, the new high word is the old low one.
                let new_high = self.define(Op::Copy(value.long().high), Class::Int);
                self.assign(low, Op::Copy(value.long().low));
                self.assign(high, Op::Copy(new_high.into()));
                Held::Long(Long { low: low.into(), high: high.into() })
            }
            (Location::Memory(start), Held::Long(long)) => {
                let [low, high] = self.words_at(start);
                self.emit(Op::Store(low, long.low));
                self.emit(Op::Store(high, long.high));
                value
            }
            (Location::Memory(start), Held::Record(source)) => {
                self.copy_record(start, source, ty);
                Held::Record(start.base)
            }
            (Location::Memory(address), _) => {
                self.emit(Op::Store(address, value.one()));
                value
            }
        }
    }

    fn write_variable(&mut self, variable: Value, value: Operand) -> Held {
        // `x := a + b` needs no temporary in between.
        let is_temporary = value.value().is_some_and(|value| self.function.values[value].variable.is_none());
        match self.code.last_mut() {
            Some(last) if is_temporary && last.result == value.value() => last.result = Some(variable),
            _ => self.assign(variable, Op::Copy(value)),
        }
        Held::One(variable.into())
    }

    /// A small record is moved in pieces of its members' own kinds, so that the passes can keep those in registers.
    /// `None` for what is large, or is not made of whole words.
    fn pieces(&self, ty: TypeId) -> Option<Vec<(i32, Element)>> {
        let types = &self.program.types;
        let mut pieces = Vec::new();
        let mut offset = 0;
        while offset < types.bytes(ty) {
            if types.alignment(ty) < 4 || pieces.len() == MOST_WITHOUT_LOOP as usize {
                return None;
            }
            let element = match types.scalar_at(ty, offset).map(|scalar| self.shape(scalar)) {
                Some(Shape::One(element)) if !element.is_narrow() => element,
                _ => Element::Word,
            };
            pieces.push((offset as i32, element));
            offset += u64::from(element.bytes());
        }
        Some(pieces)
    }

    fn copy_record(&mut self, to: Address, from: Operand, ty: TypeId) {
        let from = Address { base: from, region: Region::Unknown, ..to };
        let copy = |this: &mut Self, [to, from]: [Address; 2]| {
            let piece = this.define(Op::Load(from), from.element.class());
            this.emit(Op::Store(to, piece.into()));
        };
        if let Some(pieces) = self.pieces(ty) {
            for (offset, element) in pieces {
                copy(self, [to, from].map(|start| Address { offset, element, ..start }));
            }
            return;
        }
        // Otherwise in the widest pieces that its alignment allows.
        let element = match self.program.types.alignment(ty) {
            1 => Element::Byte,
            2 => Element::Half,
            _ => Element::Word,
        };
        let count = self.program.types.bytes(ty) as u32 / element.bytes();
        self.for_each_piece([to, from].map(|start| Address { element, ..start }), count, copy);
    }

    pub(super) fn zero_of(&self, ty: TypeId) -> Held {
        match self.shape(ty) {
            Shape::One(element) => Held::One(Operand::zero(element.class())),
            Shape::Long => Held::Long(Long::constant(0)),
            Shape::InMemory | Shape::Nothing => Held::Nothing,
        }
    }

    pub(super) fn clear(&mut self, variable: VarId) {
        let ty = self.program.variables[variable].ty;
        match (self.locate(Place::Variable(variable), &[]), self.zero_of(ty)) {
            (Location::Memory(start), Held::Nothing)
                if !self.program.types.fields(ty).is_empty()
                    && let Some(pieces) = self.pieces(ty) =>
            {
                for (offset, element) in pieces {
                    self.emit(Op::Store(Address { offset, element, ..start }, Operand::zero(element.class())));
                }
            }
            // Word by word, whatever is in it.
            (Location::Memory(start), Held::Nothing) => {
                let words = (self.program.types.bytes(ty) as u32).div_ceil(4);
                self.for_each_piece([start], words, |this, [word]| this.emit(Op::Store(word, Operand::Int(0))));
            }
            (location, zero) => _ = self.write(location, ty, zero),
        }
    }

    /// Steps through blocks of `count` elements side by side, and has `work` emit the code for one step.
    fn for_each_piece<const N: usize>(
        &mut self,
        starts: [Address; N],
        count: u32,
        work: impl Fn(&mut Self, [Address; N]),
    ) {
        let size = starts[0].element.bytes() as i32;
        if count <= MOST_WITHOUT_LOOP {
            for index in 0..count as i32 {
                work(self, starts.map(|start| Address { offset: index * size, ..start }));
            }
            return;
        }
        let index = self.define(Op::Copy(Operand::Int(0)), Class::Int);
        let [top, end] = [(); 2].map(|()| self.new_block());
        self.start(top);
        let offset = self.compute(BinaryOp::Mul, index.into(), Operand::Int(size));
        let pieces = starts.map(|start| Address { base: self.compute(BinaryOp::Add, start.base, offset), ..start });
        work(self, pieces);
        self.assign(index, Op::Binary(BinaryOp::Add, index.into(), Operand::Int(1)));
        self.branch(Test::new(Relation::Lt, index.into(), Operand::Int(count as i32)), top, end);
        self.start(end);
    }
}

fn region_of(home: Home) -> Region {
    match home {
        Home::Slot(slot) => Region::Slot(slot),
        Home::Global(global) => Region::Global(global),
        _ => Region::Unknown,
    }
}
