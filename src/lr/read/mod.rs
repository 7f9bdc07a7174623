//! Reads a grammar in any of its notations into a draft, and then numbers its symbols and augments it.

mod bison;
mod bison_tokens;
mod plain;
mod useless;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::bison_tokens::spelling_of_character;
pub use self::plain::is_empty_word;
use super::grammar::{EMPTY, END, Expected, Grammar, Precedence, Production, Symbol};
use crate::source::{Diagnostics, Problem, Source, Span};
use crate::syntax::{Kind, Syntax};

/// FIRST and FOLLOW take space in the square of this.
const MOST_SYMBOLS: usize = 10_000;
const QUOTES: [char; 2] = ['\'', '"'];

/// How to read a grammar, where its notation would otherwise be guessed. Start from `GrammarOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GrammarOptions {
    /// The symbol for the empty string, besides `ε`. With one, no other is guessed.
    pub empty: Option<String>,
    /// How the right sides of plain rules are written.
    pub notation: Option<Notation>,
    /// The start symbol.
    pub start: Option<String>,
}

/// How the right sides of rules are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Spaces part the symbols, and each stands for itself.
    Words,
    /// Each character is a symbol, as in `S->aSb`.
    Letters,
    /// Brackets and `*`, `+` and `?` are operators, unless they are in quotes.
    Ebnf,
}

/// A place, and what is wrong there.
type Mistake = (Span, String);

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

impl Rule {
    fn new(left: Name, right: Vec<Name>) -> Rule {
        Rule { left, right, precedence_of: None }
    }
}

/// A grammar as it was written. What has no rule is a terminal.
#[derive(Default)]
struct Draft {
    rules: Vec<Rule>,
    start: Option<Name>,
    // The rest is Bison's alone.
    precedences: FxHashMap<String, Precedence>,
    /// `%no-default-prec`: only `%prec` gives a rule a precedence.
    needs_prec: bool,
    expected: Option<Expected>,
    /// The name under which rules may mention the end marker.
    end_token: Option<String>,
    /// These are no terminals, even without a rule.
    declared_nonterminals: FxHashSet<String>,
}

/// What stands between the quotes of `'+'` or `"+"`.
pub fn unquoted(name: &str) -> Option<&str> {
    let inside = QUOTES.into_iter().find_map(|quote| name.strip_prefix(quote)?.strip_suffix(quote))?;
    if inside.is_empty() { None } else { Some(inside) }
}

pub fn read(source: &Source, options: &GrammarOptions, diagnostics: &mut Diagnostics) -> Option<Grammar> {
    let is_bison = ["y", "yy", "ypp"].contains(&source.extension().as_str())
        || source.text().lines().any(|line| line.trim_start().starts_with("%%"));
    let mut draft = if is_bison { bison::read(source, diagnostics) } else { plain::read(source, options, diagnostics) };
    if draft.rules.is_empty() && !diagnostics.has_errors() {
        diagnostics
            .error(Problem::BadGrammar, Span::default(), "the grammar has no rules")
            .help("a rule looks like `E -> E + T | T`");
    }
    if diagnostics.has_errors() {
        return None;
    }
    if let Some(start) = &options.start {
        let Some(rule) = draft.rules.iter().find(|rule| rule.left.text == *start) else {
            return diagnostics.error_on_file(Problem::Usage, format!("the start symbol `{start}` has no rule")).none();
        };
        draft.start = Some(rule.left.clone());
    }
    draft.finish(diagnostics)
}

/// The grammar that a language is parsed with, and the terminal for each kind of its tokens.
pub fn built_in(syntax: &Syntax) -> (Grammar, impl Fn(Kind) -> Option<Symbol> + use<>) {
    // A macro's arguments and a second reading have quotes and spaces in them, and a name should have neither.
    let name = |symbol: &str| {
        let text = if unquoted(symbol).is_some() { symbol.to_owned() } else { symbol.replace('"', "") };
        Name { text: text.replace(' ', "_"), span: Span::default() }
    };
    // LALRPOP augments a grammar with a rule `__Program -> Program`.
    let accepting = syntax.productions.iter().find(|production| production.left.starts_with("__"));
    let start = accepting.expect("each grammar has a `pub` rule").right[0];

    // From the start symbol down, which also leaves out the rules that LALRPOP has inlined.
    let mut draft = Draft::default();
    let mut wanted = vec![start];
    let mut done = 0;
    while let Some(&left) = wanted.get(done) {
        for production in syntax.productions.iter().filter(|production| production.left == left) {
            let right = production.right.iter().map(|symbol| name(symbol)).collect();
            draft.rules.push(Rule::new(name(left), right));
            for symbol in production.right.iter() {
                if !wanted.contains(symbol) {
                    wanted.push(symbol);
                }
            }
        }
        done += 1;
    }

    let numbers = Numbering::of(&draft).numbers;
    let terminals: Vec<_> =
        syntax.lexicon.terminals.iter().map(|terminal| numbers.get(&name(terminal.symbol).text).copied()).collect();
    let grammar = draft.finish(&mut Diagnostics::default()).expect("LALRPOP accepted this grammar");
    (grammar, move |kind: Kind| terminals.get(usize::from(kind.0)).copied().flatten())
}

/// The symbols of a draft, in the order that [`Symbol`] describes.
struct Numbering<'a> {
    /// Each symbol's first mention. The end marker and the added start symbol have none.
    mentions: Vec<Option<&'a Name>>,
    numbers: FxHashMap<String, Symbol>,
    /// With the end marker.
    terminal_count: usize,
}

impl<'a> Numbering<'a> {
    fn of(draft: &'a Draft) -> Numbering<'a> {
        let mut seen = FxHashSet::default();
        let mut nonterminals = Vec::new();
        for rule in &draft.rules {
            if seen.insert(&rule.left.text) {
                nonterminals.push(Some(&rule.left));
            }
        }
        // What has not been seen on a left side is a terminal.
        let mut mentions = Vec::new();
        for name in draft.rules.iter().flat_map(|rule| &rule.right) {
            if Some(&name.text) == draft.end_token.as_ref() || !seen.insert(&name.text) {
                continue;
            }
            if draft.declared_nonterminals.contains(&name.text) {
                nonterminals.push(Some(name));
            } else {
                mentions.push(Some(name));
            }
        }
        mentions.push(None); // The end marker.
        let terminal_count = mentions.len();
        mentions.push(None); // The added start symbol.
        mentions.extend(nonterminals);

        let mut numbers = FxHashMap::default();
        for (number, mention) in mentions.iter().enumerate() {
            if let Some(name) = mention {
                numbers.insert(name.text.clone(), number);
            }
        }
        numbers.extend(draft.end_token.clone().map(|name| (name, terminal_count - 1)));
        Numbering { mentions, numbers, terminal_count }
    }

    fn symbol(&self, name: &Name) -> Symbol {
        self.numbers[&name.text]
    }

    /// How each symbol is shown.
    fn names(&self, start: &Name) -> Vec<String> {
        let mut names = Vec::new();
        for mention in &self.mentions {
            names.push(match mention {
                Some(name) => self.shown(&name.text),
                None => END.to_owned(),
            });
        }
        // The added start symbol is `S'`, or `S''` if the grammar has an `S'` of its own.
        let mut added_start = start.text.clone();
        while self.would_be_mistaken(&added_start) {
            added_start.push('\'');
        }
        names[self.terminal_count] = added_start;
        names
    }

    /// Quotes are shown only where the name would be mistaken without them.
    fn shown(&self, name: &str) -> String {
        if name == END {
            return format!("'{END}'");
        }
        let Some(inside) = unquoted(name) else { return name.to_owned() };
        // Of `'+'` and `"+"` in one grammar, only the first loses its quotes.
        let has_twin = name.starts_with('"') && self.would_be_mistaken(&format!("'{inside}'"));
        if has_twin || self.would_be_mistaken(inside) { name.to_owned() } else { inside.to_owned() }
    }

    fn would_be_mistaken(&self, name: &str) -> bool {
        self.numbers.contains_key(name) || name == END || name == EMPTY || name.contains(char::is_whitespace)
    }
}

impl Draft {
    fn finish(&self, diagnostics: &mut Diagnostics) -> Option<Grammar> {
        let numbering = Numbering::of(self);
        let terminal_count = numbering.terminal_count;
        if numbering.mentions.len() > MOST_SYMBOLS {
            diagnostics.error_on_file(Problem::TooLarge, "the grammar has more than the limit of 10,000 symbols");
            return None;
        }
        let start = self.start.as_ref().unwrap_or(&self.rules[0].left);
        if !self.rules.iter().any(|rule| rule.left.text == start.text) {
            let message = format!("the start symbol `{}` has no rule", start.text);
            diagnostics.error(Problem::UndefinedSymbol, start.span, message);
            return None;
        }

        // `S' -> S` comes first.
        let right = vec![numbering.symbol(start)];
        let mut productions = vec![Production { left: terminal_count, right, precedence: None, is_useful: false }];
        productions.extend(self.rules.iter().map(|rule| self.production(rule, &numbering)));

        let mut spellings: Vec<Option<&String>> = Vec::new();
        for mention in &numbering.mentions[..terminal_count - 1] {
            spellings.push(mention.map(|name| &name.text));
        }
        spellings.push(self.end_token.as_ref());
        let mut grammar = Grammar {
            names: numbering.names(start),
            terminal_count,
            productions,
            precedences: spellings.iter().map(|&spelling| self.precedences.get(spelling?).copied()).collect(),
            spellings: spellings.into_iter().map(|spelling| spelling.cloned().unwrap_or_default()).collect(),
            alternatives: vec![Vec::new(); numbering.mentions.len()],
            expected: self.expected,
        };
        useless::find(&mut grammar, &numbering.mentions, diagnostics);
        if diagnostics.has_errors() { None } else { Some(grammar) }
    }

    fn production(&self, rule: &Rule, numbering: &Numbering) -> Production {
        // Without `%prec`, a rule has the precedence of its last terminal.
        let last_terminal = rule.right.iter().rfind(|name| numbering.symbol(name) < numbering.terminal_count);
        let deciding = rule.precedence_of.as_ref().or(last_terminal.filter(|_| !self.needs_prec));
        Production {
            left: numbering.symbol(&rule.left),
            right: rule.right.iter().map(|name| numbering.symbol(name)).collect(),
            precedence: deciding.and_then(|name| self.precedences.get(&name.text).copied()),
            is_useful: false,
        }
    }
}
