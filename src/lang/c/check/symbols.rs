//! The symbol table, as a view.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Checker;
use crate::hir::{FuncId, Program, VarId};
use crate::source::Span;
use crate::view::Table;

pub struct Symbol {
    name: String,
    line: u32,
    ty: String,
    room: Room,
    function: Option<FuncId>,
}

/// Where a symbol is stored.
pub enum Room {
    None,
    Variable(VarId),
    /// For a member of a record.
    Member {
        size: u64,
        offset: u32,
    },
}

impl Checker<'_> {
    /// `describe` gives the type.
    pub(super) fn list_symbol(&mut self, name: Span, room: Room, describe: impl FnOnce(&Self) -> String) {
        self.list_as(self.text(name), name, room, describe);
    }

    pub(super) fn list_as(&mut self, name: &str, span: Span, room: Room, describe: impl FnOnce(&Self) -> String) {
        if self.symbols.is_none() || self.is_in_library() {
            return;
        }
        let line = self.unit.source.line_of(span.start);
        let symbol = Symbol { name: name.to_owned(), line, ty: describe(self), room, function: self.hir.function };
        if let Some(symbols) = &mut self.symbols {
            symbols.push(symbol);
        }
    }
}

/// A variable's offset is among its function's variables, or among the globals.
pub fn table(program: &Program, symbols: Vec<Symbol>) -> Table {
    let mut table = Table::new(&["name", "type", "size", "offset", "function"]);
    let mut used = FxHashMap::<_, u64>::default();
    for Symbol { name, line, ty, room, function } in symbols {
        let [size, offset] = match room {
            Room::None => [Value::Null, Value::Null],
            Room::Member { size, offset } => [json!(size), json!(offset)],
            Room::Variable(id) => {
                let variable = &program.variables[id];
                let size = program.types.bytes(variable.ty);
                let end = used.entry(variable.owner).or_default();
                // An array that is too large has been refused, but is still listed.
                let offset = end.checked_next_multiple_of(program.types.alignment(variable.ty).max(4).into());
                let offset = offset.unwrap_or(u64::MAX);
                *end = offset.saturating_add(size);
                [json!(size), json!(offset)]
            }
        };
        let owner = json!(function.map(|function| &program.functions[function].name));
        table.push_at(line, [json!(name), json!(ty), size, offset, owner]);
    }
    table
}
