//! Global variables and their first values.

use std::fmt::Write;

use super::{Generator, fresh_name, quoted};
use crate::hir::{Constant, Initial, Type, TypeId, VarId};
use crate::limits::deeper;

/// An array's first value names each element. With more zeros than this, the others are stored at the start instead.
const MOST_WRITTEN_ZEROS: u64 = 10_000;

fn bits_of(initial: &Initial) -> i64 {
    let Constant::Number(bits) = initial.value else { unreachable!("only a pointer starts as an address") };
    bits
}

impl Generator<'_> {
    /// Gives the instructions that have to run first.
    pub(super) fn define_globals(&mut self) -> String {
        let mut stores = String::new();
        for (id, variable) in self.program.variables.iter().filter(|(_, variable)| variable.owner.is_none()) {
            self.variables[id] = fresh_name('@', &variable.name, &mut self.taken);
            let numbers = u64::from(self.program.cells(id));
            let is_sparse = numbers > MOST_WRITTEN_ZEROS + 2 * variable.initial.len() as u64;
            let mut value = String::new();
            self.write_initial(variable.ty, 0, if is_sparse { &[] } else { &variable.initial }, &mut value);
            let kind = if variable.is_constant && !is_sparse { "constant" } else { "global" };
            _ = writeln!(self.globals, "{} = dso_local {kind} {value}", self.variables[id]);
            if is_sparse {
                self.write_stores(id, &mut stores);
            }
        }
        stores
    }

    /// The type and the value of what lies `start` bytes into a variable. `initials` are those that lie in it.
    fn write_initial(&self, ty: TypeId, start: u64, mut initials: &[Initial], out: &mut String) {
        _ = write!(out, "{} ", self.type_name(ty));
        let Type::Array(element, length) = self.program.types[ty] else {
            return out.push_str(&self.constant(initials.first().map_or(0, bits_of), ty));
        };
        if initials.is_empty() {
            return out.push_str("zeroinitializer");
        }
        let stride = self.program.types.bytes(element);
        if stride == 1 && self.program.types.is_scalar(element) {
            let mut bytes = vec![0; length as usize];
            for initial in initials {
                bytes[(u64::from(initial.offset) - start) as usize] = bits_of(initial) as u8;
            }
            return out.push_str(&format!("c{}", quoted(&bytes)));
        }
        for index in 0..u64::from(length) {
            out.push_str(if index == 0 { "[" } else { ", " });
            let own_start = start + index * stride;
            let count = initials.partition_point(|initial| u64::from(initial.offset) < own_start + stride);
            deeper(|| self.write_initial(element, own_start, &initials[..count], out));
            initials = &initials[count..];
        }
        out.push(']');
    }

    fn write_stores(&self, id: VarId, out: &mut String) {
        let variable = &self.program.variables[id];
        let whole = self.type_name(variable.ty);
        for initial in &variable.initial {
            let (ty, value) = (self.type_name(initial.ty), self.constant(bits_of(initial), initial.ty));
            let first = format!("{ty}* bitcast ({whole}* {} to {ty}*)", self.variables[id]);
            let index = u64::from(initial.offset) / self.program.types.bytes(initial.ty);
            _ = writeln!(out, "  store {ty} {value}, {ty}* getelementptr ({ty}, {first}, i32 {index})");
        }
    }
}
