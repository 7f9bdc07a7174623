//! Emits P-code by syntax-directed translation, in one walk over the checked program.
//!
//! An expression leaves its value on the stack, and a condition becomes short-circuit jumping code. Jumps name labels
//! until the end, when every address is known and they are backpatched.
//!
//! A cell holds a word, a byte, a float, or the number of another cell. So this is for the programs that have only
//! those and arrays of them, as those of every language do.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Mnemonic::{self, *};
use super::operations::Operation;
use super::{Code, Instruction};
use crate::hir::{
    BinaryOp, Constant, ExprId, ExprKind, Frames, FuncId, Initial, Label, Loop, Operator, Place, Program, Relation,
    Service, StmtId, StmtKind, TypeId, UnaryOp, VarId, float,
};
use crate::limits::deeper;

/// With `checked`, indexes are checked in the languages that ask for it.
pub fn generate(program: &Program, checked: bool) -> Code {
    let frames = Frames::of(program);
    let mut code = Code::default();
    code.notes.strings = program.texts.values().cloned().collect();
    for (id, variable) in program.variables.iter() {
        for &Initial { offset, ty, value } in &variable.initial {
            let Constant::Number(bits) = value else { unreachable!("no language starts a variable with an address") };
            code.data.push((frames.cell[id] as u32 + offset / program.types.bytes(ty) as u32, bits as i32));
        }
    }
    let mut generator = Generator {
        program,
        frames,
        checked,
        code,
        addresses: vec![0; program.functions.len()],
        labels: SecondaryMap::new(),
        function: FuncId::new(0),
        line: 0,
    };
    generator.program();
    generator.backpatch();
    generator.code
}

const NEWLINE: i64 = b'\n' as i64;
/// Flipping this bit negates a float.
const FLOAT_SIGN_BIT: i32 = i32::MIN;

/// An index into `Generator::addresses`. The first ones are the functions'.
type Target = i32;

struct Generator<'a> {
    program: &'a Program,
    frames: Frames,
    checked: bool,
    code: Code,
    addresses: Vec<i32>,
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

    fn drop_top(&mut self) {
        self.emit(Int, 0, -1);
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
        if function.has_result() {
            match value {
                Some(value) => self.value(value),
                // The caller expects a value even from a function that gives none.
                None => self.emit(Lit, 0, 0),
            }
        }
        match (function.has_result(), function.parameters.len() as i32) {
            (true, _) if function.is_program_block => self.emit(Hlt, 0, 0),
            (true, arguments) => self.emit(Rtv, 0, arguments),
            (false, 0) => self.operate(Operation::Return),
            (false, arguments) => self.emit(Ret, 0, arguments),
        }
    }

    fn statement(&mut self, stmt: StmtId) {
        let stmt = &self.program.stmts[stmt];
        self.line = stmt.line;
        deeper(|| match stmt.kind {
            StmtKind::Eval(expr) => self.effect(expr),
            StmtKind::Block(ref all) => {
                for &stmt in all {
                    self.statement(stmt);
                }
            }
            StmtKind::If(test, yes, None) => {
                let end = self.new_target();
                self.jump_if(test, false, end);
                self.statement(yes);
                self.place(end);
            }
            StmtKind::If(test, yes, Some(no)) => {
                self.choose(test, |this| this.statement(yes), |this| this.statement(no))
            }
            StmtKind::Loop(repeated) => self.repeat(repeated, stmt.line),
            StmtKind::Switch { value, ref cases, default } => self.switch(value, cases, default),
            StmtKind::Label(label) => self.place_label(label),
            StmtKind::Goto(label) => self.go_to(label),
            StmtKind::Return(value) => self.leave(value),
            StmtKind::Clear(variable) if self.program.types.is_scalar(self.program.variables[variable].ty) => {
                self.emit(Lit, 0, 0);
                self.access(Sto, variable);
            }
            StmtKind::Clear(array) => {
                self.access(Lda, array);
                self.emit(Clr, 0, self.program.cells(array) as i32);
            }
        });
    }

    fn place_label(&mut self, label: Label) {
        let target = self.target_of(label);
        self.place(target);
    }

    fn go_to(&mut self, label: Label) {
        let target = self.target_of(label);
        self.emit(Jmp, 0, target);
    }

    /// Compares the value with each case in turn. It stays on the stack until one is chosen.
    fn switch(&mut self, value: ExprId, cases: &[(i32, Label)], default: Label) {
        self.value(value);
        for &(case, label) in cases {
            let other = self.new_target();
            self.emit(Dup, 0, 0);
            self.operate_with(BinaryOp::Compare(Relation::Eq), case);
            self.emit(Jpc, 0, other);
            self.drop_top();
            self.go_to(label);
            self.place(other);
        }
        self.drop_top();
        self.go_to(default);
    }

    /// `if test then yes else no`, for statements and for expressions.
    fn choose(&mut self, test: ExprId, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let otherwise = self.new_target();
        let end = self.new_target();
        self.jump_if(test, false, otherwise);
        yes(self);
        self.emit(Jmp, 0, end);
        self.place(otherwise);
        no(self);
        self.place(end);
    }

    fn repeat(&mut self, Loop { test, tests_first, body, step, next, exit }: Loop, line: u32) {
        let top = self.new_target();
        let end = self.target_of(exit);
        self.place(top);
        if tests_first && let Some(test) = test {
            self.jump_if(test, false, end);
        }
        self.statement(body);
        self.place_label(next);
        if let Some(step) = step {
            self.effect(step);
        }
        self.line = line;
        match test {
            Some(test) if !tests_first => self.jump_if(test, true, top),
            _ => self.emit(Jmp, 0, top),
        }
        self.place(end);
    }

    /// Jumps to `target` if the condition comes out as `outcome`, and otherwise goes on.
    fn jump_if(&mut self, condition: ExprId, outcome: bool, target: Target) {
        let expr = &self.program.exprs[condition];
        deeper(|| match (&expr.kind, outcome) {
            (&ExprKind::Not(inner), _) => self.jump_if(inner, !outcome, target),
            // `a && b` is false, and `a || b` is true, as soon as either operand is.
            (&ExprKind::And(left, right), false) | (&ExprKind::Or(left, right), true) => {
                self.jump_if(left, outcome, target);
                self.jump_if(right, outcome, target);
            }
            // The other outcome takes both operands, so the left one can only rule the jump out.
            (&(ExprKind::And(left, right) | ExprKind::Or(left, right)), _) => {
                let settled = self.new_target();
                self.jump_if(left, !outcome, settled);
                self.jump_if(right, outcome, target);
                self.place(settled);
            }
            // `jpc` jumps on false, so a jump on true needs the opposite condition.
            (&ExprKind::Binary(Operator::Compare(relation), left, right), true) if self.ty(left) == TypeId::INT => {
                self.value(left);
                self.value(right);
                self.operate(Operation::Binary(BinaryOp::Compare(relation.negated())));
                self.emit(Jpc, 0, target);
            }
            _ => {
                self.value(condition);
                if outcome {
                    self.operate_with(BinaryOp::Compare(Relation::Eq), 0);
                }
                self.emit(Jpc, 0, target);
            }
        });
    }

    fn access(&mut self, mnemonic: Mnemonic, id: VarId) {
        let variable = &self.program.variables[id];
        // A global has no owner, and is at level 0.
        let declared_level = variable.owner.map_or(0, |owner| self.frames.level[owner]);
        let levels_out = self.frames.level[self.function] - declared_level;
        self.emit_named(mnemonic, levels_out, self.frames.cell[id], &variable.name);
    }

    /// Evaluates an expression and leaves nothing on the stack.
    fn effect(&mut self, id: ExprId) {
        let expr = &self.program.exprs[id];
        deeper(|| match expr.kind {
            ExprKind::Sequence(ref all) => {
                for &each in all {
                    self.effect(each);
                }
            }
            ExprKind::Conditional(test, yes, no) => self.choose(test, |this| this.effect(yes), |this| this.effect(no)),
            ExprKind::Assign(place, value) => self.assign(place, None, value, expr.line, false),
            ExprKind::Update { place, op, value, .. } => self.assign(place, Some(op), value, expr.line, false),
            _ => {
                self.value(id);
                if expr.ty != TypeId::VOID {
                    self.drop_top();
                }
            }
        });
    }

    /// `place = value`, or with an operator `place += value`.
    fn assign(&mut self, place: Place, op: Option<Operator>, value: ExprId, line: u32, keeps_value: bool) {
        self.line = line;
        // Under the value go the address, if the store needs one, and the old value, if the operator does.
        match (place, op) {
            (Place::Variable(_), None) => {}
            (Place::Variable(variable), Some(_)) => self.access(Lod, variable),
            (Place::At(address), None) => self.value(address),
            (Place::At(address), Some(_)) => {
                self.value(address);
                self.emit(Dup, 0, 0);
                self.emit(Ldi, 0, 0);
            }
        }
        self.value(value);
        self.line = line;
        if let Some(op) = op {
            self.apply_operator(op, self.ty(value));
        }
        match place {
            Place::At(..) => self.emit(if keeps_value { Stk } else { Sti }, 0, 0),
            Place::Variable(variable) => {
                self.access(Sto, variable);
                if keeps_value {
                    self.access(Lod, variable);
                }
            }
        }
    }

    /// Evaluates an expression and leaves its value, if it has one, on the stack.
    fn value(&mut self, id: ExprId) {
        let expr = &self.program.exprs[id];
        deeper(|| match expr.kind {
            ExprKind::And(..) | ExprKind::Or(..) => {
                self.choose(id, |this| this.emit(Lit, 0, 1), |this| this.emit(Lit, 0, 0))
            }
            ExprKind::Conditional(test, yes, no) => self.choose(test, |this| this.value(yes), |this| this.value(no)),
            ExprKind::Sequence(ref all) => {
                if let Some((&last, others)) = all.split_last() {
                    for &each in others {
                        self.effect(each);
                    }
                    self.value(last);
                }
            }
            ExprKind::Convert(operand) if expr.ty == TypeId::VOID => self.effect(operand),
            ExprKind::Convert(operand) => {
                self.value(operand);
                self.convert(self.ty(operand), expr.ty);
            }
            ExprKind::Assign(place, value) => self.assign(place, None, value, expr.line, true),
            ExprKind::Update { place, op, value, gives_old } => {
                self.assign(place, Some(op), value, expr.line, true);
                // `i++` gets the old value back by undoing the step.
                if gives_old {
                    let undo = if op == Operator::Add { Operator::Sub } else { Operator::Add };
                    self.value(value);
                    self.apply_operator(undo, expr.ty);
                }
            }
            ExprKind::Service(Service::PrintChar, ref all)
                if matches!(self.program.exprs[all[0]].kind, ExprKind::Constant(NEWLINE)) =>
            {
                self.operate(Operation::Newline);
            }
            _ => {
                self.program.for_each_operand(id, |operand| self.value(operand));
                self.line = expr.line;
                self.apply(&expr.kind, expr.ty);
            }
        });
    }

    fn ty(&self, id: ExprId) -> TypeId {
        self.program.exprs[id].ty
    }

    fn apply_operator(&mut self, op: Operator, operands: TypeId) {
        let primitive = op.on(&self.program.types[operands]).expect("the checker has seen that the type has it");
        self.operate(Operation::Binary(primitive));
    }

    /// Between words and pointers, and from a byte to a word, a cell stays as it is.
    fn convert(&mut self, from: TypeId, to: TypeId) {
        if from == TypeId::FLOAT {
            self.operate(Operation::Unary(UnaryOp::ToInt));
        }
        match to {
            TypeId::FLOAT => self.operate(Operation::Unary(UnaryOp::ToFloat)),
            TypeId::BYTE => self.operate_with(BinaryOp::And, u8::MAX.into()),
            _ => assert_eq!(self.program.types.bytes(to), 4, "no language has another size"),
        }
    }

    /// The instructions of an expression whose operands are on the stack.
    fn apply(&mut self, kind: &ExprKind, ty: TypeId) {
        match *kind {
            ExprKind::Constant(bits) if ty == TypeId::FLOAT => {
                self.emit_named(Lit, 0, bits as i32, &format!("{:?}", float(bits as i32)))
            }
            ExprKind::Constant(bits) => self.emit(Lit, 0, bits as i32),
            ExprKind::Load(Place::Variable(variable)) => self.access(Lod, variable),
            ExprKind::Load(Place::At(..)) => self.emit(Ldi, 0, 0),
            ExprKind::PrintSpaced(_) => {
                self.emit(Lit, 0, b' '.into());
                self.operate(Operation::Service(Service::PrintChar));
                self.operate(Operation::Service(Service::PrintInt));
            }
            ExprKind::Address(array) => self.access(Lda, array),
            // base + (index - low) * stride
            ExprKind::Index { low, high, .. } => {
                let stride = self.program.types.cells(self.program.types.pointee(ty).expect("it gives a pointer"));
                if self.checked
                    && let Some(high) = high
                {
                    self.emit(Chk, low, high);
                }
                if low != 0 {
                    self.operate_with(BinaryOp::Sub, low);
                }
                if stride != 1 {
                    self.operate_with(BinaryOp::Mul, stride as i32);
                }
                self.operate(Operation::Binary(BinaryOp::Add));
            }
            // A cell holds a float as its bits already.
            ExprKind::Reinterpret(_) => {}
            ExprKind::Negate(_) if ty == TypeId::FLOAT => self.operate_with(BinaryOp::Xor, FLOAT_SIGN_BIT),
            ExprKind::Negate(_) => self.operate(Operation::Unary(UnaryOp::Neg)),
            ExprKind::Odd(_) => self.operate(Operation::Unary(UnaryOp::Odd)),
            ExprKind::Binary(op, left, _) => self.apply_operator(op, self.ty(left)),
            ExprKind::Field(..) | ExprKind::FunctionAddress(_) | ExprKind::CallIndirect(..) => {
                unreachable!("no language has records, or pointers to functions")
            }
            ExprKind::Not(_) => self.operate_with(BinaryOp::Compare(Relation::Eq), 0),
            ExprKind::Call(callee, _) => {
                // The callee's static link is the frame of the block that declares it.
                let declared_level = self.frames.level[callee] - 1;
                let levels_out = self.frames.level[self.function] - declared_level;
                self.emit_named(Cal, levels_out, callee.index() as Target, &self.program.functions[callee].name);
            }
            ExprKind::Service(Service::PrintText(text), _) => self.emit(Prs, 0, text.index() as i32),
            ExprKind::Service(service, _) => self.operate(Operation::Service(service)),
            _ => unreachable!("`value` handles the expressions that order their own operands"),
        }
    }
}
