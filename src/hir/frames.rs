//! Where each variable lies in its frame, in cells, as the textbook machine and its symbol table count.

use cranelift_entity::SecondaryMap;

use super::{FuncId, Program, TypeId, VarId};

/// Below it are the static link, the dynamic link and the return address.
const FIRST_VARIABLE_CELL: i32 = 3;

pub struct Frames {
    /// Parameters have negative cells: the caller pushed them before the frame began.
    pub cell: SecondaryMap<VarId, i32>,
    pub size: SecondaryMap<FuncId, i32>,
    /// The size of the outermost frame, which holds the globals and the variables of the program's own statement.
    pub outermost_size: i32,
    /// How many frames enclose each function's.
    pub level: SecondaryMap<FuncId, i32>,
}

impl Frames {
    pub fn of(program: &Program) -> Frames {
        Frames::with_sizes(program, |ty| program.types.cells(ty))
    }

    /// `cells` says how many a type takes.
    pub fn with_sizes(program: &Program, cells: impl Fn(TypeId) -> u32) -> Frames {
        let cells_of = |variable: VarId| cells(program.variables[variable].ty);
        let mut cell = SecondaryMap::new();
        let mut place = |variable: VarId, size: &mut i32| {
            cell[variable] = *size;
            *size = size.saturating_add_unsigned(cells_of(variable));
        };
        let mut outermost_size = FIRST_VARIABLE_CELL;
        for (variable, _) in program.variables.iter().filter(|(_, variable)| variable.owner.is_none()) {
            place(variable, &mut outermost_size);
        }
        let mut size = SecondaryMap::new();
        let mut level = SecondaryMap::<FuncId, i32>::new();
        for (id, function) in program.functions.iter() {
            let mut below = -(function.parameters.iter().map(|&each| cells_of(each)).sum::<u32>() as i32);
            for &parameter in &function.parameters {
                place(parameter, &mut below);
            }
            size[id] = if function.is_program_block { outermost_size } else { FIRST_VARIABLE_CELL };
            for &local in &function.locals {
                place(local, &mut size[id]);
            }
            if function.is_program_block {
                outermost_size = size[id];
            } else {
                level[id] = function.parent.map_or(1, |parent| level[parent] + 1);
            }
        }
        Frames { cell, size, outermost_size, level }
    }
}
