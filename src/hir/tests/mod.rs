//! Programs that are written in HIR itself, which try each type with each operation. Each runs on the P-code machine,
//! at every level on the simulator, and in the second tier on spim, MARS and PowerPC. What it must print is worked out
//! with Rust's own types.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

#[path = "../../../tests/common/behaviour.rs"]
mod behaviour;
mod memory;
mod numbers;
#[cfg(feature = "outside-tools")]
#[path = "../../../tests/outside/tools.rs"]
mod tools;

use std::ops::{Deref, DerefMut};

use behaviour::Behaviour;
use rayon::prelude::*;

use super::*;
use crate::driver::Native;
use crate::lang::Builder;
use crate::source::{Diagnostics, Source, Span};
use crate::{Engine, Level, Options, RunOptions};

const INT: TypeId = TypeId::INT;
const FLOAT: TypeId = TypeId::FLOAT;
const DOUBLE: TypeId = TypeId::DOUBLE;
const CHAR: TypeId = TypeId::integer(1, true);
const SHORT: TypeId = TypeId::integer(2, true);
const LONG: TypeId = TypeId::integer(8, true);

/// A program that is being written, and the lines that it has to print.
struct Script<'s> {
    hir: Builder<'s>,
    body: Vec<StmtId>,
    expected: Vec<(String, i32)>,
}

impl<'s> Deref for Script<'s> {
    type Target = Builder<'s>;

    fn deref(&self) -> &Builder<'s> {
        &self.hir
    }
}

impl DerefMut for Script<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.hir
    }
}

impl Script<'_> {
    fn number(&mut self, bits: i64, ty: TypeId) -> ExprId {
        self.expr(ExprKind::Constant(bits), ty)
    }

    fn double(&mut self, value: f64) -> ExprId {
        self.number(value.to_bits() as i64, DOUBLE)
    }

    fn pointer_to(&mut self, ty: TypeId) -> TypeId {
        self.program.types.pointer_to(ty)
    }

    fn record(&mut self, fields: &[TypeId], is_union: bool) -> TypeId {
        let ty = self.program.types.declare_record("r");
        self.define_record(ty, fields, is_union);
        ty
    }

    fn define_record(&mut self, ty: TypeId, fields: &[TypeId], is_union: bool) {
        let members: Vec<_> = fields.iter().map(|&ty| Member { name: "f", ty, width: None }).collect();
        self.program.types.define_record(ty, &members, is_union);
    }

    fn variable(&mut self, ty: TypeId) -> VarId {
        self.local("v", Span::default(), ty)
    }

    /// A global array of scalars.
    fn table(&mut self, ty: TypeId, values: &[Constant]) -> VarId {
        let array = self.program.types.array_of(ty, &[values.len() as u32]);
        let table = self.global("table", Span::default(), array);
        let size = self.program.types.bytes(ty) as u32;
        for (index, &value) in (0..).zip(values) {
            self.initialise(table, index * size, ty, value);
        }
        table
    }

    fn at(&mut self, array: VarId, index: ExprId) -> Place {
        let base = self.value_of(array);
        self.element(base, index, 0, None)
    }

    fn field(&mut self, record: Place, index: u32) -> Place {
        let base = match record {
            Place::Variable(variable) => self.address_of(variable),
            Place::At(address) => address,
        };
        let ty = self.program.types.field_through(self.type_of(base), index).unwrap().ty;
        let pointer = self.pointer_to(ty);
        Place::At(self.expr(ExprKind::Field(base, index), pointer))
    }

    fn run(&mut self, expr: ExprId) {
        let stmt = self.eval(expr);
        self.body.push(stmt);
    }

    fn set(&mut self, place: Place, value: ExprId) {
        let value = self.hir.convert(value, self.hir.program.type_of(place));
        let assignment = self.assign(place, value);
        self.run(assignment);
    }

    fn set_int(&mut self, place: Place, value: i32) {
        let value = self.int(value);
        self.set(place, value);
    }

    /// `for (int i = 0; i < count; i++) body(i)`
    fn repeat(&mut self, count: usize, body: impl FnOnce(&mut Self, ExprId)) {
        let counter = Place::Variable(self.variable(INT));
        self.set_int(counter, 0);
        let outer = std::mem::take(&mut self.body);
        let index = self.load(counter);
        body(self, index);
        let inner = std::mem::replace(&mut self.body, outer);
        let (inner, last, labels) = (self.block(inner), self.int(count as i32 - 1), (self.label(), self.label()));
        let repeated = self.count_to(counter, last, true, inner, labels);
        self.body.push(repeated);
    }

    /// `body` is given the function and its parameters, and gives its result.
    fn function(
        &mut self,
        parameters: &[TypeId],
        result: TypeId,
        body: impl FnOnce(&mut Self, FuncId, &[VarId]) -> Option<ExprId>,
    ) -> FuncId {
        let function = self.add_function("f", result);
        let outer = (self.hir.function.replace(function), std::mem::take(&mut self.body));
        let parameters: Vec<_> = parameters.iter().map(|&ty| self.parameter("p", Span::default(), ty)).collect();
        let result = body(self, function, &parameters);
        let last = self.stmt(StmtKind::Return(result));
        self.body.push(last);
        let statements = std::mem::replace(&mut self.body, outer.1);
        self.finish_function(statements, false);
        self.hir.function = outer.0;
        function
    }

    fn function_address(&mut self, id: FuncId) -> ExprId {
        let function = &self.program.functions[id];
        let parameters = function.parameters.iter().map(|&each| self.program.variables[each].ty).collect();
        let ty = Type::Function { result: function.result, parameters };
        let ty = self.program.types.add(ty);
        let pointer = self.pointer_to(ty);
        self.expr(ExprKind::FunctionAddress(id), pointer)
    }

    /// Prints the bits of a number, a word to a line, the high one first.
    fn print(&mut self, value: ExprId) {
        let ty = self.type_of(value);
        let word = match (ty, self.program.types.bytes(ty)) {
            (FLOAT, _) => self.int_expr(ExprKind::Reinterpret(value)),
            (DOUBLE, _) => {
                let both = self.record(&[DOUBLE, LONG], true);
                let both = Place::Variable(self.variable(both));
                let (as_double, as_long) = (self.field(both, 0), self.field(both, 1));
                self.set(as_double, value);
                let bits = self.load(as_long);
                return self.print(bits);
            }
            (_, 8) => {
                let (saving, saved) = self.save(value);
                let count = self.number(32, ty);
                let high = self.binary(Operator::Shr, saving, count);
                let high = self.convert(high, INT);
                self.print(high);
                let whole = self.load(saved);
                self.convert(whole, INT)
            }
            _ => self.convert(value, INT),
        };
        for step in [self.service(Service::PrintInt, vec![word]), self.print_text(b"\n")] {
            self.run(step);
        }
    }

    /// Says what the next `print` of this type has to give.
    fn expect(&mut self, what: impl ToString, bits: i64, ty: TypeId) {
        if self.program.types.bytes(ty) == 8 {
            self.expected.push((what.to_string(), (bits >> 32) as i32));
        }
        self.expected.push((what.to_string(), bits as i32));
    }

    #[track_caller]
    fn check(&mut self, value: ExprId, bits: i64) {
        self.print(value);
        self.expect(std::panic::Location::caller(), bits, self.type_of(value));
    }

    #[track_caller]
    fn check_at(&mut self, place: Place, bits: i64) {
        let value = self.load(place);
        self.check(value, bits);
    }
}

fn build(source: &Source, write: &impl Fn(&mut Script)) -> (Program, Vec<(String, i32)>) {
    let mut diagnostics = Diagnostics::default();
    let mut script = Script { hir: Builder::new(source, &mut diagnostics), body: Vec::new(), expected: Vec::new() };
    script.line = 1;
    let main = script.add_function("main", TypeId::VOID);
    script.program.functions[main].is_program_block = true;
    script.program.entry = Some(main);
    script.hir.function = Some(main);
    write(&mut script);
    script.hir.finish_function(script.body, false);
    script.hir.program.assert_well_typed();
    assert!(!script.expected.is_empty());
    (script.hir.program, script.expected)
}

fn assert_printed(found: Behaviour, expected: &[(String, i32)], machine: &str, level: Level) {
    for (line, (what, word)) in found.output.lines().zip(expected) {
        assert_eq!(line, word.to_string(), "{what}, on {machine} at {level:?}");
    }
    assert_eq!((found.output.lines().count(), found.status), (expected.len(), 0), "on {machine} at {level:?}");
}

fn simulate(name: &str, code: &str, statistics: bool) -> Behaviour {
    let source = Source::from_text(name, code.to_owned());
    let loaded = crate::load(&source, Engine::Mips, &Options::default());
    let program = loaded.value.unwrap_or_else(|| panic!("{:?}", loaded.diagnostics));
    let mut output = Vec::new();
    let run =
        program.run(&mut std::io::empty(), &mut output, RunOptions { statistics, ..RunOptions::default() }).unwrap();
    Behaviour::new(&output, run.status)
}

fn assert_runs(write: impl Fn(&mut Script) + Sync) {
    let source = Source::from_text("test", "a program in HIR".to_owned());
    let (program, expected) = build(&source, &write);
    let pcode = crate::pcode::listing(&crate::pcode::generate(&program, true), &source);
    // Counting the steps keeps it on the plain machine.
    for statistics in [false, true] {
        assert_printed(simulate("test.pcode", &pcode, statistics), &expected, "the P-code machine", Level::O0);
    }
    [Level::O0, Level::O1, Level::O2].into_par_iter().for_each(|level| {
        let options = Options { level, ..Options::default() };
        let (program, expected) = build(&source, &write);
        let mips = Native::new(&source, &options).mips(program, &mut Diagnostics::default()).text;
        assert_printed(simulate("test.s", &mips, false), &expected, "the simulator", level);
        #[cfg(feature = "outside-tools")]
        {
            let ppc = Native::new(&source, &options).ppc(build(&source, &write).0, &mut Diagnostics::default()).text;
            assert_printed(tools::spim(&mips, b""), &expected, "spim", level);
            assert_printed(tools::mars(&mips, b"").0, &expected, "MARS", level);
            assert_printed(tools::powerpc(&ppc, "", b""), &expected, "PowerPC", level);
        }
    });
}
