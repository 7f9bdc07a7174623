//! Recognises what a beginner brings along from another language, near a place that is already known to be wrong.

use std::sync::LazyLock;

use regex::Regex;

use super::Lexicon;
use crate::source::Span;

/// A pattern for the text around the error, with its [`Mark`]; a token that the language must have, or after `-` must
/// lack; and the advice. The first row that applies is taken.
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
    (r"\busing\s+namespace\s+‸|\b(new|delete)\s*[‸¦]|\bclass\s+\w+\s*[‸¦]|‸::|:‸:", "struct", "this is C++, and coursec compiles C"),
    (r"\w\s*‸&\s*\w+\s*[,)]", "struct", "references are C++: declare a pointer with `*`, and pass an address with `&`"),
    (r"[‸¦]\s*(and|or)\b", "struct", "write `&&` for \"and\", and `||` for \"or\""),
    (r"=\s*‸\{", "struct", "only a declaration takes a list in braces: set each part, or put the type before the list, as in `(struct point){1, 2}`"),
    (r"\b(int|char|long|float|double)\s+\w+(\[\w*\])*\s*‸=", "struct", "a member or a parameter takes no initial value"),
    (r"\b(int|char|long|float|double)\s*‸\[", "struct", "the brackets follow the name, as in `int a[3]`"),
    (r"(^|\)\s*;\s*)‸\{", "struct", "a function's body follows its heading without a `;`"),
    (r"\b(int|char|long|float|double|void)[\s*]+\w+\s*\([^()]*\)¦\s*\{", "struct", "a function cannot be defined inside another: is a `}` missing above?"),
];

/// What stands for the place of the error in a pattern.
#[derive(Clone, Copy)]
pub enum Mark {
    /// `‸`, before a token that is wrong.
    Wrong,
    /// `¦`, where a `;` or a closing bracket is missing.
    Missing,
}

/// The patterns see this many bytes on each side of the error, which is about a line.
const REACH: usize = 80;

pub fn advice(lexicon: &Lexicon, text: &str, mark: Mark, wrong: Span) -> Option<&'static str> {
    static PATTERNS: LazyLock<Vec<Regex>> =
        LazyLock::new(|| HABITS.iter().map(|habit| Regex::new(habit.0).expect("a valid pattern")).collect());
    let at = wrong.start as usize;
    let start = text.floor_char_boundary(at.saturating_sub(REACH));
    let end = text.floor_char_boundary(at + REACH);
    let before_on_line = text[start..at].rsplit('\n').next()?;
    let mark = match mark {
        Mark::Wrong => '‸',
        Mark::Missing => '¦',
    };
    let around = format!("{before_on_line}{mark}{}", &text[at..end]);
    for (&(_, token, advice), pattern) in HABITS.iter().zip(&*PATTERNS) {
        let applies = match token.strip_prefix('-') {
            Some(lacked) => !has_token(lexicon, lacked),
            None => has_token(lexicon, token),
        };
        if applies && pattern.is_match(&around) {
            return Some(advice);
        }
    }
    None
}

fn has_token(lexicon: &Lexicon, spelling: &str) -> bool {
    lexicon.kinds().any(|kind| lexicon.spelling(kind) == spelling)
}
