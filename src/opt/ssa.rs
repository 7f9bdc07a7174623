//! Puts a function into SSA form, in which each value is assigned once.
//!
//! ```text
//! i := 0              i.1 := 0
//! L: i := i + 1  =>   L: i.2 := PHI(i.1, i.3);  i.3 := i.2 + 1
//! ```
//!
//! This is the method of Cytron and others. A variable gets a parameter in each block of the iterated dominance
//! frontier of its assignments, but only where it is live. A walk down the dominator tree then renames it. The
//! cost is that of each variable's live range. Passes that copy code use the same method to mend what they broke.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Cfg, Dominators, Function, Operand, Value};

/// A variable that is read before any assignment reads as zero.
pub fn construct(function: &mut Function) {
    rename(function, true);
}

/// For a function in SSA form, but for some values that are now assigned more than once.
pub fn repair(function: &mut Function) {
    function.remove_unreachable_blocks();
    rename(function, false);
}

#[derive(Clone, Default)]
struct Variable {
    assigned_in: Vec<BlockId>,
    /// The blocks that read it before they assign it.
    read_in: Vec<BlockId>,
}

fn rename(function: &mut Function, includes_source_variables: bool) {
    let mut assignments = SecondaryMap::<Value, u32>::with_capacity(function.values.len());
    function.blocks.values().flat_map(|block| block.defined_values()).for_each(|value| assignments[value] += 1);
    let is_variable = |&value: &Value| {
        assignments[value] > 1 || includes_source_variables && function.values[value].variable.is_some()
    };
    let originals: Vec<Value> = function.values.keys().filter(is_variable).collect();
    if originals.is_empty() {
        return;
    }
    let mut numbers = SecondaryMap::<Value, Option<u32>>::with_capacity(function.values.len());
    (0..).zip(&originals).for_each(|(number, &value)| numbers[value] = Some(number));

    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let added = place_parameters(function, &cfg, &dominators, &numbers, &originals);

    // The latest version of each variable, and how to go back to earlier ones when the walk leaves a subtree.
    let mut latest: Vec<Option<Value>> = vec![None; originals.len()];
    let mut undo: Vec<(BlockId, usize, Option<Value>)> = Vec::new();
    let mut is_named = vec![false; originals.len()];
    for &id in &dominators.preorder {
        while let Some((_, number, earlier)) = undo.pop_if(|(scope, ..)| !dominators.dominates(*scope, id)) {
            latest[number] = earlier;
        }
        let (values, block) = (&mut function.values, &mut function.blocks[id]);
        let read = |latest: &[Option<Value>],
                    values: &cranelift_entity::PrimaryMap<Value, crate::ir::ValueInfo>,
                    operand: &mut Operand| {
            if let Some((value, number)) = operand.value().and_then(|value| Some((value, numbers[value]?))) {
                *operand = latest[number as usize].map_or(Operand::constant(0, values[value].class), Operand::Value);
            }
        };
        let mut write =
            |latest: &mut [Option<Value>], values: &mut cranelift_entity::PrimaryMap<_, _>, value: &mut Value| {
                if let Some(number) = numbers[*value].map(|number| number as usize) {
                    if std::mem::replace(&mut is_named[number], true) {
                        *value = values.push(values[*value]);
                    }
                    undo.push((id, number, latest[number].replace(*value)));
                }
            };
        block.parameters.iter_mut().for_each(|parameter| write(&mut latest, values, parameter));
        for inst in &mut block.insts {
            inst.op.for_each_operand_mut(|operand| read(&latest, values, operand));
            inst.result.iter_mut().for_each(|result| write(&mut latest, values, result));
        }
        for edge in block.exit.edges_mut() {
            edge.arguments.extend(added[edge.target].iter().map(|&variable| Operand::Value(variable)));
        }
        block.exit.for_each_operand_mut(|operand| read(&latest, values, operand));
    }
}

/// Adds parameters, under the variables' own names, and returns those of each block.
fn place_parameters(
    function: &mut Function,
    cfg: &Cfg,
    dominators: &Dominators,
    numbers: &SecondaryMap<Value, Option<u32>>,
    originals: &[Value],
) -> SecondaryMap<BlockId, Vec<Value>> {
    let frontiers = frontiers(cfg, dominators);
    let mut added = SecondaryMap::<BlockId, Vec<Value>>::new();
    // A mark is the number of the variable that it was made for, so marks never need to be cleared.
    let [mut assigns, mut is_live, mut is_placed] =
        [(); 3].map(|()| SecondaryMap::<BlockId, usize>::with_default(usize::MAX));
    for (number, Variable { mut assigned_in, mut read_in }) in
        occurrences(function, numbers, originals.len()).into_iter().enumerate()
    {
        if read_in.is_empty() {
            continue;
        }
        assigned_in.iter().for_each(|&block| assigns[block] = number);
        while let Some(block) = read_in.pop() {
            if std::mem::replace(&mut is_live[block], number) != number {
                read_in.extend(cfg.predecessors(block).filter(|&source| assigns[source] != number));
            }
        }
        while let Some(block) = assigned_in.pop() {
            for &join in &frontiers[block] {
                if is_live[join] == number && std::mem::replace(&mut is_placed[join], number) != number {
                    added[join].push(originals[number]);
                    function.blocks[join].parameters.push(originals[number]);
                    assigned_in.push(join);
                }
            }
        }
    }
    added
}

fn occurrences(function: &Function, numbers: &SecondaryMap<Value, Option<u32>>, count: usize) -> Vec<Variable> {
    let mut variables = vec![Variable::default(); count];
    for (id, block) in function.blocks.iter() {
        let mut note = |operand: Operand, is_assignment: bool| {
            let Some(variable) =
                operand.value().and_then(|value| numbers[value]).map(|number| &mut variables[number as usize])
            else {
                return;
            };
            if variable.assigned_in.last() == Some(&id) {
            } else if is_assignment {
                variable.assigned_in.push(id);
            } else if variable.read_in.last() != Some(&id) {
                variable.read_in.push(id);
            }
        };
        block.parameters.iter().for_each(|&parameter| note(parameter.into(), true));
        for inst in &block.insts {
            inst.op.for_each_operand(|operand| note(operand, false));
            inst.result.into_iter().for_each(|result| note(result.into(), true));
        }
        block.exit.for_each_operand(|operand| note(operand, false));
    }
    variables
}

/// For each block, the joins where its dominance ends.
fn frontiers(cfg: &Cfg, dominators: &Dominators) -> SecondaryMap<BlockId, Vec<BlockId>> {
    let mut frontiers = SecondaryMap::<BlockId, Vec<BlockId>>::new();
    for &join in cfg.order.iter().filter(|&&block| cfg.incoming(block).len() > 1) {
        for source in cfg.predecessors(join) {
            let mut runner = Some(source);
            while let Some(block) =
                runner.filter(|&block| runner != dominators.parent(join) && frontiers[block].last() != Some(&join))
            {
                frontiers[block].push(join);
                runner = dominators.parent(block);
            }
        }
    }
    frontiers
}
