//! What every front end does, in order: scan, parse, check. A language fills in the steps.

use super::dumps::{show_parse, token_table};
use crate::hir;
use crate::source::{Diagnostic, Diagnostics, Problem, Source};
use crate::syntax::{Event, Kind, Node, Parse, Syntax, Token};
use crate::view::{Table, Tree, View};

/// How far [`check`](crate::check) goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Phase {
    /// The scanner.
    Lex,
    /// The parser.
    Syntax,
    /// Names and types.
    Semantics,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FrontView {
    Tokens,
    Reductions,
    Tree,
    Syntax,
    Ast,
    Symbols,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Reach(Phase),
    Show(FrontView),
    /// Parse, and keep the tokens and the parser's steps.
    Record,
}

impl Goal {
    pub fn phase(self) -> Phase {
        match self {
            Goal::Reach(phase) => phase,
            Goal::Show(FrontView::Tokens) => Phase::Lex,
            Goal::Show(FrontView::Symbols) => Phase::Semantics,
            Goal::Show(_) | Goal::Record => Phase::Syntax,
        }
    }
}

#[derive(Default)]
pub struct Analysis {
    pub diagnostics: Diagnostics,
    /// Present if the goal was `Phase::Semantics` and there are no errors.
    pub program: Option<hir::Program>,
    pub view: Option<View>,
    /// For `Goal::Record`.
    pub tokens: Option<Vec<Token>>,
    pub events: Vec<Event>,
    /// For a language with editions, the year of the one that was used.
    pub year: Option<u16>,
}

pub trait Frontend {
    type Ast: Default;

    fn syntax(&self) -> &'static Syntax;
    fn scan(&self, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token>;
    /// Returns whether the AST is whole.
    fn parse(&self, ast: &mut Self::Ast, input: Parse) -> bool;
    /// Also gives the symbol table, if `with_symbols`.
    fn check(
        &self,
        source: &Source,
        ast: &Self::Ast,
        diagnostics: &mut Diagnostics,
        with_symbols: bool,
    ) -> (hir::Program, Option<Table>);

    fn show_ast(&self, source: &Source, ast: &Self::Ast) -> Tree;
    /// How the course prints a row of the token table: its class, text, line and column.
    fn token_line(&self) -> fn(&[String]) -> String {
        |row| format!("{} {}", row[0], row[1])
    }

    /// Whether the token dump has one line for each line of the source, not for each token.
    fn keeps_tokens_on_their_lines(&self) -> bool {
        false
    }

    fn token_class(&self, kind: Kind) -> &'static str;

    /// The course's name for a nonterminal under `parent`, or `None` for a helper that the course does not have.
    fn nonterminal_name(&self, name: &'static str, _parent: &'static str) -> Option<&'static str> {
        Some(name)
    }

    /// How a node is written on the right side of a rule for `parent`.
    fn rule_symbol(&self, node: &Node, _parent: &str) -> &'static str {
        match node {
            Node::Leaf(token) => self.syntax().lexicon.terminal(token.kind).map_or("", |terminal| terminal.name),
            Node::Branch { name, .. } => name,
        }
    }

    /// Whether the course would give its dumps in spite of this error.
    fn is_excused(&self, _error: &Diagnostic) -> bool {
        false
    }

    /// Has the last word on an analysis, however far it got.
    fn finish(&self, _source: &Source, _analysis: &mut Analysis) {}

    fn analyse(&self, source: &Source, goal: Goal) -> Analysis {
        let mut diagnostics = Diagnostics::default();
        let tokens = self.scan(source, &mut diagnostics);
        self.analyse_tokens(source, tokens, diagnostics, goal)
    }

    /// Goes on from what the scanner has made and said.
    fn analyse_tokens(&self, source: &Source, tokens: Vec<Token>, diagnostics: Diagnostics, goal: Goal) -> Analysis {
        let mut analysis = self.run_phases(source, tokens, diagnostics, goal);
        self.finish(source, &mut analysis);
        analysis
    }

    fn run_phases(&self, source: &Source, mut tokens: Vec<Token>, diagnostics: Diagnostics, goal: Goal) -> Analysis {
        let mut analysis = Analysis { diagnostics, ..Analysis::default() };
        let diagnostics = &mut analysis.diagnostics;
        let syntax = self.syntax();
        let mut ast = Self::Ast::default();
        if goal.phase() == Phase::Lex {
            if goal == Goal::Show(FrontView::Tokens) {
                // Only the parser can settle a token with several readings. Its errors belong to a later phase.
                if tokens.iter().any(|token| !(syntax.readings)(token.kind).is_empty()) {
                    let diagnostics = &mut Diagnostics::default();
                    self.parse(&mut ast, Parse { syntax, source, tokens: &mut tokens, record: None, diagnostics });
                }
                analysis.view = Some(View::Table(token_table(self, source, &tokens)));
            }
            return analysis;
        }

        // Syntax errors around a construct that the language lacks would only puzzle.
        if diagnostics.count(Problem::Unsupported) > 0 {
            return analysis;
        }
        let mut events = Vec::new();
        let wants_tree = matches!(goal, Goal::Show(FrontView::Reductions | FrontView::Tree | FrontView::Syntax));
        let record = if wants_tree || goal == Goal::Record { Some(&mut events) } else { None };
        let is_whole = self.parse(&mut ast, Parse { syntax, source, tokens: &mut tokens, record, diagnostics });
        if goal == Goal::Record {
            return Analysis { tokens: Some(tokens), events, ..analysis };
        }
        drop(tokens);
        if wants_tree && let Goal::Show(view) = goal {
            analysis.view = Some(show_parse(self, source, &events, is_whole, view));
        }
        if is_whole {
            self.run_after_parser(source, &ast, goal, &mut analysis);
        }
        analysis
    }

    /// Does what `goal` asks for with an AST that is whole.
    fn run_after_parser(&self, source: &Source, ast: &Self::Ast, goal: Goal, analysis: &mut Analysis) {
        let diagnostics = &mut analysis.diagnostics;
        if goal == Goal::Show(FrontView::Ast) {
            analysis.view = Some(View::Tree(self.show_ast(source, ast)));
        } else if goal.phase() == Phase::Semantics {
            let (program, symbols) = self.check(source, ast, diagnostics, goal == Goal::Show(FrontView::Symbols));
            if !diagnostics.has_errors() {
                analysis.program = Some(program);
            }
            analysis.view = symbols.map(View::Table);
        }
        match goal {
            Goal::Show(FrontView::Syntax | FrontView::Symbols) => diagnostics.demote(|error| self.is_excused(error)),
            // A tree is right whatever the checker finds, so that is shown beside it without failing the dump.
            Goal::Show(FrontView::Tree | FrontView::Ast) => {
                let mut later = Diagnostics::default();
                self.check(source, ast, &mut later, false);
                later.demote(|_| true);
                diagnostics.absorb(later);
            }
            _ => {}
        }
    }
}
