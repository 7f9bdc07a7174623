//! Finds useless symbols: the unproductive, which derive no string of terminals, and the unreachable.
//!
//! The unproductive go first, since a symbol may be reachable only through a production that has one.

use super::Name;
use crate::lr::grammar::{Grammar, Shortest};
use crate::source::{Diagnostics, Problem};

/// Marks the productions that are useful, and reports the nonterminals that are not.
pub fn find(grammar: &mut Grammar, mentions: &[Option<&Name>], diagnostics: &mut Diagnostics) {
    let shortest = grammar.shortest_derivations();
    mark_useful(grammar, &shortest);

    let start = grammar.start();
    let mut previous_span = None;
    for symbol in grammar.nonterminals() {
        let Name { text, span } = mentions[symbol].expect("the user's nonterminals are all mentioned");
        // EBNF's helpers are mentioned where the nonterminal before them is, which has the same news.
        let is_helper = previous_span.replace(span) == Some(span);
        if shortest[symbol].is_none() {
            let message = format!("`{text}` derives no string of terminals");
            if symbol == start {
                let error = diagnostics.error(Problem::Unproductive, *span, message);
                error.help("give it an alternative that ends the recursion");
            } else {
                diagnostics.warning(Problem::Unproductive, *span, message);
            }
        } else if grammar.alternatives[symbol].is_empty() && shortest[start].is_some() && !is_helper {
            // An unproductive start symbol makes all the others unreachable, which is not worth saying.
            let message = format!("`{text}` takes no part in any derivation from `{}`", grammar.names[start]);
            diagnostics.warning(Problem::Unreachable, *span, message);
        }
    }
}

fn mark_useful(grammar: &mut Grammar, shortest: &[Option<Shortest>]) {
    let mut productive = vec![Vec::new(); grammar.names.len()];
    for (number, production) in grammar.productions.iter().enumerate() {
        if production.right.iter().all(|&symbol| shortest[symbol].is_some()) {
            productive[production.left].push(number);
        }
    }
    let mut pending = vec![grammar.added_start()];
    while let Some(symbol) = pending.pop() {
        // Taking them leaves nothing to do when the symbol is met again.
        for number in std::mem::take(&mut productive[symbol]) {
            grammar.alternatives[symbol].push(number);
            grammar.productions[number].is_useful = true;
            pending.extend(&grammar.productions[number].right);
        }
    }
}
