//! The front ends: one folder for each family of languages, and the table that names them.

mod a;
mod builder;
mod c;
mod dumps;
mod frontend;
mod guess;
mod lists;
mod literals;
mod mjava;
mod outline;
mod pl0;
mod scopes;
mod sysy;

use std::str::FromStr;

#[cfg(test)]
pub use builder::Builder;
pub use frontend::{Analysis, FrontView, Goal, Phase};
pub use guess::Guess;

use self::frontend::Frontend;
use self::guess::Sign;
use crate::source::Source;
use crate::syntax::Syntax;

/// A source language, parsed from its name: `"pl0".parse::<Language>()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Language(usize);

#[derive(Clone, Copy)]
struct Entry {
    name: &'static str,
    /// As messages call it.
    title: &'static str,
    /// Empty for a language that is only chosen by name.
    extension: &'static str,
    /// Another language whose files often have this extension.
    lodger: Option<&'static str>,
    syntax: &'static Syntax,
    analyse: fn(&Source, Goal) -> Analysis,
    /// How much a text looks like this family of languages, for files whose name does not tell.
    resemblance: fn(&Source) -> usize,
    /// What tells it from the others of its family.
    signs: &'static [Sign],
    /// For one year's edition of a course's language.
    year: Option<u16>,
    /// Whether the stack machine can run its programs.
    has_stack_code: bool,
}

const SYSY: Entry = Entry {
    name: "sysy",
    title: "SysY",
    extension: "sy",
    lodger: None,
    syntax: &sysy::SYNTAX,
    analyse: sysy::analyse,
    resemblance: c::resemblance,
    signs: sysy::SIGNS,
    year: None,
    has_stack_code: false,
};

const C: Entry = Entry {
    name: "c",
    title: "C",
    extension: "c",
    lodger: Some("sysy"),
    syntax: &c::SYNTAX,
    analyse: |source, goal| c::analyse(c::Dialect::C, source, goal),
    signs: c::SIGNS,
    ..SYSY
};

const fn edition(name: &'static str, year: Option<u16>, analyse: fn(&Source, Goal) -> Analysis) -> Entry {
    Entry { name, year, extension: "", analyse, resemblance: |_| 0, ..SYSY }
}

const LANGUAGES: &[Entry] = &[
    Entry {
        name: "pl0",
        title: "PL/0",
        extension: "pl0",
        lodger: None,
        syntax: &pl0::SYNTAX,
        analyse: pl0::analyse,
        resemblance: pl0::resemblance,
        signs: &[],
        year: None,
        has_stack_code: false,
    },
    SYSY,
    edition("sysy2021", Some(2021), |source, goal| sysy::EDITION_2021.analyse(source, goal)),
    edition("sysy2022", Some(2022), |source, goal| sysy::EDITION_2022.analyse(source, goal)),
    edition("sysy2023", Some(2023), |source, goal| sysy::EDITION_2023.analyse(source, goal)),
    edition("sysy2024", Some(2024), |source, goal| sysy::EDITION_2024.analyse(source, goal)),
    edition("sysy2025", Some(2025), |source, goal| sysy::EDITION_2025.analyse(source, goal)),
    edition("sysy2026", Some(2026), |source, goal| sysy::EDITION_2026.analyse(source, goal)),
    edition("sysy-national", None, |source, goal| sysy::NATIONAL.analyse(source, goal)),
    C,
    Entry {
        name: "a",
        title: "A",
        extension: "a",
        lodger: None,
        syntax: &a::SYNTAX,
        analyse: a::analyse,
        resemblance: a::resemblance,
        signs: &[],
        year: None,
        has_stack_code: false,
    },
    Entry {
        name: "mjava",
        title: "mini-Java",
        extension: "mjava",
        lodger: None,
        syntax: &mjava::SYNTAX,
        analyse: mjava::analyse,
        resemblance: mjava::resemblance,
        signs: mjava::SIGNS,
        year: None,
        has_stack_code: true,
    },
    Entry {
        name: "c0",
        title: "C0",
        extension: "",
        lodger: None,
        analyse: |source, goal| c::analyse(c::Dialect::C0, source, goal),
        resemblance: |_| 0,
        ..C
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
        self.entry().name
    }

    pub(crate) fn extension(self) -> &'static str {
        self.entry().extension
    }

    fn entry(self) -> &'static Entry {
        &LANGUAGES[self.0]
    }

    fn lodger(self) -> Option<Language> {
        self.entry().lodger?.parse().ok()
    }

    pub(crate) fn year(self) -> Option<u16> {
        self.entry().year
    }

    pub(crate) fn has_stack_code(self) -> bool {
        self.entry().has_stack_code
    }

    pub(crate) fn syntax(self) -> &'static Syntax {
        self.entry().syntax
    }

    pub(crate) fn analyse(self, source: &Source, goal: Goal) -> Analysis {
        (self.entry().analyse)(source, goal)
    }
}
