//! The C subset: its preprocessor, scanner and parser.

mod preprocess;
mod signs;

#[allow(clippy::all, unused)]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/c.rs"));
}

use self::grammar::{LEXICON, kind::*};
pub use self::signs::{SIGNS, resemblance, spaced_tokens};
use super::ast::Ast;
use super::dialect::{Chars, Dialect, Family, Provided};
use super::{check, show};
use crate::hir::{self, Service};
use crate::lang::frontend::{Analysis, Frontend, Goal};
use crate::source::{Diagnostics, Problem, Source};
use crate::syntax::{self, Kind, Parse, Scanner, Syntax, Token};
use crate::view::{Table, Tree};

static DIALECT: Dialect = Dialect {
    title: "this subset of C",
    family: Family::C,
    max_rank: usize::MAX,
    chars: Chars::Widen,
    has_floats: false,
    has_comma_lists: true,
    conversions: "diucsoxX%",
    restricts_formats: false,
    library: &[
        ("printf", Provided::Printf),
        ("scanf", Provided::Scanf),
        ("putchar", Provided::Defined("putchar")),
        ("getchar", Provided::Service(Service::ReadChar)),
        ("puts", Provided::Defined("puts")),
        ("read", Provided::Service(Service::ReadInt)),
        ("write", Provided::Defined("write")),
        ("EOF", Provided::Defined("EOF")),
        ("INT_MAX", Provided::Defined("INT_MAX")),
        ("INT_MIN", Provided::Defined("INT_MIN")),
    ],
    getint_drops_line: false,
    forbids_bare_return: true,
};

pub static SYNTAX: Syntax = Syntax {
    lexicon: &LEXICON,
    productions: grammar::PRODUCTIONS,
    readings: |_| &[],
    optional_semicolon: None,
    phrases: &[
        ("a declaration", &["int", "void", "const", "static", "#"]),
        (
            "a statement",
            &[
                "if", "while", "do", "for", "switch", "case", "default", "break", "continue", "goto", "return", "{",
                ";", "IDENT", "INT", "CHAR", "STRING", "(", "+", "-", "!", "~", "&", "++", "--",
            ],
        ),
        ("an expression", &["!", "IDENT", "INT", "CHAR", "STRING", "(", "+", "-", "~", "&", "++", "--"]),
        (
            "an operator",
            &[
                "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "&&", "||", "<", "<=", ">", ">=", "==", "!=", "++",
                "--", "=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^=", "?", "(", "[", "STRING",
            ],
        ),
    ],
};

struct C;

pub fn analyse(source: &Source, goal: Goal) -> Analysis {
    let mut diagnostics = Diagnostics::default();
    let Some(expanded) = preprocess::preprocess(source, &mut diagnostics) else { return C.analyse(source, goal) };
    if diagnostics.has_errors() {
        return Analysis { diagnostics, ..Analysis::default() };
    }
    let mut analysis = C.analyse(&expanded.source, goal);
    for diagnostic in analysis.diagnostics.iter_mut() {
        expanded.relocate(diagnostic);
    }
    analysis.diagnostics.absorb(diagnostics);
    analysis
}

/// What the subset lacks, in the plural.
fn lacking_feature(text: &str) -> String {
    match text {
        "struct" | "union" | "." | "->" => "structs and unions".to_owned(),
        "..." => "variable numbers of arguments".to_owned(),
        "char" | "short" | "long" | "signed" | "unsigned" | "float" | "double" | "_Bool" => {
            format!("the type `{text}`")
        }
        _ if text.starts_with(char::is_alphabetic) => format!("`{text}`"),
        _ => "numbers of other types than `int`".to_owned(),
    }
}

impl Frontend for C {
    type Ast = Ast;

    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn scan(&self, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token> {
        let mut scanner = Scanner::new(&LEXICON, source);
        let mut tokens: Vec<Token> = Vec::new();
        let mut reported = Vec::new();
        while let Some(token) = scanner.next(diagnostics) {
            // A `*` after an operator may as well be a slip, which the parser explains better.
            let starts_operand = |before: &Token| {
                matches!(
                    before.kind,
                    INT | VOID | CONST | LACKING | COMMA | LPAREN | LBRACE | SEMICOLON | ASSIGN | RETURN
                )
            };
            let feature = match token.kind {
                LACKING => Some(lacking_feature(source.slice(token.span))),
                STAR if tokens.last().is_some_and(starts_operand) => Some("pointers".to_owned()),
                _ => None,
            };
            if let Some(feature) = feature
                && !reported.contains(&feature)
            {
                let error =
                    diagnostics.error(Problem::Unsupported, token.span, format!("this subset of C lacks {feature}"));
                error.help("it has `int`, `void`, arrays of `int`, and functions");
                reported.push(feature);
            }
            tokens.push(token);
        }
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
        let (program, symbols) = check::check(source, ast, &DIALECT, diagnostics, with_symbols);
        let table = with_symbols.then(|| show::storage_symbols(&program, symbols));
        (program, table)
    }

    fn show_ast(&self, source: &Source, ast: &Ast) -> Tree {
        show::show_ast(source, ast)
    }

    fn token_class(&self, kind: Kind) -> &'static str {
        LEXICON.terminal(kind).map_or("ILLEGAL", |terminal| terminal.name)
    }
}
