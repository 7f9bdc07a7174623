//! The front ends: one folder for each family of languages, and the table that names them.

mod a;
mod builder;
mod cfamily;
mod frontend;
mod lists;
mod mjava;
mod outline;
mod pl0;
mod scopes;

use std::str::FromStr;

pub use frontend::{Analysis, FrontView, Goal, Phase};

use self::cfamily::{c, sysy};
use self::frontend::Frontend;
use crate::source::Source;
use crate::syntax::Syntax;

/// A source language, parsed from its name: `"pl0".parse::<Language>()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Language(usize);

struct Entry {
    name: &'static str,
    /// Empty for a language that is only chosen by name.
    extension: &'static str,
    syntax: &'static Syntax,
    analyse: fn(&Source, Goal) -> Analysis,
    /// How much a text looks like this language, for files whose name does not tell.
    resemblance: fn(&Source) -> usize,
}

const fn edition(name: &'static str, analyse: fn(&Source, Goal) -> Analysis) -> Entry {
    Entry { name, extension: "", syntax: &sysy::SYNTAX, analyse, resemblance: |_| 0 }
}

const LANGUAGES: &[Entry] = &[
    Entry { name: "pl0", extension: "pl0", syntax: &pl0::SYNTAX, analyse: pl0::analyse, resemblance: pl0::resemblance },
    Entry {
        name: "sysy",
        extension: "sy",
        syntax: &sysy::SYNTAX,
        analyse: sysy::analyse,
        resemblance: sysy::resemblance,
    },
    edition("sysy2021", |source, goal| sysy::EDITION_2021.analyse(source, goal)),
    edition("sysy2022", |source, goal| sysy::EDITION_2022.analyse(source, goal)),
    edition("sysy2023", |source, goal| sysy::EDITION_2023.analyse(source, goal)),
    edition("sysy2024", |source, goal| sysy::EDITION_2024.analyse(source, goal)),
    edition("sysy2025", |source, goal| sysy::EDITION_2025.analyse(source, goal)),
    edition("sysy2026", |source, goal| sysy::EDITION_2026.analyse(source, goal)),
    edition("sysy-national", |source, goal| sysy::NATIONAL.analyse(source, goal)),
    Entry { name: "c", extension: "c", syntax: &c::SYNTAX, analyse: c::analyse, resemblance: c::resemblance },
    Entry { name: "a", extension: "a", syntax: &a::SYNTAX, analyse: a::analyse, resemblance: a::resemblance },
    Entry {
        name: "mjava",
        extension: "mjava",
        syntax: &mjava::SYNTAX,
        analyse: mjava::analyse,
        resemblance: mjava::resemblance,
    },
];

/// The error for a name that is no [`Language`].
#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a language that coursec knows")]
pub struct UnknownLanguage(String);

impl FromStr for Language {
    type Err = UnknownLanguage;

    fn from_str(name: &str) -> Result<Language, UnknownLanguage> {
        Language::all().find(|language| language.name() == name).ok_or_else(|| UnknownLanguage(name.to_owned()))
    }
}

impl Language {
    /// Every language and edition.
    pub fn all() -> impl Iterator<Item = Language> {
        (0..LANGUAGES.len()).map(Language)
    }

    /// The name that `--lang` takes.
    pub fn name(self) -> &'static str {
        LANGUAGES[self.0].name
    }

    /// The language that the file's extension names, or else the one that its text resembles most.
    pub(crate) fn detect(source: &Source) -> Option<Language> {
        let extension = source.extension();
        let by_name = Language::all().find(|each| !extension.is_empty() && LANGUAGES[each.0].extension == extension);
        by_name.or_else(|| {
            let mut scores: Vec<_> =
                Language::all().map(|each| ((LANGUAGES[each.0].resemblance)(source), each)).collect();
            scores.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
            scores.retain(|&(score, _)| score > 0);
            let parses = |each: &Language| !each.analyse(source, Goal::Reach(Phase::Syntax)).diagnostics.has_errors();
            match scores[..] {
                [(best, first), (second_best, _), ..] => {
                    scores.iter().map(|&(_, each)| each).find(parses).or((best > second_best).then_some(first))
                }
                _ => scores.first().map(|&(_, only)| only),
            }
        })
    }

    pub(crate) fn syntax(self) -> &'static Syntax {
        LANGUAGES[self.0].syntax
    }

    pub(crate) fn analyse(self, source: &Source, goal: Goal) -> Analysis {
        (LANGUAGES[self.0].analyse)(source, goal)
    }
}
