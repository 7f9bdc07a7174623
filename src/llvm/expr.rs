//! Expressions. Each gives the text of an operand: a constant, or the name of the value that holds it.

use super::Generator;
use crate::hir::{ExprId, ExprKind, Operator, Place, Relation, Type, TypeId};
use crate::limits::deeper;

impl Generator<'_> {
    fn ty(&self, id: ExprId) -> TypeId {
        self.program.exprs[id].ty
    }

    /// With its type, as an argument is written.
    pub(super) fn typed_value(&mut self, id: ExprId) -> String {
        let value = self.value(id);
        format!("{} {value}", self.type_name(self.ty(id)))
    }

    /// Empty for an expression that gives nothing.
    pub(super) fn value(&mut self, id: ExprId) -> String {
        deeper(|| self.evaluate(id))
    }

    fn evaluate(&mut self, id: ExprId) -> String {
        let expr = &self.program.exprs[id];
        let ty = self.type_name(expr.ty);
        if expr.line != 0 {
            self.body.line = expr.line;
        }
        match expr.kind {
            ExprKind::Constant(bits) => self.constant(bits, expr.ty),
            ExprKind::Address(variable) => self.address_of(variable),
            ExprKind::Load(place) => {
                let address = self.locate(place);
                self.compute(format!("load {ty}, {ty}* {address}"))
            }
            ExprKind::Assign(place, value) => {
                let (address, value) = (self.locate(place), self.value(value));
                self.emit(format!("store {ty} {value}, {ty}* {address}"));
                value
            }
            ExprKind::Update { place, op, value, gives_old } => {
                let [old, new] = self.update(place, op, value);
                if gives_old { old } else { new }
            }
            ExprKind::Index { base, index, low, high } => self.index(base, index, low, high),
            ExprKind::Convert(operand) => {
                let value = self.value(operand);
                self.convert(value, self.ty(operand), expr.ty)
            }
            ExprKind::Reinterpret(operand) => {
                let value = self.typed_value(operand);
                self.compute(format!("bitcast {value} to {ty}"))
            }
            ExprKind::Negate(operand) => {
                let value = self.value(operand);
                let is_float = expr.ty == TypeId::FLOAT;
                self.compute(if is_float { format!("fneg float {value}") } else { format!("sub {ty} 0, {value}") })
            }
            ExprKind::Odd(operand) => {
                let value = self.value(operand);
                self.compute(format!("and i32 {value}, 1"))
            }
            ExprKind::Binary(Operator::Compare(_), ..) | ExprKind::Not(_) => {
                let holds = self.truth(id);
                self.compute(format!("zext i1 {holds} to i32"))
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.body.line = expr.line;
                self.operate(op, expr.ty, left, right)
            }
            ExprKind::And(..) | ExprKind::Or(..) => self.select(id, None, expr.ty),
            ExprKind::Conditional(test, yes, no) => self.select(test, Some([yes, no]), expr.ty),
            ExprKind::Sequence(ref all) => {
                let mut last = String::new();
                for &each in all {
                    last = self.value(each);
                }
                last
            }
            ExprKind::Call(callee, ref arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|&argument| self.typed_value(argument)).collect();
                self.call(&ty, &self.functions[callee].clone(), &arguments.join(", "))
            }
            ExprKind::Service(service, ref arguments) => self.service(service, arguments),
            ExprKind::PrintSpaced(operand) => {
                let value = self.typed_value(operand);
                self.print_character("32");
                self.call_library("putint", &value)
            }
            ExprKind::FunctionAddress(_) | ExprKind::Field(..) | ExprKind::CallIndirect(..) => {
                unreachable!("such a program is refused")
            }
        }
    }

    pub(super) fn call(&mut self, result: &str, callee: &str, arguments: &str) -> String {
        let call = format!("call {result} {callee}({arguments})");
        if result == "void" {
            self.emit(call);
            return String::new();
        }
        self.compute(call)
    }

    fn locate(&mut self, place: Place) -> String {
        match place {
            Place::Variable(variable) => self.address_of(variable),
            Place::At(address) => self.value(address),
        }
    }

    /// Gives the old value and the new one.
    fn update(&mut self, place: Place, op: Operator, value: ExprId) -> [String; 2] {
        let (own, computed_in) = (self.program.type_of(place), self.ty(value));
        let (ty, address) = (self.type_name(own), self.locate(place));
        let old = self.compute(format!("load {ty}, {ty}* {address}"));
        let mut right = self.value(value);
        let new = if let Some(target) = self.program.types.pointee(own) {
            if op == Operator::Sub {
                right = self.compute(format!("sub i32 0, {right}"));
            }
            self.compute(format!("getelementptr {}, {ty} {old}, i32 {right}", self.type_name(target)))
        } else {
            let left = self.convert(old.clone(), own, computed_in);
            let result = self.operate(op, computed_in, left, right);
            self.convert(result, computed_in, own)
        };
        self.emit(format!("store {ty} {new}, {ty}* {address}"));
        [old, new]
    }

    fn index(&mut self, base: ExprId, index: ExprId, low: i32, high: Option<i32>) -> String {
        let line = self.body.line;
        // An array that has just become a pointer is indexed as the array.
        let (pointer, leading) = match self.program.exprs[base].kind {
            ExprKind::Convert(array) if self.depth_of(self.ty(base), self.ty(array)) == Some(1) => (array, "i32 0, "),
            _ => (base, ""),
        };
        let target = self.type_name(self.program.types.pointee(self.ty(pointer)).expect("it is a pointer"));
        let (pointer, mut index) = (self.typed_value(pointer), self.value(index));
        self.body.line = line;
        if self.checked
            && let Some(high) = high
        {
            self.call_library("rt.check_index", &format!("i32 {index}, i32 {low}, i32 {high}, i32 {line}"));
        }
        if low != 0 {
            index = self.compute(format!("sub i32 {index}, {low}"));
        }
        self.compute(format!("getelementptr {target}, {pointer}, {leading}i32 {index}"))
    }

    /// How many arrays deep in what the pointer `outer` points to lies what `inner` does.
    fn depth_of(&self, inner: TypeId, outer: TypeId) -> Option<usize> {
        let types = &self.program.types;
        let (wanted, mut ty) = (types.pointee(inner)?, types.pointee(outer)?);
        let mut depth = 0;
        while ty != wanted {
            let Type::Array(element, _) = types[ty] else { return None };
            (ty, depth) = (element, depth + 1);
        }
        Some(depth)
    }

    pub(super) fn convert(&mut self, value: String, from: TypeId, to: TypeId) -> String {
        let types = &self.program.types;
        let (from_name, to_name) = (self.type_name(from), self.type_name(to));
        if to == TypeId::VOID || from_name == to_name {
            return value;
        }
        if let (Some(depth), Some(array)) = (self.depth_of(to, from), types.pointee(from)) {
            let zeros = ", i32 0".repeat(depth + 1);
            return self.compute(format!("getelementptr {}, {from_name} {value}{zeros}", self.type_name(array)));
        }
        let instruction = match (types.as_integer(from), types.as_integer(to)) {
            _ if types.pointee(to).is_some() => "bitcast",
            (Some(from), Some(to)) if from.bytes > to.bytes => "trunc",
            (Some(from), Some(_)) if from.is_signed => "sext",
            (Some(_), Some(_)) => "zext",
            (Some(from), None) if from.is_signed => "sitofp",
            (Some(_), None) => "uitofp",
            // A narrow integer wraps, as if it were made from a word.
            (None, Some(narrow)) if narrow.bytes < 4 => {
                let word = self.convert(value, from, TypeId::INT);
                return self.convert(word, TypeId::INT, to);
            }
            (None, Some(to)) if to.is_signed => "fptosi",
            (None, _) => "fptoui",
        };
        self.compute(format!("{instruction} {from_name} {value} to {to_name}"))
    }

    /// For an operator that is no comparison.
    fn operate(&mut self, op: Operator, ty: TypeId, left: String, mut right: String) -> String {
        let name = self.type_name(ty);
        let integer = self.program.types.as_integer(ty);
        let known = right.parse::<i32>().ok();
        // LLVM leaves undefined what HIR defines: a divisor of 0 or -1, and a shift by 32 or more.
        if self.checked && ty == TypeId::INT && op.is_division() && known.is_none_or(|by| by <= 0) {
            let routine = if op == Operator::Div { "rt.divide" } else { "rt.remainder" };
            return self.call_library(routine, &format!("i32 {left}, i32 {right}, i32 {}", self.body.line));
        } else if known == Some(-1) && ty == TypeId::INT && op.is_division() {
            return if op == Operator::Div { self.compute(format!("sub i32 0, {left}")) } else { "0".to_owned() };
        } else if matches!(op, Operator::Shl | Operator::Shr) && !known.is_some_and(|count| (0..32).contains(&count)) {
            right = self.compute(format!("and {name} {right}, 31"));
        }
        let [signed, unsigned, float] = match op {
            Operator::Add => ["add", "add", "fadd"],
            Operator::Sub => ["sub", "sub", "fsub"],
            Operator::Mul => ["mul", "mul", "fmul"],
            Operator::Div => ["sdiv", "udiv", "fdiv"],
            Operator::Rem => ["srem", "urem", "frem"],
            Operator::Shr => ["ashr", "lshr", ""],
            Operator::Shl => ["shl"; 3],
            Operator::And => ["and"; 3],
            Operator::Or => ["or"; 3],
            Operator::Xor => ["xor"; 3],
            Operator::Compare(_) => unreachable!("a comparison gives an `i1`"),
        };
        let instruction = integer.map_or(float, |integer| if integer.is_signed { signed } else { unsigned });
        self.compute(format!("{instruction} {name} {left}, {right}"))
    }

    /// A condition as an `i1`.
    pub(super) fn truth(&mut self, id: ExprId) -> String {
        let (operand, test) = match self.program.exprs[id].kind {
            ExprKind::Binary(Operator::Compare(relation), left, right) => {
                let instruction = self.comparison(relation, self.ty(left));
                let (left, right) = (self.typed_value(left), self.value(right));
                return self.compute(format!("{instruction} {left}, {right}"));
            }
            ExprKind::Not(operand) => (operand, "eq"),
            _ => (id, "ne"),
        };
        let zero = if self.program.types.pointee(self.ty(operand)).is_some() { "null" } else { "0" };
        let value = self.typed_value(operand);
        self.compute(format!("icmp {test} {value}, {zero}"))
    }

    fn comparison(&self, relation: Relation, ty: TypeId) -> String {
        let [signed, unsigned, float] = match relation {
            Relation::Eq => ["eq", "eq", "oeq"],
            Relation::Ne => ["ne", "ne", "une"],
            Relation::Lt => ["slt", "ult", "olt"],
            Relation::Le => ["sle", "ule", "ole"],
            Relation::Gt => ["sgt", "ugt", "ogt"],
            Relation::Ge => ["sge", "uge", "oge"],
        };
        match self.program.types.as_integer(ty) {
            Some(integer) => format!("icmp {}", if integer.is_signed { signed } else { unsigned }),
            None => format!("fcmp {float}"),
        }
    }

    /// One of two values, or else 1 or 0. A `phi` chooses by the block that control came from.
    fn select(&mut self, test: ExprId, values: Option<[ExprId; 2]>, ty: TypeId) -> String {
        let [yes, no, end] = ["true", "false", "join"].map(|purpose| self.new_label(purpose));
        self.branch(test, &yes, &no);
        let mut entries = Vec::new();
        for (index, (label, truth)) in [(yes, "1"), (no, "0")].into_iter().enumerate() {
            self.place(&label);
            let value = values.map_or(truth.to_owned(), |values| self.value(values[index]));
            entries.push(format!("[ {value}, %{} ]", self.body.block.as_ref().expect("no expression ends a block")));
            self.jump(&end);
        }
        self.place(&end);
        if ty == TypeId::VOID {
            return String::new();
        }
        self.compute(format!("phi {} {}", self.type_name(ty), entries.join(", ")))
    }
}
