//! Emits P-code by syntax-directed translation, in one walk over the checked program.
//!
//! An expression leaves its value on the stack. Jumps name labels until the end, when every address is known and they
//! are backpatched.

mod addressing;
mod expr;
mod place;
mod stmt;

use cranelift_entity::{EntityRef, SecondaryMap};

use self::addressing::Addressing;
use super::Mnemonic::{self, *};
use super::operations::Operation;
use super::{Code, Instruction};
use crate::hir::{BinaryOp, ExprId, Frames, FuncId, Label, Program, StmtKind, TypeId};

/// With `checked`, indexes are checked in the languages that ask for it.
pub fn generate(program: &Program, checked: bool) -> Code {
    let addressing = Addressing::for_program(program);
    let mut generator = Generator {
        program,
        addressing,
        frames: Frames::with_sizes(program, |ty| addressing.cells(&program.types, ty)),
        checked,
        code: Code::default(),
        addresses: vec![0; program.functions.len()],
        function_literals: Vec::new(),
        labels: SecondaryMap::new(),
        function: FuncId::new(0),
        line: 0,
    };
    generator.code.notes.strings = program.texts.values().cloned().collect();
    generator.program();
    generator.backpatch();
    generator.initial_data();
    generator.code
}

/// An index into `Generator::addresses`. The first ones are the functions'.
type Target = i32;

struct Generator<'a> {
    program: &'a Program,
    addressing: Addressing,
    frames: Frames,
    checked: bool,
    code: Code,
    addresses: Vec<i32>,
    /// The `lit` instructions that push the address of a function.
    function_literals: Vec<usize>,
    labels: SecondaryMap<Label, Option<Target>>,
    function: FuncId,
    line: u32,
}

impl Generator<'_> {
    fn emit(&mut self, mnemonic: Mnemonic, level: i32, operand: i32) {
        self.code.instructions.push(Instruction { mnemonic, level, operand });
        self.code.notes.lines.push((self.line, 0));
    }

    fn emit_named(&mut self, mnemonic: Mnemonic, level: i32, operand: i32, name: &str) {
        self.code.notes.name_next(name);
        self.emit(mnemonic, level, operand);
    }

    fn operate(&mut self, operation: Operation) {
        self.emit(Opr, 0, operation.number());
    }

    fn operate_with(&mut self, op: BinaryOp, constant: i32) {
        self.emit(Lit, 0, constant);
        self.operate(Operation::Binary(op));
    }

    fn drop(&mut self, cells: i32) {
        self.emit(Int, 0, -cells);
    }

    fn new_target(&mut self) -> Target {
        self.addresses.push(0);
        self.addresses.len() as Target - 1
    }

    fn target_of(&mut self, label: Label) -> Target {
        if let Some(target) = self.labels[label] {
            return target;
        }
        let target = self.new_target();
        self.labels[label] = Some(target);
        target
    }

    fn place(&mut self, target: Target) {
        self.addresses[target as usize] = self.code.instructions.len() as i32;
    }

    /// Replaces the target of each jump and call with its address.
    fn backpatch(&mut self) {
        for instruction in &mut self.code.instructions {
            if matches!(instruction.mnemonic, Jmp | Jpc | Cal) {
                instruction.operand = self.addresses[instruction.operand as usize];
            }
        }
        for &index in &self.function_literals {
            let literal = &mut self.code.instructions[index];
            literal.operand = self.addresses[literal.operand as usize];
        }
    }

    /// As in Wirth's compiler: a jump over the procedures, the procedures, and the program's own statement.
    fn program(&mut self) {
        let Some(entry) = self.program.entry else { return };
        let start = self.new_target();
        self.emit(Jmp, 0, start);
        for (id, _) in self.program.functions.iter().filter(|(_, function)| !function.is_program_block) {
            self.function(id);
        }
        self.place(start);
        let main = &self.program.functions[entry];
        if main.is_program_block {
            return self.function(entry);
        }
        // A `main` function is called from an outermost block that only holds the globals.
        self.line = main.line;
        self.code.notes.start_procedure("program");
        self.emit(Int, 0, self.frames.outermost_size);
        self.emit_named(Cal, 0, entry.index() as Target, &main.name);
        if main.has_result() { self.emit(Hlt, 0, 0) } else { self.operate(Operation::Return) }
    }

    fn function(&mut self, id: FuncId) {
        let function = &self.program.functions[id];
        self.function = id;
        self.line = function.line;
        self.place(id.index() as Target);
        self.code.notes.start_procedure(&function.name);
        self.emit(Int, 0, self.frames.size[id]);
        for &stmt in &function.body {
            self.statement(stmt);
        }
        let last = function.body.last().map(|&last| &self.program.stmts[last].kind);
        if !matches!(last, Some(StmtKind::Return(_))) {
            self.leave(None);
        }
    }

    fn leave(&mut self, value: Option<ExprId>) {
        let function = &self.program.functions[self.function];
        let results = self.cells(function.result);
        match value {
            Some(value) => self.value(value),
            // The caller expects a value even from a function that gives none.
            None if self.program.types.is_scalar(function.result) => self.constant(0, function.result),
            None if results > 0 => self.emit(Int, 0, results),
            None => {}
        }
        let arguments = function.parameters.iter().map(|&each| self.cells(self.program.variables[each].ty)).sum();
        match (results, arguments) {
            (0, 0) => self.operate(Operation::Return),
            (0, _) => self.emit(Ret, 0, arguments),
            _ if function.is_program_block => self.emit(Hlt, 0, 0),
            (1, _) => self.emit(Rtv, 0, arguments),
            _ => self.emit(Rtm, results, arguments),
        }
    }

    fn ty(&self, id: ExprId) -> TypeId {
        self.program.exprs[id].ty
    }

    fn cells(&self, ty: TypeId) -> i32 {
        self.addressing.cells(&self.program.types, ty) as i32
    }
}
