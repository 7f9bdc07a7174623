//! PL/0: Wirth's language, with the extensions of one course report and the dialects found in the wild.

pub mod ast;
mod bare_calls;
mod check;
mod report;
mod scan;
mod show;

#[allow(clippy::all, unused)]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/pl0.rs"));
}

use self::grammar::kind;
use super::frontend::{Analysis, Frontend, Goal};
use crate::hir;
use crate::source::{Diagnostics, Source};
use crate::syntax::{self, Kind, Node, OptionalSemicolon, Parse, Syntax, Token};
use crate::view::{Table, Tree};

pub static SYNTAX: Syntax = Syntax {
    lexicon: &grammar::LEXICON,
    productions: grammar::PRODUCTIONS,
    readings: scan::readings,
    // Between the last procedure and the statement of the enclosing block.
    optional_semicolon: Some(OptionalSemicolon { between: (kind::END, kind::_BEGIN_), could_precede: kind::PROCEDURE }),
    phrases: &[
        ("a declaration", &["const", "var", "int", "procedure", "function", "program"]),
        (
            "a statement",
            &[
                "if",
                "IDENT",
                "begin",
                "while",
                "repeat",
                "for",
                "call",
                "read",
                "?",
                "in",
                "write",
                "write expr",
                "!",
                "out",
                "writeln",
                "skip",
                "return",
                "return expr",
                "++",
                "--",
            ],
        ),
        ("a condition", &["odd", "not", "IDENT", "INT", "(", "+", "-", "++", "--"]),
        ("an operator", &["*", "+", "-", "/", "%", "div", "mod", "++", "--", "(", "["]),
        ("an expression", &["(", "IDENT", "INT", "+", "-", "++", "--"]),
        ("a comparison", &["<", "=", "#", "<=", ">", ">="]),
        ("`:=`", &["+=", ":=", "-=", "*=", "/=", "++", "--", "["]),
    ],
};

struct Pl0;

pub fn analyse(source: &Source, goal: Goal) -> Analysis {
    Pl0.analyse(source, goal)
}

pub fn resemblance(source: &Source) -> usize {
    let telling = [kind::ASSIGN, kind::_BEGIN_, kind::END, kind::VAR, kind::PROCEDURE, kind::CALL, kind::DOT];
    scan::scan(source, &mut Diagnostics::default()).iter().filter(|token| telling.contains(&token.kind)).count()
}

impl Frontend for Pl0 {
    type Ast = ast::Ast;

    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn scan(&self, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token> {
        scan::scan(source, diagnostics)
    }

    fn parse(&self, ast: &mut ast::Ast, input: Parse) -> bool {
        match bare_calls::mended(input.source, input.tokens, input.diagnostics) {
            Some(mut tokens) => syntax::parse(grammar::machine(ast), Parse { tokens: &mut tokens, ..input }),
            None => syntax::parse(grammar::machine(ast), input),
        }
    }

    fn check(
        &self,
        source: &Source,
        ast: &ast::Ast,
        diagnostics: &mut Diagnostics,
        with_symbols: bool,
    ) -> (hir::Program, Option<Table>) {
        let (program, symbols) = check::check(source, ast, diagnostics);
        let table = with_symbols.then(|| report::symbol_table(&program, &symbols));
        (program, table)
    }

    fn show_ast(&self, source: &Source, ast: &ast::Ast) -> Tree {
        show::show(source, ast)
    }

    fn token_line(&self) -> fn(&[String]) -> String {
        |row| format!("{}:{},({},{})", row[1], row[0], row[2], row[3])
    }

    fn token_class(&self, kind: Kind) -> &'static str {
        report::token_class(kind)
    }

    fn nonterminal_name(&self, name: &'static str, _parent: &'static str) -> Option<&'static str> {
        report::nonterminal_name(name)
    }

    fn rule_symbol(&self, node: &Node, parent: &str) -> &'static str {
        report::rule_symbol(node, parent)
    }
}
