//! What every front end does, in order: scan, parse, check. A language fills in the steps.

use serde_json::json;

use crate::hir;
use crate::limits::deeper;
use crate::source::{Diagnostic, Diagnostics, Problem, Source};
use crate::syntax::{Event, Kind, Node, Parse, ParseTree, Syntax, Token};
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
        let mut analysis = self.run_phases(source, goal);
        self.finish(source, &mut analysis);
        analysis
    }

    fn run_phases(&self, source: &Source, goal: Goal) -> Analysis {
        let mut analysis = Analysis::default();
        let diagnostics = &mut analysis.diagnostics;
        let mut tokens = self.scan(source, diagnostics);
        let (syntax, mut ast) = (self.syntax(), Self::Ast::default());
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
        let record = (wants_tree || goal == Goal::Record).then_some(&mut events);
        let is_whole = self.parse(&mut ast, Parse { syntax, source, tokens: &mut tokens, record, diagnostics });
        if goal == Goal::Record {
            return Analysis { tokens: Some(tokens), events, ..analysis };
        }
        drop(tokens);
        match goal {
            Goal::Show(view) if wants_tree => analysis.view = Some(show_parse(self, source, &events, is_whole, view)),
            _ if !is_whole => {}
            Goal::Show(FrontView::Ast) => analysis.view = Some(View::Tree(self.show_ast(source, &ast))),
            _ if goal.phase() == Phase::Semantics => {
                let (program, symbols) = self.check(source, &ast, diagnostics, goal == Goal::Show(FrontView::Symbols));
                analysis.program = (!diagnostics.has_errors()).then_some(program);
                analysis.view = symbols.map(View::Table);
            }
            _ => {}
        }
        match goal {
            _ if !is_whole => {}
            Goal::Show(FrontView::Syntax | FrontView::Symbols) => diagnostics.demote(|error| self.is_excused(error)),
            // A tree is right whatever the checker finds, so that is shown beside it without failing the dump.
            Goal::Show(FrontView::Tree | FrontView::Ast) => {
                let mut later = Diagnostics::default();
                self.check(source, &ast, &mut later, false);
                later.demote(|_| true);
                diagnostics.absorb(later);
            }
            _ => {}
        }
        analysis
    }
}

fn token_table<F: Frontend + ?Sized>(frontend: &F, source: &Source, tokens: &[Token]) -> Table {
    let mut table = Table::with_course_line(&["class", "text", "line", "column"], frontend.token_line());
    let (mut line, mut column, mut counted, mut by_lines) = (1, 1, 0, String::new());
    for token in tokens {
        let previous_line = line;
        for character in source.text()[counted..token.span.start as usize].chars() {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        counted = token.span.start as usize;
        let text = source.slice(token.span).lines().next();
        table.push([json!(frontend.token_class(token.kind)), json!(text), json!(line), json!(column)]);
        if frontend.keeps_tokens_on_their_lines() {
            by_lines.extend((!by_lines.is_empty()).then_some(if line == previous_line { ' ' } else { '\n' }));
            by_lines += &frontend.token_line()(
                &[frontend.token_class(token.kind), text.unwrap_or_default()].map(str::to_owned),
            );
        }
    }
    if by_lines.is_empty() { table } else { table.with_text(by_lines + "\n") }
}

fn show_parse<F: Frontend + ?Sized>(
    frontend: &F,
    source: &Source,
    events: &[Event],
    is_whole: bool,
    view: FrontView,
) -> View {
    // Lists stop at the first error. A tree takes in the `;`, `)` and `]` that were missing, if that made it whole.
    let first_error = events.iter().position(|event| matches!(event, Event::Error));
    let end = first_error.filter(|_| !is_whole || view != FrontView::Tree);
    let (syntax, events, is_whole) =
        (frontend.syntax(), &events[..end.unwrap_or(events.len())], is_whole && end.is_none());
    let tree =
        ParseTree::new(events, is_whole, syntax.productions, &|name, parent| frontend.nonterminal_name(name, parent));
    let text = |token: &Token| match token.span.is_empty() {
        true => syntax.lexicon.spelling(token.kind),
        false => source.slice(token.span),
    };
    if view == FrontView::Tree {
        let mut picture = Tree::default();
        draw(&tree, tree.root, &mut picture, &|token| (text(token), source.line_of(token.span.start)));
        return View::Tree(picture);
    }
    // A rule belongs to the line of the last token before it.
    let (mut table, mut line) = (Table::with_course_line(&["text"], |row| row[0].clone()), 1);
    let mut nodes = tree.postorder();
    if !is_whole {
        // The root of an unfinished tree is no reduction.
        nodes.pop();
    }
    for node in nodes {
        if let Node::Leaf(token) = node {
            line = source.line_of(token.span.start);
        }
        let row = match (node, view) {
            (Node::Leaf(token), FrontView::Syntax) => [frontend.token_class(token.kind), text(token)].join(" "),
            (Node::Branch { name, .. }, FrontView::Syntax) => format!("<{name}>"),
            (Node::Branch { name, children }, _) if children.is_empty() => format!("{name} -> ε"),
            (Node::Branch { name, children }, _) => {
                let right: Vec<_> =
                    children.iter().map(|&child| frontend.rule_symbol(&tree.nodes[child], name)).collect();
                format!("{name} -> {}", right.join(" "))
            }
            (Node::Leaf(_), _) => continue,
        };
        table.push_at(line, [row.into()]);
    }
    View::Table(table)
}

/// A branch has no line of its own, which the picture writes as 0.
fn draw<'a>(tree: &ParseTree, node: usize, picture: &mut Tree, leaf: &dyn Fn(&Token) -> (&'a str, u32)) {
    match &tree.nodes[node] {
        Node::Leaf(token) => {
            let (text, line) = leaf(token);
            picture.leaf(text, line);
        }
        Node::Branch { name, children } => {
            picture.open(*name, 0);
            children.iter().for_each(|&child| deeper(|| draw(tree, child, picture, leaf)));
            picture.close();
        }
    }
}
