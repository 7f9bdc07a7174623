//! Runs passes, verifies what they leave, and can write down what each one changed.

use std::sync::Mutex;

use rayon::prelude::*;

use super::analysis::{Context, Facts};
use crate::ir::{Data, Form, FuncId, Function, Module, Printer, assert_well_formed};
use crate::target::Description;

/// Comparing takes quadratic time at worst, so a function with more instructions than this is not shown.
const LARGEST_SHOWN: usize = 10_000;
/// The unchanged lines that are shown on each side of a change.
const LINES_AROUND: usize = 2;

/// The changes so far, if anybody wants them.
#[derive(Default)]
pub struct Log(Option<Mutex<String>>);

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

    pub fn into_text(self) -> String {
        self.0.and_then(|text| text.into_inner().ok()).unwrap_or_default()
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
        let before = before.into_iter().chain(std::iter::repeat(self.0.as_ref().map(|_| String::new())));
        for ((id, function), before) in module.functions.iter().zip(before) {
            self.review(name, &module.data, id, function, before);
        }
    }

    /// The function's text, if changes are being written down.
    fn snapshot(&self, data: &Data, id: FuncId, function: &Function) -> Option<String> {
        self.0.as_ref()?;
        let size = function.size();
        if size > LARGEST_SHOWN {
            return Some(format!("{size} instructions, past the limit of {LARGEST_SHOWN} that are shown\n"));
        }
        Some(Printer::new(data, id, function).text())
    }

    fn review(&self, pass: &str, data: &Data, id: FuncId, function: &Function, before: Option<String>) {
        let name = &data.function_names[id];
        assert_well_formed(function, Form::Ssa, pass, name);
        let (Some(record), Some(before), Some(after)) = (&self.0, before, self.snapshot(data, id, function)) else {
            return;
        };
        if before != after {
            let difference =
                similar::TextDiff::configure().algorithm(similar::Algorithm::Patience).diff_lines(&before, &after);
            let entry = format!("=== {pass}: {name}\n{}", difference.unified_diff().context_radius(LINES_AROUND));
            record.lock().expect("no pass has panicked").push_str(&entry);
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
