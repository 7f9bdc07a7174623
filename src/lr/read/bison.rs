//! Bison's `.y` files. Only what shapes the parser's tables is kept.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bison_tokens::tokens;
use super::{Draft, Mistake, Name, QUOTES, Rule};
use crate::lr::grammar::{Associativity, Precedence};
use crate::source::{Diagnostics, Problem, Source, Span, closest};

/// The tokens that Bison declares itself.
const END_TOKEN: &str = "YYEOF";
const ERROR_TOKEN: &str = "error";
const UNDEFINED_TOKEN: &str = "YYUNDEF";

/// The words with `%` that are part of a rule. Any other starts a declaration.
const RULE_KEYWORDS: [&str; 6] = ["%empty", "%prec", "%dprec", "%merge", "%expect", "%expect-rr"];

fn is_symbol(token: &Name) -> bool {
    token.text.starts_with(|first: char| first.is_ascii_alphabetic() || matches!(first, '_' | '.' | '\'' | '"'))
}

/// `name :`. The `;` after a rule may be left out, so this is also how the rule before it ends.
fn starts_rule(tokens: &[Name]) -> bool {
    matches!(tokens, [name, colon, ..] if is_symbol(name) && colon.text == ":")
}

fn starts_declaration(token: &Name) -> bool {
    token.text.starts_with('%') && !RULE_KEYWORDS.contains(&token.text.as_str())
}

/// How many tokens come before the next `|`, `;`, rule or declaration.
fn length_of_alternative(tokens: &[Name]) -> usize {
    let is_end = |index: usize| {
        let token = &tokens[index];
        matches!(token.text.as_str(), "|" | ";") || starts_rule(&tokens[index..]) || starts_declaration(token)
    };
    (0..tokens.len()).find(|&index| is_end(index)).unwrap_or(tokens.len())
}

/// The number after `%expect`.
fn count_in(declaration: &[Name]) -> Result<usize, Mistake> {
    let count = declaration.get(1).and_then(|count| count.text.parse().ok());
    count.ok_or_else(|| (declaration[0].span, format!("`{}` needs a number", declaration[0].text)))
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    terminals: FxHashSet<String>,
    /// `%token PLUS "+"` makes the string another name for the token.
    aliases: FxHashMap<String, String>,
    /// In the order of their declarations, under the names that those use.
    precedences: Vec<(Name, Precedence)>,
    /// How many levels of precedence have been declared.
    levels: usize,
    /// What `%start` declares.
    starts: Vec<Name>,
    /// The number of empty rules that stand for actions in the middle of a rule.
    markers: usize,
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Draft {
    let mut reader = Reader::default();
    reader.terminals.extend([END_TOKEN, ERROR_TOKEN, UNDEFINED_TOKEN].map(str::to_owned));
    reader.aliases.insert("YYerror".to_owned(), ERROR_TOKEN.to_owned());
    reader.draft.end_token = Some(END_TOKEN.to_owned());
    match reader.file(source) {
        Ok(()) => {
            reader.resolve_aliases();
            reader.check_symbols(diagnostics);
            reader.choose_start(diagnostics);
        }
        Err((span, message)) => {
            diagnostics.error(Problem::BadGrammar, span, message);
        }
    }
    reader.draft
}

impl Reader {
    /// `declarations %% rules`
    fn file(&mut self, source: &Source) -> Result<(), Mistake> {
        let tokens = tokens(source)?;
        let mut sections = tokens.split(|token| token.text == "%%");
        let (Some(declarations), Some(rules)) = (sections.next(), sections.next()) else {
            return Err((Span::default(), "a Bison grammar needs a line `%%` before its rules".to_owned()));
        };
        // A declaration goes on up to the next word that starts with `%`.
        for declaration in declarations.chunk_by(|_, next| !next.text.starts_with('%')) {
            self.declaration(declaration)?;
        }
        self.rules(rules)
    }

    /// `sum : sum '+' term | term ;`
    fn rules(&mut self, mut tokens: &[Name]) -> Result<(), Mistake> {
        let mut left = None;
        while let Some(first) = tokens.first() {
            if first.text == ";" {
                tokens = &tokens[1..];
                continue;
            }
            // A declaration may stand among the rules, if a `;` ends it.
            if starts_declaration(first) {
                let length = tokens.iter().position(|token| token.text == ";");
                let length = length.ok_or((first.span, "among the rules, a declaration ends with `;`".to_owned()))?;
                self.declaration(&tokens[..length])?;
                tokens = &tokens[length..];
                left = None;
                continue;
            }
            if starts_rule(tokens) && !first.text.starts_with(QUOTES) {
                if self.draft.start.is_none() {
                    self.draft.start = Some(first.clone());
                }
                left = Some(first);
                tokens = &tokens[1..];
            }
            let (Some(left), ":" | "|") = (left, tokens[0].text.as_str()) else {
                return Err((first.span, "expected a rule: a name and `:`".to_owned()));
            };
            tokens = &tokens[1..];
            let (alternative, rest) = tokens.split_at(length_of_alternative(tokens));
            self.alternative(left, alternative)?;
            tokens = rest;
        }
        Ok(())
    }

    fn declaration(&mut self, tokens: &[Name]) -> Result<(), Mistake> {
        let keyword = &tokens[0];
        let symbols: Vec<&Name> = tokens[1..].iter().filter(|token| is_symbol(token)).collect();
        // Older versions of Bison wrote `%expect_rr`.
        match keyword.text.replace('_', "-").as_str() {
            "%left" => self.declare_level(tokens, Associativity::Left),
            "%right" => self.declare_level(tokens, Associativity::Right),
            "%nonassoc" | "%binary" => self.declare_level(tokens, Associativity::Neither),
            "%precedence" => self.declare_level(tokens, Associativity::Unspecified),
            "%token" | "%term" => self.declare_tokens(&tokens[1..]),
            "%nterm" => self.draft.declared_nonterminals.extend(symbols.iter().map(|name| name.text.clone())),
            "%start" if symbols.is_empty() => return Err((keyword.span, "`%start` needs a name".to_owned())),
            "%start" => self.starts.extend(symbols.into_iter().cloned()),
            "%default-prec" => self.draft.needs_prec = false,
            "%no-default-prec" => self.draft.needs_prec = true,
            "%expect" => self.draft.expected.get_or_insert_default().shift_reduce = count_in(tokens)?,
            "%expect-rr" => self.draft.expected.get_or_insert_default().reduce_reduce = count_in(tokens)?,
            other if other.starts_with('%') || tokens.iter().all(|token| token.text == ";") => {}
            _ => return Err((keyword.span, "expected a declaration that starts with `%`".to_owned())),
        }
        Ok(())
    }

    /// `NUMBER PLUS "+" END 0 "end of file"`. A name may have a number after it, and then an alias.
    fn declare_tokens(&mut self, tokens: &[Name]) {
        let mut latest: Option<&String> = None;
        for token in tokens {
            let text = &token.text;
            match latest {
                // Token 0 is the end of the input.
                Some(name) if matches!(text.as_str(), "0" | "0x0") => self.draft.end_token = Some(name.clone()),
                Some(name) if text.starts_with('"') => {
                    self.aliases.entry(text.clone()).or_insert_with(|| name.clone());
                    latest = None;
                }
                _ if is_symbol(token) => {
                    self.terminals.insert(text.clone());
                    latest = Some(text).filter(|text| !text.starts_with('"'));
                }
                _ => {}
            }
        }
    }

    /// `%left '+' '-'`. Each such line binds more tightly than those before it. A string there is no alias.
    fn declare_level(&mut self, tokens: &[Name], associativity: Associativity) {
        self.levels += 1;
        for symbol_and_number in tokens[1..].chunk_by(|_, next| !is_symbol(next)) {
            let name = &symbol_and_number[0];
            if is_symbol(name) {
                self.declare_tokens(symbol_and_number);
                self.precedences.push((name.clone(), Precedence { level: self.levels, associativity }));
            }
        }
    }

    /// `'-' expr %prec MINUS { $$ = -$2; }`
    fn alternative(&mut self, left: &Name, tokens: &[Name]) -> Result<(), Mistake> {
        let mut rule = Rule::new(left.clone(), Vec::new());
        // An action that nothing has followed yet.
        let mut action = None;
        let mut tokens = tokens.iter();
        while let Some(token) = tokens.next() {
            match token.text.as_str() {
                "%empty" | "%merge" => {}
                // Each of these has a number after it.
                "%dprec" | "%expect" | "%expect-rr" => {
                    tokens.next();
                }
                "%prec" => match tokens.next() {
                    Some(name) if is_symbol(name) => rule.precedence_of = Some(name.clone()),
                    _ => return Err((token.span, "`%prec` needs a token".to_owned())),
                },
                text if text == "{" || is_symbol(token) => {
                    if let Some(span) = action.take() {
                        rule.right.push(self.new_marker(span));
                    }
                    if text == "{" {
                        action = Some(token.span);
                    } else {
                        rule.right.push(token.clone());
                    }
                }
                other => return Err((token.span, format!("`{other}` cannot stand in a rule"))),
            }
        }
        self.draft.rules.push(rule);
        Ok(())
    }

    /// A marker nonterminal. Bison runs a mid-rule action by reducing an empty rule there, which changes the tables.
    fn new_marker(&mut self, span: Span) -> Name {
        self.markers += 1;
        let marker = Name { text: format!("$@{}", self.markers), span };
        self.draft.rules.push(Rule::new(marker.clone(), Vec::new()));
        marker
    }

    /// An alias may be declared after it has been used, so this waits for the end of the file.
    fn resolve_aliases(&mut self) {
        let resolve = |name: &mut Name| {
            if let Some(token) = self.aliases.get(&name.text) {
                name.text = token.clone();
            }
        };
        for rule in &mut self.draft.rules {
            for name in rule.right.iter_mut().chain(&mut rule.precedence_of) {
                resolve(name);
            }
            // `%prec` declares its token.
            self.terminals.extend(rule.precedence_of.iter().map(|name| name.text.clone()));
        }
        for (name, precedence) in &mut self.precedences {
            resolve(name);
            self.draft.precedences.insert(name.text.clone(), *precedence);
        }
    }

    fn choose_start(&mut self, diagnostics: &mut Diagnostics) {
        let Some(first) = self.starts.first() else { return };
        if let Some(other) = self.starts.iter().find(|other| other.text != first.text) {
            let message = format!("of several start symbols, `{}` is taken", first.text);
            diagnostics.warning(Problem::GuessedNotation, other.span, message).help("--start chooses another");
        }
        self.draft.start = Some(first.clone());
    }

    /// Each name must be a token or have a rule, and not both.
    fn check_symbols(&self, diagnostics: &mut Diagnostics) {
        let lefts: FxHashSet<&str> = self.draft.rules.iter().map(|rule| rule.left.text.as_str()).collect();
        let mut reported = FxHashSet::default();
        for Rule { left, right, .. } in &self.draft.rules {
            if self.terminals.contains(&left.text) && reported.insert(&left.text) {
                let message = format!("`{}` is declared as a token, so it cannot have a rule", left.text);
                diagnostics.error(Problem::BadGrammar, left.span, message);
            }
            for Name { text, span } in right {
                let is_declared = self.terminals.contains(text) || self.draft.declared_nonterminals.contains(text);
                let is_defined = is_declared || text.starts_with(QUOTES) || lefts.contains(text.as_str());
                if !is_defined && reported.insert(text) && !diagnostics.is_past_shown() {
                    let known = lefts.iter().copied().chain(self.terminals.iter().map(String::as_str));
                    let message = format!("`{text}` has no rule, and is not declared by `%token`");
                    diagnostics.error(Problem::UndefinedSymbol, *span, message).suggest(closest(text, known));
                }
            }
        }
    }
}
