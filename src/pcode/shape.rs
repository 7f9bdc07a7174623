//! Stack-depth analysis, as in a bytecode verifier: works out the depth of the stack at each instruction.
//!
//! Compiled code has the same depth on every path to an instruction. Code that was typed in may not be so regular.
//! Then the steps here give `None`, and the plain machine runs all of it. So it does if a call goes through a pointer.

use rustc_hash::FxHashMap;

use super::LINK_CELLS;
use crate::pcode::Mnemonic::*;
use crate::pcode::operations::Operation;
use crate::pcode::typed::Typed;
use crate::pcode::{Code, Instruction, bytes};

/// [`LINK_CELLS`], in the type that depths have.
const LINKS: i32 = LINK_CELLS as i32;
/// Beyond any stack that fits in memory, and small enough that sums of depths do not overflow.
const DEEPEST: i32 = 1 << 29;
/// A count of static links fits in a byte.
const MOST_LEVELS: i32 = u8::MAX as i32;
/// The address of the outermost block.
const PROGRAM: usize = 0;

#[derive(Clone, Copy, Default)]
pub struct Procedure {
    /// How many frames enclose its own.
    pub level: i32,
    /// The operand of the `int` that it starts with.
    pub variables: i32,
    /// The most cells that it uses above the start of its frame, and below.
    pub above: i32,
    pub below: i32,
    /// `None` if it never returns.
    pub returns: Option<Returns>,
}

/// What a return does to the caller's stack.
#[derive(Clone, Copy, PartialEq)]
pub struct Returns {
    /// How many cells it drops, and how many it leaves.
    pub arguments: i32,
    pub results: i32,
}

/// What holds whenever an instruction is about to run.
#[derive(Clone, Copy, PartialEq)]
pub struct State {
    /// The address and the level of its procedure.
    pub procedure: usize,
    level: i32,
    /// The cells in use, from the start of the frame.
    pub depth: i32,
}

pub struct Shape {
    /// For each instruction. `None` if it cannot be reached.
    pub states: Vec<Option<State>>,
    /// By address.
    pub procedures: FxHashMap<usize, Procedure>,
    /// Whether anything but the instruction before it leads to each instruction.
    pub is_target: Vec<bool>,
}

/// `None` if the instruction is no return.
pub fn return_of(Instruction { mnemonic, level, operand }: Instruction) -> Option<Returns> {
    match (mnemonic, operand) {
        (Ret, _) | (Opr, 0) => Some(Returns { arguments: operand, results: 0 }),
        (Rtv, _) => Some(Returns { arguments: operand, results: 1 }),
        (Rtm, _) => Some(Returns { arguments: operand, results: level }),
        _ => None,
    }
}

/// The instructions of the same procedure that can run next.
fn successors(code: &Code, address: usize) -> impl Iterator<Item = usize> {
    let instruction = code.instructions[address];
    let target = instruction.operand as usize;
    let successors = match instruction.mnemonic {
        Jmp => [Some(target), None],
        Jpc => [Some(address + 1), Some(target)],
        Hlt => [None, None],
        _ if return_of(instruction).is_some() => [None, None],
        _ => [Some(address + 1), None],
    };
    successors.into_iter().flatten()
}

/// How many cells an instruction takes from the stack, and how many it leaves. Not for `cal` and `int`.
fn stack_effect(instruction: Instruction) -> (i32, i32) {
    let value_cells = || bytes::cells_for(instruction.operand as u64) as i32;
    if let Some(operation) = Typed::of(instruction) {
        let (taken, left) = operation.stack_effect();
        return (taken as i32, left as i32);
    }
    match instruction.mnemonic {
        Lit | Lod | Lda | Lba => (0, 1),
        Ldb => (1, value_cells()),
        Stb => (1 + value_cells(), instruction.level * value_cells()),
        Rtm => (instruction.level, 0),
        Sto | Jpc | Clr | Hlt | Rtv => (1, 0),
        Ldi | Chk => (1, 1),
        Sti => (2, 0),
        Stk => (2, 1),
        Dup => (1, 2),
        _ => match instruction.operation() {
            Some(Operation::Unary(_)) => (1, 1),
            Some(Operation::Binary(_)) => (2, 1),
            Some(Operation::Service(service)) => (service.argument_count() as i32, service.gives_value().into()),
            Some(Operation::PrintBytes) => (1, 0),
            Some(Operation::Return | Operation::Newline) | None => (0, 0),
        },
    }
}

impl Shape {
    pub fn of(code: &Code) -> Option<Shape> {
        let count = code.instructions.len();
        let mut shape =
            Shape { states: vec![None; count], procedures: FxHashMap::default(), is_target: vec![false; count] };
        // The depth after a call depends on how the callee returns, so that is found for all procedures first.
        for start in shape.find_procedures(code)? {
            shape.find_depths(code, start)?;
        }
        if shape.has_arguments_for_all(code) { Some(shape) } else { None }
    }

    /// Whether so many static links lead from the instruction at `address` out to the globals.
    pub fn reaches_globals(&self, address: usize, links_out: i32) -> bool {
        self.states[address].is_some_and(|state| state.level == links_out)
    }

    /// Whether no procedure reaches further below its frame than the cells that its caller uses.
    fn has_arguments_for_all(&self, code: &Code) -> bool {
        for (instruction, state) in code.instructions.iter().zip(&self.states) {
            if let Some(state) = state
                && instruction.mnemonic == Cal
                && self.procedures[&(instruction.operand as usize)].below > state.depth
            {
                return false;
            }
        }
        self.procedures[&PROGRAM].below == 0
    }

    /// Fills in each procedure's level and returns, and gives their addresses, the outermost first.
    fn find_procedures(&mut self, code: &Code) -> Option<Vec<usize>> {
        let mut starts = vec![PROGRAM];
        let mut owners = vec![None; code.instructions.len()];
        self.procedures.insert(PROGRAM, Procedure::default());
        let mut done = 0;
        while let Some(&start) = starts.get(done) {
            let mut own = self.procedures[&start];
            let mut pending = vec![start];
            while let Some(address) = pending.pop() {
                // No path may run past the end of the code, or into another procedure.
                match *owners.get(address)? {
                    Some(owner) if owner == start => continue,
                    Some(_) => return None,
                    None => owners[address] = Some(start),
                }
                pending.extend(successors(code, address));

                let instruction = code.instructions[address];
                if let Some(returns) = return_of(instruction) {
                    if own.returns.is_some_and(|earlier| earlier != returns) {
                        return None;
                    }
                    own.returns = Some(returns);
                } else if instruction.mnemonic == Cal {
                    self.note_call(instruction, own.level, &mut starts)?;
                }
            }
            self.procedures.insert(start, own);
            done += 1;
        }
        Some(starts)
    }

    /// Adds the callee to `starts` if it is new. All calls must agree on how deeply it is nested.
    fn note_call(&mut self, call: Instruction, caller_level: i32, starts: &mut Vec<usize>) -> Option<()> {
        let callee = call.operand as usize;
        let level = caller_level - call.level + 1;
        if !(1..=MOST_LEVELS).contains(&level) {
            return None;
        }
        match self.procedures.get(&callee) {
            Some(known) if known.level == level => {}
            Some(_) => return None,
            None => {
                self.procedures.insert(callee, Procedure { level, ..Procedure::default() });
                starts.push(callee);
            }
        }
        Some(())
    }

    /// Follows every path through one procedure, and fills in its states and the size of its frame.
    fn find_depths(&mut self, code: &Code, start: usize) -> Option<()> {
        let mut own = self.procedures[&start];
        let mut pending = vec![(start, 0)];
        self.is_target[start] = true;
        while let Some((address, depth)) = pending.pop() {
            let state = State { procedure: start, level: own.level, depth };
            match self.states[address] {
                Some(known) if known == state => continue,
                Some(_) => return None,
                None => self.states[address] = Some(state),
            }

            let instruction = code.instructions[address];
            let Instruction { mnemonic, level, operand } = instruction;
            let (taken, left) = match mnemonic {
                // The `int` that makes the frame. Only jumps may come before it.
                Int if depth == 0 && operand >= LINKS && own.variables == 0 => {
                    own.variables = operand;
                    (0, operand)
                }
                Jmp => (0, 0),
                Cai => return None,
                _ if depth == 0 => return None,
                Int if operand < 0 => (operand.checked_neg()?, 0),
                Int => (0, operand),
                Cal => match self.procedures[&(operand as usize)].returns {
                    Some(Returns { arguments, results }) => (arguments, results),
                    None => {
                        own.above = own.above.max(depth + LINKS);
                        continue;
                    }
                },
                _ => stack_effect(instruction),
            };
            let after = (depth - taken).checked_add(left)?;
            let pops_variable = depth != 0 && depth - taken < own.variables;
            if after >= DEEPEST || pops_variable {
                return None;
            }
            // A call writes its links above the top.
            own.above = own.above.max(after.max(depth) + LINKS);

            if matches!(mnemonic, Lod | Sto | Lda | Lba) {
                if !self.may_access(&own, level, operand) {
                    return None;
                }
                if level == 0 {
                    own.below = own.below.max(-operand);
                }
            }
            self.mark_targets(instruction, address);
            pending.extend(successors(code, address).map(|next| (next, after)));
        }
        // A procedure that only jumps round in a circle has made no frame.
        if own.variables == 0 {
            return None;
        }
        if let Some(returns) = own.returns {
            own.below = own.below.max(returns.arguments);
        }
        self.procedures.insert(start, own);
        Some(())
    }

    /// Whether translated code can reach `cell` of the frame that is `links_out` static links out.
    fn may_access(&self, own: &Procedure, links_out: i32, cell: i32) -> bool {
        if links_out == 0 {
            // The links are the machine's business, and what is above the variables may not have been written.
            (-DEEPEST..own.variables).contains(&cell) && !(0..LINKS).contains(&cell)
        } else if links_out == own.level {
            // A global is used without a check, so it has to exist.
            (LINKS..self.procedures[&PROGRAM].variables).contains(&cell)
        } else {
            links_out < own.level
        }
    }

    fn mark_targets(&mut self, instruction: Instruction, address: usize) {
        match instruction.mnemonic {
            Jmp | Jpc => self.is_target[instruction.operand as usize] = true,
            // The callee's return leads there.
            Cal => self.is_target[address + 1] = true,
            _ => {}
        }
    }
}
