//! Works out the language of a file whose name does not settle it.
//!
//! Each language that the text resembles at all is tried, and one that has no complaint is taken. A faulty program
//! goes to the language that it shows the most signs of, so that its messages and their advice fit it.

use regex::bytes::RegexBuilder;

use super::{Analysis, Goal, Language, Phase, c};
use crate::source::{Diagnostics, Problem, Source};

/// A pattern for something that a language has and its neighbours lack, and how much that counts. It is matched
/// against the file's extension and then its tokens, with one space after each.
pub type Sign = (&'static str, usize);

/// The weight of the signs that a file shows.
pub fn weigh(signs: &[Sign], source: &Source) -> usize {
    let words = format!(".{} {}", source.extension(), c::spaced_tokens(source));
    let mut total = 0;
    for (pattern, weight) in signs {
        // Names are ASCII, and a pattern in which `\w` is any letter of Unicode takes far longer to compile.
        let pattern = RegexBuilder::new(pattern).unicode(false).build().expect("a valid pattern");
        if pattern.is_match(words.as_bytes()) {
            total += weight;
        }
    }
    total
}

/// The errors after which the checks of names and types do not run.
const STOPPING_ERRORS: [Problem; 3] = [Problem::Syntax, Problem::IllegalCharacter, Problem::Unsupported];
/// With those, the errors that a correct program in another language would get.
const FOREIGN_ERRORS: [Problem; 5] = [
    Problem::Undeclared,
    Problem::UndefinedFunction,
    Problem::MissingSemicolon,
    Problem::MissingParenthesis,
    Problem::MissingBracket,
];

/// What a language makes of the file.
struct Trial {
    language: Language,
    analysis: Analysis,
}

impl Trial {
    fn of(mut language: Language, source: &Source) -> Trial {
        // What C0 prints is not what C would, so its calls decide, and not its errors.
        if language.name() == "c" && c::is_c0(source) {
            language = "c0".parse().expect("it is in the table");
        }
        Trial { language, analysis: language.analyse(source, Goal::Reach(Phase::Semantics)) }
    }

    fn is_valid(&self) -> bool {
        !self.analysis.diagnostics.has_errors()
    }

    fn has_any(&self, problems: &[Problem]) -> bool {
        problems.iter().any(|&problem| self.analysis.diagnostics.count(problem) > 0)
    }

    fn seems_foreign(&self) -> bool {
        self.has_any(&STOPPING_ERRORS) || self.has_any(&FOREIGN_ERRORS)
    }

    fn signs(&self, source: &Source) -> usize {
        weigh(self.language.entry().signs, source)
    }
}

pub struct Guess {
    pub language: Language,
    /// The language that the file's extension names.
    named: Option<Language>,
    /// The whole analysis, if guessing needed it.
    analysis: Option<Analysis>,
}

impl Guess {
    /// `None` if the text resembles no language.
    pub fn of(source: &Source) -> Option<Guess> {
        let extension = source.extension();
        let named = Language::all().find(|each| !extension.is_empty() && each.entry().extension == extension);
        let Trial { language, analysis } = match named {
            Some(language) => match language.lodger() {
                Some(lodger) => owner_or_lodger(source, language, lodger),
                None => return Some(Guess { language, named, analysis: None }),
            },
            None => best_fit(source)?,
        };
        Some(Guess { language, named, analysis: Some(analysis) })
    }

    pub fn analyse(mut self, source: &Source, goal: Goal) -> Analysis {
        let mut analysis = match self.analysis.take() {
            Some(done) if goal == Goal::Reach(Phase::Semantics) => done,
            _ => self.language.analyse(source, goal),
        };
        self.explain(&mut analysis.diagnostics);
        analysis
    }

    /// Names the guess wherever a wrong one would puzzle.
    fn explain(&self, diagnostics: &mut Diagnostics) {
        let title = self.language.entry().title;
        let message = match self.named {
            Some(named) if named != self.language => {
                format!(
                    "read as {title}, which fits it better than {}; `--lang {}` insists",
                    named.entry().title,
                    named.name()
                )
            }
            None if diagnostics.has_errors() => {
                format!("read as {title}, which fits it best; `--lang` chooses another language")
            }
            _ => return,
        };
        diagnostics.note(Problem::Language, message);
    }
}

/// For an extension that files in a second language often have.
fn owner_or_lodger(source: &Source, owner: Language, lodger: Language) -> Trial {
    let as_owner = Trial::of(owner, source);
    if !as_owner.seems_foreign() {
        return as_owner;
    }
    let as_lodger = Trial::of(lodger, source);
    let for_owner = as_owner.signs(source);
    let for_lodger = as_lodger.signs(source);
    let lodger_wins = for_lodger > for_owner || (for_lodger == for_owner && as_lodger.is_valid());
    if lodger_wins { as_lodger } else { as_owner }
}

fn best_fit(source: &Source) -> Option<Trial> {
    let mut candidates: Vec<_> = Language::all().map(|each| ((each.entry().resemblance)(source), each)).collect();
    candidates.retain(|&(resemblance, _)| resemblance > 0);
    candidates.sort_by_key(|&(resemblance, _)| std::cmp::Reverse(resemblance));

    let mut tried: Vec<(usize, Trial)> = Vec::new();
    for &(resemblance, language) in &candidates {
        let trial = Trial::of(language, source);
        // What a course counts as an error, such as a missing `return`, is often valid C.
        let is_at_home =
            |(_, earlier): &(usize, Trial)| !earlier.seems_foreign() && earlier.signs(source) >= trial.signs(source);
        // So is some mini-Java, whose `main` has no type.
        let shows_more = |(_, other): &(usize, Language)| weigh(other.entry().signs, source) > trial.signs(source);
        let is_by_chance = trial.has_any(&[Problem::ImplicitInt]) && candidates.iter().any(shows_more);
        if trial.is_valid() && !is_by_chance && !tried.iter().any(is_at_home) {
            return Some(trial);
        }
        tried.push((resemblance, trial));
    }
    // Of equals, `max_by_key` takes the last.
    let fit =
        |(resemblance, trial): &(usize, Trial)| (resemblance + trial.signs(source), !trial.has_any(&STOPPING_ERRORS));
    tried.into_iter().rev().max_by_key(fit).map(|(_, trial)| trial)
}
