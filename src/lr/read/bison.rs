//! Bison's `.y` files. Only what shapes the parser's tables is kept.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Name, Rule};
use crate::lr::grammar::{Associativity, Precedence};
use crate::source::{Diagnostics, Problem, Source, Span, closest, non_ascii_hint, printable_ascii};

type Mistake = (Span, String);

const COMMENT: &str = r"/\*(?s:.*?)\*/|//[^\n]*";
const LITERAL: &str = r#"'(?:[^'\\\n]|\\.)+'|"(?:[^"\\\n]|\\(?s:.))*""#;

/// The next token outside code, or in the first group something to skip.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let skipped = format!(r"\s+|{COMMENT}|%\{{(?s:.*?)%\}}|<(?:[^<>\n]|<[^<>\n]*>)*>|\[[\w.-]+\]");
    Regex::new(&format!(r"^(?:({skipped})|%%|%?[A-Za-z_.][\w.-]*|\d\w*|{LITERAL}|[:;|{{=,])")).expect("a valid pattern")
});
/// What matters inside code: braces, and what may hide one.
static IN_CODE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(&format!("{COMMENT}|{LITERAL}|[{{}}]")).expect("a valid pattern"));

/// The tokens up to the second `%%`. A piece of code in braces is the one token `{`.
fn tokens(source: &Source) -> Result<Vec<Name>, Mistake> {
    let (text, mut position, mut tokens, mut sections) = (source.text(), 0, Vec::new(), 0);
    while let Some(first) = text[position..].chars().next().filter(|_| sections < 2) {
        let here = |length| Span::new(position, position + length);
        let Some(found) = TOKEN.captures(&text[position..]) else {
            let unclosed = ["/*", "%{", "'", "\""].into_iter().find(|opener| text[position..].starts_with(opener));
            let shown = first.to_string();
            let otherwise =
                || non_ascii_hint(&shown).unwrap_or(format!("`{}` has no meaning here", printable_ascii(&shown)));
            return Err((
                here(first.len_utf8()),
                unclosed.map_or_else(otherwise, |opener| format!("this `{opener}` is never closed")),
            ));
        };
        let mut length = found[0].len();
        if found.get(1).is_none() {
            tokens.push(Name { text: found[0].to_owned(), span: here(length) });
            sections += usize::from(&found[0] == "%%");
        }
        if &found[0] == "{" {
            let mut depth = 0;
            let closing = IN_CODE.find_iter(&text[position..]).find(|piece| {
                depth += i32::from(piece.as_str() == "{") - i32::from(piece.as_str() == "}");
                depth == 0
            });
            length = closing.ok_or((here(1), "this `{` is never closed".to_owned()))?.end();
        }
        position += length;
    }
    Ok(tokens)
}

fn is_symbol(token: &Name) -> bool {
    token.text.starts_with(|first: char| first.is_ascii_alphabetic() || matches!(first, '_' | '.' | '\'' | '"'))
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    terminals: FxHashSet<String>,
    /// `%token PLUS "+"` makes the string another name for the token.
    aliases: FxHashMap<String, String>,
    levels: usize,
    /// The empty rules that stand for actions in the middle of a rule.
    markers: usize,
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Draft {
    let mut reader = Reader::default();
    reader.terminals.insert("error".to_owned());
    if let Err((span, message)) = tokens(source).and_then(|tokens| reader.file(&tokens)) {
        diagnostics.error(Problem::BadGrammar, span, message);
        return reader.draft;
    }
    let lefts: FxHashSet<&str> = reader.draft.rules.iter().map(|rule| rule.left.text.as_str()).collect();
    let mut reported = FxHashSet::default();
    for Rule { left, right, .. } in &reader.draft.rules {
        if reader.terminals.contains(&left.text) && reported.insert(&left.text) {
            diagnostics.error(
                Problem::BadGrammar,
                left.span,
                format!("`{}` is declared as a token, so it cannot have a rule", left.text),
            );
        }
        for Name { text, span } in right.iter().filter(|name| !name.text.starts_with(['\'', '"'])) {
            if !lefts.contains(text.as_str())
                && !reader.terminals.contains(text)
                && reported.insert(text)
                && !diagnostics.is_past_shown()
            {
                let meant = closest(text, lefts.iter().copied().chain(reader.terminals.iter().map(String::as_str)));
                diagnostics
                    .error(
                        Problem::UndefinedSymbol,
                        *span,
                        format!("`{text}` has no rule, and is not declared by `%token`"),
                    )
                    .suggest(meant);
            }
        }
    }
    reader.draft
}

impl Reader {
    fn resolved(&self, name: &Name) -> Name {
        Name { text: self.aliases.get(&name.text).unwrap_or(&name.text).clone(), span: name.span }
    }

    fn file(&mut self, tokens: &[Name]) -> Result<(), Mistake> {
        let mut sections = tokens.split(|token| token.text == "%%");
        let declarations = sections.next().unwrap_or_default();
        let mut rules = sections
            .next()
            .ok_or((Span::default(), "a Bison grammar needs a line `%%` before its rules".to_owned()))?;
        declarations
            .chunk_by(|_, next| !next.text.starts_with('%'))
            .try_for_each(|declaration| self.declaration(declaration))?;

        let mut left = None;
        while let Some(first) = rules.first() {
            let starts_rule =
                |tokens: &[Name]| matches!(tokens, [name, colon, ..] if is_symbol(name) && colon.text == ":");
            if starts_rule(rules) && !first.text.starts_with(['\'', '"']) {
                self.draft.start.get_or_insert(first.clone());
                (left, rules) = (Some(first), &rules[1..]);
            } else if first.text == ";" {
                rules = &rules[1..];
                continue;
            }
            let left = left
                .filter(|_| matches!(rules[0].text.as_str(), ":" | "|"))
                .ok_or((first.span, "expected a rule: a name and `:`".to_owned()))?;
            let end = (1..rules.len())
                .find(|&index| matches!(rules[index].text.as_str(), "|" | ";") || starts_rule(&rules[index..]));
            let (alternative, rest) = rules.split_at(end.unwrap_or(rules.len()));
            self.alternative(left, &alternative[1..])?;
            rules = rest;
        }
        Ok(())
    }

    fn declaration(&mut self, tokens: &[Name]) -> Result<(), Mistake> {
        let symbols: Vec<&Name> = tokens[1..].iter().filter(|token| is_symbol(token)).collect();
        let associativity = match tokens[0].text.as_str() {
            "%left" => Associativity::Left,
            "%right" => Associativity::Right,
            "%nonassoc" | "%binary" => Associativity::Neither,
            "%precedence" => Associativity::Unspecified,
            "%token" | "%term" => {
                self.terminals.extend(symbols.iter().map(|name| name.text.clone()));
                let aliases =
                    symbols.windows(2).filter(|pair| pair[1].text.starts_with('"') && !pair[0].text.starts_with('"'));
                self.aliases.extend(aliases.map(|pair| (pair[1].text.clone(), pair[0].text.clone())));
                return Ok(());
            }
            "%start" => {
                self.draft.start =
                    Some((*symbols.first().ok_or((tokens[0].span, "`%start` needs a name".to_owned()))?).clone());
                return Ok(());
            }
            other if other.starts_with('%') => return Ok(()),
            _ => return Err((tokens[0].span, "expected a declaration that starts with `%`".to_owned())),
        };
        self.levels += 1;
        for name in symbols {
            let name = self.resolved(name).text;
            self.draft.precedences.insert(name.clone(), Precedence { level: self.levels, associativity });
            self.terminals.insert(name);
        }
        Ok(())
    }

    fn alternative(&mut self, left: &Name, tokens: &[Name]) -> Result<(), Mistake> {
        let mut rule = Rule { left: left.clone(), right: Vec::new(), precedence_of: None };
        let (mut tokens, mut action) = (tokens.iter(), None);
        while let Some(token) = tokens.next() {
            match token.text.as_str() {
                "%empty" | "%merge" => {}
                "%dprec" | "%expect" | "%expect-rr" => _ = tokens.next(),
                "%prec" => {
                    let name = tokens
                        .next()
                        .filter(|name| is_symbol(name))
                        .ok_or((token.span, "`%prec` needs a token".to_owned()))?;
                    rule.precedence_of = Some(self.resolved(name));
                }
                text if text == "{" || is_symbol(token) => {
                    // Bison runs an action that is not last by reducing an empty rule there, which changes the tables.
                    if let Some(span) = action.take() {
                        self.markers += 1;
                        let marker = Name { text: format!("$@{}", self.markers), span };
                        self.draft.rules.push(Rule { left: marker.clone(), right: Vec::new(), precedence_of: None });
                        rule.right.push(marker);
                    }
                    if text == "{" { action = Some(token.span) } else { rule.right.push(self.resolved(token)) }
                }
                other => return Err((token.span, format!("`{other}` cannot stand in a rule"))),
            }
        }
        self.draft.rules.push(rule);
        Ok(())
    }
}
