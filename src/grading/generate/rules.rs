//! What each language allows, as data.
//!
//! The checker's table of editions is not used here, so that a mistake in either shows against the other.

use super::scope::Scalar;
use crate::lang::Language;

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// The SysY of Beihang's course, in this year.
    Beihang(u16),
    /// The SysY of the national contest.
    National,
    C,
    Pl0,
    A,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Chars {
    Absent,
    /// A `char` and an `int` mix freely.
    Widen,
    /// Only a cast turns one into the other.
    Apart,
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub family: Family,
    pub max_rank: usize,
    pub chars: Chars,
    pub has_floats: bool,
    pub has_while: bool,
    /// C's `for`, with three parts.
    pub has_for: bool,
    /// `for (i = 0, j = 0; …)`.
    pub has_comma_lists: bool,
    pub has_static: bool,
    pub has_switch: bool,
    /// Whether an initialiser may leave elements out.
    pub has_short_lists: bool,
}

const PLAIN: Rules = Rules {
    family: Family::Pl0,
    max_rank: 1,
    chars: Chars::Absent,
    has_floats: false,
    has_while: true,
    has_for: false,
    has_comma_lists: false,
    has_static: false,
    has_switch: false,
    has_short_lists: true,
};

impl Rules {
    pub fn of(language: Language) -> Option<Rules> {
        let beihang = Rules { family: Family::Beihang(language.year().unwrap_or(0)), ..PLAIN };
        let with_for = Rules { has_while: false, has_for: true, ..beihang };
        Some(match language.name() {
            "sysy2021" | "sysy2022" => Rules { max_rank: 2, has_short_lists: false, ..beihang },
            "sysy2023" => Rules { max_rank: 2, has_short_lists: false, ..with_for },
            "sysy2024" => Rules { chars: Chars::Widen, ..with_for },
            "sysy2025" => Rules { has_comma_lists: true, has_static: true, ..with_for },
            "sysy2026" => Rules { chars: Chars::Apart, has_static: true, has_switch: true, ..beihang },
            "sysy-national" => Rules { family: Family::National, max_rank: 3, has_floats: true, ..PLAIN },
            "c" => Rules {
                family: Family::C,
                max_rank: 2,
                has_for: true,
                has_comma_lists: true,
                has_static: true,
                has_switch: true,
                ..PLAIN
            },
            "pl0" => PLAIN,
            "a" => Rules { family: Family::A, max_rank: 2, has_floats: true, ..PLAIN },
            _ => return None,
        })
    }

    /// Whether it nests its functions, and declares its variables ahead of its statements.
    pub fn is_like_pascal(self) -> bool {
        matches!(self.family, Family::Pl0 | Family::A)
    }

    pub fn is_beihang(self) -> bool {
        matches!(self.family, Family::Beihang(_))
    }

    pub fn scalar_types(self) -> &'static [Scalar] {
        if self.has_floats {
            &[Scalar::Int, Scalar::Float]
        } else if self.chars == Chars::Absent {
            &[Scalar::Int]
        } else {
            &[Scalar::Int, Scalar::Char]
        }
    }
}
