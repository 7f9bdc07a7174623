//! A, an Ada-like language: named types, booleans, floats, nested functions, and integers as addresses.

pub mod ast;
mod check;
mod show;

#[allow(clippy::all, unused)]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/a.rs"));
}

use self::grammar::{LEXICON, kind::*};
use super::frontend::{Analysis, Frontend, Goal};
use crate::hir;
use crate::source::{Diagnostics, Problem, Source};
use crate::syntax::{self, Kind, Parse, Scanner, Syntax, Token};
use crate::view::{Table, Tree};

pub static SYNTAX: Syntax = Syntax {
    lexicon: &LEXICON,
    productions: grammar::PRODUCTIONS,
    readings: |_| &[],
    optional_semicolon: None,
    phrases: &[
        ("a declaration", &["function", "procedure", "type", "package", "IDENT"]),
        ("a statement", &["null", "IDENT", "return", "if", "while", "for", "loop", "exit", "continue"]),
        ("an expression", &["not", "IDENT", "INT", "FLOAT", "STRING", "(", "-"]),
        ("an operator", &["+", "-", "*", "/", "mod", "**", "=", "/=", "<", "<=", ">", ">=", "and", "or", "(", "["]),
        ("`:=`", &["+=", ":=", "(", "["]),
        ("a type", &["array", "IDENT", "constant"]),
    ],
};

struct A;

pub fn analyse(source: &Source, goal: Goal) -> Analysis {
    A.analyse(source, goal)
}

/// Only A has `is begin`, or `is` before a declaration. It then outweighs the `:=`s that PL/0 would count.
pub fn resemblance(source: &Source) -> usize {
    let kinds = Scanner::kinds(&LEXICON, source);
    let has_body = kinds.windows(2).any(|pair| matches!(pair, [IS, BEGIN | FUNCTION | PROCEDURE | TYPE | ARRAY]))
        || kinds.windows(3).any(|three| matches!(three, [IS, ID, COLON | COMMA]));
    if has_body { kinds.len() } else { 0 }
}

impl Frontend for A {
    type Ast = ast::Ast;

    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn scan(&self, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token> {
        let mut scanner = Scanner::new(&LEXICON, source);
        let mut tokens = Vec::new();
        while let Some(token) = scanner.next(diagnostics) {
            tokens.push(token);
        }
        tokens
    }

    fn parse(&self, ast: &mut ast::Ast, input: Parse) -> bool {
        let mut reported = Vec::new();
        for token in input.tokens.iter().filter(|token| token.kind == RESERVED) {
            let word = input.source.slice(token.span).to_lowercase();
            if !reported.contains(&word) {
                let message = format!("`{word}` is reserved, but A has no such construct");
                input.diagnostics.error(Problem::Unsupported, token.span, message);
                reported.push(word);
            }
        }
        if !reported.is_empty() {
            return false;
        }
        syntax::parse(grammar::machine(ast), input)
    }

    fn check(
        &self,
        source: &Source,
        ast: &ast::Ast,
        diagnostics: &mut Diagnostics,
        with_symbols: bool,
    ) -> (hir::Program, Option<Table>) {
        let (program, scopes) = check::check(source, ast, diagnostics);
        (program, with_symbols.then(|| show::names_table(&scopes)))
    }

    fn show_ast(&self, source: &Source, ast: &ast::Ast) -> Tree {
        show::show_ast(source, ast)
    }

    fn token_line(&self) -> fn(&[String]) -> String {
        |row| format!("{} <{}>", row[1], row[0])
    }

    fn keeps_tokens_on_their_lines(&self) -> bool {
        true
    }

    fn token_class(&self, kind: Kind) -> &'static str {
        match kind {
            Kind::ILLEGAL => "ILLEGAL",
            ID | INTEGER | FLOAT | STRING => LEXICON.terminals[usize::from(kind.0)].name,
            // The grammar lists the keywords first, then the operators, then the other symbols.
            _ if kind.0 <= RESERVED.0 => "KEYWORD",
            _ if kind.0 <= ADD_ASSIGN.0 => "OPERATION",
            _ => "SYMBOL",
        }
    }

    fn nonterminal_name(&self, name: &'static str, _parent: &'static str) -> Option<&'static str> {
        if name == "List" { None } else { Some(name) }
    }
}
