//! The interface of the workbench's automata.

use super::{Outcome, print_view};
use crate::automata::{self, Construction, Dfa, Nfa, Refusal, Rules};
use crate::lang::Language;
use crate::source::{Diagnostics, Problem, Source};
use crate::view::{Format, View};

/// The finite automata for a regular expression, or for the rules of a scanner.
///
/// ```
/// use coursec::{Automaton, Construction, Format, Source};
///
/// let expression = Source::new("regex", b"(a|b)*abb")?;
/// let automaton = Automaton::of_expression(&expression).value.ok_or("it has errors")?;
/// let table = automaton.show(Construction::Minimal, Format::Csv).value.ok_or("it is too large")?;
/// assert_eq!(table.lines().nth(1), Some("A,start,B,A,{A C}"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Automaton(Rules);

impl Automaton {
    /// All of `source` is one regular expression.
    pub fn of_expression(source: &Source) -> Outcome<Automaton> {
        let mut diagnostics = Diagnostics::default();
        let rules = automata::read_expression(source, &mut diagnostics);
        Outcome::new(rules.map(Automaton), diagnostics)
    }

    /// Reads a Flex file, or a file with a token rule on each line, and warns of the rules that can never match.
    pub fn of_rules(source: &Source) -> Outcome<Automaton> {
        let mut diagnostics = Diagnostics::default();
        let rules = automata::read_rules(source, &mut diagnostics);
        // If the DFA is too large, that is said when it is asked for.
        if let Some(rules) = &rules
            && let Ok(dfa) = Nfa::of_rules(rules).and_then(|nfa| Dfa::of(&nfa))
        {
            automata::warn_of_unmatchable(rules, &dfa, &mut diagnostics);
        }
        Outcome::new(rules.map(Automaton), diagnostics)
    }

    /// For the rules that the language's scanner was built from.
    pub fn of(language: Language) -> Automaton {
        let source = Source::from_text(language.name(), language.syntax().lexicon.rules.to_owned());
        let rules = automata::read_rules(&source, &mut Diagnostics::default());
        Automaton(rules.expect("the build script accepted these rules"))
    }

    /// One of the automata, as a table or a picture.
    pub fn show(&self, construction: Construction, format: Format) -> Outcome<String> {
        finish(automata::show(&self.0, construction, format), format, Diagnostics::default())
    }

    /// The steps of a run on `input`, with an error if it is rejected. The diagnostics are about `input`.
    pub fn steps(&self, input: &Source, format: Format) -> Outcome<String> {
        let mut diagnostics = Diagnostics::default();
        let table = automata::steps(&self.0, input, &mut diagnostics);
        finish(table.map(View::Table), format, diagnostics)
    }
}

fn finish(view: Result<View, Refusal>, format: Format, mut diagnostics: Diagnostics) -> Outcome<String> {
    let text = match view {
        Ok(view) => print_view(view, format, &mut diagnostics),
        Err(refusal) => diagnostics.error_on_file(Problem::TooLarge, refusal.to_string()).none(),
    };
    Outcome::new(text, diagnostics)
}
