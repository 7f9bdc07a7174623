//! The edits that change a program's structure. They know punctuation, but no language: most that they offer are
//! nonsense, and `fairness.rs` sorts those out.

use std::ops::Range;

use super::draft::{Edit, is_in_word};
use super::fairness::Fair;
use super::parts::{Part, Parts};
use super::wording;
use crate::strict::{Observations, Role};

/// How far below a part another may be that takes its place.
const HOISTING_DEPTH: usize = 3;
/// A list of more members than this loses stretches of them first.
const LONG_LIST: usize = 40;

#[derive(Clone, Copy)]
pub enum Pass {
    /// Deletes comments, directives and blank lines.
    Comments,
    /// Deletes statements, declarations and functions.
    Statements,
    /// Puts a statement's body in its place, and a function's body in the place of its only call.
    Nesting,
    /// Puts the value that a variable or a call had in its place, which frees all that led to it.
    Values,
    /// Deletes operands, parameters and other members of lists.
    Expressions,
    Texts,
    Numbers,
    Names,
}

/// A program with its parts.
pub struct View<'a> {
    pub text: &'a str,
    pub parts: &'a Parts,
}

impl Pass {
    /// A long chain pays where most edits are harmless.
    pub fn first_chain_length(self) -> usize {
        match self {
            Pass::Comments | Pass::Names | Pass::Texts => 64,
            Pass::Statements => 4,
            Pass::Nesting | Pass::Values | Pass::Expressions | Pass::Numbers => 2,
        }
    }

    /// The most promising come first.
    pub fn edits(self, program: &Fair, parts: &Parts) -> Vec<Edit> {
        let view = View { text: &program.draft.text, parts };
        let mut edits = match self {
            Pass::Comments => wording::comments(&view),
            Pass::Statements => view.statements(),
            Pass::Nesting => view.nesting(),
            Pass::Values => view.values(&program.observations),
            Pass::Expressions => view.expressions(),
            Pass::Texts => wording::texts(&view),
            Pass::Numbers => wording::numbers(&view),
            Pass::Names => wording::names(&view),
        };
        edits.retain(|edit| !edit.is_empty());
        edits
    }
}

pub fn is_name(token: &str) -> bool {
    token.bytes().all(is_in_word) && !token.starts_with(|first: char| first.is_ascii_digit())
}

impl View<'_> {
    pub fn at(&self, range: &Range<usize>) -> &str {
        &self.text[range.clone()]
    }

    fn next_token(&self, after: usize) -> Option<&Range<usize>> {
        self.parts.tokens_in(&(after..self.text.len())).first()
    }

    /// If a part is a statement or a declaration, its text with the `;` that it needs to be deleted whole.
    fn as_statement(&self, part: &Part) -> Option<Range<usize>> {
        let tokens = self.parts.tokens_in(&part.range);
        let (first, last) = (self.at(tokens.first()?), self.at(tokens.last()?));
        if !part.is_reduced || !is_name(first) && !matches!(first, ";" | "{" | "(" | "*" | "++" | "--" | "+" | "-") {
            return None;
        }
        let next = self.next_token(part.range.end);
        match next.map(|next| (next.end, self.at(next).to_lowercase())) {
            _ if last == ";" => Some(part.range.clone()),
            Some((end, next)) if next == ";" && last != "}" => Some(part.range.start..end),
            Some((_, next)) if next == "end" || next == "." => Some(part.range.clone()),
            // The last thing on its line may be one that lacks its `;`.
            _ if last == "}" || self.text[part.range.end..].starts_with('\n') => Some(part.range.clone()),
            _ => None,
        }
    }

    fn statements(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for part in self.parts.last_first() {
            edits.extend(self.as_statement(part).map(Edit::delete));
            edits.extend(self.stretches(part));
        }
        edits
    }

    /// Deletes halves, quarters and so on of a long list. Each has an even length, which keeps its separators right.
    fn stretches(&self, list: &Part) -> Vec<Edit> {
        let members = self.parts.children_of(list);
        let mut edits = Vec::new();
        let mut length = members.len() / 4 * 2;
        while length >= LONG_LIST / 2 {
            for stretch in members[1..members.len() - 1].rchunks_exact(length) {
                edits.push(Edit::delete(stretch[0].range.start..stretch[length - 1].range.end));
            }
            length = length / 4 * 2;
        }
        edits
    }

    /// What is between the brackets of a block.
    fn inside(&self, block: &Part) -> Option<Range<usize>> {
        let [open, first, .., close] = self.parts.tokens_in(&block.range) else { return None };
        let tokens = self.parts.tokens_in(&block.range);
        let brackets = (self.at(open).to_lowercase(), self.at(close).to_lowercase());
        let is_block = matches!((&*brackets.0, &*brackets.1), ("{", "}") | ("begin", "end"));
        is_block.then(|| first.start..tokens[tokens.len() - 2].end)
    }

    fn nesting(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for part in self.parts.last_first().into_iter().filter(|part| self.as_statement(part).is_some()) {
            // In a block, to keep one statement is to delete the others, which has been tried.
            let inner = if self.inside(part).is_some() { vec![part] } else { self.parts.children_of(part) };
            for inner in inner {
                let body = self.inside(inner);
                edits.extend(body.map(|body| Edit::hoist(self.text, &part.range, &body)));
                if inner.range != part.range && self.as_statement(inner).is_some() {
                    edits.push(Edit::hoist(self.text, &part.range, &inner.range));
                }
            }
            if let [.., word, last] = self.parts.children_of(part)[..]
                && self.at(&word.range).eq_ignore_ascii_case("else")
            {
                edits.push(Edit::delete(word.range.start..last.range.end));
            }
            edits.extend(self.inlined(part));
        }
        edits
    }

    /// If a part defines something that is named once elsewhere, moves its body to the statement that names it.
    fn inlined(&self, definition: &Part) -> Option<Edit> {
        let body = self.parts.below(definition, HOISTING_DEPTH).into_iter().find(|part| self.inside(part).is_some())?;
        let head = self.parts.tokens_in(&(definition.range.start..body.range.start));
        let name = self.at(&head.windows(2).find(|pair| matches!(self.at(&pair[1]), "(" | ";"))?[0]);
        let is_use = |token: &&Range<usize>| self.at(token) == name && !definition.range.contains(&token.start);
        let [only] = self.parts.tokens.iter().filter(is_use).collect::<Vec<_>>()[..] else { return None };
        if let Some(result) = self.only_result(body) {
            let call = self
                .parts
                .last_first()
                .into_iter()
                .rfind(|part| part.range.start == only.start && !part.children.is_empty())?;
            return Some(Edit::delete(definition.range.clone()).and(call.range.clone(), &format!("({result})")));
        }
        let line_start = self.text[..only.start].rfind('\n')?;
        let on_its_line = |part: &&Part| part.range.contains(&only.start) && part.range.start > line_start;
        let call =
            self.parts.last_first().into_iter().filter(on_its_line).find(|part| self.as_statement(part).is_some())?;
        if call.range.start < definition.range.end {
            return None;
        }
        Some(Edit::delete(self.as_statement(definition)?).and(call.range.clone(), self.at(&body.range)))
    }

    /// The `a + b` of `{ return a + b; }`.
    fn only_result(&self, body: &Part) -> Option<&str> {
        let result = self.at(&self.inside(body)?).strip_prefix("return")?.strip_suffix(';')?;
        (!result.contains(';') && !result.trim().is_empty()).then(|| result.trim())
    }

    fn values(&self, observations: &Observations) -> Vec<Edit> {
        let newlines: Vec<usize> = self.text.match_indices('\n').map(|(offset, _)| offset).collect();
        let value_of = |role: Role, name: &Range<usize>| {
            let line = newlines.partition_point(|&newline| newline < name.start) as u32 + 1;
            observations.first_value(role, line, self.at(name)).filter(|&value| value > i32::MIN.into())
        };
        let mut edits = wording::constants(self);
        for part in self.parts.last_first() {
            let tokens = self.parts.tokens_in(&part.range);
            let children = self.parts.children_of(part);
            // `x = a + b`
            if let Some(sign) = children.iter().position(|child| matches!(self.at(&child.range), "=" | ":="))
                && let Some(last) = children[sign + 1..].iter().rfind(|child| self.at(&child.range) != ";")
                && let Some(value) = tokens.iter().find_map(|name| value_of(Role::Stored, name))
            {
                let right = children[sign + 1].range.start..last.range.end;
                if self.parts.tokens_in(&right).iter().any(|token| is_name(self.at(token))) {
                    edits.push(Edit::replace(right, &value.to_string()));
                }
            }
            // `x`, `a[i]` or `f(x)`
            let is_operand = tokens.len() == 1 || matches!(self.at(&tokens[1]), "[" | "(");
            if part.is_reduced
                && is_operand
                && let Some(value) = value_of(Role::Read, &tokens[0])
            {
                let before = self.text[..part.range.start].trim_end();
                let needs_brackets = value < 0 && before.ends_with(['+', '-', '*', '/', '%']);
                let literal = if needs_brackets { format!("({value})") } else { value.to_string() };
                edits.push(Edit::replace(part.range.clone(), &literal));
            }
        }
        edits
    }

    fn expressions(&self) -> Vec<Edit> {
        let mut edits = wording::parameters(self);
        for part in self.parts.last_first() {
            let children = self.parts.children_of(part);
            let is_statement = matches!(self.text[..part.range.end].chars().last(), Some(';' | '}'));
            if !is_statement && children.len() < LONG_LIST {
                for inner in self.parts.below(part, 2).into_iter().filter(|inner| inner.is_reduced) {
                    edits.push(Edit::hoist(self.text, &part.range, &inner.range));
                }
            }
            // An operand with its operator, a member with its comma, an index with its brackets, a lone qualifier.
            for length in [2, 3, 1] {
                for run in children.windows(length).rev().filter(|_| length < children.len()) {
                    if run.iter().all(|child| !self.at(&child.range).contains('\n')) {
                        edits.push(Edit::delete(run[0].range.start..run[length - 1].range.end));
                    }
                }
            }
            // Whatever has no value to put in its place, since it never ran or is no integer.
            if part.is_reduced && !is_statement && is_name(self.at(&self.parts.tokens_in(&part.range)[0])) {
                edits.push(Edit::replace(part.range.clone(), "1"));
            }
        }
        edits
    }
}
