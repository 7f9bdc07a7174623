//! Runs passes, verifies what they leave, and can write down what each one changed.

use std::sync::Mutex;

use rayon::prelude::*;
use similar::{Algorithm, TextDiff};

use super::analysis::{Context, Facts};
use crate::ir::{Data, Form, FuncId, Function, Module, Printer, assert_well_formed};
use crate::target::Description;

/// Comparing takes quadratic time at worst, so a function with more instructions than this is not shown.
const LARGEST_SHOWN: usize = 10_000;
/// The unchanged lines that are shown on each side of a change.
const LINES_AROUND: usize = 2;

/// The changes so far, if anybody wants them.
#[derive(Default)]
pub struct Log(Option<Mutex<Record>>);

/// Lines of text, each with the line of the source that it comes from, or 0.
#[derive(Clone, Default)]
pub struct Record {
    pub text: String,
    pub source_lines: Vec<u32>,
}

impl Record {
    fn push(&mut self, line: &str, source_line: u32) {
        self.text.extend([line, "\n"]);
        self.source_lines.push(source_line);
    }

    /// Adds the difference between two others, as `diff -u` writes it.
    fn push_difference(&mut self, before: &Record, after: &Record) {
        let difference = TextDiff::configure().algorithm(Algorithm::Patience).diff_lines(&before.text, &after.text);
        for hunk in difference.unified_diff().context_radius(LINES_AROUND).iter_hunks() {
            self.push(&hunk.header().to_string(), 0);
            for change in hunk.iter_changes() {
                let source_line = match (change.new_index(), change.old_index()) {
                    (Some(index), _) => after.source_lines[index],
                    (None, Some(index)) => before.source_lines[index],
                    (None, None) => 0,
                };
                self.push(&format!("{}{}", change.tag(), change.value().trim_end_matches('\n')), source_line);
            }
        }
    }
}

/// One function, on its way through the passes.
pub struct Passes<'a> {
    pub(super) log: &'a Log,
    pub(super) context: Context<'a>,
    pub(super) function: &'a mut Function,
}

impl Log {
    pub fn recording() -> Log {
        Log(Some(Mutex::default()))
    }

    pub fn into_record(self) -> Record {
        self.0.and_then(|record| record.into_inner().ok()).unwrap_or_default()
    }

    pub(super) fn for_each_function(
        &self,
        module: &mut Module,
        facts: &Facts,
        target: &Description,
        work: impl Fn(&mut Passes) + Sync,
    ) {
        let data = &module.data;
        let work_on = |(id, function): (FuncId, &mut Function)| {
            work(&mut Passes { log: self, context: Context { data, facts, target, id }, function });
        };
        let functions: Vec<_> = module.functions.iter_mut().filter(|(_, function)| !function.is_removed()).collect();
        if self.0.is_none() {
            functions.into_par_iter().for_each(work_on);
            return;
        }
        // The record has to come in a fixed order.
        for function in functions {
            work_on(function);
        }
    }

    pub(super) fn whole_module(&self, module: &mut Module, name: &str, pass: impl FnOnce(&mut Module)) {
        let before: Vec<_> =
            module.functions.iter().map(|(id, function)| self.snapshot(&module.data, id, function)).collect();
        pass(module);
        // A function that the pass has made had no text before.
        let before = before.into_iter().chain(std::iter::repeat(self.0.as_ref().map(|_| Record::default())));
        for ((id, function), before) in module.functions.iter().zip(before) {
            self.review(name, &module.data, id, function, before);
        }
    }

    /// The function's text, if changes are being written down.
    fn snapshot(&self, data: &Data, id: FuncId, function: &Function) -> Option<Record> {
        self.0.as_ref()?;
        let (mut snapshot, size) = (Record::default(), function.size());
        if size > LARGEST_SHOWN {
            snapshot.push(&format!("{size} instructions, past the limit of {LARGEST_SHOWN} that are shown"), 0);
        } else {
            for line in Printer::new(data, id, function).lines() {
                snapshot.push(&line.text, line.source_line);
            }
        }
        Some(snapshot)
    }

    fn review(&self, pass: &str, data: &Data, id: FuncId, function: &Function, before: Option<Record>) {
        let name = &data.function_names[id];
        assert_well_formed(function, Form::Ssa, pass, name);
        let (Some(record), Some(before), Some(after)) = (&self.0, before, self.snapshot(data, id, function)) else {
            return;
        };
        if before.text != after.text {
            let mut record = record.lock().expect("no pass has panicked");
            record.push(&format!("=== {pass}: {name}"), 0);
            record.push_difference(&before, &after);
        }
    }
}

impl Passes<'_> {
    pub(super) fn run<T>(&mut self, name: &str, pass: impl FnOnce(&mut Function) -> T) -> T {
        let Context { data, id, .. } = self.context;
        let before = self.log.snapshot(data, id, self.function);
        let outcome = pass(self.function);
        self.log.review(name, data, id, self.function, before);
        outcome
    }

    /// For a pass that needs to know about memory, other functions or the target.
    pub(super) fn run_with<T>(&mut self, name: &str, pass: fn(&mut Function, Context) -> T) -> T {
        let context = self.context;
        self.run(name, |function| pass(function, context))
    }
}
