//! The formats of the course report: token classes, the wording of reductions, and the symbol table.

use serde_json::{Value, json};

use super::check::{Meaning, Symbol};
use super::grammar::{LEXICON, kind::*};
use crate::hir::{Frames, Program};
use crate::syntax::{Kind, Node};
use crate::view::Table;

pub fn token_class(kind: Kind) -> &'static str {
    match kind {
        Kind::ILLEGAL => "T",
        IDENTIFIER => "I",
        INTEGER_VAL | STRING_VAL => "C",
        SL_PAREN | SR_PAREN | L_BRACKET | R_BRACKET | COMMA | SEMI | SEMI_ELSE | COLON | DOT => "D",
        _ if LEXICON.terminal(kind).is_some_and(|terminal| terminal.is_keyword()) => "K",
        _ => "O",
    }
}

pub fn nonterminal_name(name: &'static str) -> Option<&'static str> {
    match name {
        "Sections" | "Stride" | "Annotation" | "Function" => None,
        "FilledSubPro" => Some("SubPro"),
        "Conjunction" | "Comparison" => Some("Condition"),
        "SignedTerm" => Some("Term"),
        "SignedFactor" => Some("Factor"),
        _ => Some(name),
    }
}

/// The report is not regular in how it writes the right sides of its rules.
pub fn rule_symbol(node: &Node, parent: &str) -> &'static str {
    let kind = match node {
        Node::Branch { name: "Statements", .. } => return "Statement",
        Node::Branch { name, .. } => return name,
        Node::Leaf(token) => token.kind,
    };
    match (kind, parent) {
        (WRITE_EXPR, _) => "write",
        (RETURN_EXPR, _) => "return",
        (SEMI_ELSE, _) => "SEMI",
        (CONST | VAR | INT_WORD | PROCEDURE | CALL | READ | WRITE | RETURN | IN | OUT | PROGRAM | INTEGER, _)
        | (FUNCTION | SKIP | WRITELN, _)
        | (COMMA, "ConstDef" | "IdentiDef")
        | (EQUAL, "CDefine") => LEXICON.spelling(kind),
        _ => LEXICON.terminal(kind).map_or("", |terminal| terminal.name),
    }
}

pub fn symbol_table(program: &Program, symbols: &[Symbol]) -> Table {
    let frames = Frames::of(program);
    let mut table =
        Table::new(&["name", "kind", "scope", "parent", "level", "value", "offset", "size", "bounds", "function"]);
    for symbol in symbols {
        let (kind, value, variable, bounds) = match symbol.meaning {
            Meaning::Constant(value) => ("constant", Some(value), None, Value::Null),
            Meaning::Variable(variable) if frames.cell[variable] < 0 => {
                ("parameter", None, Some(variable), Value::Null)
            }
            Meaning::Variable(variable) => ("variable", None, Some(variable), Value::Null),
            Meaning::Array { variable, low, high } => ("array", None, Some(variable), json!(format!("{low}:{high}"))),
            Meaning::Procedure(callee) if callee.is_function => ("function", None, None, Value::Null),
            Meaning::Procedure(_) => ("procedure", None, None, Value::Null),
        };
        table.push_at(
            symbol.line,
            [
                json!(symbol.name),
                json!(kind),
                json!(symbol.scope.number),
                json!(symbol.scope.parent),
                json!(symbol.scope.level),
                json!(value),
                json!(variable.map(|variable| frames.cell[variable])),
                json!(variable.map(|variable| program.cells(variable))),
                bounds,
                json!(symbol.scope.procedure.map(|procedure| &program.functions[procedure].name)),
            ],
        );
    }
    table
}
