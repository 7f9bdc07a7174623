//! Runs passes, verifies what they leave, and can write down what each one changed.

use std::sync::Mutex;

use rayon::prelude::*;

use super::analysis::{Context, Facts};
use crate::ir::{Data, Form, FuncId, Function, Module, Printer, verify};

/// The changes so far, if anybody wants them.
#[derive(Default)]
pub struct Log(Option<Mutex<String>>);

/// One function, on its way through the passes.
pub struct Passes<'a> {
    log: &'a Log,
    data: &'a Data,
    id: FuncId,
    function: &'a mut Function,
}

impl Log {
    pub fn recording() -> Log {
        Log(Some(Mutex::default()))
    }

    pub fn into_text(self) -> String {
        self.0.and_then(|text| text.into_inner().ok()).unwrap_or_default()
    }

    pub(super) fn passes<'a>(&'a self, data: &'a Data, id: FuncId, function: &'a mut Function) -> Passes<'a> {
        Passes { log: self, data, id, function }
    }

    pub(super) fn for_each_function(&self, module: &mut Module, work: impl Fn(&mut Passes) + Sync) {
        let Module { functions, data, .. } = module;
        let work = |(id, function): (FuncId, &mut Function)| {
            if !function.is_removed() {
                work(&mut self.passes(data, id, function));
            }
        };
        let functions: Vec<_> = functions.iter_mut().collect();
        match self.0 {
            Some(_) => functions.into_iter().for_each(work),
            None => functions.into_par_iter().for_each(work),
        }
    }

    pub(super) fn whole_module(&self, module: &mut Module, name: &str, pass: impl FnOnce(&mut Module)) {
        let before: Vec<_> =
            module.functions.iter().map(|(id, function)| self.snapshot(&module.data, id, function)).collect();
        pass(module);
        for ((id, function), before) in module.functions.iter().zip(before) {
            self.review(name, &module.data, id, function, before);
        }
    }

    fn snapshot(&self, data: &Data, id: FuncId, function: &Function) -> Option<String> {
        // Comparing takes quadratic time at worst.
        const LARGEST_SHOWN: usize = 10_000;
        self.0.as_ref().map(|_| match function.size() {
            size if size > LARGEST_SHOWN => {
                format!("{size} instructions, past the limit of {LARGEST_SHOWN} that are shown\n")
            }
            _ => Printer::new(data, id, function).text(),
        })
    }

    fn review(&self, pass: &str, data: &Data, id: FuncId, function: &Function, before: Option<String>) {
        let name = &data.function_names[id];
        if cfg!(debug_assertions)
            && !function.is_removed()
            && let Err(complaint) = verify(function, Form::Ssa)
        {
            panic!("after the pass `{pass}` on `{name}`: {complaint}");
        }
        if let (Some(before), Some(after), Some(Ok(mut text))) =
            (before, self.snapshot(data, id, function), self.0.as_ref().map(Mutex::lock))
            && before != after
        {
            let difference =
                similar::TextDiff::configure().algorithm(similar::Algorithm::Patience).diff_lines(&before, &after);
            text.push_str(&format!("=== {pass}: {name}\n{}", difference.unified_diff().context_radius(2)));
        }
    }
}

impl Passes<'_> {
    pub(super) fn run<T>(&mut self, name: &str, pass: impl FnOnce(&mut Function) -> T) -> T {
        let before = self.log.snapshot(self.data, self.id, self.function);
        let outcome = pass(self.function);
        self.log.review(name, self.data, self.id, self.function, before);
        outcome
    }

    /// For a pass that needs to know about memory and other functions.
    pub(super) fn run_with(&mut self, name: &str, facts: &Facts, pass: fn(&mut Function, Context)) {
        let context = Context { data: self.data, facts, id: self.id };
        self.run(name, |function| pass(function, context));
    }
}
