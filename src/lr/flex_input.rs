//! Turns a text into terminals with a Flex scanner, as `yylex` does for Bison's parser.

use rustc_hash::FxHashMap;

use super::grammar::{Grammar, Symbol};
use super::input::Input;
use super::read::{spelling_of_character, unquoted};
use crate::automata::{Dfa, Lexeme, Nfa, Refusal, Returned, Rules, character_literal, scan};
use crate::source::{Diagnostics, Problem, Source};

/// What C++ parsers and `api.token.prefix` put before a token's name.
const PREFIXES: [&str; 5] = ["", "make_", "TOK_", "TOKEN_", "T_"];

impl Input {
    /// A token that the grammar lacks is an error.
    pub fn from_flex(
        grammar: &Grammar,
        rules: &Rules,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Result<Input, Refusal> {
        let nfa = Nfa::of_rules(rules)?;
        let lexemes = scan(rules, &nfa, &Dfa::of(&nfa)?, source, diagnostics)?;
        warn_of_unmatched(&lexemes, source, diagnostics);

        let names = Names::of(grammar);
        let mut terminals = Vec::new();
        for lexeme in &lexemes {
            let Some(token) = lexeme.token(source) else { continue };
            match names.terminal(&token) {
                Some(terminal) if terminal == grammar.end() => break,
                Some(terminal) => terminals.push((terminal, lexeme.span)),
                None => {
                    let message = format!("the scanner returns `{token}` for this, which no rule of the grammar has");
                    diagnostics.error(Problem::BadInput, lexeme.span, message);
                    break;
                }
            }
        }
        Ok(Input(terminals))
    }
}

/// Flex prints what no rule matches, and goes on. Many scanners leave white space to that.
fn warn_of_unmatched(lexemes: &[Lexeme], source: &Source, diagnostics: &mut Diagnostics) {
    let is_lost = |lexeme: &&Lexeme| lexeme.rule.is_none() && !source.slice(lexeme.span).trim().is_empty();
    if let Some(first) = lexemes.iter().find(is_lost) {
        diagnostics.warning(Problem::BadInput, first.span, "no rule matches here, so Flex prints this and goes on");
    }
}

/// Each terminal, under its spelling, and also without its quotes if no other is spelt so.
struct Names<'a>(FxHashMap<&'a str, Symbol>);

impl<'a> Names<'a> {
    fn of(grammar: &'a Grammar) -> Names<'a> {
        let mut names: FxHashMap<&str, Symbol> = grammar.spellings.iter().map(String::as_str).zip(0..).collect();
        for (terminal, spelling) in grammar.spellings.iter().enumerate() {
            if let Some(inside) = unquoted(spelling) {
                names.entry(inside).or_insert(terminal);
            }
        }
        Names(names)
    }

    fn character(&self, character: char) -> Option<Symbol> {
        let by_spelling = self.0.get(spelling_of_character(character).as_str());
        by_spelling.or_else(|| self.0.get(character.to_string().as_str())).copied()
    }

    /// In `token('+')` or `yy::parser::make_NUM(yytext)`, the first part that names a terminal.
    fn terminal(&self, token: &Returned) -> Option<Symbol> {
        let expression = match token {
            Returned::Character(character) => return self.character(*character),
            Returned::Named(expression) => expression,
            Returned::FirstCharacter => unreachable!("a lexeme knows its first character"),
        };
        if let (Some(start), Some(end)) = (expression.find('\''), expression.rfind('\''))
            && let Some(character) = character_literal(&expression[start..=end])
        {
            return self.character(character);
        }
        let words = expression.split(|each: char| !each.is_alphanumeric() && each != '_');
        for prefix in PREFIXES {
            for word in words.clone() {
                if let Some(name) = word.strip_prefix(prefix).filter(|name| !name.is_empty())
                    && let Some(&terminal) = self.0.get(name)
                {
                    return Some(terminal);
                }
            }
        }
        None
    }
}
