//! What tells C from its neighbours, for a file whose language has to be guessed.

use rustc_hash::FxHashSet;

use super::grammar::{LEXICON, kind::*};
use crate::lang::guess::Sign;
use crate::source::{Diagnostics, Source};
use crate::syntax::Scanner;

/// Among them are the habits of the courses' C-like languages: C-Minus, C-- and C0.
pub const SIGNS: &[Sign] = &[
    (r"^\.(cm|cmm|c-|c--|cminus|c0|h|cc|cpp) ", 3),
    (r"# (define|if|ifdef|ifndef|pragma|include < std\w+) ", 2),
    (r" (do|goto|struct|union|enum|typedef|sizeof|long|short|unsigned|double|extern|bool) ", 1),
    (r"\w (\+\+|--) [;)]|[;{] (\+\+|--) \w| [-+*/%]= ", 1),
    (r" (\?|~|\^|<<|>>|->) ", 1),
    // A pointer, and an address.
    (r" (int|char|float|void) \* |[(,=] & ", 1),
    (r"\( void \)", 1),
    (r"(^\S*|;|\}| void) main \(", 1),
    // A prototype, a declaration in `for`, and an array without a length.
    (r" (int|char|float|void) \w+ \( [^(){};]*\) ;| for \( int |\[ \] = ", 1),
    (r" (scanf|puts|putchar|malloc|read|write|input|output|outputFloat) \(", 2),
    // The editions of SysY that have `printf` have no floats, and start it with a string.
    (r#" float .* printf \(| printf \( [^"]"#, 1),
];

/// How much a text looks like C or any of its neighbours. A `main` settles it against the other languages.
pub fn resemblance(source: &Source) -> usize {
    let words = spaced_tokens(source);
    let has_main =
        ["int main (", "void main (", "main ( ) {", "main ( void ) {"].iter().any(|main| words.contains(main));
    if has_main { words.len() } else { words.matches(") {").count() }
}

/// The tokens, each with a space after it. A function that the file defines is called `own`, so that it is not taken
/// for a library's.
pub fn spaced_tokens(source: &Source) -> String {
    let mut scanner = Scanner::new(&LEXICON, source);
    let mut ignored = Diagnostics::default();
    let mut tokens = Vec::new();
    while let Some(token) = scanner.next(&mut ignored) {
        tokens.push(token);
    }
    let mut defined = FxHashSet::default();
    for three in tokens.windows(3) {
        if let (INT | VOID | CHAR | FLOAT | DOUBLE, IDENTIFIER, LPAREN) = (three[0].kind, three[1].kind, three[2].kind)
        {
            defined.insert(source.slice(three[1].span));
        }
    }
    defined.remove("main");
    let mut words = String::new();
    for token in tokens {
        let word = source.slice(token.span);
        words.push_str(if defined.contains(word) { "own" } else { word });
        words.push(' ');
    }
    words
}
