//! The editions of SysY, as data.

use super::grammar::kind::*;
use crate::hir::Service;
use crate::lang::sysy::dialect::{Chars, Dialect, Family, Provided};
use crate::source::Problem;
use crate::syntax::Kind;

pub struct Edition {
    /// The year of the course. The contest's edition has none.
    pub year: Option<u16>,
    /// Its keywords among `OPTIONAL_KEYWORDS`.
    pub keywords: &'static [Kind],
    pub dialect: Dialect,
}

pub const OPTIONAL_KEYWORDS: [Kind; 12] =
    [MAINTK, PRINTFTK, GETINTTK, GETCHARTK, WHILETK, FORTK, CHARTK, FLOATTK, STATICTK, SWITCHTK, CASETK, DEFAULTTK];

/// In the order in which they are tried for a file of unknown edition.
pub static NEWEST_FIRST: [&Edition; 6] =
    [&EDITION_2026, &EDITION_2025, &EDITION_2024, &EDITION_2023, &EDITION_2022, &NATIONAL];

const PRINTF: (&str, Provided) = ("printf", Provided::Printf);
const GETINT: (&str, Provided) = ("getint", Provided::GetInt);

const COURSE: Dialect = Dialect {
    title: "SysY 2021",
    family: Family::Course,
    max_rank: 2,
    chars: Chars::Absent,
    has_floats: false,
    has_comma_lists: false,
    has_whole_lists: true,
    conversions: "d",
    restricts_formats: true,
    library: &[PRINTF, GETINT],
    getint_drops_line: false,
    forbids_bare_return: false,
};

const SINCE_2024: Dialect =
    Dialect { max_rank: 1, has_whole_lists: false, restricts_formats: false, getint_drops_line: true, ..COURSE };

pub static EDITION_2021: Edition =
    Edition { year: Some(2021), keywords: &[MAINTK, PRINTFTK, GETINTTK, WHILETK], dialect: COURSE };

pub static EDITION_2022: Edition =
    Edition { year: Some(2022), keywords: EDITION_2021.keywords, dialect: Dialect { title: "SysY 2022", ..COURSE } };

pub static EDITION_2023: Edition = Edition {
    year: Some(2023),
    keywords: &[MAINTK, PRINTFTK, GETINTTK, FORTK],
    dialect: Dialect { title: "SysY 2023", ..COURSE },
};

pub static EDITION_2024: Edition = Edition {
    year: Some(2024),
    keywords: &[MAINTK, PRINTFTK, GETINTTK, GETCHARTK, FORTK, CHARTK],
    dialect: Dialect {
        title: "SysY 2024",
        chars: Chars::Widen,
        conversions: "dc",
        library: &[PRINTF, GETINT, ("getchar", Provided::Service(Service::ReadChar))],
        ..SINCE_2024
    },
};

pub static EDITION_2025: Edition = Edition {
    year: Some(2025),
    keywords: &[MAINTK, PRINTFTK, FORTK, STATICTK],
    dialect: Dialect { title: "SysY 2025", has_comma_lists: true, ..SINCE_2024 },
};

pub static EDITION_2026: Edition = Edition {
    year: Some(2026),
    keywords: &[MAINTK, PRINTFTK, WHILETK, CHARTK, STATICTK, SWITCHTK, CASETK, DEFAULTTK],
    dialect: Dialect {
        title: "SysY 2026",
        chars: Chars::Apart,
        conversions: "dcs",
        forbids_bare_return: true,
        library: &[
            PRINTF,
            ("get_int", Provided::GetInt),
            ("get_char", Provided::CharService(Service::ReadChar)),
            ("get_string", Provided::Defined("get_string")),
            ("put_int", Provided::Service(Service::PrintInt)),
            ("put_char", Provided::CharService(Service::PrintChar)),
            ("put_string", Provided::Service(Service::PrintString)),
        ],
        ..SINCE_2024
    },
};

const CONTEST: Dialect = Dialect {
    title: "the national contest's SysY",
    family: Family::Contest,
    max_rank: usize::MAX,
    has_floats: true,
    has_whole_lists: false,
    conversions: "dcf%",
    restricts_formats: false,
    library: &[
        GETINT,
        ("getch", Provided::Service(Service::ReadChar)),
        ("getfloat", Provided::Defined("getfloat")),
        ("getarray", Provided::Defined("getarray")),
        ("getfarray", Provided::Defined("getfarray")),
        ("putint", Provided::Service(Service::PrintInt)),
        ("putch", Provided::Service(Service::PrintChar)),
        ("putfloat", Provided::Defined("putfloat")),
        ("putarray", Provided::Defined("putarray")),
        ("putfarray", Provided::Defined("putfarray")),
        ("putf", Provided::Printf),
        ("starttime", Provided::Nothing),
        ("stoptime", Provided::Nothing),
        ("_sysy_starttime", Provided::Nothing),
        ("_sysy_stoptime", Provided::Nothing),
    ],
    ..COURSE
};

pub static NATIONAL: Edition = Edition { year: None, keywords: &[WHILETK, FLOATTK], dialect: CONTEST };

/// What `library.sy` is written in.
pub static LIBRARY: Edition = Edition {
    year: None,
    keywords: &[WHILETK, FORTK, CHARTK, FLOATTK],
    dialect: Dialect {
        chars: Chars::Widen,
        conversions: "dcs",
        library: &[
            PRINTF,
            ("read_int", Provided::Service(Service::ReadInt)),
            ("read_char", Provided::Service(Service::ReadChar)),
            ("read_line", Provided::Service(Service::ReadLine)),
            ("peek", Provided::Service(Service::PeekChar)),
            ("bits_of", Provided::BitsOfFloat),
            ("float_of", Provided::FloatOfBits),
        ],
        ..CONTEST
    },
};

impl Edition {
    pub fn is_since(&self, year: u16) -> bool {
        self.year.is_some_and(|own| own >= year)
    }

    /// The course's letter for an error.
    pub fn letter(&self, problem: Problem) -> Option<char> {
        self.year?;
        Some(match problem {
            Problem::FormatCharacter => 'a',
            Problem::LoneOperator if self.is_since(2024) => 'a',
            Problem::Redeclared => 'b',
            Problem::Undeclared => 'c',
            Problem::ArgumentCount => 'd',
            Problem::ArgumentType => 'e',
            Problem::TypeMismatch | Problem::NotAnArray | Problem::NotAVariable | Problem::NotAFunction
                if self.is_since(2026) =>
            {
                'e'
            }
            Problem::ReturnNothing if self.is_since(2026) => 'e',
            Problem::NotAVariable | Problem::NotAFunction => 'c',
            Problem::ReturnValue => 'f',
            Problem::MissingReturn => 'g',
            Problem::AssignToConstant => 'h',
            Problem::MissingSemicolon => 'i',
            Problem::MissingParenthesis => 'j',
            Problem::MissingBracket => 'k',
            Problem::FormatCount => 'l',
            Problem::OutsideLoop => 'm',
            Problem::RepeatedCase => 'n',
            _ => return None,
        })
    }
}
