//! Works out the depth of the stack at each instruction, if the code is regular enough to have one.

use rustc_hash::FxHashMap;

use crate::hir::Service;
use crate::pcode::Mnemonic::*;
use crate::pcode::operations::Operation;
use crate::pcode::{Code, Instruction};

#[derive(Clone, Copy, Default)]
pub struct Procedure {
    /// How many frames enclose its own.
    pub level: i32,
    /// The operand of the `int` that it starts with.
    pub variables: i32,
    /// The most cells that it uses above the start of its frame, and below.
    pub above: i32,
    pub below: i32,
    /// How many arguments its returns drop, and whether they leave a value. `None` if it never returns.
    pub returns: Option<(i32, bool)>,
}

pub struct Shape {
    /// For each instruction that can be reached, the address of its procedure and the depth before it.
    pub states: Vec<Option<(usize, i32)>>,
    pub procedures: FxHashMap<usize, Procedure>,
    /// Whether anything but the instruction before it leads to each instruction.
    pub is_target: Vec<bool>,
}

/// What a return instruction drops and leaves.
pub fn return_of(Instruction { mnemonic, operand, .. }: Instruction) -> Option<(i32, bool)> {
    matches!((mnemonic, operand), (Ret | Rtv, _) | (Opr, 0)).then_some((operand, mnemonic == Rtv))
}

fn successors(code: &Code, address: usize) -> impl Iterator<Item = usize> {
    let instruction @ Instruction { mnemonic, operand, .. } = code.instructions[address];
    let goes_on = !matches!(mnemonic, Jmp | Hlt) && return_of(instruction).is_none();
    goes_on.then_some(address + 1).into_iter().chain(matches!(mnemonic, Jmp | Jpc).then_some(operand as usize))
}

/// How many cells an instruction takes from the stack, and how many it leaves. Not for `cal` and `int`.
fn stack_effect(Instruction { mnemonic, operand, .. }: Instruction) -> (i32, i32) {
    match (mnemonic, Operation::numbered(operand)) {
        (Lit | Lod | Lda, _) => (0, 1),
        (Sto | Jpc | Clr | Hlt | Rtv, _) => (1, 0),
        (Ldi | Chk, _) | (Opr, Some(Operation::Unary(_))) => (1, 1),
        (Sti, _) | (Opr, Some(Operation::Service(Service::ReadLine))) => (2, 0),
        (Stk, _) | (Opr, Some(Operation::Binary(_))) => (2, 1),
        (Dup, _) => (1, 2),
        (Opr, Some(Operation::Service(service))) if service.gives_value() => (0, 1),
        (Opr, Some(Operation::Service(service))) if service != Service::SkipLine => (1, 0),
        _ => (0, 0),
    }
}

impl Shape {
    pub fn of(code: &Code) -> Option<Shape> {
        let count = code.instructions.len();
        let mut shape =
            Shape { states: vec![None; count], procedures: FxHashMap::default(), is_target: vec![false; count] };
        let starts = shape.find_procedures(code)?;
        starts.into_iter().try_for_each(|start| shape.find_depths(code, start))?;
        Some(shape)
    }

    /// Fills in each procedure's level and returns, and gives their addresses, the outermost first.
    fn find_procedures(&mut self, code: &Code) -> Option<Vec<usize>> {
        let (mut starts, mut owners) = (vec![0], vec![None; code.instructions.len()]);
        self.procedures.insert(0, Procedure::default());
        let mut done = 0;
        while let Some(&start) = starts.get(done) {
            let (mut own, mut pending) = (self.procedures[&start], vec![start]);
            while let Some(address) = pending.pop() {
                match owners.get_mut(address)?.replace(start) {
                    Some(owner) if owner == start => continue,
                    Some(_) => return None,
                    None => pending.extend(successors(code, address)),
                }
                let instruction = code.instructions[address];
                if let Some(returns) = return_of(instruction) {
                    (*own.returns.get_or_insert(returns) == returns).then_some(())?;
                } else if instruction.mnemonic == Cal {
                    let (callee, level) = (instruction.operand as usize, own.level - instruction.level + 1);
                    let known = self.procedures.entry(callee).or_insert_with(|| {
                        starts.push(callee);
                        Procedure { level, ..Procedure::default() }
                    });
                    (known.level == level && level > 0 && instruction.level < i32::from(super::OUTERMOST))
                        .then_some(())?;
                }
            }
            self.procedures.insert(start, own);
            done += 1;
        }
        Some(starts)
    }

    fn find_depths(&mut self, code: &Code, start: usize) -> Option<()> {
        const DEEPEST: i32 = 1 << 29;
        let (mut own, mut pending) = (self.procedures[&start], vec![(start, 0)]);
        self.is_target[start] = true;
        while let Some((address, depth)) = pending.pop() {
            if let Some(known) = self.states[address].replace((start, depth)) {
                (known == (start, depth)).then_some(())?;
                continue;
            }
            let instruction @ Instruction { mnemonic, level, operand } = code.instructions[address];
            let (taken, left) = match mnemonic {
                Int if depth == 0 && operand >= 3 && own.variables == 0 => {
                    own.variables = operand;
                    (0, operand)
                }
                Jmp => (0, 0),
                _ if depth == 0 => return None,
                Int => (operand.min(0).checked_neg()?, operand.max(0)),
                Cal => match self.procedures[&(operand as usize)].returns {
                    Some((arguments, gives_value)) => (arguments, gives_value.into()),
                    None => {
                        own.above = own.above.max(depth + 3);
                        continue;
                    }
                },
                _ => stack_effect(instruction),
            };
            let after = (depth - taken).checked_add(left).filter(|&after| after < DEEPEST)?;
            (depth == 0 || depth - taken >= own.variables).then_some(())?;
            own.above = own.above.max(after.max(depth) + 3);
            if let (Lod | Sto | Lda, 0) = (mnemonic, level) {
                // The links are the machine's business, and what is above the variables may not have been written.
                ((-DEEPEST..own.variables).contains(&operand) && !(0..3).contains(&operand)).then_some(())?;
                own.below = own.below.max(-operand);
            } else if let Lod | Sto | Lda = mnemonic {
                (level < own.level || level == own.level && (3..self.procedures[&0].variables).contains(&operand))
                    .then_some(())?;
            }
            for next in successors(code, address) {
                self.is_target[next] |=
                    next != address + 1 || matches!(mnemonic, Jmp | Cal) || mnemonic == Jpc && operand as usize == next;
                pending.push((next, after));
            }
        }
        own.below = own.below.max(own.returns.map_or(0, |(arguments, _)| arguments));
        self.procedures.insert(start, own);
        Some(())
    }
}
