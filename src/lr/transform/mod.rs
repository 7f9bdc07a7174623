//! Rewrites a grammar into another for the same language, and keeps a record of the steps.

mod empty;
mod left_recursion;
mod prefixes;
mod print;
mod rules;
mod unit;
mod useless;

use serde_json::json;

use self::print::Printer;
use self::rules::Rules;
use super::Refusal;
use super::grammar::Grammar;
use crate::source::{Diagnostics, Problem};
use crate::view::{Table, View};

/// What a transformation takes out of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Removal {
    /// `A -> A α`, also by way of other nonterminals.
    LeftRecursion,
    /// Alternatives that start alike. This is left factoring.
    CommonPrefixes,
    /// `A -> ε`, but for the start symbol's.
    Empty,
    /// `A -> B`.
    Unit,
    /// The symbols that derive nothing, or that nothing derives.
    Useless,
}

/// As text, the view is a grammar that can be read again, with the steps as its comments.
pub fn transform(
    grammar: &Grammar,
    removals: &[Removal],
    shows_steps: bool,
    diagnostics: &mut Diagnostics,
) -> Result<View, Refusal> {
    let mut rules = Rules::of(grammar, shows_steps);
    for removal in removals {
        match removal {
            Removal::LeftRecursion => left_recursion::remove(&mut rules)?,
            Removal::CommonPrefixes => prefixes::remove(&mut rules)?,
            Removal::Empty => empty::remove(&mut rules)?,
            Removal::Unit => unit::remove(&mut rules)?,
            Removal::Useless => useless::remove(&mut rules)?,
        }
    }
    if grammar.precedences.iter().any(Option::is_some) {
        diagnostics.warning_on_file(Problem::Conflicts, "the declarations of precedence are left out");
    }

    let printer = Printer::for_rules(&rules);
    let mut text = String::new();
    let mut steps = Vec::new();
    for (index, step) in rules.steps.iter().enumerate() {
        let lines = printer.lines(&step.rules);
        text += &format!("// {}. {}\n", index + 1, step.explanation);
        for line in &lines {
            text += &format!("//      {line}\n");
        }
        steps.push(json!({"explanation": step.explanation, "rules": lines}));
    }
    if shows_steps {
        text += if steps.is_empty() { "// There is nothing to remove.\n\n" } else { "\n" };
    }
    text += &printer.text(&rules);

    let mut table = Table::new(&["left", "right"]);
    let mut objects = Vec::new();
    for left in rules.in_order() {
        for right in &rules.alternatives[left] {
            let right: Vec<&str> = right.iter().map(|&symbol| rules.names[symbol].as_str()).collect();
            objects.push(json!({"left": rules.names[left], "right": right}));
            table.push([json!(rules.names[left]), json!(right)]);
        }
    }
    Ok(View::Table(table.with_text(text).with_json(json!({"rules": objects, "steps": steps}))))
}
