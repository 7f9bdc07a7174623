//! Turns EBNF into plain rules, with a helper for each bracket. A repetition is right-recursive, which suits LL(1) too.
//!
//! ```text
//! list ::= item { "," item }        list      -> item list_rep1
//!                                   list_rep1 -> "," item list_rep1 | ε
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{Kind, Symbol};
use super::{Entry, Lefts};
use crate::lr::read::{Name, Rule};
use crate::source::{Diagnostics, Problem};

/// The symbols of a bracket are moved once for each bracket around it.
const DEEPEST_NESTING: usize = 250;

type Alternatives = Vec<Vec<Name>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper {
    Group,
    Option,
    Repetition,
}

struct Expander {
    /// Every name in the file, and those of the helpers.
    taken: FxHashSet<String>,
    /// The same bracket gets the same helper, since two alike would make an LR parser choose between them.
    known: FxHashMap<(Helper, Vec<Vec<String>>), Name>,
    /// How many helpers each nonterminal has had.
    counts: FxHashMap<String, usize>,
    helper_rules: Vec<Rule>,
}

/// The helpers' rules come after the rule that needs them.
pub fn expand(entries: Vec<Entry>, lefts: &Lefts, diagnostics: &mut Diagnostics) -> Vec<Rule> {
    let mut taken = lefts.clone();
    taken.extend(entries.iter().flat_map(|entry| &entry.right).map(|symbol| symbol.name.text.clone()));
    let mut expander =
        Expander { taken, known: FxHashMap::default(), counts: FxHashMap::default(), helper_rules: Vec::new() };
    let mut rules = Vec::new();
    for Entry { left, right } in entries {
        let Some(alternatives) = expander.right_side(&left, right) else {
            diagnostics.error(
                Problem::TooLarge,
                left.span,
                "this rule's brackets nest more deeply than the limit of 250",
            );
            continue;
        };
        rules.extend(alternatives.into_iter().map(|right| Rule::new(left.clone(), right)));
        rules.append(&mut expander.helper_rules);
    }
    rules
}

impl Expander {
    /// The brackets that are operators match, as `ebnf_signs.rs` has seen to.
    fn right_side(&mut self, left: &Name, right: Vec<Symbol>) -> Option<Alternatives> {
        // The alternatives so far of each bracket that is open, and those of the innermost.
        let mut outer: Vec<Alternatives> = Vec::new();
        let mut alternatives: Alternatives = vec![Vec::new()];
        let mut symbols = right.into_iter().peekable();
        while let Some(symbol) = symbols.next() {
            let operand = match (symbol.kind, symbol.text()) {
                (Kind::Bar, _) => {
                    alternatives.push(Vec::new());
                    continue;
                }
                (Kind::Operator, "(" | "[" | "{") => {
                    if outer.len() == DEEPEST_NESTING {
                        return None;
                    }
                    outer.push(std::mem::replace(&mut alternatives, vec![Vec::new()]));
                    continue;
                }
                (Kind::Operator, closer @ (")" | "]" | "}")) => {
                    let inside = std::mem::replace(&mut alternatives, outer.pop().expect("the brackets match"));
                    match closer {
                        "]" => vec![vec![self.helper(left, Helper::Option, inside)]],
                        "}" => vec![vec![self.helper(left, Helper::Repetition, inside)]],
                        _ => inside,
                    }
                }
                _ => vec![vec![symbol.name]],
            };
            let postfix = symbols.next_if(|next| next.kind == Kind::Operator && "*+?".contains(next.text()));
            let sequence = self.with_postfix(left, operand, postfix.as_ref().map(Symbol::text));
            alternatives.last_mut().expect("there is always one").extend(sequence);
        }
        Some(alternatives)
    }

    fn with_postfix(&mut self, left: &Name, mut operand: Alternatives, postfix: Option<&str>) -> Vec<Name> {
        match postfix {
            Some("?") => vec![self.helper(left, Helper::Option, operand)],
            Some("*") => vec![self.helper(left, Helper::Repetition, operand)],
            Some(_) => {
                let is_single = operand.len() == 1 && operand[0].len() == 1;
                let once = if is_single { operand[0][0].clone() } else { self.helper(left, Helper::Group, operand) };
                vec![once.clone(), self.helper(left, Helper::Repetition, vec![vec![once]])]
            }
            None if operand.len() == 1 => operand.remove(0),
            None => vec![self.helper(left, Helper::Group, operand)],
        }
    }

    fn helper(&mut self, left: &Name, kind: Helper, mut alternatives: Alternatives) -> Name {
        let texts = alternatives.iter().map(|right| right.iter().map(|name| name.text.clone()).collect()).collect();
        let key = (kind, texts);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let name = self.new_name(left, kind);
        self.known.insert(key, name.clone());
        if kind == Helper::Repetition {
            for right in &mut alternatives {
                right.push(name.clone());
            }
        }
        if kind != Helper::Group {
            alternatives.push(Vec::new());
        }
        self.helper_rules.extend(alternatives.into_iter().map(|right| Rule::new(name.clone(), right)));
        name
    }

    /// `list_rep1`, or `<list_rep1>` for `<list>`.
    fn new_name(&mut self, left: &Name, kind: Helper) -> Name {
        let suffix = match kind {
            Helper::Group => "group",
            Helper::Option => "opt",
            Helper::Repetition => "rep",
        };
        let (stem, closer) = match left.text.strip_suffix('>') {
            Some(stem) => (stem, ">"),
            None => (left.text.trim_end_matches('\''), ""),
        };
        let count = self.counts.entry(stem.to_owned()).or_default();
        loop {
            *count += 1;
            let text = format!("{stem}_{suffix}{count}{closer}");
            if self.taken.insert(text.clone()) {
                return Name { text, span: left.span };
            }
        }
    }
}
