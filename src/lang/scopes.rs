//! The symbol table: nested scopes of names. Each name has a stack of meanings, so a lookup is one hash at any depth.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::source::{Diagnostic, Diagnostics, Problem, Span, closest};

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
    /// Where case is forgiven, the ways in which each name has been spelt, by its lower case.
    spellings: Option<FxHashMap<String, Vec<&'s str>>>,
}

impl<T> Default for Scopes<'_, T> {
    fn default() -> Self {
        Scopes { bindings: FxHashMap::default(), names: Vec::new(), starts: Vec::new(), spellings: None }
    }
}

impl<'s, T> Scopes<'s, T> {
    /// A name that is not found as it is spelt matches the one visible name that differs only in case.
    pub fn ignoring_case() -> Self {
        Scopes { spellings: Some(FxHashMap::default()), ..Scopes::default() }
    }

    pub fn enter(&mut self) {
        self.starts.push(self.names.len());
    }

    pub fn leave(&mut self) {
        let start = self.starts.pop().unwrap_or(0);
        for name in self.names.drain(start..) {
            if let Some(meanings) = self.bindings.get_mut(name) {
                meanings.pop();
            }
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
        if let Some(spellings) = &mut self.spellings
            && !self.bindings.contains_key(name)
        {
            spellings.entry(name.to_ascii_lowercase()).or_default().push(name);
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

    pub fn get(&self, name: &str) -> Option<(Span, &T)> {
        self.get_as_spelt(name).or_else(|| self.get_in_other_case(name))
    }

    fn get_as_spelt(&self, name: &str) -> Option<(Span, &T)> {
        let binding = self.bindings.get(name)?.last()?;
        Some((binding.declared, &binding.meaning))
    }

    /// `None` also if several visible names would match.
    fn get_in_other_case(&self, name: &str) -> Option<(Span, &T)> {
        let spellings = self.spellings.as_ref()?.get(&name.to_ascii_lowercase())?;
        let mut visible = spellings.iter().filter_map(|other| self.get_as_spelt(other));
        let first = visible.next()?;
        if visible.next().is_some() { None } else { Some(first) }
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
        let error = diagnostics.error(Problem::Undeclared, span, format!("`{name}` is not declared"));
        if meant.is_some() {
            error.suggest(meant)
        } else {
            error.help("declare it before this use, or check its spelling")
        }
    }
}

/// Reports the second declaration of a name.
pub fn redeclared<'d>(name: &str, second: Span, first: Span, diagnostics: &'d mut Diagnostics) -> &'d mut Diagnostic {
    let error = diagnostics.error(Problem::Redeclared, second, format!("`{name}` is already declared in this scope"));
    error.related(first, "first declared here")
}
