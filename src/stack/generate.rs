//! Emits stack code by syntax-directed translation, in one walk over a checked program that has only what mini-Java
//! has. Jumps are backpatched at the end.
//!
//! A local gets its offset when it is declared, and gives it up at the end of its scope. Each time, `ALLOC` says
//! how many there now are.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Opcode::{self, *};
use super::{CAPACITY, Code, Instruction};
use crate::hir::{
    Constant, ExprId, ExprKind, FuncId, Initial, Loop, Operator, Place, Program, Relation, Service, StmtId, StmtKind,
    TypeId, VarId,
};
use crate::limits::deeper;

#[derive(Clone, Copy)]
enum Home {
    Global(usize),
    Local(usize),
    /// Counted from the last.
    Argument(usize),
}

/// The instructions that load from a place and store to it.
struct Access {
    load: Opcode,
    store: Opcode,
    operand: usize,
    /// For its name in the listing.
    variable: VarId,
}

struct Generator<'a> {
    program: &'a Program,
    checked: bool,
    code: Code,
    homes: SecondaryMap<VarId, Home>,
    /// What the operand of a jump stands for until the end. The first ones are the functions'.
    addresses: Vec<usize>,
    function: FuncId,
    /// The words that the locals in scope take.
    locals: usize,
    line: u32,
}

/// The error says which of the machine's limits the program is past.
pub fn generate(program: &Program, checked: bool) -> Result<Code, &'static str> {
    let mut generator = Generator {
        program,
        checked,
        code: Code::default(),
        homes: SecondaryMap::with_default(Home::Global(0)),
        addresses: vec![0; program.functions.len()],
        function: FuncId::new(0),
        locals: 0,
        line: 0,
    };
    generator.code.notes.strings = program.texts.values().cloned().collect();
    let globals = generator.start();
    for function in program.functions.keys() {
        generator.function(function);
    }
    generator.backpatch();

    let code = generator.code;
    if code.end() > CAPACITY {
        return Err("64 KiB of code");
    }
    if globals > CAPACITY {
        return Err("65,536 words of globals");
    }
    if code.instructions.iter().any(|each| each.operand >= CAPACITY) {
        return Err("65,536 words of stack");
    }
    Ok(code)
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

    /// Replaces the target of each jump and call with its address.
    fn backpatch(&mut self) {
        for instruction in &mut self.code.instructions {
            if instruction.opcode.is_jump() {
                instruction.operand = self.addresses[instruction.operand];
            }
        }
    }

    /// An operand has 16 bits, so a large or negative constant is loaded in two halves.
    fn constant(&mut self, value: i32) {
        let bits = value as u32 as usize;
        let (upper, lower) = (bits >> 16, bits & 0xffff);
        self.emit(Loadi, lower);
        if upper != 0 {
            self.emit(Loadh, upper);
        }
    }

    /// Sets the globals and calls `main`. Returns how many words the globals take.
    fn start(&mut self) -> usize {
        let program = self.program;
        let mut words = 0;
        let Some(main) = program.entry else { return 0 };
        self.line = program.functions[main].line;
        self.code.notes.start_procedure("program");
        for (id, global) in program.variables.iter().filter(|(_, variable)| variable.owner.is_none()) {
            self.homes[id] = Home::Global(words);
            if let [Initial { value: Constant::Number(value), .. }] = global.initial[..] {
                self.constant(value as i32);
                self.emit_for(id, Stor, words);
            }
            words += program.cells(id) as usize;
        }
        self.call(main);
        self.emit(if program.functions[main].has_result() { Exit } else { Halt }, 0);
        words
    }

    fn call(&mut self, callee: FuncId) {
        self.code.notes.name_next(&self.program.functions[callee].name);
        self.emit(Jsr, callee.index());
    }

    fn function(&mut self, id: FuncId) {
        let function = &self.program.functions[id];
        self.function = id;
        self.locals = 0;
        self.line = function.line;
        self.place(id.index());
        self.code.notes.start_procedure(&function.name);
        for (index, &parameter) in function.parameters.iter().rev().enumerate() {
            self.homes[parameter] = Home::Argument(index);
        }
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
        match (function.has_result(), function.parameters.len()) {
            (false, 0) => self.emit(Ret, 0),
            (false, arguments) => self.emit(Retn, arguments),
            (true, arguments) => {
                match value {
                    Some(value) => self.value(value),
                    // The caller expects a value even from a function that gives none.
                    None => self.constant(0),
                }
                self.emit(Retv, arguments);
            }
        }
    }

    fn statement(&mut self, stmt: StmtId) {
        let stmt = &self.program.stmts[stmt];
        self.line = stmt.line;
        deeper(|| match stmt.kind {
            // A declaration. `ALLOC` sets the new words to 0.
            StmtKind::Clear(local) => {
                self.homes[local] = Home::Local(self.locals);
                self.locals += self.program.cells(local) as usize;
                self.emit_for(local, Alloc, self.locals);
            }
            StmtKind::Block(ref all) => {
                let outer = self.locals;
                for &stmt in all {
                    self.statement(stmt);
                }
                if self.locals != outer {
                    self.locals = outer;
                    self.emit(Alloc, outer);
                }
            }
            StmtKind::Eval(id) => {
                self.value(id);
                let expr = &self.program.exprs[id];
                let leaves_result = matches!(expr.kind, ExprKind::Call(..)) && expr.ty != TypeId::VOID;
                if leaves_result {
                    self.emit(Pop, 0);
                }
            }
            StmtKind::If(test, yes, no) => self.choose(test, yes, no),
            StmtKind::Loop(repeated) => self.repeat(repeated, stmt.line),
            StmtKind::Return(value) => self.leave(value),
            _ => unreachable!("mini-Java has no other statement"),
        });
    }

    fn choose(&mut self, test: ExprId, yes: StmtId, no: Option<StmtId>) {
        let otherwise = self.new_target();
        self.value(test);
        self.emit(Jz, otherwise);
        self.statement(yes);
        match no {
            None => self.place(otherwise),
            Some(no) => {
                let end = self.new_target();
                self.emit(Jump, end);
                self.place(otherwise);
                self.statement(no);
                self.place(end);
            }
        }
    }

    /// `while (test) body`, which is mini-Java's only loop.
    fn repeat(&mut self, Loop { test, body, .. }: Loop, line: u32) {
        let top = self.new_target();
        let end = self.new_target();
        self.place(top);
        if let Some(test) = test {
            self.value(test);
        }
        self.emit(Jz, end);
        self.statement(body);
        self.line = line;
        self.emit(Jump, top);
        self.place(end);
    }

    /// Pushes what a load or a store needs first.
    fn locate(&mut self, place: Place) -> Access {
        match place {
            Place::At(address) => self.locate_element(address),
            Place::Variable(variable) => match self.homes[variable] {
                Home::Global(operand) => Access { load: Load, store: Stor, operand, variable },
                Home::Local(operand) => Access { load: Loadf, store: Storf, operand, variable },
                Home::Argument(operand) => Access { load: Loada, store: Stora, operand, variable },
            },
        }
    }

    /// `array[index]`
    fn locate_element(&mut self, address: ExprId) -> Access {
        let address = &self.program.exprs[address];
        let ExprKind::Index { base, index, high: Some(high), .. } = address.kind else {
            unreachable!("an element has an index")
        };
        let ExprKind::Convert(array) = self.program.exprs[base].kind else {
            unreachable!("an array decays to a pointer")
        };
        let ExprKind::Address(variable) = self.program.exprs[array].kind else {
            unreachable!("an array has one dimension")
        };
        self.value(index);
        self.line = address.line;
        if self.checked {
            self.emit(Check, high as usize);
        }
        match self.homes[variable] {
            // `PLOAD` and `PSTOR` have no operand, and take the whole address from the stack.
            Home::Global(start) => {
                self.emit(Loadi, start);
                self.emit(Add, 0);
                Access { load: Pload, store: Pstor, operand: 0, variable }
            }
            Home::Local(operand) | Home::Argument(operand) => Access { load: Loadx, store: Storx, operand, variable },
        }
    }

    /// An assignment leaves nothing on the stack, since mini-Java has it only as a statement.
    fn value(&mut self, id: ExprId) {
        let expr = &self.program.exprs[id];
        deeper(|| match expr.kind {
            ExprKind::Constant(value) => self.constant(value as i32),
            ExprKind::Load(place) => {
                let Access { load, operand, variable, .. } = self.locate(place);
                self.emit_for(variable, load, operand);
            }
            ExprKind::Assign(place, value) => {
                let Access { store, operand, variable, .. } = self.locate(place);
                self.value(value);
                self.emit_for(variable, store, operand);
            }
            ExprKind::And(left, right) => self.short_circuit(left, Jz, right),
            ExprKind::Or(left, right) => self.short_circuit(left, Jnz, right),
            ExprKind::Service(Service::PrintChar, ref only) => {
                let character =
                    self.program.constant(only[0]).expect("mini-Java prints a character only from a string");
                let number = self.string_of(character as u8);
                self.emit(Sprint, number);
            }
            _ => {
                self.program.for_each_operand(id, |operand| self.value(operand));
                self.line = expr.line;
                self.apply(&expr.kind);
            }
        });
    }

    /// The left operand stays as the result if it decides it. Two `NOT`s then make the result 0 or 1.
    fn short_circuit(&mut self, left: ExprId, jump_if_decided: Opcode, right: ExprId) {
        let decided = self.new_target();
        self.value(left);
        self.emit(Dup, 0);
        self.emit(jump_if_decided, decided);
        self.emit(Pop, 0);
        self.value(right);
        self.place(decided);
        self.emit(Not, 0);
        self.emit(Not, 0);
    }

    /// The number of a string that is just this character, since no instruction prints a character.
    fn string_of(&mut self, character: u8) -> usize {
        // Only the latest strings are searched, which keeps the time linear.
        const MOST_SEARCHED: usize = 128;
        let strings = &mut self.code.notes.strings;
        for number in (0..strings.len()).rev().take(MOST_SEARCHED) {
            if strings[number] == [character] {
                return number;
            }
        }
        strings.push(vec![character]);
        strings.len() - 1
    }

    /// The instructions of an expression whose operands are on the stack.
    fn apply(&mut self, kind: &ExprKind) {
        let opcodes: &[Opcode] = match *kind {
            ExprKind::Call(callee, _) => return self.call(callee),
            ExprKind::Service(Service::PrintText(text), _) => return self.emit(Sprint, text.index()),
            ExprKind::Sequence(_) => &[],
            ExprKind::PrintSpaced(_) => &[Iprint],
            ExprKind::Negate(_) => &[Neg],
            ExprKind::Not(_) => &[Not],
            ExprKind::Binary(Operator::Add, ..) => &[Add],
            ExprKind::Binary(Operator::Sub, ..) => &[Sub],
            ExprKind::Binary(Operator::Mul, ..) => &[Mul],
            ExprKind::Binary(Operator::Div, ..) => &[Div],
            ExprKind::Binary(Operator::Rem, ..) => &[Mod],
            ExprKind::Binary(Operator::Compare(relation), ..) => match relation {
                Relation::Eq => &[Ceq],
                Relation::Ne => &[Ceq, Not],
                Relation::Lt => &[Swap, Cgt],
                Relation::Le => &[Swap, Cge],
                Relation::Gt => &[Cgt],
                Relation::Ge => &[Cge],
            },
            _ => unreachable!("mini-Java has no other expression"),
        };
        for &opcode in opcodes {
            self.emit(opcode, 0);
        }
    }
}
