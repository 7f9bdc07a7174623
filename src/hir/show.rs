//! `dump hir`: the checked program as a tree, in which each expression has its type.

use cranelift_entity::EntityRef;

use super::{
    Bits, Constant, ExprId, ExprKind, Function, Label, Loop, Place, Program, Service, StmtId, StmtKind, TypeId, VarId,
    double, float,
};
use crate::limits::deeper;
use crate::view::Tree;

impl Program {
    /// The functions of the run-time library are left out.
    pub fn tree(&self) -> Tree {
        let mut walk = Walk { program: self, tree: Tree::default() };
        walk.tree.open("program", 0);
        for record in self.types.records.values() {
            walk.tree.open(format!("record {}", record.name), 0);
            for field in &record.fields {
                let what = match field.bits {
                    Some(Bits { first, width }) => format!("{width} bits from bit {first}"),
                    None => self.types.name(field.ty),
                };
                walk.tree.leaf(format!("{} : {what} at {}", field.name, field.offset), 0);
            }
            walk.tree.close();
        }
        for (id, _) in self.variables.iter().filter(|(_, variable)| variable.owner.is_none()) {
            walk.global(id);
        }
        for function in self.functions.values().filter(|function| function.line > 0) {
            walk.function(function);
        }
        walk.tree
    }

    /// The checker's own variables have no names, so they go by their numbers.
    fn variable_name(&self, variable: VarId) -> String {
        let name = &self.variables[variable].name;
        if name.is_empty() { format!("%{}", variable.index()) } else { name.clone() }
    }

    fn declaration(&self, kind: &str, id: VarId) -> String {
        let variable = &self.variables[id];
        let captured = if variable.is_captured { ", captured" } else { "" };
        format!("{kind} {} : {}{captured}", self.variable_name(id), self.types.name(variable.ty))
    }

    fn constant_text(&self, constant: Constant, ty: TypeId) -> String {
        match constant {
            Constant::Number(bits) if ty == TypeId::FLOAT => format!("{:?}", float(bits as i32)),
            Constant::Number(bits) if ty == TypeId::DOUBLE => format!("{:?}", double(bits)),
            Constant::Number(bits) if ty == TypeId::integer(8, false) => (bits as u64).to_string(),
            Constant::Number(value) => value.to_string(),
            Constant::Address(variable, 0) => format!("&{}", self.variable_name(variable)),
            Constant::Address(variable, offset) => format!("&{} + {offset} bytes", self.variable_name(variable)),
            Constant::Function(function) => format!("&{}", self.functions[function].name),
        }
    }

    /// The pointer of a place that has one is the first child of its node.
    fn place_name(&self, place: Place) -> String {
        match place {
            Place::Variable(variable) => self.variable_name(variable),
            Place::At(_) => "*".to_owned(),
        }
    }

    fn service_label(&self, service: Service) -> String {
        let name = match service {
            Service::PrintText(text) => return format!("print \"{}\"", self.texts[text].escape_ascii()),
            Service::PrintInt => "print integer",
            Service::PrintChar => "print character",
            Service::PrintString => "print string",
            Service::ReadInt => "read integer",
            Service::ReadChar => "read character",
            Service::PeekChar => "peek",
            Service::SkipLine => "skip line",
            Service::ReadLine => "read line",
            Service::PrintError => "print character to standard error",
            Service::Exit => "exit",
            Service::Allocate => "allocate",
            Service::Clock => "clock",
            Service::Barrier => "barrier",
        };
        name.to_owned()
    }

    /// What an expression does to its operands, and its type if it has a value.
    pub(super) fn label(&self, id: ExprId) -> String {
        let ty = self.exprs[id].ty;
        let action = match self.exprs[id].kind {
            ExprKind::Constant(bits) => self.constant_text(Constant::Number(bits), ty),
            ExprKind::Load(place) => format!("load {}", self.place_name(place)),
            ExprKind::Assign(place, _) => format!("store {}", self.place_name(place)),
            ExprKind::Update { place, op, gives_old, .. } => {
                let result = if gives_old { ", giving the old" } else { "" };
                format!("update {} by {}{result}", self.place_name(place), op.symbol())
            }
            ExprKind::Address(variable) => format!("address of {}", self.variable_name(variable)),
            ExprKind::FunctionAddress(function) => format!("address of {}", self.functions[function].name),
            ExprKind::Index { low, high: Some(high), .. } => format!("index in {low}..{high}"),
            ExprKind::Index { low: 0, .. } => "index".to_owned(),
            ExprKind::Index { low, .. } => format!("index from {low}"),
            ExprKind::Field(base, index) => {
                format!("field {}", self.types.field_through(self.exprs[base].ty, index).map_or("?", |each| &each.name))
            }
            ExprKind::Convert(_) => "convert".to_owned(),
            ExprKind::Reinterpret(_) => "reinterpret".to_owned(),
            ExprKind::Negate(_) => "negate".to_owned(),
            ExprKind::Odd(_) => "odd".to_owned(),
            ExprKind::Binary(op, ..) => op.symbol().to_owned(),
            ExprKind::And(..) => "and".to_owned(),
            ExprKind::Or(..) => "or".to_owned(),
            ExprKind::Not(_) => "not".to_owned(),
            ExprKind::Conditional(..) => "choose".to_owned(),
            ExprKind::Sequence(_) => "sequence".to_owned(),
            ExprKind::Call(callee, _) => format!("call {}", self.functions[callee].name),
            ExprKind::CallIndirect(..) => "call *".to_owned(),
            ExprKind::Service(service, _) => self.service_label(service),
            ExprKind::PrintSpaced(_) => "print a space and an integer".to_owned(),
        };
        if ty == TypeId::VOID { action } else { format!("{action} : {}", self.types.name(ty)) }
    }
}

struct Walk<'a> {
    program: &'a Program,
    tree: Tree,
}

fn label_name(label: Label) -> String {
    format!("L{}", label.index())
}

impl Walk<'_> {
    fn node(&mut self, label: impl Into<String>, line: u32, children: impl FnOnce(&mut Self)) {
        self.tree.open(label, line);
        deeper(|| children(self));
        self.tree.close();
    }

    fn global(&mut self, id: VarId) {
        let program = self.program;
        let variable = &program.variables[id];
        self.tree.open(program.declaration(if variable.is_constant { "constant" } else { "global" }, id), 0);
        for initial in &variable.initial {
            self.tree.leaf(format!("{} at {}", program.constant_text(initial.value, initial.ty), initial.offset), 0);
        }
        self.tree.close();
    }

    fn function(&mut self, function: &Function) {
        let program = self.program;
        let mut label = format!("function {} : {}", function.name, program.types.name(function.result));
        if let Some(parent) = function.parent {
            label += &format!(", in {}", program.functions[parent].name);
        }
        self.tree.open(label, function.line);
        for &parameter in &function.parameters {
            self.tree.leaf(program.declaration("parameter", parameter), function.line);
        }
        for &local in &function.locals {
            self.tree.leaf(program.declaration("local", local), function.line);
        }
        self.statements(&function.body);
        self.tree.close();
    }

    fn statements(&mut self, all: &[StmtId]) {
        for &stmt in all {
            self.statement(stmt);
        }
    }

    fn statement(&mut self, id: StmtId) {
        let line = self.program.stmts[id].line;
        match self.program.stmts[id].kind {
            StmtKind::Eval(expr) => self.expression(expr),
            StmtKind::Block(ref all) => self.node("block", line, |this| this.statements(all)),
            StmtKind::If(test, yes, no) => self.node("if", line, |this| {
                this.expression(test);
                this.statement(yes);
                this.statements(no.as_slice());
            }),
            StmtKind::Loop(repeated) => self.repeat(repeated, line),
            StmtKind::Switch { value, ref cases, default } => self.node("switch", line, |this| {
                this.expression(value);
                for &(case, label) in cases {
                    this.tree.leaf(format!("case {case}: goto {}", label_name(label)), line);
                }
                this.tree.leaf(format!("default: goto {}", label_name(default)), line);
            }),
            StmtKind::Label(label) => self.tree.leaf(format!("label {}", label_name(label)), line),
            StmtKind::Goto(label) => self.tree.leaf(format!("goto {}", label_name(label)), line),
            StmtKind::Return(None) => self.tree.leaf("return", line),
            StmtKind::Return(Some(value)) => self.node("return", line, |this| this.expression(value)),
            StmtKind::Clear(variable) => {
                self.tree.leaf(format!("clear {}", self.program.variable_name(variable)), line)
            }
        }
    }

    /// Its parts are shown in the order in which the first round runs them.
    fn repeat(&mut self, Loop { test, tests_first, body, step, next, exit }: Loop, line: u32) {
        let part = |this: &mut Self, name: &str, expr: Option<ExprId>| {
            if let Some(expr) = expr {
                this.node(name, line, |this| this.expression(expr));
            }
        };
        self.node(format!("loop, next {}, exit {}", label_name(next), label_name(exit)), line, |this| {
            part(this, "while", test.filter(|_| tests_first));
            this.statement(body);
            part(this, "step", step);
            part(this, "while", test.filter(|_| !tests_first));
        });
    }

    fn expression(&mut self, id: ExprId) {
        let program = self.program;
        self.node(program.label(id), program.exprs[id].line, |this| {
            program.for_each_operand(id, |operand| this.expression(operand));
        });
    }
}
