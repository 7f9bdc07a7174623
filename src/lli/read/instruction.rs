//! Reads an instruction, and checks that the types which it names suit it.

use super::Reader;
use super::attributes::FAST_MATH;
use crate::lli::scan::{Kind, Token};
use crate::lli::types::{Ty, Type};
use crate::lli::{Binary, Cast, Instruction, Opcode, Operand, Predicate, Value};
use crate::source::closest;

#[rustfmt::skip]
const BINARIES: [(&str, Binary); 18] = {
    use Binary::*;
    [
        ("add", Add), ("sub", Sub), ("mul", Mul), ("sdiv", Sdiv), ("srem", Srem), ("udiv", Udiv), ("urem", Urem),
        ("shl", Shl), ("lshr", Lshr), ("ashr", Ashr), ("and", And), ("or", Or), ("xor", Xor),
        ("fadd", Fadd), ("fsub", Fsub), ("fmul", Fmul), ("fdiv", Fdiv), ("frem", Frem),
    ]
};

#[rustfmt::skip]
pub const CASTS: [(&str, Cast); 12] = {
    use Cast::*;
    [
        ("trunc", Trunc), ("zext", Zext), ("sext", Sext), ("fptrunc", Fptrunc), ("fpext", Fpext), ("fptosi", Fptosi),
        ("fptoui", Fptoui), ("sitofp", Sitofp), ("uitofp", Uitofp), ("ptrtoint", Ptrtoint), ("inttoptr", Inttoptr),
        ("bitcast", Bitcast),
    ]
};

#[rustfmt::skip]
const OTHERS: [&str; 15] = [
    "fneg", "icmp", "fcmp", "alloca", "load", "store", "getelementptr", "select", "freeze", "phi", "call", "br",
    "switch", "ret", "unreachable",
];
#[rustfmt::skip]
const LEFT_OUT: [&str; 14] = [
    "extractvalue", "insertvalue", "extractelement", "insertelement", "shufflevector", "va_arg", "invoke", "resume",
    "landingpad", "indirectbr", "atomicrmw", "cmpxchg", "fence", "addrspacecast",
];
/// What students' compilers make up, and what LLVM has for it.
const INVENTED: [(&str, &str); 6] = [
    ("div", "write `sdiv`"),
    ("mod", "write `srem`"),
    ("rem", "write `srem`"),
    ("not", "write `icmp eq` with 0, or `xor`"),
    ("move", "a value is assigned only once: use the value itself, or a `phi`"),
    ("return", "write `ret`"),
];

/// The index of each is its [`Predicate`].
const FLOAT_PREDICATES: [&str; 16] =
    ["false", "oeq", "ogt", "oge", "olt", "ole", "one", "ord", "uno", "ueq", "ugt", "uge", "ult", "ule", "une", "true"];
/// The same, after the letter that says whether there is a sign.
const ORDERS: [&str; 6] = ["", "", "gt", "ge", "lt", "le"];

/// The opcode, the operands, and the type of the result.
pub type Parts = (Opcode, Vec<Operand>, Ty);

impl Reader<'_> {
    pub(super) fn instruction(&mut self) -> Option<Instruction> {
        if self.take_any(&["tail", "notail", "musttail"]).is_some() && self.upcoming() != "call" {
            return self.unexpected("`call`").none();
        }
        let first = self.expect_kind(Kind::Word, "an instruction")?;
        let name = self.text(first);
        let (opcode, operands, ty) = match name {
            "icmp" | "fcmp" => self.comparison(name == "fcmp")?,
            "alloca" => self.alloca()?,
            "load" => self.load()?,
            "store" => self.store()?,
            "getelementptr" => self.element(first)?,
            "select" => self.select()?,
            "phi" => self.phi()?,
            "call" => self.call(first)?,
            "br" => (Opcode::Branch, self.branch()?, Ty::VOID),
            "switch" => (Opcode::Switch, self.switch()?, Ty::VOID),
            "ret" => (Opcode::Return, self.return_value()?, Ty::VOID),
            "unreachable" => (Opcode::Unreachable, Vec::new(), Ty::VOID),
            "freeze" => {
                let only = self.typed_operand()?;
                let ty = only.ty;
                (Opcode::Cast(Cast::Bitcast), vec![only], ty)
            }
            "fneg" => {
                self.skip_any(FAST_MATH);
                let only = self.typed_operand()?;
                let ty = self.require_number(&only, true)?;
                (Opcode::Negate, vec![only], ty)
            }
            _ => self.arithmetic(first)?,
        };
        let span = self.span_from(first);
        self.trailers(matches!(opcode, Opcode::Alloca(_) | Opcode::Load | Opcode::Store))?;
        Some(Instruction { opcode, operands, result: None, ty, span })
    }

    fn arithmetic(&mut self, first: Token) -> Option<Parts> {
        let name = self.text(first);
        if let Some(&(_, cast)) = CASTS.iter().find(|(known, _)| *known == name) {
            let operand = self.typed_operand()?;
            let to = self.cast_target(cast, &operand)?;
            return Some((Opcode::Cast(cast), vec![operand], to));
        }
        let Some(&(_, binary)) = BINARIES.iter().find(|(known, _)| *known == name) else { return self.unknown(first) };
        match binary {
            Binary::Add | Binary::Sub | Binary::Mul | Binary::Shl => {
                let has_nuw = self.take("nuw");
                if self.take("nsw") && !has_nuw {
                    self.take("nuw");
                }
            }
            Binary::Sdiv | Binary::Udiv | Binary::Lshr | Binary::Ashr => _ = self.take("exact"),
            _ if name.starts_with('f') => self.skip_any(FAST_MATH),
            _ => {}
        }
        let operands = self.pair()?;
        let ty = self.require_number(&operands[0], name.starts_with('f'))?;
        Some((Opcode::Binary(binary), operands, ty))
    }

    fn unknown<T>(&mut self, word: Token) -> Option<T> {
        let name = self.text(word);
        if LEFT_OUT.contains(&name) {
            return self.left_out(word.span, &self.shown(word));
        }
        let known = BINARIES.map(|(name, _)| name).into_iter().chain(CASTS.map(|(name, _)| name)).chain(OTHERS);
        let error = self.error(word.span, format!("{} is not an instruction of LLVM", self.shown(word)));
        match INVENTED.iter().find(|(invented, _)| *invented == name) {
            Some((_, advice)) => error.help(*advice).none(),
            None => error.suggest(closest(name, known)).none(),
        }
    }

    /// `i32 %a, %b`
    fn pair(&mut self) -> Option<Vec<Operand>> {
        let left = self.typed_operand()?;
        self.expect(",")?;
        let right = self.operand(left.ty)?;
        Some(vec![left, right])
    }

    fn require_number(&mut self, operand: &Operand, is_real: bool) -> Option<Ty> {
        match self.module.types[operand.ty] {
            Type::Float | Type::Double if is_real => Some(operand.ty),
            Type::Integer(_) if !is_real => Some(operand.ty),
            _ => self.wrong_type(operand, if is_real { "`float` or `double`" } else { "an integer" }).none(),
        }
    }

    fn comparison(&mut self, is_real: bool) -> Option<Parts> {
        if is_real {
            self.skip_any(FAST_MATH);
        }
        let name = self.upcoming();
        let index = |names: &[&str], name: &str| names.iter().position(|known| *known == name).map(|index| index as u8);
        let predicate = match (name, name.split_at_checked(1)) {
            _ if is_real => index(&FLOAT_PREDICATES, name),
            ("eq", _) => Some(Predicate::EQUAL),
            ("ne", _) => Some(Predicate::LESS | Predicate::GREATER),
            (_, Some(("s", order))) if !order.is_empty() => index(&ORDERS, order),
            (_, Some(("u", order))) if !order.is_empty() => {
                index(&ORDERS, order).map(|bits| bits | Predicate::UNSIGNED)
            }
            _ => None,
        };
        let Some(predicate) = predicate else {
            return self
                .unexpected(if is_real { "a predicate such as `olt`" } else { "a predicate such as `eq` or `slt`" })
                .none();
        };
        self.advance();
        let operands = self.pair()?;
        if is_real || !self.module.types.is_pointer(operands[0].ty) {
            self.require_number(&operands[0], is_real)?;
        }
        Some((Opcode::Compare(Predicate(predicate)), operands, Ty::I1))
    }

    /// `to i32`
    pub(super) fn cast_target(&mut self, cast: Cast, operand: &Operand) -> Option<Ty> {
        self.expect("to")?;
        let (from, to) = (operand.ty, self.sized_type()?);
        let types = &self.module.types;
        let bits = |ty| types.bits(ty).or(types.is_real(ty).then(|| 8 * types.bytes(ty) as u32));
        let suits = |cast| match (cast, &types[from], &types[to]) {
            (Cast::Trunc, Type::Integer(from), Type::Integer(to)) => from > to,
            (Cast::Zext | Cast::Sext, Type::Integer(from), Type::Integer(to)) => from < to,
            (Cast::Fptrunc, Type::Double, Type::Float) | (Cast::Fpext, Type::Float, Type::Double) => true,
            (Cast::Fptosi | Cast::Fptoui, Type::Float | Type::Double, Type::Integer(_)) => true,
            (Cast::Sitofp | Cast::Uitofp, Type::Integer(_), Type::Float | Type::Double) => true,
            (Cast::Ptrtoint, Type::Pointer(_), Type::Integer(_))
            | (Cast::Inttoptr, Type::Integer(_), Type::Pointer(_)) => true,
            (Cast::Bitcast, Type::Pointer(_), Type::Pointer(_)) => true,
            (Cast::Bitcast, ..) => bits(from).is_some() && bits(from) == bits(to),
            _ => false,
        };
        if suits(cast) {
            return Some(to);
        }
        let other = CASTS.iter().find(|&&(_, other)| suits(other)).map(|(name, _)| format!("`{name}` does that"));
        let advice = if from == to { Some("use the value as it is".to_owned()) } else { other };
        let message = format!("this cast cannot make {} into {}", types.quoted(from), types.quoted(to));
        self.error(operand.span, message).help = advice;
        None
    }

    fn condition(&mut self) -> Option<Operand> {
        let condition = self.typed_operand()?;
        if condition.ty != Ty::I1 {
            return self.wrong_type(&condition, "`i1`").help("compare it first, with `icmp ne`").none();
        }
        Some(condition)
    }

    fn select(&mut self) -> Option<Parts> {
        self.skip_any(FAST_MATH);
        let mut operands = vec![self.condition()?];
        for _ in 0..2 {
            self.expect(",")?;
            operands.push(self.typed_operand()?);
        }
        let ty = operands[1].ty;
        self.require_type(&operands[2], ty)?;
        Some((Opcode::Select, operands, ty))
    }

    fn label_name(&mut self) -> Option<Operand> {
        let name = self.expect_kind(Kind::Local, "a label, such as `%end`")?;
        Some(Operand { ty: Ty::LABEL, value: Value::Local(self.local(name)), span: name.span })
    }

    /// `, label %end`
    fn next_label(&mut self) -> Option<Operand> {
        self.expect(",")?;
        self.expect("label")?;
        self.label_name()
    }

    fn phi(&mut self) -> Option<Parts> {
        self.skip_any(FAST_MATH);
        let ty = self.sized_type()?;
        let mut operands = Vec::new();
        while operands.is_empty() || self.take_comma_before_operand() {
            self.expect("[")?;
            operands.push(self.operand(ty)?);
            self.expect(",")?;
            operands.push(self.label_name()?);
            self.expect("]")?;
        }
        Some((Opcode::Phi, operands, ty))
    }

    fn branch(&mut self) -> Option<Vec<Operand>> {
        if self.take("label") {
            return Some(vec![self.label_name()?]);
        }
        Some(vec![self.condition()?, self.next_label()?, self.next_label()?])
    }

    fn switch(&mut self) -> Option<Vec<Operand>> {
        let value = self.typed_operand()?;
        let ty = self.require_number(&value, false)?;
        let mut operands = vec![value, self.next_label()?];
        let mut seen = rustc_hash::FxHashSet::default();
        self.expect("[")?;
        while !self.take("]") {
            let case = self.typed_operand()?;
            self.require_type(&case, ty)?;
            if !case.number().is_some_and(|number| seen.insert(number)) {
                return self.error(case.span, "each case must be a constant, and another one than those before").none();
            }
            operands.extend([case, self.next_label()?]);
        }
        Some(operands)
    }

    fn return_value(&mut self) -> Option<Vec<Operand>> {
        let first = self.peek();
        let (ty, wanted) = (self.result_type()?, self.scope.result?);
        if ty != wanted {
            let types = &self.module.types;
            let message = format!("this function returns {}, and not {}", types.quoted(wanted), types.quoted(ty));
            return self.error(self.span_from(first), message).none();
        }
        if ty == Ty::VOID { Some(Vec::new()) } else { Some(vec![self.operand(ty)?]) }
    }

    fn call(&mut self, keyword: Token) -> Option<Parts> {
        self.skip_any(FAST_MATH);
        self.calling_convention();
        self.value_attributes()?;
        let written = self.any_type()?;
        // The callee's type is known only after the arguments, so it is read last.
        let callee_start = self.next;
        if !matches!(self.peek().kind, Kind::Global | Kind::Local) {
            return self.unexpected("the name of a function, such as `@main`").none();
        }
        self.advance();
        self.expect("(")?;
        let arguments = self.list(")", |this| {
            let ty = this.sized_type()?;
            this.value_attributes()?;
            this.operand(ty)
        })?;
        self.function_attributes()?;
        let (signature, result) = self.signature(keyword, written, &arguments)?;

        let end = std::mem::replace(&mut self.next, callee_start);
        let pointer = self.module.types.pointer_to(signature);
        let callee = self.operand(pointer);
        self.next = end;
        Some((Opcode::Call, std::iter::once(callee?).chain(arguments).collect(), result))
    }

    /// The type of the callee and of its result. A call may give either, and leave the rest to its arguments.
    fn signature(&mut self, keyword: Token, written: Ty, arguments: &[Operand]) -> Option<(Ty, Ty)> {
        let Type::Function { result, parameters, is_variadic } = self.module.types[written].clone() else {
            if written != Ty::VOID && !self.module.types.has_size(written) {
                return self.error(keyword.span, "a function cannot return this type").none();
            }
            let parameters = arguments.iter().map(|argument| argument.ty).collect();
            return Some((
                self.module.types.add(Type::Function { result: written, parameters, is_variadic: false }),
                written,
            ));
        };
        if arguments.len() < parameters.len() || arguments.len() > parameters.len() && !is_variadic {
            let message = format!("this call has {} arguments, but its type has {}", arguments.len(), parameters.len());
            return self.error(keyword.span, message).none();
        }
        for (argument, parameter) in arguments.iter().zip(parameters) {
            self.require_type(argument, parameter)?;
        }
        Some((written, result))
    }
}
