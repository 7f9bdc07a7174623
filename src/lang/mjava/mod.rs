//! Mini-Java: integers, block scopes and `final`, with the precedence of Pascal.

pub mod ast;
mod check;
mod show;

#[allow(clippy::all, unused)]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/mjava.rs"));
}

use self::grammar::{LEXICON, kind::*};
use super::c;
use super::frontend::{Analysis, Frontend, Goal};
use super::guess::{self, Sign};
use crate::hir;
use crate::source::{Diagnostics, Source};
use crate::syntax::{self, Kind, Parse, Scanner, Syntax, Token};
use crate::view::{Table, Tree};

pub static SYNTAX: Syntax = Syntax {
    lexicon: &LEXICON,
    productions: grammar::PRODUCTIONS,
    readings: |_| &[],
    optional_semicolon: None,
    phrases: &[
        ("a statement", &["if", "while", "return", "print", "println", "int", "final", "IDENT", "{", ";", "; print"]),
        ("a declaration or a function", &["void", "int", "final", "IDENT"]),
        ("an expression", &["!", "IDENT", "INT", "(", "+", "-"]),
        ("an operator", &["*", "+", "-", "/", "%", "&&", "||", "==", "!=", "<", "<=", ">", ">=", "(", "["]),
    ],
};

struct MiniJava;

pub fn analyse(source: &Source, goal: Goal) -> Analysis {
    MiniJava.analyse(source, goal)
}

/// What SysY and C do not have: a `print` that is not declared, `final int`, and a `main` without a type.
pub const SIGNS: &[Sign] = &[(r" (print|println) \(", 2), (r" final int ", 2), (r"(^\S*|;|\}) main \( \) \{", 1)];

/// A faulty program in SysY or C may well be valid here and mean something else, so it takes a sign to be mini-Java.
pub fn resemblance(source: &Source) -> usize {
    if guess::weigh(SIGNS, source) > 0 { c::resemblance(source) } else { 0 }
}

impl Frontend for MiniJava {
    type Ast = ast::Ast;

    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn scan(&self, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token> {
        let mut scanner = Scanner::new(&LEXICON, source);
        let mut tokens: Vec<Token> = Vec::new();
        // The `;` that ends a `print` is a token of its own. This counts the open parentheses, while inside one.
        let mut open: Option<i32> = None;
        while let Some(mut token) = scanner.next(diagnostics) {
            match (token.kind, open) {
                (PRINT | PRINTLN, _) => open = Some(0),
                (LPAREN, Some(count)) if count > 0 || tokens.last().is_some_and(|last| last.kind != RPAREN) => {
                    open = Some(count + 1);
                }
                (RPAREN, Some(count)) if count > 0 => open = Some(count - 1),
                (SEMICOLON, Some(_)) => {
                    token.kind = PRINT_END;
                    open = None;
                }
                // Anything else outside the parentheses is no part of the `print`.
                (_, Some(0)) => open = None,
                _ => {}
            }
            tokens.push(token);
        }
        tokens
    }

    fn parse(&self, ast: &mut ast::Ast, input: Parse) -> bool {
        syntax::parse(grammar::machine(ast), input)
    }

    fn check(
        &self,
        source: &Source,
        ast: &ast::Ast,
        diagnostics: &mut Diagnostics,
        with_symbols: bool,
    ) -> (hir::Program, Option<Table>) {
        let (program, symbols) = check::check(source, ast, diagnostics);
        (program, with_symbols.then_some(symbols))
    }

    fn show_ast(&self, source: &Source, ast: &ast::Ast) -> Tree {
        show::show(source, ast)
    }

    fn token_class(&self, kind: Kind) -> &'static str {
        let kind = if kind == PRINT_END { SEMICOLON } else { kind };
        LEXICON.terminal(kind).map_or("ILLEGAL", |terminal| terminal.name)
    }

    fn nonterminal_name(&self, name: &'static str, _parent: &'static str) -> Option<&'static str> {
        match name {
            "List" | "Signed" | "SimpleStatement" => None,
            _ => Some(name),
        }
    }
}
