//! The table-driven parsers, shift-reduce for LR and predictive for LL(1), which write down each step.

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
/// A step shows a stack and the input, so it counts as ten cells.
const MOST_STEPS: usize = MOST_CELLS / 10;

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

/// Notices a parser that goes round for ever. To read a terminal is progress, and so is a stack lower than before.
struct Progress {
    /// The lowest that the stack has been since a terminal was read.
    lowest: usize,
    /// The steps since it got there.
    idle_steps: usize,
}

impl Progress {
    fn at(height: usize) -> Progress {
        Progress { lowest: height, idle_steps: 0 }
    }

    fn step_without_reading(&mut self, height: usize) {
        if height < self.lowest {
            *self = Progress::at(height);
        } else {
            self.idle_steps += 1;
        }
    }

    fn is_stuck(&self) -> bool {
        self.idle_steps > MOST_IDLE_STEPS
    }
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

fn spelt_stack<T>(stack: &[T], spell: impl Fn(&T) -> String) -> String {
    let hidden = stack.len().saturating_sub(LONGEST_SHOWN);
    let shown = stack[hidden..].iter().map(spell).collect::<Vec<_>>().join(" ");
    if hidden > 0 { format!("… {shown}") } else { shown }
}

fn top_of(stack: &[usize]) -> usize {
    *stack.last().expect("the bottom of the stack is never popped")
}

impl Trace<'_> {
    fn next(&self) -> Symbol {
        self.input.0.get(self.position).map_or(self.grammar.end(), |&(terminal, _)| terminal)
    }

    /// A rule of Bison's may have the end marker, which then comes again and again.
    fn read(&mut self, progress: &mut Progress, stack_height: usize) {
        if self.position < self.input.0.len() {
            self.position += 1;
            *progress = Progress::at(stack_height);
        } else {
            progress.step_without_reading(stack_height);
        }
    }

    fn spelt_input(&self) -> String {
        let rest = &self.input.0[self.position..];
        let terminals = rest.iter().map(|&(terminal, _)| terminal);
        if rest.len() > LONGEST_SHOWN {
            self.grammar.spelt(terminals.take(LONGEST_SHOWN)) + " …"
        } else {
            self.grammar.spelt(terminals.chain([self.grammar.end()]))
        }
    }

    fn record(&mut self, states: &[usize], symbols: &[Symbol], action: String) -> Result<(), Refusal> {
        self.count += 1;
        let states = spelt_stack(states, usize::to_string);
        let symbols = spelt_stack(symbols, |&symbol| self.grammar.names[symbol].clone());
        let row = [json!(self.count), json!(states), json!(symbols), json!(self.spelt_input()), json!(action)];
        // The end marker counts as being on the line of the last terminal.
        let line = match self.input.0.get(self.position).or(self.input.0.last()) {
            Some((_, span)) => self.source.line_of(span.start),
            None => 1,
        };
        self.steps.table.push_at(line, row);
        if self.count > MOST_STEPS { Err(Refusal::TooLarge) } else { Ok(()) }
    }

    fn fail(&mut self, states: &[usize], symbols: &[Symbol], reason: String) -> Result<(), Refusal> {
        let span = match (self.input.0.get(self.position), self.input.0.last()) {
            (Some(&(_, next)), _) => next,
            (None, Some((_, last))) => last.after(),
            (None, None) => Span::default(),
        };
        self.steps.failure = Some((span, reason));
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
        if expected.is_empty() {
            format!("{} cannot come here", name(self.next()))
        } else {
            format!("expected {}, found {}", expected.join(" or "), name(self.next()))
        }
    }

    fn bottom_up(&mut self, table: &table::Table) -> Result<(), Refusal> {
        let mut states = vec![0];
        let mut symbols = vec![self.grammar.end()];
        let mut progress = Progress::at(states.len());
        loop {
            let row = &table.rows[top_of(&states)];
            let Some(action) = row.chosen_action(self.next()) else {
                let reason = self.unexpected(|terminal| row.chosen_action(terminal).is_some());
                return self.fail(&states, &symbols, reason);
            };
            if progress.is_stuck() {
                return self.fail(&states, &symbols, "a conflict makes the parser reduce for ever".to_owned());
            }
            match action {
                Action::Accept => return self.record(&states, &symbols, "accept".to_owned()),
                Action::Shift(target) => {
                    self.record(&states, &symbols, format!("shift {target}"))?;
                    states.push(target);
                    symbols.push(self.next());
                    self.read(&mut progress, states.len());
                }
                Action::Reduce(number) => {
                    self.record(&states, &symbols, format!("reduce {number}: {}", self.grammar.rule(number)))?;
                    let production = &self.grammar.productions[number];
                    states.truncate(states.len() - production.right.len());
                    symbols.truncate(states.len());
                    let goto = table.rows[top_of(&states)].target(production.left);
                    states.push(goto.expect("the state in which a production starts has a goto on its left side"));
                    symbols.push(production.left);
                    progress.step_without_reading(states.len());
                }
            }
        }
    }

    fn top_down(&mut self, predictions: &Predictions) -> Result<(), Refusal> {
        let mut stack = vec![self.grammar.end(), self.grammar.start()];
        let mut progress = Progress::at(stack.len());
        loop {
            let top = top_of(&stack);
            let next = self.next();
            if top == next {
                if stack.len() == 1 {
                    return self.record(&[], &stack, "accept".to_owned());
                }
                self.record(&[], &stack, format!("match {}", self.grammar.names[next]))?;
                stack.pop();
                self.read(&mut progress, stack.len());
                continue;
            }
            let Some(&number) = predictions.at(top, next).first() else {
                let reason = self.unexpected(|terminal| terminal == top || !predictions.at(top, terminal).is_empty());
                return self.fail(&[], &stack, reason);
            };
            if progress.is_stuck() {
                return self.fail(&[], &stack, "left recursion makes the parser expand for ever".to_owned());
            }
            self.record(&[], &stack, format!("expand {number}: {}", self.grammar.rule(number)))?;
            stack.pop();
            stack.extend(self.grammar.productions[number].right.iter().rev());
            progress.step_without_reading(stack.len());
        }
    }
}
