//! Chooses what an address counts: cells, as in the textbook, or bytes, as C needs.

use crate::hir::{ExprId, ExprKind, Program, Service, StmtKind, Type, TypeId, Types};
use crate::pcode::bytes;

#[derive(Clone, Copy, PartialEq)]
pub enum Addressing {
    /// Each number takes one cell, even a character.
    Cells,
    /// Data is laid out as on the other targets, and a null pointer is no address.
    Bytes,
}

impl Addressing {
    /// Cells do if each number fits one, and each pointer is an argument that points to what its type says.
    pub fn for_program(program: &Program) -> Addressing {
        let types = &program.types;
        let is_pointer = |ty| types.pointee(types.innermost(ty)).is_some();
        let mut globals = program.variables.values().filter(|variable| variable.owner.is_none());
        let mut locals = program.functions.values().flat_map(|each| &each.locals).map(|&id| &program.variables[id]);
        let needs_bytes = program.variables.values().any(|variable| !fits_cell(types, variable.ty))
            || globals.any(|global| is_pointer(global.ty))
            // The checker's own variables have no names, and are set before they are used.
|| locals.any(|local| is_pointer(local.ty) && !local.name.is_empty())
            || program.functions.values().any(|each| is_pointer(each.result) || !fits_cell(types, each.result))
            || any_expression(program, |expr| needs_bytes(program, expr));
        if needs_bytes { Addressing::Bytes } else { Addressing::Cells }
    }

    pub fn cells(self, types: &Types, ty: TypeId) -> u32 {
        match self {
            Addressing::Cells => types.cells(ty),
            Addressing::Bytes => bytes::cells_for(types.bytes(ty)),
        }
    }

    /// How far apart the addresses of two elements are.
    pub fn stride(self, types: &Types, element: TypeId) -> i32 {
        match self {
            Addressing::Cells => types.cells(element) as i32,
            Addressing::Bytes => types.bytes(element) as i32,
        }
    }
}

/// What is at the end of a type's arrays and pointers.
fn base_type(types: &Types, mut ty: TypeId) -> TypeId {
    while let Type::Array(inner, _) | Type::Pointer(inner) = types[ty] {
        ty = inner;
    }
    ty
}

fn fits_cell(types: &Types, ty: TypeId) -> bool {
    let base = base_type(types, ty);
    base == TypeId::VOID || types.is_scalar(base) && types.bytes(base) <= bytes::CELL_BYTES.into()
}

fn needs_bytes(program: &Program, id: ExprId) -> bool {
    let (types, expr) = (&program.types, &program.exprs[id]);
    let element_behind = |pointer| types.pointee(pointer).map(|target| types.innermost(target));
    match expr.kind {
        _ if !fits_cell(types, expr.ty) => true,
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
