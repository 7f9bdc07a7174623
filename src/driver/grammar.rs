//! The grammar workbench's interface.

use super::{Outcome, print_view};
use crate::automata;
use crate::lang::{Goal, Language};
use crate::lr::{self, GrammarOptions, Input, Method, Refusal, Removal, Show};
use crate::source::{Diagnostics, Problem, Source};
use crate::syntax::{Event, Token};
use crate::view::{Format, View};

const FEWER_STATES: &str = "canonical LR(1) has many states; `--method lalr` has far fewer";

/// A context-free grammar: a user's, or the one that a language is parsed with.
pub struct Grammar {
    rules: lr::Grammar,
    language: Option<Language>,
}

/// A scanner for a user's grammar.
pub struct TokenRules(Scanner);

enum Scanner {
    Lines(lr::TokenRules),
    Flex(automata::Rules),
}

impl TokenRules {
    /// `source` is a Flex file, or each of its lines is a terminal's name and a regular expression.
    pub fn read(source: &Source) -> Outcome<TokenRules> {
        let mut diagnostics = Diagnostics::default();
        let scanner = if automata::is_flex(source) {
            automata::read_flex(source, &mut diagnostics).map(Scanner::Flex)
        } else {
            lr::TokenRules::read(source, &mut diagnostics).map(Scanner::Lines)
        };
        Outcome::new(scanner.map(TokenRules), diagnostics)
    }

    fn scan(&self, grammar: &lr::Grammar, input: &Source, diagnostics: &mut Diagnostics) -> Option<Input> {
        match &self.0 {
            Scanner::Lines(rules) => Input::scanned(grammar, rules, input, diagnostics),
            Scanner::Flex(rules) => match Input::from_flex(grammar, rules, input, diagnostics) {
                Ok(_) if diagnostics.has_errors() => None,
                Ok(terminals) => Some(terminals),
                Err(refusal) => diagnostics.error_on_file(Problem::TooLarge, refusal.to_string()).none(),
            },
        }
    }
}

fn finish(view: Result<View, Refusal>, format: Format, mut diagnostics: Diagnostics) -> Outcome<String> {
    let text = match view {
        Ok(view) => print_view(view, format, &mut diagnostics),
        Err(refusal) => {
            let problem = match refusal {
                Refusal::NoStates => Problem::Usage,
                _ => Problem::TooLarge,
            };
            diagnostics.error_on_file(problem, refusal.to_string()).none()
        }
    };
    Outcome::new(text, diagnostics)
}

impl Grammar {
    /// Reads plain rules, EBNF, a Bison file, or a `productions.txt`. A note says what was guessed.
    pub fn read(source: &Source) -> Outcome<Grammar> {
        Grammar::read_with(source, &GrammarOptions::default())
    }

    /// The same, with something of the notation given in place of a guess.
    pub fn read_with(source: &Source, options: &GrammarOptions) -> Outcome<Grammar> {
        let mut diagnostics = Diagnostics::default();
        let rules = lr::read(source, options, &mut diagnostics);
        Outcome::new(rules.map(|rules| Grammar { rules, language: None }), diagnostics)
    }

    /// The rules that LALRPOP built the language's parser from.
    pub fn of(language: Language) -> Grammar {
        let (rules, _) = lr::built_in(language.syntax());
        Grammar { rules, language: Some(language) }
    }

    /// The list of conflicts is given together with the error that there are some.
    pub fn show(&self, what: Show, method: Method, format: Format) -> Outcome<String> {
        let mut diagnostics = Diagnostics::default();
        let view = lr::show(&self.rules, what, method, format, &mut diagnostics);
        let has_states = !matches!(what, Show::Rules | Show::First | Show::Follow);
        let is_canonical = has_states && method == Method::Lr1 && !matches!(view, Err(Refusal::TooManyStates));
        let mut outcome = finish(view, format, diagnostics);
        for error in outcome.diagnostics.iter_mut().filter(|each| is_canonical && each.problem() == Problem::TooLarge) {
            error.help(FEWER_STATES);
        }
        outcome
    }

    /// Rules for the same language, after each of `removals` in turn. As text, they can be read again.
    pub fn transform(&self, removals: &[Removal], shows_steps: bool, format: Format) -> Outcome<String> {
        let mut diagnostics = Diagnostics::default();
        let view = lr::transform(&self.rules, removals, shows_steps, &mut diagnostics);
        finish(view, format, diagnostics)
    }

    /// The steps of parsing `input`, up to an error if there is one. The diagnostics are about `input`.
    ///
    /// For a language's grammar, `input` is a program. For a user's it is names of terminals, or with `tokens` any
    /// text.
    pub fn steps(
        &self,
        method: Method,
        input: &Source,
        tokens: Option<&TokenRules>,
        format: Format,
    ) -> Outcome<String> {
        let mut diagnostics = Diagnostics::default();
        let terminals = match (self.language, tokens) {
            (_, Some(tokens)) => tokens.scan(&self.rules, input, &mut diagnostics),
            (None, None) => Input::from_words(&self.rules, input, &mut diagnostics),
            (Some(language), None) => program_terminals(language, input, &mut diagnostics),
        };
        let Some(terminals) = terminals else { return Outcome::new(None, diagnostics) };
        let steps = match lr::steps(&self.rules, method, &terminals, input) {
            Ok(steps) => steps,
            Err(refusal @ Refusal::TooManyCanonicalStates) => {
                diagnostics.error_on_file(Problem::TooLarge, refusal.to_string()).help(FEWER_STATES);
                return Outcome::new(None, diagnostics);
            }
            Err(refusal) => return finish(Err(refusal), format, diagnostics),
        };
        // An error that was found in reading the input explains the failure already.
        if !diagnostics.has_errors()
            && let Some((span, reason)) = steps.failure
        {
            if self.language.is_some() {
                // The program is sound, so the method is too weak for the language's grammar.
                diagnostics.error_on_file(Problem::Conflicts, format!("with this method, {reason}"));
            } else {
                diagnostics.error(Problem::Syntax, span, reason);
            }
        }
        finish(Ok(View::Table(steps.table)), format, diagnostics)
    }
}

/// The tokens as the real parser read them. After a syntax error, they are as the scanner gave them.
fn program_terminals(language: Language, program: &Source, diagnostics: &mut Diagnostics) -> Option<Input> {
    let analysis = language.analyse(program, Goal::Record);
    *diagnostics = analysis.diagnostics;
    let tokens = if diagnostics.has_errors() { analysis.tokens? } else { shifted_tokens(&analysis.events) };

    let (_, terminal_of) = lr::built_in(language.syntax());
    let mut terminals = Vec::new();
    for token in tokens {
        let Some(terminal) = terminal_of(token.kind) else {
            // Only a faulty program has a token that no rule mentions.
            if !diagnostics.has_errors() {
                let error =
                    diagnostics.error(Problem::Internal, token.span, "the parser took a token that its grammar lacks");
                error.help("this is a bug; please report it with this program");
            }
            return None;
        };
        terminals.push((terminal, token.span));
    }
    Some(Input(terminals))
}

fn shifted_tokens(events: &[Event]) -> Vec<Token> {
    let mut tokens = Vec::new();
    for event in events {
        if let Event::Shift(token) = event {
            tokens.push(*token);
        }
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_make_the_reductions_that_the_real_parser_made() {
        for (language, program) in [
            ("pl0", include_str!("../../testdata/pl0/dialects.pl0")),
            ("pl0", include_str!("../../testdata/pl0/keywords_as_names.pl0")),
            ("sysy2022", include_str!("../../testdata/sysy2022/control.sy")),
            ("sysy2026", include_str!("../../testdata/sysy2026/switch.sy")),
            ("c", include_str!("../../testdata/c/operators.c")),
            ("c", include_str!("../../testdata/c/jumps.c")),
            ("c", include_str!("../../testdata/c/macros.c")),
            ("c", include_str!("../../testdata/c/names.c")),
            ("c0", include_str!("../../testdata/c0/habits.c")),
            ("a", include_str!("../../testdata/a/sorting.a")),
            ("mjava", include_str!("../../testdata/mjava/scopes.mjava")),
        ] {
            let language: Language = language.parse().unwrap();
            let source = Source::new("program", program.as_bytes()).unwrap();
            // The two sides write quotes and spaces differently.
            let bare = |rule: &str| rule.replace(['"', '\'', ' ', '_', 'ε'], "");
            let real = language.analyse(&source, Goal::Record).events.into_iter().filter_map(|event| match event {
                Event::Reduce(number) => Some(&language.syntax().productions[number]),
                Event::Shift(_) | Event::Error => None,
            });
            let real: Vec<_> =
                real.map(|production| bare(&format!("{}->{}", production.left, production.right.concat()))).collect();
            assert!(real.len() > 100);

            let steps = Grammar::of(language).steps(Method::Lr1, &source, None, Format::Json).value.unwrap();
            let steps: Vec<serde_json::Value> = serde_json::from_str(&steps).unwrap();
            let actions = steps.iter().map(|step| step["action"].as_str().unwrap());
            let shown: Vec<_> =
                actions.filter_map(|action| Some(bare(action.strip_prefix("reduce ")?.split_once(':')?.1))).collect();
            assert_eq!(shown, real, "{}", language.name());
            assert_eq!(steps[steps.len() - 1]["action"], "accept");
        }
    }
}
