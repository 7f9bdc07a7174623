//! Tells the programs of the small languages from those that need all of C's memory.

use super::{ExprId, ExprKind, Program, Service, StmtKind, Type, TypeId, Types};

impl Program {
    /// Whether each number fits a word, and each pointer is an argument that points to what its type says.
    pub fn has_only_words_and_arrays(&self) -> bool {
        let types = &self.types;
        let is_pointer = |ty| types.pointee(types.innermost(ty)).is_some();
        let mut globals = self.variables.values().filter(|variable| variable.owner.is_none());
        let mut locals = self.functions.values().flat_map(|each| &each.locals).map(|&id| &self.variables[id]);
        let needs_bytes = self.variables.values().any(|variable| !fits_word(types, variable.ty))
            || globals.any(|global| is_pointer(global.ty))
            // The checker's own variables have no names, and are set before they are used.
|| locals.any(|local| is_pointer(local.ty) && !local.name.is_empty())
            || self.functions.values().any(|each| is_pointer(each.result) || !fits_word(types, each.result))
            || any_expression(self, |expr| needs_bytes(self, expr));
        !needs_bytes
    }
}

/// What is at the end of a type's arrays and pointers.
fn base_type(types: &Types, mut ty: TypeId) -> TypeId {
    while let Type::Array(inner, _) | Type::Pointer(inner) = types[ty] {
        ty = inner;
    }
    ty
}

fn fits_word(types: &Types, ty: TypeId) -> bool {
    let base = base_type(types, ty);
    base == TypeId::VOID || types.is_scalar(base) && types.bytes(base) <= types.bytes(TypeId::INT)
}

fn needs_bytes(program: &Program, id: ExprId) -> bool {
    let (types, expr) = (&program.types, &program.exprs[id]);
    let element_behind = |pointer| types.pointee(pointer).map(|target| types.innermost(target));
    match expr.kind {
        _ if !fits_word(types, expr.ty) => true,
        ExprKind::Constant(_) => types.pointee(expr.ty).is_some(),
        ExprKind::Convert(operand) if expr.ty != TypeId::VOID => {
            element_behind(expr.ty) != element_behind(program.exprs[operand].ty)
        }
        ExprKind::Service(Service::Allocate, _) => true,
        _ => false,
    }
}

/// Only what the statements use counts: a checker may leave other expressions behind.
fn any_expression(program: &Program, holds: impl Fn(ExprId) -> bool) -> bool {
    let mut pending = Vec::new();
    for stmt in program.stmts.values() {
        match stmt.kind {
            StmtKind::Eval(expr) | StmtKind::If(expr, ..) | StmtKind::Switch { value: expr, .. } => pending.push(expr),
            StmtKind::Return(value) => pending.extend(value),
            StmtKind::Loop(repeated) => pending.extend([repeated.test, repeated.step].into_iter().flatten()),
            StmtKind::Block(_) | StmtKind::Label(_) | StmtKind::Goto(_) | StmtKind::Clear(_) => {}
        }
        while let Some(expr) = pending.pop() {
            if holds(expr) {
                return true;
            }
            program.for_each_operand(expr, |operand| pending.push(operand));
        }
    }
    false
}
