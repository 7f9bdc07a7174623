//! What the strict machine notes about a run, for those who judge another compiler by it or shrink the program.

use rustc_hash::FxHashMap;

use super::{Machine, Value, memory};
use crate::hir::{ExprId, ExprKind, Place, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// What a variable or an element held, or what a function gave.
    Read,
    Stored,
}

type NamedValues = Vec<(String, i64)>;

#[derive(Default)]
pub struct Observations {
    pub steps: u64,
    /// Whether the limit on steps stopped it, which is no fault of the program's.
    pub is_cut_short: bool,
    /// Whether an `int` has wrapped around, or a byte has got so large that it matters whether it has a sign.
    pub has_overflowed: bool,
    /// Whether it took input other than as integers.
    pub reads_characters: bool,
    /// If they are wanted: the length of the output each time that another line has printed, with that line.
    printers: Option<Vec<(usize, u32)>>,
    /// If they are wanted: by role and line, the first value of each name.
    values: Option<FxHashMap<(Role, u32), NamedValues>>,
}

impl Observations {
    pub fn with_printers() -> Observations {
        Observations { printers: Some(Vec::new()), ..Observations::default() }
    }

    pub fn with_values() -> Observations {
        Observations { values: Some(FxHashMap::default()), ..Observations::default() }
    }

    /// The line that printed the byte of the output at `offset`, or else the last one that printed.
    pub fn printer_of(&self, offset: usize) -> Option<u32> {
        let printers = self.printers.as_ref()?;
        let &(_, line) = printers.iter().find(|&&(end, _)| offset < end).or(printers.last())?;
        (line > 0).then_some(line)
    }

    pub fn first_value(&self, role: Role, line: u32, name: &str) -> Option<i64> {
        let values = self.values.as_ref()?.get(&(role, line))?;
        values.iter().find(|(known, _)| known == name).map(|&(_, value)| value)
    }

    pub(super) fn note_output(&mut self, bytes: usize, line: u32) {
        let Some(printers) = &mut self.printers else { return };
        match printers.last_mut() {
            Some((end, last)) if *last == line => *end += bytes,
            Some(&mut (end, _)) => printers.push((end + bytes, line)),
            None => printers.push((bytes, line)),
        }
    }

    pub(super) fn note_value(&mut self, role: Role, line: u32, name: &str, value: i64) {
        let Some(values) = &mut self.values else { return };
        let values = values.entry((role, line)).or_default();
        if !values.iter().any(|(known, _)| known == name) {
            values.push((name.to_owned(), value));
        }
    }
}

impl<'a> Machine<'a, '_> {
    /// Notes an integer that the expression `id` has read from a place, or stored there.
    pub(super) fn observe(&mut self, role: Role, place: Place, value: &Value, id: ExprId) {
        if self.observations.values.is_none() {
            return;
        }
        let expr = &self.program.exprs[id];
        let name = match place {
            Place::Variable(variable) => Some(memory::name_of(self.program, variable)),
            Place::At(address) => self.name_behind(address),
        };
        let is_integer = matches!(self.program.types[expr.ty], Type::Integer(_));
        if is_integer && let (Some(name), &Value::Number(bits)) = (name, value) {
            self.observations.note_value(role, expr.line, name, bits);
        }
    }

    /// The name of the array or the pointer from which an address is worked out.
    pub(super) fn name_behind(&self, mut address: ExprId) -> Option<&'a str> {
        loop {
            match self.program.exprs[address].kind {
                ExprKind::Address(variable) | ExprKind::Load(Place::Variable(variable)) => {
                    return Some(memory::name_of(self.program, variable));
                }
                ExprKind::Index { base, .. } | ExprKind::Field(base, _) | ExprKind::Convert(base) => address = base,
                _ => return None,
            }
        }
    }
}
