//! C17, as gcc means it for 32-bit MIPS, with the habits of the courses' C-like languages.
//!
//! A file goes through the [`preprocess`]or, the scanner, the marking of [`type_names`], the parser and the
//! [`check`]er. The [`library`] is C too, and is checked into the program piece by piece.

pub mod ast;
mod c0;
mod check;
mod library;
mod literal;
mod preprocess;
mod show;
mod signs;
mod type_names;
mod types;

#[allow(clippy::all, unused)]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/c.rs"));
}

use self::ast::Ast;
pub use self::c0::is_c0;
use self::grammar::{LEXICON, kind::*};
pub use self::signs::{SIGNS, resemblance, spaced_tokens};
use crate::hir;
use crate::lang::frontend::{Analysis, Frontend, Goal};
use crate::source::{Diagnostics, Problem, Source};
use crate::syntax::{self, Event, Kind, Parse, Scanner, Syntax, Token};
use crate::view::{Table, Tree};

#[rustfmt::skip]
pub static SYNTAX: Syntax = Syntax {
    lexicon: &LEXICON,
    productions: grammar::PRODUCTIONS,
    readings: |_| &[],
    optional_semicolon: None,
    phrases: &[
        ("a declaration", &[
            "_Static_assert", "int", "void", "char", "short", "long", "signed", "unsigned", "float", "double", "_Bool",
            "struct", "union", "enum", "TYPE_NAME", "const", "volatile", "restrict", "static", "extern", "typedef",
            "auto", "register", "inline", "_Noreturn", "_Alignas", "#",
        ]),
        ("a type", &[
            "int", "void", "char", "short", "long", "signed", "unsigned", "float", "double", "_Bool", "struct", "union",
            "enum", "TYPE_NAME", "const", "volatile", "restrict", "static", "extern", "typedef", "auto", "register",
            "inline", "_Noreturn", "_Alignas",
        ]),
        ("a statement", &[
            "if", "while", "do", "for", "switch", "case", "default", "break", "continue", "goto", "return", "{", ";",
            "IDENT", "INT", "CHAR", "STRING", "(", "+", "-", "!", "~", "&", "*", "++", "--", "sizeof", "_Alignof",
        ]),
        ("an expression", &[
            "!", "IDENT", "INT", "CHAR", "STRING", "(", "+", "-", "~", "&", "*", "++", "--", "sizeof", "_Alignof",
        ]),
        ("an operator", &[
            "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "&&", "||", "<", "<=", ">", ">=", "==", "!=", "++", "--",
            "=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^=", "?", "(", "[", ".", "->", "STRING",
        ]),
        ("a name", &["IDENT", "*", "(", "const", "volatile", "restrict"]),
    ],
};

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    C,
    /// Beihang's older course language, whose `printf` and `scanf` have no format.
    C0,
}

pub fn analyse(dialect: Dialect, source: &Source, goal: Goal) -> Analysis {
    let (expanded, diagnostics) = preprocess::preprocess(source, false);
    if diagnostics.has_errors() {
        return Analysis { diagnostics, ..Analysis::default() };
    }
    let mut analysis = dialect.analyse(&expanded.source, goal);
    for diagnostic in analysis.diagnostics.iter_mut() {
        expanded.relocate(diagnostic);
    }
    analysis.diagnostics.absorb(diagnostics);
    // Whoever asked for these has only the text before preprocessing.
    let shifted = analysis.events.iter_mut().filter_map(|event| match event {
        Event::Shift(token) => Some(token),
        _ => None,
    });
    for token in analysis.tokens.iter_mut().flatten().chain(shifted) {
        token.span = expanded.in_main_file(token.span);
    }
    analysis
}

/// For text that needs neither the preprocessor nor the library. `None` after any error.
fn parse_alone(source: &Source) -> Option<Ast> {
    let diagnostics = &mut Diagnostics::default();
    let mut tokens = scan(source, diagnostics);
    type_names::mark(source, &mut tokens, &|_| None);
    let mut ast = Ast::default();
    Dialect::C.parse(&mut ast, Parse { syntax: &SYNTAX, source, tokens: &mut tokens, record: None, diagnostics });
    if diagnostics.has_errors() { None } else { Some(ast) }
}

fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token> {
    let mut scanner = Scanner::new(&LEXICON, source);
    let mut tokens: Vec<Token> = Vec::new();
    let mut reported = Vec::new();
    while let Some(token) = scanner.next(diagnostics) {
        let text = source.slice(token.span);
        let left_out = match token.kind {
            LACKING if text.ends_with(['"', '\'']) => Some("wide characters".to_owned()),
            LACKING => Some(format!("`{text}`")),
            LBRACE if matches!(tokens[..], [.., before, Token { kind: LPAREN, .. }] if starts_value(before.kind)) => {
                Some("gcc's statements inside expressions".to_owned())
            }
            _ => None,
        };
        if let Some(feature) = left_out.filter(|feature| !reported.contains(feature)) {
            diagnostics.error(Problem::Unsupported, token.span, format!("coursec leaves out {feature}"));
            reported.push(feature);
        }
        tokens.push(token);
    }
    tokens
}

/// Whether a `(` after this is no list of arguments or parameters, and so `({` is no mere slip.
fn starts_value(before: Kind) -> bool {
    matches!(before, ASSIGN | COMMA | LPAREN | RETURN | SEMICOLON | LBRACE | PLUS | MINUS)
}

impl Frontend for Dialect {
    type Ast = Ast;

    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn scan(&self, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token> {
        let mut tokens = scan(source, diagnostics);
        if *self == Dialect::C0 {
            c0::find_keywords_in_any_case(source, &mut tokens);
        }
        type_names::mark(source, &mut tokens, &library::is_type);
        tokens
    }

    fn parse(&self, ast: &mut Ast, input: Parse) -> bool {
        syntax::parse(grammar::machine(ast), input)
    }

    fn check(
        &self,
        source: &Source,
        ast: &Ast,
        diagnostics: &mut Diagnostics,
        with_symbols: bool,
    ) -> (hir::Program, Option<Table>) {
        check::check(source, ast, *self, diagnostics, with_symbols)
    }

    fn show_ast(&self, source: &Source, ast: &Ast) -> Tree {
        show::show_ast(source, ast)
    }

    fn token_class(&self, kind: Kind) -> &'static str {
        LEXICON.terminal(kind).map_or("ILLEGAL", |terminal| terminal.name)
    }

    fn nonterminal_name(&self, name: &'static str, _parent: &'static str) -> Option<&'static str> {
        // These only list the tokens that a `Specifier` may be.
        (!matches!(name, "Keyword" | "RecordKeyword")).then_some(name)
    }
}
