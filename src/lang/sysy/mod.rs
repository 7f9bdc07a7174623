//! SysY. Each [`Edition`] is a front end, with one grammar and one checker for them all.

pub mod ast;
mod check;
mod dialect;
mod editions;
mod infer;
mod scan;
mod show;

#[allow(clippy::all, unused)]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/sysy.rs"));
}

pub use editions::{
    EDITION_2021, EDITION_2022, EDITION_2023, EDITION_2024, EDITION_2025, EDITION_2026, LIBRARY, NATIONAL,
};
pub use infer::{SIGNS, analyse};

use self::ast::Ast;
pub use self::check::WithLibrary;
use self::editions::Edition;
use self::grammar::{LEXICON, kind};
use crate::hir;
use crate::lang::frontend::{Analysis, Frontend};
use crate::source::{Diagnostic, Diagnostics, Problem, Source};
use crate::syntax::{self, Kind, Parse, Syntax, Token};
use crate::view::{Table, Tree};

pub static SYNTAX: Syntax = Syntax {
    lexicon: &LEXICON,
    productions: grammar::PRODUCTIONS,
    readings: |_| &[],
    optional_semicolon: None,
    phrases: &[
        ("a declaration", &["const", "static", "int", "char", "float", "void"]),
        (
            "a statement",
            &[
                "if", "while", "for", "switch", "break", "continue", "return", "printf", "{", ";", "IDENT", "INT",
                "FLOAT", "CHAR", "(", "+", "-", "!",
            ],
        ),
        ("an expression", &["!", "IDENT", "INT", "FLOAT", "CHAR", "STRING", "(", "+", "-", "getint", "getchar"]),
        ("an operator", &["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "&&", "||", "(", "["]),
        ("a type", &["int", "char", "float", "void"]),
        ("a name", &["IDENT", "main"]),
    ],
};

impl Frontend for Edition {
    type Ast = Ast;

    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn scan(&self, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token> {
        let mut tokens = scan::tokens(source, self.has_own_strings(source), diagnostics);
        self.adapt(&mut tokens, source, diagnostics);
        tokens
    }

    fn parse(&self, ast: &mut Ast, input: Parse) -> bool {
        // Nearly every node has a token of its own. With room for all, the vector is not copied as it grows.
        ast.exprs.reserve(input.tokens.len());
        syntax::parse(grammar::machine(ast), input)
    }

    fn check(
        &self,
        source: &Source,
        ast: &Ast,
        diagnostics: &mut Diagnostics,
        with_symbols: bool,
    ) -> (hir::Program, Option<Table>) {
        let (program, symbols) = check::check(source, ast, &self.dialect, diagnostics, with_symbols);
        let table = with_symbols.then(|| show::course_symbols(&program, symbols));
        (program, table)
    }

    /// Past one of coursec's own limits the dump may be incomplete, so those are not excused.
    fn is_excused(&self, error: &Diagnostic) -> bool {
        self.year.is_some()
            && self.letter(error.problem).is_none()
            && !matches!(error.problem, Problem::TooDeep | Problem::TooLarge)
    }

    fn finish(&self, source: &Source, analysis: &mut Analysis) {
        analysis.year = self.year;
        for error in analysis.diagnostics.iter_mut().filter(|diagnostic| diagnostic.is_error()) {
            error.letter = self.letter(error.problem);
        }
        if analysis.diagnostics.has_errors() {
            infer::remark_on_foreign_words(self, source, &mut analysis.diagnostics);
        }
    }

    fn show_ast(&self, source: &Source, ast: &Ast) -> Tree {
        show::show_ast(source, ast)
    }

    fn token_class(&self, kind: Kind) -> &'static str {
        match kind {
            kind::CHRCON if self.is_since(2026) => "CHARCON",
            _ => LEXICON.terminal(kind).map_or("ILLEGAL", |terminal| terminal.name),
        }
    }

    fn nonterminal_name(&self, name: &'static str, parent: &'static str) -> Option<&'static str> {
        match (name, parent) {
            ("Type", "FuncDef") => Some("FuncType"),
            ("Character", _) if self.is_since(2026) => Some("Number"),
            ("InitVal" | "ConstInitVal", "List") if self.is_since(2024) => None,
            ("Item" | "List" | "Decl" | "Type" | "Dimension" | "BlockItem" | "SimpleStmt", _) => None,
            _ => Some(name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SYNTAX;

    /// The build finds them in LALRPOP's code. If it found none, parsing would only be slower, and no other test fail.
    #[test]
    fn chain_rules_are_those_that_pass_a_value_on() {
        let is_chain = |left: &str, right: &[&str]| {
            SYNTAX.productions.iter().find(|rule| rule.left == left && rule.right == right).unwrap().is_chain
        };
        assert!(is_chain("AddExp", &["MulExp"]));
        assert!(!is_chain("AddExp", &["AddExp", "\"+\"", "MulExp"]));
        assert!(!is_chain("Argument", &["STRING"]));
    }
}
