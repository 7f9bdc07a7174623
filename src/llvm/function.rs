//! A function's frame, and the bookkeeping of its blocks and its numbered values.
//!
//! LLVM has no nested functions. A variable that one uses has a global, which points to its latest instance: its owner
//! sets that on entry, and restores it on return. This is a display, with an entry for each variable.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::{Generator, fresh_name};
use crate::hir::{FuncId, TypeId, VarId};

/// The function that is being written.
#[derive(Default)]
pub struct Body {
    pub function: Option<FuncId>,
    /// The label of the block that is being written. `None` after a terminator, where nothing can run.
    pub block: Option<String>,
    pub line: u32,
    values: usize,
    labels: usize,
    commented_line: u32,
    /// The `store`s that restore the display.
    restorations: Vec<String>,
}

impl Generator<'_> {
    fn frame(&self, id: FuncId) -> Vec<VarId> {
        let function = &self.program.functions[id];
        function.parameters.iter().chain(&function.locals).copied().collect()
    }

    pub(super) fn define_displays(&mut self, id: FuncId) {
        for captured in self.frame(id) {
            let variable = &self.program.variables[captured];
            if variable.is_captured {
                let wanted = format!("{}.{}", self.program.functions[id].name, variable.name);
                self.displays[captured] = fresh_name('@', &wanted, &mut self.taken);
                let ty = self.type_name(variable.ty);
                _ = writeln!(self.globals, "{} = dso_local global {ty}* null", self.displays[captured]);
            }
        }
    }

    pub(super) fn function(&mut self, id: FuncId) {
        let function = &self.program.functions[id];
        self.body =
            Body { function: Some(id), block: Some("entry".to_owned()), line: function.line, ..Body::default() };
        // The suffixes keep the variables apart from the labels.
        let mut taken = FxHashSet::default();
        let mut name = |variable: VarId, suffix: &str| {
            fresh_name('%', &format!("{}{suffix}", self.program.variables[variable].name), &mut taken)
        };
        let mut arguments = Vec::new();
        for &parameter in &function.parameters {
            arguments.push(format!(
                "{} {}",
                self.type_name(self.program.variables[parameter].ty),
                name(parameter, ".arg")
            ));
        }
        for variable in self.frame(id) {
            self.variables[variable] = name(variable, ".addr");
        }
        let (result, name) = (self.type_name(function.result), &self.functions[id]);
        _ = writeln!(self.code, "\ndefine dso_local {result} {name}({}) {{\nentry:", arguments.join(", "));

        for variable in self.frame(id) {
            self.allocate(variable);
        }
        for (&parameter, argument) in function.parameters.iter().zip(arguments) {
            let ty = self.type_name(self.program.variables[parameter].ty);
            self.emit(format!("store {argument}, {ty}* {}", self.variables[parameter]));
        }
        for &stmt in &function.body {
            self.statement(stmt);
        }
        if self.body.block.is_some() {
            self.leave(None);
        }
        self.code.push_str("}\n");
    }

    fn allocate(&mut self, variable: VarId) {
        let ty = self.type_name(self.program.variables[variable].ty);
        let (address, display) = (self.variables[variable].clone(), self.displays[variable].clone());
        self.emit(format!("{address} = alloca {ty}"));
        if !display.is_empty() {
            let outer = self.compute(format!("load {ty}*, {ty}** {display}"));
            self.emit(format!("store {ty}* {address}, {ty}** {display}"));
            self.body.restorations.push(format!("store {ty}* {outer}, {ty}** {display}"));
        }
    }

    pub(super) fn address_of(&mut self, id: VarId) -> String {
        let variable = &self.program.variables[id];
        if variable.owner.is_none() || variable.owner == self.body.function {
            return self.variables[id].clone();
        }
        let ty = self.type_name(variable.ty);
        self.compute(format!("load {ty}*, {ty}** {}", self.displays[id]))
    }

    /// A function that owes a value and has none gives 0.
    pub(super) fn leave(&mut self, value: Option<String>) {
        for restoration in self.body.restorations.clone() {
            self.emit(restoration);
        }
        let result = self.program.functions[self.body.function.expect("a function is open")].result;
        if result == TypeId::VOID {
            return self.terminate("ret void".to_owned());
        }
        let value = value.unwrap_or_else(|| self.constant(0, result));
        self.terminate(format!("ret {} {value}", self.type_name(result)));
    }

    pub(super) fn emit(&mut self, instruction: String) {
        if self.body.block.is_none() {
            let label = self.new_label("unreached");
            self.place(&label);
        }
        let line = self.body.line;
        if line != 0 && line != self.body.commented_line {
            self.body.commented_line = line;
            _ = writeln!(self.code, "  ; line {line}: {}", self.source.excerpt(line));
        }
        _ = writeln!(self.code, "  {instruction}");
    }

    /// Emits an instruction that gives a value, and returns that.
    pub(super) fn compute(&mut self, instruction: String) -> String {
        let value = format!("%{}", self.body.values);
        self.body.values += 1;
        self.emit(format!("{value} = {instruction}"));
        value
    }

    pub(super) fn terminate(&mut self, instruction: String) {
        self.emit(instruction);
        self.body.block = None;
    }

    pub(super) fn new_label(&mut self, purpose: &str) -> String {
        self.body.labels += 1;
        format!("{purpose}{}", self.body.labels)
    }

    pub(super) fn jump(&mut self, label: &str) {
        if self.body.block.is_some() {
            self.terminate(format!("br label %{label}"));
        }
    }

    /// In LLVM, no block falls through to the next.
    pub(super) fn place(&mut self, label: &str) {
        self.jump(label);
        _ = writeln!(self.code, "{label}:");
        self.body.block = Some(label.to_owned());
    }
}
