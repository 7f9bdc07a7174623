//! Emits stack code in one walk over a checked program that has only what mini-Java has.
//!
//! A local gets its offset when it is declared, and gives it up at the end of its scope. Each time, `ALLOC` says
//! how many there now are.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Opcode::{self, *};
use super::{CAPACITY, Code, Instruction};
use crate::hir::{BinaryOp, ExprId, ExprKind, FuncId, Place, Program, Relation, Service, StmtId, StmtKind, VarId};
use crate::limits::deeper;

#[derive(Clone, Copy)]
enum Home {
    Global(usize),
    Local(usize),
    /// Counted from the last.
    Argument(usize),
}

struct Generator<'a> {
    program: &'a Program,
    checked: bool,
    code: Code,
    homes: SecondaryMap<VarId, Home>,
    /// What the operand of a jump stands for until the end. The first ones are the functions'.
    addresses: Vec<usize>,
    function: FuncId,
    locals: usize,
    line: u32,
}

/// The error says which of the machine's limits the program is past.
pub fn generate(program: &Program, checked: bool) -> Result<Code, &'static str> {
    let (homes, addresses) = (SecondaryMap::with_default(Home::Global(0)), vec![0; program.functions.len()]);
    let mut generator = Generator {
        program,
        checked,
        code: Code::default(),
        homes,
        addresses,
        function: FuncId::new(0),
        locals: 0,
        line: 0,
    };
    generator.code.notes.strings = program.texts.values().cloned().collect();
    let globals = generator.start();
    program.functions.keys().for_each(|function| generator.function(function));

    let Generator { mut code, addresses, .. } = generator;
    code.instructions
        .iter_mut()
        .filter(|each| each.opcode.is_jump())
        .for_each(|jump| jump.operand = addresses[jump.operand]);
    match () {
        () if code.end() > CAPACITY => Err("64 KiB of code"),
        () if globals > CAPACITY => Err("65,536 words of globals"),
        () if code.instructions.iter().any(|each| each.operand >= CAPACITY) => Err("65,536 words of stack"),
        () => Ok(code),
    }
}

impl Generator<'_> {
    fn emit(&mut self, opcode: Opcode, operand: usize) {
        self.code.instructions.push(Instruction { address: self.code.end(), opcode, operand });
        self.code.notes.lines.push((self.line, 0));
    }

    fn emit_for(&mut self, variable: VarId, opcode: Opcode, operand: usize) {
        self.code.notes.name_next(&self.program.variables[variable].name);
        self.emit(opcode, operand);
    }

    fn new_target(&mut self) -> usize {
        self.addresses.push(0);
        self.addresses.len() - 1
    }

    fn place(&mut self, target: usize) {
        self.addresses[target] = self.code.end();
    }

    fn constant(&mut self, value: i32) {
        self.emit(Loadi, value as u16 as usize);
        if value >> 16 != 0 {
            self.emit(Loadh, (value as u32 >> 16) as usize);
        }
    }

    /// Sets the globals and calls `main`. Returns how many words the globals take.
    fn start(&mut self) -> usize {
        let (program, mut words) = (self.program, 0);
        let Some(main) = program.entry else { return 0 };
        self.line = program.functions[main].line;
        self.code.notes.start_procedure("program");
        for (id, global) in program.variables.iter().filter(|(_, variable)| variable.owner.is_none()) {
            self.homes[id] = Home::Global(words);
            for &(_, value) in &global.initial {
                self.constant(value);
                self.emit_for(id, Stor, words);
            }
            words += global.ty.cells() as usize;
        }
        self.call(main);
        self.emit(if program.functions[main].result.is_some() { Exit } else { Halt }, 0);
        words
    }

    fn call(&mut self, callee: FuncId) {
        self.code.notes.name_next(&self.program.functions[callee].name);
        self.emit(Jsr, callee.index());
    }

    fn function(&mut self, id: FuncId) {
        let function = &self.program.functions[id];
        (self.function, self.locals, self.line) = (id, 0, function.line);
        self.place(id.index());
        self.code.notes.start_procedure(&function.name);
        function
            .parameters
            .iter()
            .rev()
            .enumerate()
            .for_each(|(index, &parameter)| self.homes[parameter] = Home::Argument(index));
        function.body.iter().for_each(|&stmt| self.statement(stmt));
        if !function.body.last().is_some_and(|&last| matches!(self.program.stmts[last].kind, StmtKind::Return(_))) {
            self.leave(None);
        }
    }

    fn leave(&mut self, value: Option<ExprId>) {
        let function = &self.program.functions[self.function];
        match (function.result, function.parameters.len()) {
            (None, 0) => self.emit(Ret, 0),
            (None, arguments) => self.emit(Retn, arguments),
            (Some(_), arguments) => {
                if let Some(value) = value {
                    self.value(value)
                } else {
                    self.constant(0)
                }
                self.emit(Retv, arguments);
            }
        }
    }

    fn statement(&mut self, stmt: StmtId) {
        let stmt = &self.program.stmts[stmt];
        self.line = stmt.line;
        deeper(|| match stmt.kind {
            StmtKind::Clear(local) => {
                self.homes[local] = Home::Local(self.locals);
                self.locals += self.program.variables[local].ty.cells() as usize;
                self.emit_for(local, Alloc, self.locals);
            }
            StmtKind::Block(ref all) => {
                let outer = self.locals;
                all.iter().for_each(|&stmt| self.statement(stmt));
                if std::mem::replace(&mut self.locals, outer) != outer {
                    self.emit(Alloc, outer);
                }
            }
            StmtKind::Eval(expr) => {
                self.value(expr);
                if let (ExprKind::Call(..), Some(_)) = (&self.program.exprs[expr].kind, self.program.exprs[expr].ty) {
                    self.emit(Pop, 0);
                }
            }
            StmtKind::If(test, yes, no) => {
                let (otherwise, end) = (self.new_target(), self.new_target());
                self.value(test);
                self.emit(Jz, otherwise);
                self.statement(yes);
                no.iter().for_each(|_| self.emit(Jump, end));
                self.place(otherwise);
                no.into_iter().for_each(|no| self.statement(no));
                self.place(end);
            }
            StmtKind::Loop(repeated) => {
                let (top, end) = (self.new_target(), self.new_target());
                self.place(top);
                repeated.test.into_iter().for_each(|test| self.value(test));
                self.emit(Jz, end);
                self.statement(repeated.body);
                self.line = stmt.line;
                self.emit(Jump, top);
                self.place(end);
            }
            StmtKind::Return(value) => self.leave(value),
            _ => unreachable!("mini-Java has no other statement"),
        });
    }

    /// Pushes what a load or a store needs first, and gives the two instructions, their variable and their operand.
    fn locate(&mut self, place: Place) -> ([Opcode; 2], VarId, usize) {
        let address = match place {
            Place::At(address, _) => &self.program.exprs[address],
            Place::Variable(variable) => match self.homes[variable] {
                Home::Global(word) => return ([Load, Stor], variable, word),
                Home::Local(word) => return ([Loadf, Storf], variable, word),
                Home::Argument(word) => return ([Loada, Stora], variable, word),
            },
        };
        let ExprKind::Index { base, index, high: Some(high), .. } = address.kind else {
            unreachable!("an element has an index")
        };
        let ExprKind::Address(array) = self.program.exprs[base].kind else {
            unreachable!("an array has one dimension")
        };
        self.value(index);
        self.line = address.line;
        if self.checked {
            self.emit(Check, high as usize);
        }
        match self.homes[array] {
            Home::Global(start) => {
                self.emit(Loadi, start);
                self.emit(Add, 0);
                ([Pload, Pstor], array, 0)
            }
            Home::Local(start) | Home::Argument(start) => ([Loadx, Storx], array, start),
        }
    }

    /// An assignment leaves nothing on the stack, since mini-Java has it only as a statement.
    fn value(&mut self, id: ExprId) {
        let expr = &self.program.exprs[id];
        deeper(|| match expr.kind {
            ExprKind::Constant(value) => self.constant(value),
            ExprKind::Load(place) => {
                let ([load, _], variable, operand) = self.locate(place);
                self.emit_for(variable, load, operand);
            }
            ExprKind::Assign(place, value) => {
                let ([_, store], variable, operand) = self.locate(place);
                self.value(value);
                self.emit_for(variable, store, operand);
            }
            // The left operand stays as the result if it decides it. Two NOTs then make that 0 or 1.
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let decided = self.new_target();
                self.value(left);
                self.emit(Dup, 0);
                self.emit(if let ExprKind::And(..) = expr.kind { Jz } else { Jnz }, decided);
                self.emit(Pop, 0);
                self.value(right);
                self.place(decided);
                [Not, Not].into_iter().for_each(|opcode| self.emit(opcode, 0));
            }
            ExprKind::Service(Service::PrintChar, ref only) => {
                let text = vec![self.program.constant(only[0]).unwrap_or(0) as u8];
                let strings = &mut self.code.notes.strings;
                let number = strings
                    .iter()
                    .rev()
                    .take(128)
                    .position(|known| *known == text)
                    .map_or(strings.len(), |back| strings.len() - 1 - back);
                strings.extend((number == strings.len()).then_some(text));
                self.emit(Sprint, number);
            }
            _ => {
                self.program.for_each_operand(id, |operand| self.value(operand));
                self.line = expr.line;
                self.apply(&expr.kind);
            }
        });
    }

    fn apply(&mut self, kind: &ExprKind) {
        let opcodes: &[Opcode] = match *kind {
            ExprKind::Call(callee, _) => return self.call(callee),
            ExprKind::Service(Service::PrintText(text), _) => return self.emit(Sprint, text.index()),
            ExprKind::Sequence(_) => &[],
            ExprKind::PrintSpaced(_) => &[Iprint],
            ExprKind::Unary(..) => &[Neg],
            ExprKind::Not(_) => &[Not],
            ExprKind::Binary(BinaryOp::Add, ..) => &[Add],
            ExprKind::Binary(BinaryOp::Sub, ..) => &[Sub],
            ExprKind::Binary(BinaryOp::Mul, ..) => &[Mul],
            ExprKind::Binary(BinaryOp::Div, ..) => &[Div],
            ExprKind::Binary(BinaryOp::Rem, ..) => &[Mod],
            ExprKind::Binary(BinaryOp::Compare(relation), ..) => match relation {
                Relation::Eq => &[Ceq],
                Relation::Ne => &[Ceq, Not],
                Relation::Lt => &[Swap, Cgt],
                Relation::Le => &[Swap, Cge],
                Relation::Gt => &[Cgt],
                Relation::Ge => &[Cge],
            },
            _ => unreachable!("mini-Java has no other expression"),
        };
        opcodes.iter().for_each(|&opcode| self.emit(opcode, 0));
    }
}
