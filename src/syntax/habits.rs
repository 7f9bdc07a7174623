//! Recognises what a beginner brings along from another language, near a place that is already known to be wrong.

use std::sync::LazyLock;

use regex::Regex;

use super::Lexicon;
use crate::source::Span;

/// A pattern for the text around the error, in which `‸` marks the start of the wrong token; a token that the
/// language must have, or after `-` must lack; and the advice. The first row that applies is taken.
#[rustfmt::skip]
const HABITS: &[(&str, &str, &str)] = &[
    (r"‸:=|:‸=", "-:=", "assignment is written `=`"),
    (r"‸==|=‸=", "-==", "equality is written `=`"),
    (r"=‸>", ">=", "write `>=`"),
    (r"=‸<", "<=", "write `<=`"),
    (r"\b(if|while|until)\b[^;]*‸:=", ":=", "compare with `=`; `:=` assigns"),
    (r"\bfor\s*\(.*‸", "-for", "there is no `for`: write a `while` loop"),
    (r"\bfor\s*\([^;]*,[^;]*‸\)", "{", "part the three pieces of a `for` with `;`"),
    (r"\b(if|while)\s*\([^;{]*‸=", "==", "compare with `==`; `=` assigns"),
    (r"[\w\])]\s*‸=", ":=", "assignment is written `:=`"),
    (r"‸\+\+|\+‸\+|\+\+\s*‸", "-++", "there is no `++`: add 1 and assign the sum"),
    (r"‸--|-‸-|--\s*‸", "---", "there is no `--`: subtract 1 and assign the result"),
    (r"‸[-+*/]=|[-+*/]‸=", "-+=", "there is no such short form: name the variable on both sides"),
    (r"System‸\.|System\.out‸\.", "println", "write `print` or `println` alone"),
    (r"\b(public|class|static)\s+‸", "final", "there are no classes or modifiers: start with `main() {`"),
    (r#""\s*‸\+"#, "println", "part the items of `print` with `,`"),
    (r"\b(int|char|void)\s+\w+\s*\([^)]*,\s*‸\w+\s*[,)]", "{", "each parameter needs its own type"),
    (r"\bfunction\b.*‸is\b", "is", "add `return` and the result's type, or make it a `procedure`"),
    (r"\b(integer|float|boolean)\s+‸\w", "is", "the name comes first, as in `x : integer`"),
    (r"[-+*/]\s*‸(;|\)|end\b)", "+", "the operator before this needs a right operand"),
    (r"[;{]\s*\w+‸;", "println", "a call needs parentheses, as in `f();`"),
];

pub fn advice(lexicon: &Lexicon, text: &str, wrong: Span) -> Option<&'static str> {
    const REACH: usize = 80;
    static PATTERNS: LazyLock<Vec<Regex>> =
        LazyLock::new(|| HABITS.iter().map(|habit| Regex::new(habit.0).expect("a valid pattern")).collect());
    let at = wrong.start as usize;
    let before = text[text.floor_char_boundary(at.saturating_sub(REACH))..at].rsplit('\n').next()?;
    let around = format!("{before}‸{}", &text[at..text.floor_char_boundary(at + REACH)]);
    let has = |spelling: &str| lexicon.kinds().any(|kind| lexicon.spelling(kind) == spelling);
    let applies = |token: &str| token.strip_prefix('-').map_or_else(|| has(token), |lacked| !has(lacked));
    HABITS
        .iter()
        .zip(&*PATTERNS)
        .find(|(habit, pattern)| applies(habit.1) && pattern.is_match(&around))
        .map(|(habit, _)| habit.2)
}
