//! Everything in which the editions of SysY differ for the checker.

use crate::hir::Service;

pub struct Dialect {
    /// As messages call it: "SysY 2023".
    pub title: &'static str,
    pub family: Family,
    pub max_rank: usize,
    pub chars: Chars,
    pub has_floats: bool,
    /// `for (i = 0, j = 0; …)`.
    pub has_comma_lists: bool,
    /// Whether an array's initial value has every element, and braces around every row. Others are taken all the same.
    pub has_whole_lists: bool,
    /// The letters that may follow `%` in `printf`.
    pub conversions: &'static str,
    /// Whether a format may hold only `%d`, `\n` and a set of plain characters, and `\"` is no escape.
    pub restricts_formats: bool,
    /// The names that need no declaration.
    pub library: &'static [(&'static str, Provided)],
    /// Whether `getint` drops the rest of its line.
    pub getint_drops_line: bool,
    /// Whether `return;` in a function with a result is an error, and not only a warning.
    pub forbids_bare_return: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// Beihang's course: `main` comes last, numbers are decimal, a function ends in `return`.
    Course,
    /// The national contest.
    Contest,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chars {
    Absent,
    /// A `char` becomes an `int` in expressions, and is cut to a byte when stored.
    Widen,
    /// `char` has its own arithmetic, and only a cast turns it into `int` or back.
    Apart,
}

/// How a name of the library is implemented.
#[derive(Clone, Copy)]
pub enum Provided {
    /// Takes `int`s and gives an `int`, if anything.
    Service(Service),
    /// The same with `char`.
    CharService(Service),
    GetInt,
    Printf,
    /// The contest's timers, which would only write to standard error.
    Nothing,
    /// By the definition of this name in `library.sy`.
    Defined(&'static str),
    /// For `library.sy` itself.
    BitsOfFloat,
    FloatOfBits,
}
