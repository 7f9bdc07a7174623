//! Translates the checked program to three-address code in one walk. This file decides where variables live.
//!
//! A variable that a nested function uses becomes a global. No language here can keep a function beyond its
//! parent's call, so that global always stands for the latest call's variable. If the owner is recursive, it
//! saves the old content on entry and puts it back on return. This does the work of a display.

mod expr;
mod stmt;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::*;
use crate::hir::{self, Label, Program, Scalar, Type};

/// Lowering a function is so quick that fewer would not pay for handing them to a thread.
const FUNCTIONS_FOR_ONE_THREAD: usize = 32;

/// Where a variable lives.
#[derive(Clone, Copy)]
enum Home {
    Value(Value),
    Slot(SlotId),
    Global(GlobalId),
    /// An array whose address is in this global.
    Indirect(GlobalId),
}

fn element_of(scalar: Scalar) -> Element {
    match scalar {
        Scalar::Int => Element::Word,
        Scalar::Byte => Element::Byte,
        Scalar::Float => Element::Float,
    }
}

fn constant(bits: i32, class: Class) -> Operand {
    if class == Class::Float { Operand::Float(bits) } else { Operand::Int(bits) }
}

fn class_of(scalar: Scalar) -> Class {
    element_of(scalar).class()
}

/// With `checked`, indexes and divisors are guarded in the languages that ask for it.
pub fn lower(program: &Program, checked: bool) -> Module {
    let graph = CallGraph::new(program.functions.values().map(|function| function.callees.clone()));
    let mut data = Data {
        globals: PrimaryMap::new(),
        texts: program.texts.clone(),
        function_names: function_names(program),
        variable_names: program.variables.values().map(|variable| variable.name.clone()).collect(),
    };
    let mut shared = SecondaryMap::with_capacity(program.variables.len());
    let mut names = UniqueNames::default();
    for (id, variable) in program.variables.iter() {
        if variable.owner.is_some() && !variable.is_captured {
            continue;
        }
        // An array that several calls may have at once stays in their frames, and the global holds its address.
        let is_indirect =
            matches!(variable.ty, Type::Array(..)) && variable.owner.is_some_and(|owner| graph.is_recursive(owner));
        let (element, length) = match variable.ty {
            Type::Array(element, length) if !is_indirect => (element_of(element), Some(length)),
            Type::Scalar(scalar) => (Element::of_class(class_of(scalar)), None),
            _ => (Element::Address, None),
        };
        let datum =
            |&(index, bits): &(u32, i32)| Datum::new(index * element.bytes(), element, constant(bits, element.class()));
        let global = data.globals.push(Global {
            name: names.claim(&variable.name),
            bytes: (length.unwrap_or(1).max(1) * element.bytes()).next_multiple_of(4),
            alignment: 4,
            scalar: length.is_none().then_some(element),
            initial: variable.initial.iter().map(datum).collect(),
            is_constant: variable.is_constant,
        });
        shared[id] = Some(if is_indirect { Home::Indirect(global) } else { Home::Global(global) });
    }

    let lower_function = |index: usize| {
        let id = FuncId::new(index);
        Lowering::new(program, &data, &shared, id, checked && program.checked).function(graph.is_recursive(id))
    };
    let functions: Vec<Function> = (0..program.functions.len())
        .into_par_iter()
        .with_min_len(FUNCTIONS_FOR_ONE_THREAD)
        .map(lower_function)
        .collect();
    Module { functions: functions.into_iter().collect(), data, entry: program.entry }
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

struct Lowering<'a> {
    program: &'a Program,
    data: &'a Data,
    source: &'a hir::Function,
    shared: &'a SecondaryMap<VarId, Option<Home>>,
    own: FxHashMap<VarId, Home>,
    checked: bool,
    function: Function,
    /// The block that is being filled, unless control cannot be here. `code` is its instructions so far.
    current: Option<BlockId>,
    code: Vec<Inst>,
    /// The blocks in the order of the source.
    order: Vec<BlockId>,
    labels: FxHashMap<Label, BlockId>,
    /// The stores that every return has to make.
    restores: Vec<(Address, Value)>,
    line: u32,
}

impl<'a> Lowering<'a> {
    fn new(
        program: &'a Program,
        data: &'a Data,
        shared: &'a SecondaryMap<VarId, Option<Home>>,
        id: FuncId,
        checked: bool,
    ) -> Self {
        let source = &program.functions[id];
        let is_exported = program.entry.is_none() && source.parent.is_none() && source.line > 0;
        let function =
            Function { result: source.result.map(class_of), is_exported, line: source.line, ..Function::default() };
        Lowering {
            program,
            data,
            source,
            shared,
            own: FxHashMap::default(),
            checked,
            function,
            current: None,
            code: Vec::new(),
            order: Vec::new(),
            labels: FxHashMap::default(),
            restores: Vec::new(),
            line: source.line,
        }
    }

    fn function(mut self, is_recursive: bool) -> Function {
        let entry = self.new_block();
        self.start(entry);
        if is_recursive {
            self.save_captured_variables();
        }
        for &variable in &self.source.parameters {
            let value = self.variable_value(variable);
            self.function.blocks[entry].parameters.push(value);
            self.settle(variable, Home::Value(value), value.into());
        }
        for &variable in &self.source.locals {
            match (self.program.variables[variable].ty, self.shared[variable]) {
                (_, Some(Home::Global(_))) => {}
                (Type::Array(element, length), _) => {
                    let bytes = (length.max(1) * element.bytes()).next_multiple_of(4);
                    let slot = self.function.slots.push(Slot { bytes, alignment: 4, variable: Some(variable) });
                    self.settle(variable, Home::Slot(slot), Operand::Slot(slot));
                }
                _ => {
                    let value = self.variable_value(variable);
                    self.own.insert(variable, Home::Value(value));
                }
            }
        }

        for &stmt in &self.source.body {
            self.statement(stmt);
        }
        self.leave(None);
        self.function.reorder(&self.order);
        self.function.bypass_empty_blocks();
        for (label, block) in (1..).zip(self.function.blocks.values_mut()) {
            block.label = label;
        }
        self.function
    }

    /// Their globals may hold the variables of a call that is still active, which every return then puts back.
    fn save_captured_variables(&mut self) {
        for &variable in self.source.parameters.iter().chain(&self.source.locals) {
            if let Some(Home::Global(global) | Home::Indirect(global)) = self.shared[variable] {
                let cell = self.cell(global);
                let old = self.define(Op::Load(cell), cell.element.class());
                self.restores.push((cell, old));
            }
        }
    }

    fn variable_value(&mut self, variable: VarId) -> Value {
        let ty = self.program.variables[variable].ty;
        let class = if let Type::Scalar(scalar) = ty { class_of(scalar) } else { Class::Int };
        self.function.values.push(ValueInfo { class, is_address: ty == Type::Reference, variable: Some(variable) })
    }

    fn cell(&self, global: GlobalId) -> Address {
        Address::of_global(global, self.data.globals[global].scalar.unwrap_or(Element::Word))
    }

    /// Gives a variable its home, or if nested functions use it, publishes `content` in its global.
    fn settle(&mut self, variable: VarId, home: Home, content: Operand) {
        match self.shared[variable] {
            Some(Home::Global(global) | Home::Indirect(global)) => {
                self.emit(Op::Store(self.cell(global), content));
            }
            _ => {
                self.own.insert(variable, home);
            }
        }
    }

    fn home(&self, variable: VarId) -> Home {
        self.shared[variable].unwrap_or_else(|| self.own[&variable])
    }

    fn new_block(&mut self) -> BlockId {
        self.function.new_block(Exit::Return(None), self.line)
    }

    /// Goes on in `block`. Control falls into it from the block before.
    fn start(&mut self, block: BlockId) {
        self.jump(block);
        self.current = Some(block);
        self.order.push(block);
    }

    fn finish(&mut self, exit: Exit) {
        if let Some(current) = self.current.take() {
            let block = &mut self.function.blocks[current];
            block.exit = exit;
            block.exit_line = self.line;
            block.insts.append(&mut self.code);
        }
        self.code.clear();
    }

    fn jump(&mut self, target: BlockId) {
        self.finish(Exit::Jump(Edge::to(target)));
    }

    fn branch(&mut self, test: Test, yes: BlockId, no: BlockId) {
        self.finish(Exit::Branch(test, [Edge::to(yes), Edge::to(no)]));
    }

    fn emit(&mut self, op: Op) {
        self.code.push(Inst { result: None, op, line: self.line });
    }

    fn assign(&mut self, result: Value, op: Op) {
        self.code.push(Inst { result: Some(result), op, line: self.line });
    }

    fn define(&mut self, op: Op, class: Class) -> Value {
        let result = self.function.new_value(class);
        self.assign(result, op);
        result
    }

    fn compute(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        self.function.compute(&mut self.code, self.line, op, left, right)
    }
}
