//! Reads a grammar in any of its notations, and checks that its symbols are of use.

mod bison;
mod plain;

use rustc_hash::FxHashMap;

use super::grammar::{EMPTY, END, Grammar, Precedence, Production, Symbol};
use crate::source::{Diagnostics, Problem, Source, Span};
use crate::syntax::{Kind, Syntax};

const MOST_SYMBOLS: usize = 10_000;

#[derive(Clone)]
struct Name {
    /// A name in quotes keeps them, and is always a terminal.
    text: String,
    span: Span,
}

struct Rule {
    left: Name,
    right: Vec<Name>,
    /// The terminal that `%prec` names.
    precedence_of: Option<Name>,
}

/// A grammar as it was written. What has no rule is a terminal.
#[derive(Default)]
struct Draft {
    rules: Vec<Rule>,
    start: Option<Name>,
    precedences: FxHashMap<String, Precedence>,
}

pub fn unquoted(name: &str) -> Option<&str> {
    ['\'', '"']
        .into_iter()
        .find_map(|quote| name.strip_prefix(quote)?.strip_suffix(quote))
        .filter(|inside| !inside.is_empty())
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<Grammar> {
    let is_bison = ["y", "yy"].contains(&source.extension().as_str())
        || source.text().lines().any(|line| line.trim_start().starts_with("%%"));
    let draft = if is_bison { bison::read(source, diagnostics) } else { plain::read(source, diagnostics) };
    if draft.rules.is_empty() && !diagnostics.has_errors() {
        diagnostics
            .error(Problem::BadGrammar, Span::default(), "the grammar has no rules")
            .help("a rule looks like `E -> E + T | T`");
    }
    if diagnostics.has_errors() { None } else { draft.finish(diagnostics) }
}

/// The grammar that a language is parsed with, and the terminal for each kind of its tokens.
pub fn built_in(syntax: &Syntax) -> (Grammar, impl Fn(Kind) -> Option<Symbol> + use<>) {
    // A macro's arguments and a second reading have quotes and spaces in them, and a name should have neither.
    let name = |symbol: &str| {
        let text = if unquoted(symbol).is_some() { symbol.to_owned() } else { symbol.replace('"', "") };
        Name { text: text.replace(' ', "_"), span: Span::default() }
    };
    let start = syntax
        .productions
        .iter()
        .find(|production| production.left.starts_with("__"))
        .map(|accepting| accepting.right[0]);
    let mut wanted = Vec::from_iter(start);
    let mut draft = Draft::default();
    // From the start symbol down, which also leaves out the rules that LALRPOP has inlined.
    let mut done = 0;
    while let Some(&left) = wanted.get(done) {
        for production in syntax.productions.iter().filter(|production| production.left == left) {
            draft.rules.push(Rule {
                left: name(left),
                right: production.right.iter().map(|symbol| name(symbol)).collect(),
                precedence_of: None,
            });
            production.right.iter().for_each(|symbol| wanted.extend((!wanted.contains(symbol)).then_some(*symbol)));
        }
        done += 1;
    }
    let numbers = draft.numbering().1;
    let terminals: Vec<_> =
        syntax.lexicon.terminals.iter().map(|terminal| numbers.get(&name(terminal.symbol).text).copied()).collect();
    let grammar = draft.finish(&mut Diagnostics::default()).expect("LALRPOP accepted this grammar");
    (grammar, move |kind: Kind| terminals.get(usize::from(kind.0)).copied().flatten())
}

impl Draft {
    /// Each symbol's first mention, in the order of their numbers, and those numbers by name.
    /// The end marker and the added start symbol are `None`.
    fn numbering(&self) -> (Vec<Option<&Name>>, FxHashMap<String, Symbol>) {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut is_new = |name: &&Name| seen.insert(name.text.clone());
        let nonterminals: Vec<_> = self.rules.iter().map(|rule| &rule.left).filter(&mut is_new).map(Some).collect();
        let terminals = self.rules.iter().flat_map(|rule| &rule.right).filter(is_new).map(Some);
        let all: Vec<_> = terminals.chain([None, None]).chain(nonterminals).collect();
        let numbers =
            all.iter().enumerate().filter_map(|(number, name)| Some((name.as_ref()?.text.clone(), number))).collect();
        (all, numbers)
    }

    fn finish(&self, diagnostics: &mut Diagnostics) -> Option<Grammar> {
        let (mentions, numbers) = self.numbering();
        if mentions.len() > MOST_SYMBOLS {
            diagnostics.error_on_file(Problem::TooLarge, "the grammar has more than the limit of 10,000 symbols");
            return None;
        }
        let terminal_count = mentions.iter().position(Option::is_none)? + 1;
        let start = self.start.as_ref().unwrap_or(&self.rules[0].left);
        let Some(&start_symbol) = numbers.get(&start.text).filter(|&&symbol| symbol > terminal_count) else {
            diagnostics.error(
                Problem::UndefinedSymbol,
                start.span,
                format!("the start symbol `{}` has no rule", start.text),
            );
            return None;
        };

        // Quotes are shown only where the name would be mistaken without them.
        let is_taken = |name: &str| {
            numbers.contains_key(name) || [END, EMPTY].contains(&name) || name.contains(char::is_whitespace)
        };
        let shown = |name: &Name| match unquoted(&name.text) {
            Some(inside) if !is_taken(inside) && (name.text.starts_with('\'') || !is_taken(&format!("'{inside}'"))) => {
                inside.to_owned()
            }
            _ if name.text == END => format!("'{END}'"),
            _ => name.text.clone(),
        };
        let mut names: Vec<String> = mentions.iter().map(|name| name.map_or(END.to_owned(), shown)).collect();
        names[terminal_count] = std::iter::successors(Some(start.text.clone()), |name| Some(format!("{name}'")))
            .find(|name| !is_taken(name))?;

        let precedence = |name: &Name| self.precedences.get(&name.text).copied();
        let production = |rule: &Rule| {
            let last_terminal = rule.right.iter().rfind(|name| numbers[&name.text] < terminal_count);
            let right = rule.right.iter().map(|name| numbers[&name.text]).collect();
            Production {
                left: numbers[&rule.left.text],
                right,
                precedence: rule.precedence_of.as_ref().or(last_terminal).and_then(precedence),
                is_useful: false,
            }
        };
        let accepting =
            Production { left: terminal_count, right: vec![start_symbol], precedence: None, is_useful: false };
        let productions = std::iter::once(accepting).chain(self.rules.iter().map(production)).collect();
        let precedences = mentions[..terminal_count].iter().map(|name| name.and_then(precedence)).collect();
        let mut grammar =
            Grammar { alternatives: vec![Vec::new(); names.len()], names, terminal_count, productions, precedences };
        find_useful(&mut grammar, &mentions, diagnostics);
        (!diagnostics.has_errors()).then_some(grammar)
    }
}

fn find_useful(grammar: &mut Grammar, mentions: &[Option<&Name>], diagnostics: &mut Diagnostics) {
    let shortest = grammar.shortest_derivations();
    let mut productive = vec![Vec::new(); grammar.names.len()];
    for (number, production) in grammar.productions.iter().enumerate() {
        productive[production.left]
            .extend(production.right.iter().all(|&symbol| shortest[symbol].is_some()).then_some(number));
    }
    let mut pending = vec![grammar.productions[0].left];
    while let Some(symbol) = pending.pop() {
        for number in std::mem::take(&mut productive[symbol]) {
            grammar.alternatives[symbol].push(number);
            grammar.productions[number].is_useful = true;
            pending.extend(&grammar.productions[number].right);
        }
    }

    let start = grammar.productions[0].right[0];
    for (symbol, Name { text, span }) in grammar.nonterminals().filter_map(|symbol| Some((symbol, mentions[symbol]?))) {
        let message = format!("`{text}` derives no string of terminals");
        match (shortest[symbol], shortest[start]) {
            (None, _) if symbol == start => {
                _ = diagnostics
                    .error(Problem::Unproductive, *span, message)
                    .help("give it an alternative that ends the recursion")
            }
            (None, _) => _ = diagnostics.warning(Problem::Unproductive, *span, message),
            (_, Some(_)) if grammar.alternatives[symbol].is_empty() => {
                diagnostics.warning(
                    Problem::Unreachable,
                    *span,
                    format!("`{text}` takes no part in any derivation from `{}`", grammar.names[start]),
                );
            }
            _ => {}
        }
    }
}
