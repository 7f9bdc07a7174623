//! Nested scopes of names. Each name has a stack of meanings, so a lookup is one hash at any depth.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::source::{Diagnostic, Diagnostics, Span, closest};

struct Binding<T> {
    depth: usize,
    declared: Span,
    meaning: T,
}

pub struct Scopes<'s, T> {
    bindings: FxHashMap<&'s str, SmallVec<[Binding<T>; 1]>>,
    /// The names in all open scopes, and where each scope's names begin.
    names: Vec<&'s str>,
    starts: Vec<usize>,
}

impl<T> Default for Scopes<'_, T> {
    fn default() -> Self {
        Scopes { bindings: FxHashMap::default(), names: Vec::new(), starts: Vec::new() }
    }
}

impl<'s, T> Scopes<'s, T> {
    pub fn enter(&mut self) {
        self.starts.push(self.names.len());
    }

    pub fn leave(&mut self) {
        for name in self.names.drain(self.starts.pop().unwrap_or(0)..) {
            self.bindings.get_mut(name).map(SmallVec::pop);
        }
    }

    /// 0 in the outermost scope.
    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    /// If the innermost scope has the name already, that declaration stays in force and its place is returned.
    pub fn declare(&mut self, name: &'s str, declared: Span, meaning: T) -> Result<(), Span> {
        if let Some((first, _)) = self.innermost(name) {
            return Err(first);
        }
        self.bindings.entry(name).or_default().push(Binding { depth: self.starts.len(), declared, meaning });
        self.names.push(name);
        Ok(())
    }

    /// The name's declaration in the innermost scope.
    pub fn innermost(&self, name: &str) -> Option<(Span, &T)> {
        let binding = self.bindings.get(name)?.last().filter(|binding| binding.depth == self.depth())?;
        Some((binding.declared, &binding.meaning))
    }

    /// The name's declaration in the outermost scope, even if it is hidden.
    pub fn outermost(&self, name: &str) -> Option<(Span, &T)> {
        let binding = self.bindings.get(name)?.first().filter(|binding| binding.depth == 0)?;
        Some((binding.declared, &binding.meaning))
    }

    pub fn get(&self, name: &str) -> Option<(Span, &T)> {
        self.bindings.get(name)?.last().map(|binding| (binding.declared, &binding.meaning))
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        self.bindings.get_mut(name)?.last_mut().map(|binding| &mut binding.meaning)
    }

    /// Reports a name that is not in scope. `others` are further names that the user may have meant.
    pub fn undeclared<'d>(
        &self,
        name: &str,
        span: Span,
        others: impl IntoIterator<Item = &'s str>,
        diagnostics: &'d mut Diagnostics,
    ) -> &'d mut Diagnostic {
        let meant =
            if diagnostics.is_past_shown() { None } else { closest(name, self.names.iter().copied().chain(others)) };
        diagnostics.error("undeclared", span, format!("`{name}` is not declared")).suggest(meant)
    }
}

/// Reports the second declaration of a name.
pub fn redeclared<'d>(name: &str, second: Span, first: Span, diagnostics: &'d mut Diagnostics) -> &'d mut Diagnostic {
    let error = diagnostics.error("redeclared", second, format!("`{name}` is already declared in this scope"));
    error.related(first, "first declared here")
}
