//! What every checker needs to build HIR: nodes with their lines, variables within the limits, depth guards.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::hir::{
    Constant, Expr, ExprId, ExprKind, FuncId, Function, Initial, Label, Loop, Operator, Place, Program, Relation,
    Service, Stmt, StmtId, StmtKind, TextId, Type, TypeId, VarId, Variable,
};
use crate::limits;
use crate::source::{Diagnostics, Problem, Source, Span};

pub struct Builder<'s> {
    pub program: Program,
    pub diagnostics: &'s mut Diagnostics,
    /// The function whose body is being built.
    pub function: Option<FuncId>,
    /// The line that new nodes get. It stays 0 while `source` is `None`, for the run-time library.
    pub line: u32,
    pub source: Option<&'s Source>,
    line_span: Span,
    labels: usize,
    texts: FxHashMap<Vec<u8>, TextId>,
    /// Bytes of variables so far, for each function and for the globals.
    bytes: FxHashMap<Option<FuncId>, u64>,
    counted_bytes: SecondaryMap<VarId, u64>,
    /// The current count of each kind of `Depth`.
    depths: [u32; 3],
    has_reported_depth: bool,
}

/// The ways in which a tree gets deep. Each has its own count.
#[derive(Clone, Copy)]
pub enum Depth {
    Statement,
    Expression,
    /// The left operand of an operator, or the `if` after an `else`.
    Chain,
}

/// A checker, which can guard its recursion.
pub trait Descend<'s>: Sized {
    fn builder(&mut self) -> &mut Builder<'s>;

    /// Runs `check` one level deeper. Past the limit it reports that, once, and gives `None`.
    fn descend<T>(&mut self, depth: Depth, span: Span, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let builder = self.builder();
        let (limit, what) = match depth {
            Depth::Chain => (limits::CHAIN, "links in one chain of operators or `else if`s"),
            _ => (limits::NESTING, "levels of nesting"),
        };
        if builder.depths[depth as usize] > limit {
            if !builder.has_reported_depth {
                builder.has_reported_depth = true;
                builder.diagnostics.error(Problem::TooDeep, span, format!("this is past the limit of {limit} {what}"));
            }
            return None;
        }
        builder.depths[depth as usize] += 1;
        let result = limits::deeper(|| check(self));
        self.builder().depths[depth as usize] -= 1;
        Some(result)
    }
}

impl<'s> Builder<'s> {
    pub fn new(source: &'s Source, diagnostics: &'s mut Diagnostics) -> Builder<'s> {
        Builder {
            program: Program::default(),
            diagnostics,
            function: None,
            line: 0,
            source: Some(source),
            line_span: Span::default(),
            labels: 0,
            texts: FxHashMap::default(),
            bytes: FxHashMap::default(),
            counted_bytes: SecondaryMap::new(),
            depths: [0; 3],
            has_reported_depth: false,
        }
    }

    /// Makes the line of `span` the line of the nodes that follow.
    pub fn at(&mut self, span: Span) -> &mut Self {
        if let Some(source) = self.source
            && !(self.line_span.start..self.line_span.end).contains(&span.start)
        {
            self.line = source.line_of(span.start);
            self.line_span = source.line_span(self.line);
        }
        self
    }

    /// Adds a function inside the current one, with no body yet.
    pub fn add_function(&mut self, name: &str, result: TypeId) -> FuncId {
        self.program.functions.push(Function {
            name: name.to_owned(),
            parent: self.function.filter(|&parent| !self.program.functions[parent].is_program_block),
            is_program_block: false,
            parameters: Vec::new(),
            locals: Vec::new(),
            result,
            body: Vec::new(),
            callees: Vec::new(),
            is_addressed: false,
            line: self.line,
            heading: None,
        })
    }

    /// Gives the current function its body. With `zeroed`, its variables start at 0.
    pub fn finish_function(&mut self, body: Vec<StmtId>, zeroed: bool) {
        let Some(function) = self.function else { return };
        self.program.functions[function].body = body;
        if !zeroed {
            return;
        }
        self.line = self.program.functions[function].line;
        self.line_span = Span::default();
        let mut zeroing = Vec::new();
        for variable in self.program.possibly_unset(function) {
            zeroing.push(self.zero(variable));
        }
        self.program.functions[function].body.splice(..0, zeroing);
    }

    pub fn zero(&mut self, variable: VarId) -> StmtId {
        self.stmt(StmtKind::Clear(variable))
    }

    fn add_variable(&mut self, name: &str, span: Span, ty: TypeId, owner: Option<FuncId>) -> VarId {
        let variable = self.program.variables.push(Variable {
            name: name.to_owned(),
            ty,
            owner,
            initial: Vec::new(),
            is_constant: false,
            is_captured: false,
            is_addressed: false,
        });
        self.retype(variable, span, ty);
        variable
    }

    /// Gives a variable its type, which may be a fuller one than it had, and counts it against the limits.
    pub fn retype(&mut self, variable: VarId, span: Span, ty: TypeId) {
        self.program.variables[variable].ty = ty;
        let bytes = self.program.room(variable);
        let added = bytes.saturating_sub(std::mem::replace(&mut self.counted_bytes[variable], bytes));
        let Variable { ref name, owner, .. } = self.program.variables[variable];
        let (limit, room) = match owner {
            Some(_) => (limits::STACK_BYTES as u64, "256 MiB of stack"),
            None if bytes > limits::DATA_BYTES => (limits::DATA_BYTES, "1 GiB of data"),
            None => (limits::LINKED_DATA_BYTES, "1 GiB of data, and of 1.75 GiB on PowerPC"),
        };
        let used = self.bytes.entry(owner).or_default();
        let needed = used.saturating_add(added);
        if needed > limit && added > 0 {
            let what = if name.is_empty() { "this".to_owned() } else { format!("`{name}`") };
            self.diagnostics.error(
                Problem::TooLarge,
                span,
                format!("{what} takes the program past the limit of {room}"),
            );
        } else {
            *used = needed;
        }
    }

    /// A constant needs no copy in each call of its function, so it moves out to the globals.
    pub fn make_constant(&mut self, id: VarId) {
        let variable = &mut self.program.variables[id];
        variable.is_constant = true;
        if let Some(function) = variable.owner.take() {
            let function = &mut self.program.functions[function];
            if let Some(index) = function.locals.iter().rposition(|&local| local == id) {
                function.locals.remove(index);
            }
            variable.name = format!("{}.{}", function.name, variable.name);
        }
    }

    pub fn global(&mut self, name: &str, span: Span, ty: TypeId) -> VarId {
        self.add_variable(name, span, ty, None)
    }

    /// A variable of the current function, or a global outside any.
    pub fn local(&mut self, name: &str, span: Span, ty: TypeId) -> VarId {
        let variable = self.add_variable(name, span, ty, self.function);
        if let Some(function) = self.function {
            self.program.functions[function].locals.push(variable);
        }
        variable
    }

    pub fn parameter(&mut self, name: &str, span: Span, ty: TypeId) -> VarId {
        let variable = self.add_variable(name, span, ty, self.function);
        if let Some(function) = self.function {
            self.program.functions[function].parameters.push(variable);
        }
        variable
    }

    /// Gives the next number or pointer in a variable that lives as long as the program. A zero is there already.
    pub fn initialise(&mut self, variable: VarId, offset: u32, ty: TypeId, value: Constant) {
        if value != Constant::Number(0) {
            self.program.variables[variable].initial.push(Initial { offset, ty, value });
        }
    }

    /// Stores a value in a nameless variable. Returns that assignment, and the variable.
    pub fn save(&mut self, value: ExprId) -> (ExprId, Place) {
        let ty = self.type_of(value);
        let place = Place::Variable(self.local("", Span::default(), ty));
        (self.assign(place, value), place)
    }

    pub fn label(&mut self) -> Label {
        let label = Label::new(self.labels);
        self.labels += 1;
        label
    }

    pub fn expr(&mut self, kind: ExprKind, ty: TypeId) -> ExprId {
        if let ExprKind::Address(used)
        | ExprKind::Load(Place::Variable(used))
        | ExprKind::Assign(Place::Variable(used), _)
        | ExprKind::Update { place: Place::Variable(used), .. } = kind
        {
            // A local that another function uses is captured by that nested function.
            let variable = &mut self.program.variables[used];
            if variable.owner.is_some() && variable.owner != self.function {
                variable.is_captured = true;
            }
        }
        match kind {
            ExprKind::Address(variable) => self.program.variables[variable].is_addressed = true,
            ExprKind::FunctionAddress(function) => self.program.functions[function].is_addressed = true,
            _ => {}
        }
        self.program.exprs.push(Expr { kind, ty, line: self.line })
    }

    pub fn type_of(&self, expr: ExprId) -> TypeId {
        self.program.exprs[expr].ty
    }

    pub fn int_expr(&mut self, kind: ExprKind) -> ExprId {
        self.expr(kind, TypeId::INT)
    }

    /// An integer, or the bits of a float.
    pub fn constant(&mut self, bits: i32, ty: TypeId) -> ExprId {
        self.expr(ExprKind::Constant(bits.into()), ty)
    }

    pub fn int(&mut self, value: i32) -> ExprId {
        self.constant(value, TypeId::INT)
    }

    pub fn convert(&mut self, value: ExprId, to: TypeId) -> ExprId {
        let Expr { ref kind, ty: from, .. } = self.program.exprs[value];
        match (kind, &self.program.types[from], &self.program.types[to]) {
            _ if from == to => value,
            // So that a character is as much a constant as its code is.
            (&ExprKind::Constant(bits), &Type::Integer(from), &Type::Integer(wider)) if wider.includes(from) => {
                self.expr(ExprKind::Constant(bits), to)
            }
            _ => self.expr(ExprKind::Convert(value), to),
        }
    }

    pub fn negate(&mut self, operand: ExprId) -> ExprId {
        self.expr(ExprKind::Negate(operand), self.type_of(operand))
    }

    pub fn binary(&mut self, op: Operator, left: ExprId, right: ExprId) -> ExprId {
        let ty = if op.is_comparison() { TypeId::INT } else { self.type_of(left) };
        self.expr(ExprKind::Binary(op, left, right), ty)
    }

    pub fn load(&mut self, place: Place) -> ExprId {
        self.expr(ExprKind::Load(place), self.program.type_of(place))
    }

    pub fn address_of(&mut self, variable: VarId) -> ExprId {
        let ty = self.program.types.pointer_to(self.program.variables[variable].ty);
        self.expr(ExprKind::Address(variable), ty)
    }

    /// What is at a place. For an array that is a pointer to its first element, to which C says that it decays.
    pub fn value_at(&mut self, place: Place) -> ExprId {
        let Type::Array(element, _) = self.program.types[self.program.type_of(place)] else { return self.load(place) };
        let address = match place {
            Place::Variable(variable) => self.address_of(variable),
            Place::At(address) => address,
        };
        let ty = self.program.types.pointer_to(element);
        self.convert(address, ty)
    }

    pub fn value_of(&mut self, variable: VarId) -> ExprId {
        self.value_at(Place::Variable(variable))
    }

    /// `base[index]`, where the first element has the index `low`. With `high`, the index may be checked.
    pub fn element(&mut self, base: ExprId, index: ExprId, low: i32, high: Option<i32>) -> Place {
        Place::At(self.expr(ExprKind::Index { base, index, low, high }, self.type_of(base)))
    }

    pub fn assign(&mut self, place: Place, value: ExprId) -> ExprId {
        self.expr(ExprKind::Assign(place, value), self.program.type_of(place))
    }

    pub fn update(&mut self, place: Place, op: Operator, value: ExprId, gives_old: bool) -> ExprId {
        self.expr(ExprKind::Update { place, op, value, gives_old }, self.program.type_of(place))
    }

    pub fn sequence(&mut self, all: Vec<ExprId>) -> ExprId {
        let ty = all.last().map_or(TypeId::VOID, |&last| self.type_of(last));
        self.expr(ExprKind::Sequence(all.into()), ty)
    }

    pub fn call(&mut self, callee: FuncId, arguments: Vec<ExprId>) -> ExprId {
        if let Some(caller) = self.function {
            self.program.functions[caller].callees.push(callee);
        }
        self.expr(ExprKind::Call(callee, arguments.into()), self.program.functions[callee].result)
    }

    pub fn service(&mut self, service: Service, arguments: Vec<ExprId>) -> ExprId {
        self.expr(
            ExprKind::Service(service, arguments.into()),
            if service.gives_value() { TypeId::INT } else { TypeId::VOID },
        )
    }

    pub fn print_text(&mut self, text: &[u8]) -> ExprId {
        // A zero would end the text early where it is printed as a C string.
        if text.len() > 1 && text.contains(&0) {
            let mut steps = Vec::new();
            for piece in text.chunk_by(|&first, &second| first != 0 && second != 0) {
                steps.push(self.print_text(piece));
            }
            return self.sequence(steps);
        }
        match *text {
            [] => self.sequence(Vec::new()),
            [only] if only.is_ascii() => {
                let character = self.int(only.into());
                self.service(Service::PrintChar, vec![character])
            }
            _ => {
                let id = *self.texts.entry(text.to_vec()).or_insert_with(|| self.program.texts.push(text.to_vec()));
                self.service(Service::PrintText(id), Vec::new())
            }
        }
    }

    pub fn stmt(&mut self, kind: StmtKind) -> StmtId {
        self.program.stmts.push(Stmt { kind, line: self.line })
    }

    pub fn eval(&mut self, expr: ExprId) -> StmtId {
        self.stmt(StmtKind::Eval(expr))
    }

    pub fn block(&mut self, all: Vec<StmtId>) -> StmtId {
        self.stmt(StmtKind::Block(all))
    }

    /// Notes that the variables from the number `first` on were declared in the body of a loop.
    pub fn note_loop_locals(&mut self, body: StmtId, first: usize) {
        self.program.loop_locals.push((body, first..self.program.variables.len()));
    }

    /// A loop that nothing jumps out of.
    pub fn plain_loop(&mut self, test: ExprId, tests_first: bool, body: StmtId, step: Option<ExprId>) -> StmtId {
        let next = self.label();
        let exit = self.label();
        self.stmt(StmtKind::Loop(Loop { test: Some(test), tests_first, body, step, next, exit }))
    }

    /// An expression for the same value that can be used again and again. What that needs first goes into `start`.
    pub fn evaluated_once(&mut self, value: ExprId, start: &mut Vec<ExprId>) -> ExprId {
        if self.program.constant(value).is_some() {
            return value;
        }
        let (saving, saved) = self.save(value);
        start.push(saving);
        self.load(saved)
    }

    /// A loop that takes `counter` by ones up or down to `last`. The labels are for `continue` and `break`.
    pub fn count_to(
        &mut self,
        counter: Place,
        last: ExprId,
        rises: bool,
        body: StmtId,
        (next, exit): (Label, Label),
    ) -> StmtId {
        let (enter, go_on, op) = if rises {
            (Relation::Le, Relation::Lt, Operator::Add)
        } else {
            (Relation::Ge, Relation::Gt, Operator::Sub)
        };
        let current = self.load(counter);
        let one = self.int(1);
        // Testing the value before the step lets a loop end at the largest integer.
        let before_step = self.update(counter, op, one, true);
        let enter = self.binary(Operator::Compare(enter), current, last);
        let test = self.binary(Operator::Compare(go_on), before_step, last);
        let repeated =
            self.stmt(StmtKind::Loop(Loop { test: Some(test), tests_first: false, body, step: None, next, exit }));
        self.stmt(StmtKind::If(enter, repeated, None))
    }

    /// Reports a name that is used as what it is not.
    pub fn misuse(&mut self, problem: Problem, span: Span, name: &str, declared: Option<Span>, complaint: &str) {
        let error = self.diagnostics.error(problem, span, format!("`{name}` {complaint}"));
        if let Some(declared) = declared {
            error.related(declared, "declared here");
        }
    }

    /// The value of a run of digits, or an error if it is above `most`.
    pub fn number(&mut self, digits: &str, radix: u32, most: u32, span: Span) -> i32 {
        if let Ok(value) = u32::from_str_radix(digits, radix)
            && value <= most
        {
            return value as i32;
        }
        let error = self.diagnostics.error(Problem::NumberTooLarge, span, "this number does not fit in 32 bits");
        error.help(format!("the largest integer is {}", i32::MAX));
        1
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
