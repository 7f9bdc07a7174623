//! Reads LLVM IR by recursive descent. The text gives the type of each operand, so one pass can check each instruction.

mod attributes;
mod constant;
mod function;
mod instruction;
mod memory;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use self::function::Scope;
use super::scan::{self, Kind, Token};
use super::types::Ty;
use super::{Constant, Global, GlobalKind, Module};
use crate::source::{Diagnostic, Diagnostics, Problem, Source, Span, non_ascii_hint, printable_ascii};

/// Each method gives `None` after it has reported an error.
struct Reader<'a> {
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
    tokens: Vec<Token>,
    next: usize,
    module: Module,
    globals: FxHashMap<&'a str, usize>,
    numbered_globals: usize,
    /// Each with its first use, until it is defined.
    named_types: FxHashMap<&'a str, (Ty, Option<Span>)>,
    defined_metadata: FxHashSet<&'a str>,
    scope: Scope<'a>,
    depth: u32,
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Module {
    let mut reader = Reader {
        source,
        diagnostics,
        tokens: scan::scan(source.text()),
        next: 0,
        module: Module::default(),
        globals: FxHashMap::default(),
        numbered_globals: 0,
        named_types: FxHashMap::default(),
        defined_metadata: FxHashSet::default(),
        scope: Scope::default(),
        depth: 0,
    };
    reader.module.types.has_opaque_pointers = reader.tokens.iter().any(|token| source.slice(token.span) == "ptr");
    while reader.peek().kind != Kind::End && !reader.diagnostics.is_past_shown() {
        let start = reader.next;
        if reader.item().is_none() {
            reader.skip_to_item(start);
        }
    }
    reader.report_undefined();
    reader.module
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Token {
        self.tokens[self.next]
    }

    fn text(&self, token: Token) -> &'a str {
        self.source.slice(token.span)
    }

    /// The text of the next token.
    fn upcoming(&self) -> &'a str {
        self.text(self.peek())
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    /// From the token `first` to the last one that was read.
    fn span_from(&self, first: Token) -> Span {
        first.span.to(self.tokens[self.next - 1].span)
    }

    fn take(&mut self, text: &str) -> bool {
        self.take_any(&[text]).is_some()
    }

    fn take_any(&mut self, texts: &[&str]) -> Option<&'a str> {
        let text = self.upcoming();
        texts.contains(&text).then(|| self.advance()).map(|_| text)
    }

    fn expect(&mut self, text: &str) -> Option<()> {
        if self.take(text) { Some(()) } else { self.unexpected(&format!("`{text}`")).none() }
    }

    fn expect_kind(&mut self, kind: Kind, wanted: &str) -> Option<Token> {
        if self.peek().kind == kind { Some(self.advance()) } else { self.unexpected(wanted).none() }
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.diagnostics.error(Problem::BadLlvm, span, message)
    }

    /// For what LLVM takes, and coursec does not.
    fn left_out<T>(&mut self, span: Span, what: &str) -> Option<T> {
        self.diagnostics.error(Problem::Unsupported, span, format!("coursec's LLVM IR leaves out {what}")).none()
    }

    fn unexpected(&mut self, wanted: &str) -> &mut Diagnostic {
        let (token, text) = (self.peek(), self.upcoming());
        let found = if token.kind == Kind::End { "the end of the file".to_owned() } else { self.shown(token) };
        let error = self.error(token.span, format!("expected {wanted}, found {found}"));
        error.help = non_ascii_hint(text);
        error
    }

    fn shown(&self, token: Token) -> String {
        format!("`{}`", printable_ascii(self.text(token)))
    }

    /// The name in a token, without its sigil, its colon and its quotes, and its number if it is one.
    fn name(&self, token: Token) -> (&'a str, Option<usize>) {
        let text = self.text(token);
        let bare = if token.kind == Kind::Label { &text[..text.len() - 1] } else { &text[1..] };
        if bare.bytes().all(|byte| byte.is_ascii_digit()) {
            let shortest = &bare[(bare.len() - bare.trim_start_matches('0').len()).min(bare.len() - 1)..];
            return (shortest, Some(bare.parse().unwrap_or(usize::MAX)));
        }
        (bare.trim_matches('"'), None)
    }

    /// Items that commas part, up to and with `closer`.
    fn list<T>(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(closer) {
            if !items.is_empty() && !self.take(",") {
                return self.unexpected(&format!("`,` or `{closer}`")).none();
            }
            items.push(item(self)?);
        }
        Some(items)
    }

    fn starts_line(&self) -> bool {
        let line = |index: usize| self.source.line_of(self.tokens[index].span.start);
        self.peek().kind == Kind::End || self.next == 0 || line(self.next - 1) < line(self.next)
    }

    fn starts_item(&self) -> bool {
        let is_definition = self.peek().kind == Kind::Global && self.text(self.tokens[self.next + 1]) == "=";
        self.peek().kind == Kind::End || is_definition || matches!(self.upcoming(), "define" | "declare")
    }

    /// After an error in the item that began at the token `start`.
    fn skip_to_item(&mut self, start: usize) {
        while self.peek().kind != Kind::End && (self.next == start || !self.starts_item()) {
            self.advance();
        }
    }

    fn item(&mut self) -> Option<()> {
        let first = self.peek();
        match (first.kind, self.upcoming()) {
            (Kind::Word, "define" | "declare") => self.function(),
            (Kind::Global, _) => self.variable(),
            (Kind::Local, _) => self.type_definition(),
            (Kind::Metadata, _) => self.metadata_definition(),
            (Kind::Word, "attributes") => self.attribute_group(),
            (Kind::Word, word @ ("source_filename" | "target")) => {
                self.advance();
                if word == "target" && self.take_any(&["datalayout", "triple"]).is_none() {
                    return self.unexpected("`datalayout` or `triple`").none();
                }
                self.expect("=")?;
                self.expect_kind(Kind::Text, "a string").map(drop)
            }
            _ => self.unexpected("`define`, `declare` or a global").none(),
        }
    }

    /// The index of a global, which may be defined further down.
    fn global(&mut self, token: Token) -> usize {
        let (name, _) = self.name(token);
        *self.globals.entry(name).or_insert_with(|| {
            self.module.globals.push(Global {
                name: name.to_owned(),
                definition: None,
                ty: None,
                kind: GlobalKind::External,
            });
            self.module.globals.len() - 1
        })
    }

    fn define_global(&mut self, token: Token) -> Option<usize> {
        let index = self.global(token);
        if let Some(first) = self.module.globals[index].definition.replace(token.span) {
            let error = self.error(token.span, format!("{} is declared or defined twice", self.shown(token)));
            error
                .related(first, "first here")
                .help("keep one: what is defined needs no `declare`, even before its use");
            return None;
        }
        if let (_, Some(number)) = self.name(token) {
            let expected = std::mem::replace(&mut self.numbered_globals, number.saturating_add(1));
            if number != expected {
                return self
                    .error(token.span, format!("numbered globals go in order, so this must be `@{expected}`"))
                    .none();
            }
        }
        Some(index)
    }

    /// `@x = dso_local global i32 0, align 4`
    fn variable(&mut self) -> Option<()> {
        let name = self.advance();
        self.expect("=")?;
        let index = self.define_global(name)?;
        let linkage = self.linkage();
        self.take_any(&["unnamed_addr", "local_unnamed_addr"]);
        let Some(kind) = self.take_any(&["global", "constant"]) else {
            return self.unexpected("`global` or `constant`").none();
        };
        let ty = self.sized_type()?;
        self.module.globals[index].ty = Some(ty);
        if !matches!(linkage, Some("external" | "extern_weak")) {
            let value = self.constant(ty)?;
            let is_zero = matches!(&value, Constant::Scalar { bits: 0, global: None })
                || matches!(&value, Constant::Parts(parts) if parts.is_empty());
            if linkage == Some("common") && (kind == "constant" || !is_zero) {
                return self.error(name.span, "a `common` global must be a variable that starts at zero").none();
            }
            self.module.globals[index].kind = GlobalKind::Variable { value, is_constant: kind == "constant" };
        }
        self.trailers(true)
    }

    fn report_undefined(&mut self) {
        if self.diagnostics.has_errors() {
            return;
        }
        let is_undefined = |token: &&Token| {
            token.kind == Kind::Metadata
                && self.name(**token).1.is_some()
                && !self.defined_metadata.contains(self.text(**token))
        };
        let mut spans: Vec<Span> = self.tokens.iter().filter(is_undefined).map(|token| token.span).collect();
        spans.extend(self.named_types.values().filter_map(|&(_, first_use)| first_use));
        spans.sort_by_key(|span| span.start);
        for span in spans {
            self.error(span, format!("`{}` is never defined", printable_ascii(self.source.slice(span))));
        }
    }
}
