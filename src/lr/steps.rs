//! Parses an input with a table, and writes down each step.

use serde_json::json;

use super::grammar::{Grammar, Symbol};
use super::input::Input;
use super::predict::Predictions;
use super::table::{self, Action};
use super::{MOST_CELLS, Method, Refusal};
use crate::source::{Source, Span};
use crate::view::Table;

/// A stack and the remaining input are shown up to this length, which keeps a long parse linear.
const LONGEST_SHOWN: usize = 60;
/// Conflicts that were settled by default can make a parser go round without reading.
const MOST_IDLE_STEPS: usize = 1_000;

pub struct Steps {
    pub table: Table,
    /// Where the parse failed, and why.
    pub failure: Option<(Span, String)>,
}

struct Trace<'a> {
    grammar: &'a Grammar,
    input: &'a Input,
    source: &'a Source,
    position: usize,
    steps: Steps,
    count: usize,
}

pub fn steps(grammar: &Grammar, method: Method, input: &Input, source: &Source) -> Result<Steps, Refusal> {
    let steps = Steps { table: Table::new(&["step", "states", "symbols", "input", "action"]), failure: None };
    let mut trace = Trace { grammar, input, source, position: 0, steps, count: 0 };
    match method {
        Method::Ll1 => trace.top_down(&Predictions::new(grammar))?,
        _ => trace.bottom_up(&table::Table::new(grammar, method)?)?,
    }
    Ok(trace.steps)
}

fn top_of<T>(stack: &[T], spell: impl Fn(&T) -> String) -> String {
    let hidden = stack.len().saturating_sub(LONGEST_SHOWN);
    (hidden > 0)
        .then(|| "…".to_owned())
        .into_iter()
        .chain(stack[hidden..].iter().map(spell))
        .collect::<Vec<_>>()
        .join(" ")
}

impl Trace<'_> {
    fn next(&self) -> Symbol {
        self.input.0.get(self.position).map_or(self.grammar.end(), |&(terminal, _)| terminal)
    }

    fn record(&mut self, states: &[usize], symbols: &[Symbol], action: String) -> Result<(), Refusal> {
        let rest = &self.input.0[self.position..];
        let shown = rest
            .iter()
            .take(LONGEST_SHOWN)
            .map(|&(terminal, _)| terminal)
            .chain((rest.len() <= LONGEST_SHOWN).then_some(self.grammar.end()));
        let input = self.grammar.spelt(shown) + if rest.len() > LONGEST_SHOWN { " …" } else { "" };
        let symbols = top_of(symbols, |&symbol| self.grammar.names[symbol].clone());
        self.count += 1;
        let line = rest.first().or(self.input.0.last()).map_or(1, |(_, span)| self.source.line_of(span.start));
        self.steps.table.push_at(
            line,
            [json!(self.count), json!(top_of(states, usize::to_string)), json!(symbols), json!(input), json!(action)],
        );
        if self.count * 10 > MOST_CELLS { Err(Refusal::TooLarge) } else { Ok(()) }
    }

    fn fail(&mut self, states: &[usize], symbols: &[Symbol], reason: String) -> Result<(), Refusal> {
        let after_last = self.input.0.last().map_or(Span::default(), |(_, span)| span.after());
        self.steps.failure = Some((self.input.0.get(self.position).map_or(after_last, |&(_, span)| span), reason));
        self.record(states, symbols, "error".to_owned())
    }

    fn unexpected(&self, is_expected: impl Fn(Symbol) -> bool) -> String {
        let name = |terminal| {
            if terminal == self.grammar.end() {
                "the end".to_owned()
            } else {
                format!("`{}`", self.grammar.names[terminal])
            }
        };
        let expected: Vec<_> =
            (0..self.grammar.terminal_count).filter(|&terminal| is_expected(terminal)).map(name).collect();
        match expected.is_empty() {
            true => format!("{} cannot come here", name(self.next())),
            false => format!("expected {}, found {}", expected.join(" or "), name(self.next())),
        }
    }

    fn bottom_up(&mut self, table: &table::Table) -> Result<(), Refusal> {
        let (mut states, mut symbols) = (vec![0], vec![self.grammar.end()]);
        // The lowest that the stack has been since the last shift, and the steps since it got there.
        let (mut lowest, mut idle) = (1, 0);
        loop {
            let row = &table.rows[states[states.len() - 1]];
            let chosen = |terminal| row.actions(terminal).first().copied().filter(|_| !row.forbids(terminal));
            match chosen(self.next()) {
                None => return self.fail(&states, &symbols, self.unexpected(|terminal| chosen(terminal).is_some())),
                _ if idle > MOST_IDLE_STEPS => {
                    return self.fail(&states, &symbols, "a conflict makes the parser reduce for ever".to_owned());
                }
                Some(Action::Accept) => return self.record(&states, &symbols, "accept".to_owned()),
                Some(Action::Shift(target)) => {
                    self.record(&states, &symbols, format!("shift {target}"))?;
                    states.push(target);
                    symbols.push(self.next());
                    (self.position, lowest, idle) = (self.position + 1, states.len(), 0);
                }
                Some(Action::Reduce(number)) => {
                    self.record(&states, &symbols, format!("reduce {number}: {}", self.grammar.rule(number)))?;
                    let production = &self.grammar.productions[number];
                    states.truncate(states.len() - production.right.len());
                    symbols.truncate(states.len());
                    states.extend(table.rows[states[states.len() - 1]].target(production.left));
                    symbols.push(production.left);
                    (lowest, idle) = if states.len() < lowest { (states.len(), 0) } else { (lowest, idle + 1) };
                }
            }
        }
    }

    fn top_down(&mut self, predictions: &Predictions) -> Result<(), Refusal> {
        let mut stack = vec![self.grammar.end(), self.grammar.productions[0].right[0]];
        let (mut lowest, mut idle) = (stack.len(), 0);
        loop {
            let (top, next) = (stack[stack.len() - 1], self.next());
            if top == next && next == self.grammar.end() {
                return self.record(&[], &stack, "accept".to_owned());
            } else if top == next {
                self.record(&[], &stack, format!("match {}", self.grammar.names[next]))?;
                stack.pop();
                (self.position, lowest, idle) = (self.position + 1, stack.len(), 0);
                continue;
            }
            let Some(&number) = predictions.at(top, next).first() else {
                return self.fail(
                    &[],
                    &stack,
                    self.unexpected(|terminal| terminal == top || !predictions.at(top, terminal).is_empty()),
                );
            };
            if idle > MOST_IDLE_STEPS {
                return self.fail(&[], &stack, "left recursion makes the parser expand for ever".to_owned());
            }
            self.record(&[], &stack, format!("expand {number}: {}", self.grammar.rule(number)))?;
            stack.pop();
            stack.extend(self.grammar.productions[number].right.iter().rev());
            (lowest, idle) = if stack.len() < lowest { (stack.len(), 0) } else { (lowest, idle + 1) };
        }
    }
}
