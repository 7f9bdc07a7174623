//! The conflicts as views: by cause as text, one by one as a table, and their counterexamples as a picture.

use serde_json::{Map, Value, json};

use super::automaton::{Item, cores};
use super::causes::{self, Causes, Counterexample, Explanation};
use super::conflicts::{self, Conflict, Counts, Place};
use super::grammar::{Expected, Grammar};
use super::show::counts_object;
use super::{Method, Refusal, table};
use crate::source::{Diagnostics, Problem};
use crate::view::{Format, Table, Tree, View};

const MOST_LISTED: usize = 10_000;
/// Of the other places with the same cause, text names so many.
const MOST_OTHERS: usize = 8;

struct Report<'g> {
    grammar: &'g Grammar,
    method: Method,
    conflicts: Vec<Conflict>,
    causes: Causes<'g>,
    /// For each method.
    counts: [Result<Counts, Refusal>; Method::ALL.len()],
}

pub fn show(grammar: &Grammar, method: Method, format: Format, diagnostics: &mut Diagnostics) -> Result<View, Refusal> {
    let (conflicts, cores) = if method == Method::Ll1 {
        (conflicts::list_top_down(grammar, MOST_LISTED), cores(grammar).unwrap_or_default())
    } else {
        let table = table::Table::new(grammar, method)?;
        (conflicts::list_bottom_up(&table, MOST_LISTED), table.automaton.cores)
    };
    let counts = Method::ALL.map(|each| conflicts::count(grammar, each));
    // A grammar that has a parser is unambiguous, unless precedence has made the choices.
    let has_parser = counts.iter().flatten().any(|counts| counts.cells == 0);
    let is_unambiguous = has_parser && grammar.precedences.iter().all(Option::is_none);
    let causes = causes::find(grammar, &cores, &conflicts, is_unambiguous);
    let report = Report { grammar, method, conflicts, causes, counts };
    report.diagnose(counts[method as usize]?.cells, diagnostics);
    Ok(match format {
        Format::Text => View::Listing(report.text()),
        Format::Csv | Format::Json => View::Table(report.table()),
        Format::Dot | Format::Svg => View::Tree(report.trees()),
    })
}

impl Report<'_> {
    fn diagnose(&self, total: usize, diagnostics: &mut Diagnostics) {
        // `%expect` is about Bison's tables, which are LALR. Each conflict of LR(1) is one of those.
        if let (Some(expected), Ok(lalr)) = (self.grammar.expected, self.counts[Method::Lalr as usize])
            && matches!(self.method, Method::Lalr | Method::Lr1)
        {
            if expected == (Expected { shift_reduce: lalr.shift_reduce, reduce_reduce: lalr.further_reductions }) {
                if total > 0 {
                    diagnostics.note(Problem::Conflicts, "these are the conflicts that `%expect` allows for");
                }
                return;
            }
            let message = format!(
                "`%expect` allows for {} shift/reduce and {} reduce/reduce conflicts, but lalr has {} and {}",
                expected.shift_reduce, expected.reduce_reduce, lalr.shift_reduce, lalr.further_reductions
            );
            diagnostics.warning_on_file(Problem::Conflicts, message);
        }
        if total > 0 {
            let mut message = format!("the {} table has conflicts in {total} of its cells", self.method.name());
            if total > self.conflicts.len() {
                message += &format!(", of which the first {} are listed", self.conflicts.len());
            }
            diagnostics.error_on_file(Problem::Conflicts, message);
        }
    }

    fn explanation(&self, conflict: usize) -> &Explanation<'_> {
        &self.causes.explanations[self.causes.explanation_of[conflict]]
    }

    fn items(&self, conflict: &Conflict) -> Vec<String> {
        let text = |item: &Item| match conflict.place {
            Place::State(_) => self.grammar.item(item.production, item.dot),
            Place::Nonterminal(_) => self.grammar.rule(item.production),
        };
        conflict.items.iter().map(text).collect()
    }

    fn place(&self, conflict: &Conflict) -> String {
        match conflict.place {
            Place::State(number) => format!("state {number}"),
            Place::Nonterminal(symbol) => self.grammar.names[symbol].clone(),
        }
    }

    /// What a parser does for one of a conflict's items.
    fn action(&self, conflict: &Conflict, item: Item) -> String {
        let rule = self.grammar.rule(item.production);
        match item.rest(self.grammar).first() {
            _ if conflict.is_top_down() => format!("predict {rule}"),
            Some(&next) => format!("shift {}", self.grammar.names[next]),
            None if item.production == 0 => "accept".to_owned(),
            None => format!("reduce {rule}"),
        }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for group in &self.causes.groups {
            let first = &self.conflicts[group[0]];
            let token = &self.grammar.names[first.terminal];
            text += &format!("{} on {token}: {}\n", self.place(first), first.kind);
            let mut lines = self.items(first);
            lines.push(format!("reached by: {}", first.example));
            if group.len() > 1 {
                lines.push(format!("the same cause: {}", self.others(&group[1..])));
            }
            lines.extend(self.explained(group[0]));
            for line in lines {
                text += &format!("  {line}\n");
            }
            text.push('\n');
        }
        text + &counts_table(&self.counts).text()
    }

    /// `state 7 on + *, state 9 on +`
    fn others(&self, numbers: &[usize]) -> String {
        let conflicts: Vec<&Conflict> = numbers.iter().map(|&number| &self.conflicts[number]).collect();
        let mut parts = Vec::new();
        let mut named = 0;
        for in_one_place in conflicts.chunk_by(|one, other| one.place == other.place).take(MOST_OTHERS) {
            let tokens = self.grammar.spelt(in_one_place.iter().map(|conflict| conflict.terminal));
            parts.push(format!("{} on {tokens}", self.place(in_one_place[0])));
            named += in_one_place.len();
        }
        if named < conflicts.len() {
            parts.push(format!("and {} more", conflicts.len() - named));
        }
        parts.join(", ")
    }

    fn explained(&self, number: usize) -> Vec<String> {
        let conflict = &self.conflicts[number];
        let Explanation { counterexample, gave_up } = self.explanation(number);
        let Some(Counterexample { items, derivations }) = counterexample else {
            let verdict = if *gave_up {
                "the search for two derivations stopped at its limit"
            } else {
                "no input has two derivations that part here"
            };
            return std::iter::once(verdict.to_owned()).chain(self.advice(conflict)).collect();
        };
        let (root, form) = (derivations[0].root_name(), derivations[0].form());
        let mut lines = vec![format!("the grammar is ambiguous, since {root} has two derivations of: {form}")];
        for (&item, derivation) in items.iter().zip(derivations) {
            lines.push(format!("  {}", self.action(conflict, item)));
            lines.extend(derivation.lines().into_iter().map(|line| format!("    {line}")));
        }
        lines
    }

    /// For a conflict that no ambiguity is known to be behind.
    fn advice(&self, conflict: &Conflict) -> Option<String> {
        if let Place::Nonterminal(left) = conflict.place {
            let starts: Vec<_> = conflict.items.iter().filter_map(|item| item.rest(self.grammar).first()).collect();
            if starts.contains(&&left) {
                return Some("`grammar transform --remove left-recursion` may mend it".to_owned());
            }
            if starts.windows(2).any(|pair| pair[0] == pair[1]) {
                return Some("`grammar transform --remove common-prefixes` may mend it".to_owned());
            }
        }
        let has_none = |&method: &Method| self.counts[method as usize].is_ok_and(|counts| counts.cells == 0);
        let method = Method::ALL.into_iter().find(has_none)?;
        Some(format!("the method {} has no conflicts", method.name()))
    }

    fn table(&self) -> Table {
        let mut causes = Vec::new();
        for group in &self.causes.groups {
            causes.push(json!({"conflicts": group, "counterexample": self.counterexample_json(group[0])}));
        }

        let mut table = Table::new(&["state", "token", "kind", "items", "example"]);
        let mut objects = Vec::new();
        for conflict @ Conflict { place, terminal, kind, example, .. } in &self.conflicts {
            let state = match *place {
                Place::State(number) => json!(number),
                Place::Nonterminal(symbol) => json!(self.grammar.names[symbol]),
            };
            let (token, items) = (&self.grammar.names[*terminal], self.items(conflict));
            objects.push(json!({"state": state, "token": token, "kind": kind, "items": items, "example": example}));
            table.push([state, json!(token), json!(kind), json!(items.join(" ; ")), json!(example)]);
        }
        let counts = counts_json(&self.counts);
        table.with_json(json!({"method": self.method.name(), "conflicts": objects, "counts": counts, "causes": causes}))
    }

    fn counterexample_json(&self, number: usize) -> Option<Value> {
        let Counterexample { items, derivations } = self.explanation(number).counterexample.as_ref()?;
        let mut objects = Vec::new();
        for (&item, derivation) in items.iter().zip(derivations) {
            objects.push(json!({"action": self.action(&self.conflicts[number], item), "tree": derivation.json()}));
        }
        Some(json!({"form": derivations[0].form(), "derivations": objects}))
    }

    /// For each cause, its two derivations side by side.
    fn trees(&self) -> Tree {
        const NO_SOURCE_LINE: u32 = 0;
        let mut tree = Tree::default();
        let mut is_empty = true;
        for group in &self.causes.groups {
            let Some(Counterexample { items, derivations }) = &self.explanation(group[0]).counterexample else {
                continue;
            };
            let conflict = &self.conflicts[group[0]];
            tree.open(format!("{}: {}", self.place(conflict), derivations[0].form()), NO_SOURCE_LINE);
            for (&item, derivation) in items.iter().zip(derivations) {
                tree.open_apart(self.action(conflict, item), NO_SOURCE_LINE);
                derivation.add_to(&mut tree);
                tree.close();
            }
            tree.close();
            is_empty = false;
        }
        if is_empty {
            tree.leaf("no ambiguity was found", NO_SOURCE_LINE);
        }
        tree
    }
}

/// `counts` has one for each method.
fn counts_table(counts: &[Result<Counts, Refusal>]) -> Table {
    let mut table = Table::new(&["method", "states", "shift/reduce", "reduce/reduce", "conflicts"]);
    for (method, counts) in Method::ALL.iter().zip(counts) {
        let name = json!(method.name());
        match counts {
            Ok(Counts { states, shift_reduce, reduce_reduce, cells, .. }) => {
                table.push([name, json!(states), json!(shift_reduce), json!(reduce_reduce), json!(cells)]);
            }
            Err(_) => table.push([name, json!("too many"), Value::Null, Value::Null, Value::Null]),
        }
    }
    table
}

fn counts_json(counts: &[Result<Counts, Refusal>]) -> Value {
    let mut by_method = Map::new();
    for (method, counts) in Method::ALL.iter().zip(counts) {
        let object = match *counts {
            Ok(counts) => Value::Object(counts_object(counts)),
            Err(_) => Value::Null,
        };
        by_method.insert(method.name().to_owned(), object);
    }
    by_method.into()
}
