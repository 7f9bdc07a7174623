//! The names that need no declaration. Those that `library.sy` defines are checked into the program on first use.

use std::sync::LazyLock;

use super::{Checker, Entity, Unit};
use crate::hir;
use crate::lang::builder::Builder;
use crate::lang::frontend::Frontend;
use crate::lang::sysy::LIBRARY;
use crate::lang::sysy::ast::{Ast, Item};
use crate::lang::sysy::dialect::Provided;
use crate::source::{Diagnostics, Source, Span};
use crate::syntax::Parse;

static PARSED: LazyLock<(Source, Ast)> = LazyLock::new(|| {
    let source = Source::from_text("library.sy", include_str!("../library.sy").replace('\r', ""));
    let mut ast = Ast::default();
    let diagnostics = &mut Diagnostics::default();
    let tokens = &mut LIBRARY.scan(&source, diagnostics);
    LIBRARY.parse(&mut ast, Parse { syntax: LIBRARY.syntax(), source: &source, tokens, record: None, diagnostics });
    assert!(!diagnostics.has_errors(), "library.sy has a syntax error");
    (source, ast)
});

/// A builder of HIR through which another language can call the functions of `library.sy`.
pub struct WithLibrary<'s>(Checker<'s>);

impl<'s> WithLibrary<'s> {
    pub fn new(hir: Builder<'s>) -> WithLibrary<'s> {
        let unit = Unit::new(&PARSED.0, &PARSED.1, &LIBRARY.dialect);
        WithLibrary(Checker { unit, hir, functions: Vec::new(), from_library: Default::default() })
    }

    pub fn call_library(&mut self, name: &str, arguments: Vec<hir::ExprId>) -> hir::ExprId {
        self.0.call_library(name, arguments)
    }

    pub fn into_program(self) -> hir::Program {
        self.0.hir.program
    }
}

impl<'s> std::ops::Deref for WithLibrary<'s> {
    type Target = Builder<'s>;

    fn deref(&self) -> &Builder<'s> {
        &self.0.hir
    }
}

impl std::ops::DerefMut for WithLibrary<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0.hir
    }
}

fn names_of(ast: &Ast, item: Item) -> Vec<Span> {
    let declarators = match item {
        Item::Declaration(declaration) => &ast.declarations[declaration].declarators[..],
        Item::Function(function) => std::slice::from_ref(&ast.functions[function].declarator),
    };
    declarators.iter().map(|&declarator| ast.declarators[declarator].name).collect()
}

impl<'s> Checker<'s> {
    pub(super) fn provided(&mut self, name: &str) -> Option<Entity> {
        match self.unit.dialect.library.iter().find(|(provided, _)| *provided == name) {
            Some((_, Provided::Defined(name))) => self.definition_in_library(name),
            Some((_, provided)) => Some(Entity::Provided(*provided)),
            // The library's own code may use all of its definitions.
            None if self.hir.source.is_none() => self.definition_in_library(name),
            None => None,
        }
    }

    fn definition_in_library(&mut self, name: &str) -> Option<Entity> {
        if !self.from_library.contains_key(name) {
            let (source, ast) = &*PARSED;
            let defines = |&item: &Item| names_of(ast, item).iter().any(|&span| source.slice(span) == name);
            let item = ast.items.iter().copied().find(defines)?;
            self.check_library_item(item);
        }
        self.from_library.get(name).cloned()
    }

    /// Sets the current file aside, checks one item of the library as if at its top level, and goes back.
    fn check_library_item(&mut self, item: Item) {
        let (source, ast) = &*PARSED;
        let outer_unit = std::mem::replace(&mut self.unit, Unit::new(source, ast, &LIBRARY.dialect));
        let outer_function = self.hir.function.take();
        let outer_source = self.hir.source.take();
        let outer_line = self.hir.line;
        self.hir.line = 0;

        self.item(item);
        for span in names_of(ast, item) {
            let name = source.slice(span);
            if let Some((_, entity)) = self.unit.scopes.get(name) {
                self.from_library.insert(name, entity.clone());
            }
        }

        self.unit = outer_unit;
        self.hir.function = outer_function;
        self.hir.source = outer_source;
        self.hir.line = outer_line;
    }

    /// A call that the checker itself makes.
    pub(super) fn call_library(&mut self, name: &str, arguments: Vec<hir::ExprId>) -> hir::ExprId {
        let Some(Entity::Function(index)) = self.definition_in_library(name) else {
            unreachable!("library.sy defines `{name}`")
        };
        let function = self.functions[index].id;
        self.hir.call(function, arguments)
    }
}
