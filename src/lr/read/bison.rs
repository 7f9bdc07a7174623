//! Bison's `.y` files. Only what shapes the parser's tables is kept.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Name, QUOTES, Rule};
use crate::lr::grammar::{Associativity, Precedence};
use crate::source::{Diagnostics, Problem, Source, Span, closest, non_ascii_hint, printable_ascii};

type Mistake = (Span, String);

const COMMENT: &str = r"/\*(?s:.*?)\*/|//[^\n]*";
const LITERAL: &str = r#"'(?:[^'\\\n]|\\.)+'|"(?:[^"\\\n]|\\(?s:.))*""#;

/// The next token outside code, or in the first group something to skip.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    // `%{ C code %}`, `<type>` and `[name]` matter only to the actions.
    let prologue = r"%\{(?s:.*?)%\}";
    let type_tag = r"<(?:[^<>\n]|<[^<>\n]*>)*>";
    let reference = r"\[[\w.-]+\]";
    let skipped = format!(r"\s+|{COMMENT}|{prologue}|{type_tag}|{reference}");
    let word = r"%?[A-Za-z_.][\w.-]*";
    let number = r"\d\w*";
    Regex::new(&format!(r"^(?:({skipped})|%%|{word}|{number}|{LITERAL}|[:;|{{=,])")).expect("a valid pattern")
});
/// What matters inside code: braces, and what may hide one.
static IN_CODE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(&format!("{COMMENT}|{LITERAL}|[{{}}]")).expect("a valid pattern"));

/// The tokens up to the second `%%`. A piece of code in braces is the one token `{`.
fn tokens(source: &Source) -> Result<Vec<Name>, Mistake> {
    let mut tokens = Vec::new();
    let mut position = 0;
    let mut separators = 0;
    while separators < 2 {
        let rest = &source.text()[position..];
        let Some(first) = rest.chars().next() else { break };
        let here = |length| Span::new(position, position + length);
        let Some(found) = TOKEN.captures(rest) else {
            return Err((here(first.len_utf8()), why_no_token(rest, first)));
        };
        let text = &found[0];
        let is_skipped = found.get(1).is_some();
        if !is_skipped {
            tokens.push(Name { text: text.to_owned(), span: here(text.len()) });
        }
        if text == "%%" {
            separators += 1;
        }
        position += match text {
            "{" => length_of_code(rest).ok_or((here(1), "this `{` is never closed".to_owned()))?,
            _ => text.len(),
        };
    }
    Ok(tokens)
}

fn why_no_token(rest: &str, first: char) -> String {
    if let Some(opener) = ["/*", "%{", "'", "\""].into_iter().find(|opener| rest.starts_with(opener)) {
        return format!("this `{opener}` is never closed");
    }
    let shown = first.to_string();
    non_ascii_hint(&shown).unwrap_or(format!("`{}` has no meaning here", printable_ascii(&shown)))
}

/// From the `{` that `text` starts with to the `}` that matches it.
fn length_of_code(text: &str) -> Option<usize> {
    let mut depth = 0;
    for piece in IN_CODE.find_iter(text) {
        match piece.as_str() {
            "{" => depth += 1,
            "}" => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some(piece.end());
        }
    }
    None
}

fn is_symbol(token: &Name) -> bool {
    token.text.starts_with(|first: char| first.is_ascii_alphabetic() || matches!(first, '_' | '.' | '\'' | '"'))
}

/// `name :`. The `;` after a rule may be left out, so this is also how the rule before it ends.
fn starts_rule(tokens: &[Name]) -> bool {
    matches!(tokens, [name, colon, ..] if is_symbol(name) && colon.text == ":")
}

/// How many tokens come before the next `|`, `;` or rule.
fn length_of_alternative(tokens: &[Name]) -> usize {
    let is_end = |index: usize| matches!(tokens[index].text.as_str(), "|" | ";") || starts_rule(&tokens[index..]);
    (0..tokens.len()).find(|&index| is_end(index)).unwrap_or(tokens.len())
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    terminals: FxHashSet<String>,
    /// `%token PLUS "+"` makes the string another name for the token.
    aliases: FxHashMap<String, String>,
    /// How many levels of precedence have been declared.
    levels: usize,
    /// The number of empty rules that stand for actions in the middle of a rule.
    markers: usize,
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Draft {
    let mut reader = Reader::default();
    // Bison declares this token itself, for error recovery.
    reader.terminals.insert("error".to_owned());
    match reader.file(source) {
        Ok(()) => reader.check_symbols(diagnostics),
        Err((span, message)) => {
            diagnostics.error(Problem::BadGrammar, span, message);
        }
    }
    reader.draft
}

impl Reader {
    fn resolved(&self, name: &Name) -> Name {
        Name { text: self.aliases.get(&name.text).unwrap_or(&name.text).clone(), span: name.span }
    }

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
        match keyword.text.as_str() {
            "%left" => self.declare_level(&symbols, Associativity::Left),
            "%right" => self.declare_level(&symbols, Associativity::Right),
            "%nonassoc" | "%binary" => self.declare_level(&symbols, Associativity::Neither),
            "%precedence" => self.declare_level(&symbols, Associativity::Unspecified),
            "%token" | "%term" => self.declare_tokens(&symbols),
            "%start" => match symbols.first() {
                Some(&start) => self.draft.start = Some(start.clone()),
                None => return Err((keyword.span, "`%start` needs a name".to_owned())),
            },
            other if other.starts_with('%') => {}
            _ => return Err((keyword.span, "expected a declaration that starts with `%`".to_owned())),
        }
        Ok(())
    }

    /// `%token NUMBER PLUS "+"`
    fn declare_tokens(&mut self, symbols: &[&Name]) {
        self.terminals.extend(symbols.iter().map(|name| name.text.clone()));
        for pair in symbols.windows(2) {
            let (name, next) = (&pair[0].text, &pair[1].text);
            if !name.starts_with('"') && next.starts_with('"') {
                self.aliases.insert(next.clone(), name.clone());
            }
        }
    }

    /// `%left '+' '-'`. Each such line binds more tightly than those before it.
    fn declare_level(&mut self, symbols: &[&Name], associativity: Associativity) {
        self.levels += 1;
        for name in symbols {
            let name = self.resolved(name).text;
            self.draft.precedences.insert(name.clone(), Precedence { level: self.levels, associativity });
            self.terminals.insert(name);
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
                    Some(name) if is_symbol(name) => rule.precedence_of = Some(self.resolved(name)),
                    _ => return Err((token.span, "`%prec` needs a token".to_owned())),
                },
                text if text == "{" || is_symbol(token) => {
                    if let Some(span) = action.take() {
                        rule.right.push(self.new_marker(span));
                    }
                    if text == "{" {
                        action = Some(token.span);
                    } else {
                        rule.right.push(self.resolved(token));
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
                let is_defined =
                    text.starts_with(QUOTES) || lefts.contains(text.as_str()) || self.terminals.contains(text);
                if !is_defined && reported.insert(text) && !diagnostics.is_past_shown() {
                    let known = lefts.iter().copied().chain(self.terminals.iter().map(String::as_str));
                    let message = format!("`{text}` has no rule, and is not declared by `%token`");
                    diagnostics.error(Problem::UndefinedSymbol, *span, message).suggest(closest(text, known));
                }
            }
        }
    }
}
