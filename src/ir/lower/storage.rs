//! Decides where variables live.
//!
//! A variable that a nested function uses becomes a global. No language here can keep a function beyond its
//! parent's call, so that global always stands for the latest call's variable. If the owner is recursive, it
//! saves the old content on entry and puts it back on return. This does the work of a display.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::long::Long;
use super::{Lowering, Shape, number, shape_of};
use crate::hir::{self, CallGraph, Constant, Program, TypeId, Variable};
use crate::ir::*;

#[derive(Clone, Copy)]
pub enum Home {
    Value(Value),
    /// The low and the high word of a 64-bit integer.
    Pair([Value; 2]),
    Slot(SlotId),
    Global(GlobalId),
    /// At the address that is in this global, or in this value.
    Indirect(GlobalId),
    At(Value),
}

/// The homes of the variables that several functions use.
pub type SharedHomes = SecondaryMap<VarId, Option<Home>>;

/// Calls through pointers are not in the graph, so in a program that has any, each function may be.
pub fn recursive_functions(program: &Program) -> PrimaryMap<FuncId, bool> {
    let graph = CallGraph::new(program.functions.values().map(|function| function.callees.clone()));
    let has_pointers = program.functions.values().any(|function| function.is_addressed);
    program.functions.keys().map(|id| has_pointers || graph.is_recursive(id)).collect()
}

/// The size and the alignment of a global or a slot. Each is a whole number of words, so it can be cleared by words.
fn room_for(program: &Program, ty: TypeId) -> (u32, u32) {
    let bytes = u32::try_from(program.types.bytes(ty)).expect("the checker has refused what is too large");
    (bytes.max(1).next_multiple_of(4), program.types.alignment(ty).max(4))
}

/// What a variable of one value is in memory. If nothing can point to it, it may as well fill its word.
fn scalar_element(program: &Program, variable: &Variable) -> Option<Element> {
    let Shape::One(element) = shape_of(&program.types[variable.ty]) else { return None };
    Some(if element.is_narrow() && !variable.is_addressed { Element::Word } else { element })
}

pub fn add_globals(
    program: &Program,
    is_recursive: &PrimaryMap<FuncId, bool>,
    byte_order: ByteOrder,
    data: &mut Data,
) -> SharedHomes {
    let mut shared = SharedHomes::with_capacity(program.variables.len());
    let mut names = UniqueNames::default();
    for (id, variable) in program.variables.iter() {
        if variable.owner.is_some() && !variable.is_captured {
            continue;
        }
        let name = names.claim(&variable.name);
        let scalar = scalar_element(program, variable);
        // What cannot be saved in one value stays in the frame of each call, and the global holds its address.
        let is_in_frame = scalar.is_none() || variable.is_addressed;
        shared[id] = Some(if is_in_frame && variable.owner.is_some_and(|owner| is_recursive[owner]) {
            Home::Indirect(data.globals.push(Global { scalar: Some(Element::Address), ..Global::block(name, 4, 4) }))
        } else {
            let (bytes, alignment) = room_for(program, variable.ty);
            let global = Global { scalar, is_constant: variable.is_constant, ..Global::block(name, bytes, alignment) };
            Home::Global(data.globals.push(global))
        });
    }
    // Only now does each variable whose address another starts with have its global.
    for (id, variable) in program.variables.iter().filter(|(_, variable)| !variable.initial.is_empty()) {
        data.globals[global_of(&shared, id)].initial = initial_data(program, variable, &shared, byte_order);
    }
    shared
}

fn global_of(shared: &SharedHomes, variable: VarId) -> GlobalId {
    let Some(Home::Global(global)) = shared[variable] else { unreachable!("it lives as long as the program") };
    global
}

fn initial_data(program: &Program, variable: &Variable, shared: &SharedHomes, byte_order: ByteOrder) -> Vec<Datum> {
    let mut data = Vec::with_capacity(variable.initial.len());
    for &hir::Initial { offset, ty, value } in &variable.initial {
        match (value, shape_of(&program.types[ty])) {
            (Constant::Number(bits), Shape::One(element)) => {
                let element = scalar_element(program, variable).unwrap_or(element);
                data.push(Datum::new(offset, element, number(bits, element.class())));
            }
            (Constant::Number(bits), _) => {
                let Long { low, high } = Long::constant(bits);
                let words = if byte_order == ByteOrder::Little { [low, high] } else { [high, low] };
                data.push(Datum::new(offset, Element::Word, words[0]));
                data.push(Datum::new(offset + 4, Element::Word, words[1]));
            }
            (Constant::Address(target, addend), _) => {
                let value = Operand::Global(global_of(shared, target));
                data.push(Datum { offset, element: Element::Address, value, addend });
            }
            (Constant::Function(function), _) => {
                data.push(Datum::new(offset, Element::Address, Operand::Function(function)));
            }
        }
    }
    data
}

/// A unique name for each function. The program's own outermost functions keep theirs.
pub fn function_names(program: &Program) -> PrimaryMap<FuncId, String> {
    let is_outermost =
        |function: &hir::Function| function.parent.is_none() && !function.is_program_block && function.line > 0;
    let mut unique = UniqueNames::default();
    let mut names: PrimaryMap<FuncId, String> = program.functions.values().map(|_| String::new()).collect();
    for outermost in [true, false] {
        for (id, function) in program.functions.iter().filter(|(_, function)| is_outermost(function) == outermost) {
            names[id] = unique.claim(&function.name);
        }
    }
    names
}

/// Tells apart names that are the same in different scopes.
#[derive(Default)]
struct UniqueNames(FxHashMap<String, usize>);

impl UniqueNames {
    fn claim(&mut self, name: &str) -> String {
        let count = self.0.entry(name.to_owned()).or_default();
        *count += 1;
        if *count == 1 && !name.is_empty() { name.to_owned() } else { format!("{name}.{count}") }
    }
}

impl Lowering<'_> {
    pub(super) fn home(&self, variable: VarId) -> Home {
        self.whole.shared[variable].unwrap_or_else(|| self.own[&variable])
    }

    /// The whole of a global that holds one value.
    pub(super) fn cell(&self, global: GlobalId) -> Option<Address> {
        self.whole.data.globals[global].scalar.map(|element| Address::of_global(global, element))
    }

    /// Their globals may hold the variables of a call that is still active, which every return then puts back.
    pub(super) fn save_captured_variables(&mut self) {
        for &variable in self.source.parameters.iter().chain(&self.source.locals) {
            if let Some(Home::Global(global) | Home::Indirect(global)) = self.whole.shared[variable] {
                let cell = self.cell(global).expect("in a recursive function, anything larger is reached indirectly");
                let old = self.define(Op::Load(cell), cell.element.class());
                self.restores.push((cell, old));
            }
        }
    }

    pub(super) fn new_slot(&mut self, ty: TypeId, variable: Option<VarId>) -> SlotId {
        let (bytes, alignment) = room_for(self.program, ty);
        self.function.slots.push(Slot { bytes, alignment, variable })
    }

    pub(super) fn new_value(&mut self, element: Element, variable: Option<VarId>) -> Value {
        let is_address = element == Element::Address;
        self.function.values.push(ValueInfo { class: element.class(), is_address, variable })
    }

    /// Values to hold something of this type, or for a record its address.
    pub(super) fn new_values(&mut self, ty: TypeId, variable: Option<VarId>) -> Home {
        match self.shape(ty) {
            Shape::One(element) => Home::Value(self.new_value(element, variable)),
            Shape::Long => Home::Pair([(); 2].map(|()| self.new_value(Element::Word, variable))),
            Shape::InMemory | Shape::Nothing => Home::At(self.new_value(Element::Address, variable)),
        }
    }

    /// Gives a local variable its home.
    pub(super) fn allocate(&mut self, id: VarId) {
        let Variable { ty, is_addressed, .. } = self.program.variables[id];
        match self.whole.shared[id] {
            Some(Home::Indirect(global)) => {
                let slot = self.new_slot(ty, Some(id));
                self.emit(Op::Store(Address::of_global(global, Element::Address), Operand::Slot(slot)));
            }
            Some(_) => {}
            None => {
                let needs_memory = is_addressed || self.shape(ty) == Shape::InMemory;
                let home =
                    if needs_memory { Home::Slot(self.new_slot(ty, Some(id))) } else { self.new_values(ty, Some(id)) };
                self.own.insert(id, home);
            }
        }
    }
}
