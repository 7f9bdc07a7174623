//! Reads functions, their blocks, and the names and numbers of their values.

use rustc_hash::FxHashMap;

use super::Reader;
use crate::lli::scan::{Kind, Token};
use crate::lli::types::{Ty, Type};
use crate::lli::{Block, Definition, Function, GlobalKind, Local};
use crate::source::Span;

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Name(&'a str),
    Number(usize),
}

/// The function that is being read.
#[derive(Default)]
pub struct Scope<'a> {
    pub is_open: bool,
    pub result: Option<Ty>,
    function: Function,
    locals: FxHashMap<Key<'a>, usize>,
    /// What the next value or block without a name is called.
    next_number: usize,
    /// The last one that took a number without showing it.
    last_unnamed: Option<Span>,
}

impl<'a> Reader<'a> {
    pub(super) fn function(&mut self) -> Option<()> {
        let keyword = self.advance();
        let has_body = self.text(keyword) == "define";
        let linkage = self.linkage();
        let is_allowed = match linkage {
            None | Some("external") => true,
            Some("extern_weak") => !has_body,
            Some(other) => has_body && other != "common",
        };
        if !is_allowed {
            return self.error(keyword.span, format!("{} does not go with this linkage", self.shown(keyword))).none();
        }
        self.calling_convention();
        self.value_attributes()?;
        let result = self.result_type()?;
        let name = self.expect_kind(Kind::Global, "the name of a function, such as `@main`")?;
        let index = self.define_global(name)?;

        self.scope = Scope { result: Some(result), ..Scope::default() };
        self.expect("(")?;
        let (parameters, is_variadic) = self.parameter_list(Self::parameter)?;
        self.scope.function.parameter_count = parameters.len();
        self.module.globals[index].ty = Some(self.module.types.add(Type::Function { result, parameters, is_variadic }));
        self.take_any(&["unnamed_addr", "local_unnamed_addr"]);
        self.function_attributes()?;
        if self.take("align") {
            self.alignment()?;
        }
        if !has_body {
            return Some(());
        }
        while self.peek().kind == Kind::Metadata {
            self.advance();
            self.metadata()?;
        }
        self.expect("{")?;
        self.scope.is_open = true;
        let outcome = self.body();
        self.module.globals[index].kind = GlobalKind::Function(std::mem::take(&mut self.scope).function);
        outcome
    }

    fn parameter(&mut self) -> Option<Ty> {
        let first = self.peek();
        let ty = self.sized_type()?;
        self.value_attributes()?;
        let name = (self.peek().kind == Kind::Local).then(|| self.advance());
        self.define_local(name, Definition { ty, span: self.span_from(first), block: 0, index: None })?;
        Some(ty)
    }

    fn body(&mut self) -> Option<()> {
        let mut is_in_block = false;
        loop {
            let (start, first) = (self.next, self.peek());
            let ends = self.upcoming() == "}";
            if self.starts_item() || self.diagnostics.is_past_shown() {
                self.scope.function.is_damaged = true;
                return self.unexpected("`}`").none();
            }
            let is_unfinished = is_in_block || ends && self.scope.function.blocks.is_empty();
            if (ends || first.kind == Kind::Label) && is_unfinished && !self.scope.function.is_damaged {
                self.scope.function.is_damaged = true;
                let error = self.error(first.span, "the block before this does not end in `br` or `ret`");
                error.help("control never falls through: add a `br` to the next label, or a `ret`");
            }
            if self.take("}") {
                return Some(());
            }
            if first.kind == Kind::Label || !is_in_block {
                let label = (first.kind == Kind::Label).then(|| self.advance());
                self.start_block(label, first.span);
                is_in_block = true;
                continue;
            }
            match self.statement() {
                Some(is_terminator) => is_in_block = !is_terminator,
                None => {
                    self.scope.function.is_damaged = true;
                    while self.peek().kind != Kind::End && (self.next == start || !self.starts_line()) {
                        self.advance();
                    }
                }
            }
        }
    }

    fn start_block(&mut self, label: Option<Token>, span: Span) {
        let block = self.scope.function.blocks.len();
        let label = self.define_local(label, Definition { ty: Ty::LABEL, span, block, index: None });
        self.scope.function.is_damaged |= label.is_none();
        self.scope.function.blocks.push(Block { label: label.unwrap_or_default(), instructions: Vec::new() });
    }

    /// An instruction with its name, if it has one. Gives whether it ends its block.
    fn statement(&mut self) -> Option<bool> {
        let name = (self.peek().kind == Kind::Local).then(|| self.advance());
        if name.is_some() {
            self.expect("=")?;
        }
        let mut instruction = self.instruction()?;
        let block = self.scope.function.blocks.len() - 1;
        if instruction.ty != Ty::VOID {
            let index = Some(self.scope.function.blocks[block].instructions.len());
            let span = name.map_or(instruction.span, |name| name.span);
            instruction.result = Some(self.define_local(name, Definition { ty: instruction.ty, span, block, index })?);
        } else if let Some(name) = name {
            let error = self.error(name.span, "this instruction gives no value, so it cannot have a name");
            return error.help("remove the name and its `=`").none();
        }
        let is_terminator = instruction.opcode.is_terminator();
        self.scope.function.blocks[block].instructions.push(instruction);
        Some(is_terminator)
    }

    fn key(&self, token: Token) -> Key<'a> {
        let (name, number) = self.name(token);
        number.map_or(Key::Name(name), Key::Number)
    }

    /// The index of a value or a label, which may be defined further down.
    pub(super) fn local(&mut self, token: Token) -> usize {
        self.local_at(self.key(token))
    }

    fn local_at(&mut self, key: Key<'a>) -> usize {
        let locals = &mut self.scope.function.locals;
        *self.scope.locals.entry(key).or_insert_with_key(|key| {
            let name = match key {
                Key::Name(name) => (*name).to_owned(),
                Key::Number(number) => number.to_string(),
            };
            locals.push(Local { name, definition: None });
            locals.len() - 1
        })
    }

    fn define_local(&mut self, name: Option<Token>, definition: Definition) -> Option<usize> {
        let key = name.map_or(Key::Number(self.scope.next_number), |name| self.key(name));
        if let Key::Number(number) = key {
            let expected = std::mem::replace(&mut self.scope.next_number, number.saturating_add(1));
            let last_unnamed =
                std::mem::replace(&mut self.scope.last_unnamed, name.is_none().then_some(definition.span));
            if number != expected {
                self.report_wrong_number(definition.span, expected, last_unnamed);
            }
        }
        let local = self.local_at(key);
        let Some(first) = self.scope.function.locals[local].definition.replace(definition) else { return Some(local) };
        if let Some(name) = name.filter(|&name| self.name(name).1.is_none()) {
            let error = self.error(name.span, format!("{} is defined twice in this function", self.shown(name)));
            error.related(first.span, "first here").help("each value and each label needs a name of its own");
        }
        None
    }

    /// One wrong number usually makes the rest of the function's wrong too, so only the first is reported.
    fn report_wrong_number(&mut self, span: Span, expected: usize, last_unnamed: Option<Span>) {
        let is_first = !self.scope.function.is_damaged;
        self.scope.function.is_damaged = true;
        if !is_first {
            return;
        }
        let error = self
            .error(span, format!("numbered values and blocks go in order, so this must have the number {expected}"));
        error.help("a name that starts with a letter, such as `%v7`, needs no order");
        if let Some(unnamed) = last_unnamed {
            error.related(
                unnamed,
                format!("the value or the block that starts here has no name, and so is number {}", expected - 1),
            );
        }
    }
}
