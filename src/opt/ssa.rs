//! SSA construction: puts a function into static single assignment form, in which each value is assigned once.
//!
//! ```text
//! i := 0              i.1 := 0
//! L: i := i + 1  =>   L: i.2 := PHI(i.1, i.3);  i.3 := i.2 + 1
//! ```
//!
//! This is the method of Cytron and others. A variable gets a parameter in each block of the iterated dominance
//! frontier of its assignments, but only where it is live, which makes it "pruned" SSA. A walk down the dominator tree
//! then renames it. The cost is that of each variable's live range. Passes that copy code use the same method to mend
//! what they broke.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::ir::{BlockId, Cfg, Dominators, Function, Operand, Value, ValueInfo};

/// A variable that is read before any assignment reads as zero.
pub fn construct(function: &mut Function) {
    rename(function, true);
}

/// For a function in SSA form, but for some values that are now assigned more than once.
pub fn repair(function: &mut Function) {
    function.remove_unreachable_blocks();
    rename(function, false);
}

/// The values that have to be renamed, numbered from 0 so that tables of them are small.
struct Variables {
    originals: Vec<Value>,
    numbers: SecondaryMap<Value, Option<u32>>,
}

impl Variables {
    fn find(function: &Function, includes_source_variables: bool) -> Variables {
        let mut assignments = SecondaryMap::<Value, u32>::with_capacity(function.values.len());
        for value in function.blocks.values().flat_map(|block| block.defined_values()) {
            assignments[value] += 1;
        }
        let mut variables = Variables { originals: Vec::new(), numbers: SecondaryMap::new() };
        for (value, info) in function.values.iter() {
            // A variable of the source that is assigned once may still be read before that.
            if assignments[value] > 1 || includes_source_variables && info.variable.is_some() {
                variables.numbers[value] = Some(variables.originals.len() as u32);
                variables.originals.push(value);
            }
        }
        variables
    }

    fn number(&self, value: Value) -> Option<usize> {
        self.numbers[value].map(|number| number as usize)
    }
}

/// The versions of the variables, as the walk down the dominator tree sees them.
struct Versions<'a> {
    variables: &'a Variables,
    values: &'a mut PrimaryMap<Value, ValueInfo>,
    latest: Vec<Option<Value>>,
    /// For each assignment in the blocks above: its block, its variable, and the version before it.
    undo: Vec<(BlockId, usize, Option<Value>)>,
    /// The first version of each variable keeps the original value.
    has_version: Vec<bool>,
}

impl Versions<'_> {
    /// Takes back the assignments of the blocks that the walk has left.
    fn enter(&mut self, block: BlockId, dominators: &Dominators) {
        while let Some((_, number, earlier)) = self.undo.pop_if(|(scope, ..)| !dominators.dominates(*scope, block)) {
            self.latest[number] = earlier;
        }
    }

    fn read(&self, operand: &mut Operand) {
        if let Operand::Value(value) = *operand
            && let Some(number) = self.variables.number(value)
        {
            *operand = match self.latest[number] {
                Some(version) => version.into(),
                None => Operand::zero(self.values[value].class),
            };
        }
    }

    fn write(&mut self, value: &mut Value, block: BlockId) {
        let Some(number) = self.variables.number(*value) else { return };
        if self.has_version[number] {
            *value = self.values.push(self.values[*value]);
        }
        self.has_version[number] = true;
        self.undo.push((block, number, self.latest[number]));
        self.latest[number] = Some(*value);
    }
}

fn rename(function: &mut Function, includes_source_variables: bool) {
    let variables = Variables::find(function, includes_source_variables);
    let count = variables.originals.len();
    if count == 0 {
        return;
    }
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let added = place_parameters(function, &cfg, &dominators, &variables);

    let mut versions = Versions {
        variables: &variables,
        values: &mut function.values,
        latest: vec![None; count],
        undo: Vec::new(),
        has_version: vec![false; count],
    };
    for &id in &dominators.preorder {
        versions.enter(id, &dominators);
        let block = &mut function.blocks[id];
        for parameter in &mut block.parameters {
            versions.write(parameter, id);
        }
        for inst in &mut block.insts {
            inst.op.for_each_operand_mut(|operand| versions.read(operand));
            if let Some(result) = &mut inst.result {
                versions.write(result, id);
            }
        }
        for edge in block.exit.edges_mut() {
            edge.arguments.extend(added[edge.target].iter().map(|&variable| Operand::Value(variable)));
        }
        block.exit.for_each_operand_mut(|operand| versions.read(operand));
    }
}

/// Adds parameters, under the variables' own names, and returns those of each block.
fn place_parameters(
    function: &mut Function,
    cfg: &Cfg,
    dominators: &Dominators,
    variables: &Variables,
) -> SecondaryMap<BlockId, Vec<Value>> {
    let frontiers = frontiers(cfg, dominators);
    let mut added = SecondaryMap::<BlockId, Vec<Value>>::new();
    // A mark is the number of the variable that it was made for, so marks never need to be cleared.
    let no_marks = || SecondaryMap::<BlockId, usize>::with_default(usize::MAX);
    let mut assigns = no_marks();
    let mut is_live = no_marks();
    let mut is_placed = no_marks();
    for (number, occurrences) in occurrences(function, variables).into_iter().enumerate() {
        let Occurrences { mut assigned_in, mut read_in } = occurrences;
        if read_in.is_empty() {
            continue;
        }
        for &block in &assigned_in {
            assigns[block] = number;
        }
        // It is live on the way back from each read to an assignment.
        while let Some(block) = read_in.pop() {
            if is_live[block] != number {
                is_live[block] = number;
                read_in.extend(cfg.predecessors(block).filter(|&source| assigns[source] != number));
            }
        }
        // A parameter is an assignment too, which is what makes the frontier iterated.
        while let Some(block) = assigned_in.pop() {
            for &join in &frontiers[block] {
                if is_live[join] == number && is_placed[join] != number {
                    is_placed[join] = number;
                    added[join].push(variables.originals[number]);
                    function.blocks[join].parameters.push(variables.originals[number]);
                    assigned_in.push(join);
                }
            }
        }
    }
    added
}

/// Blocks are visited in turn, so the current one can only be the last of a list.
#[derive(Clone, Default)]
struct Occurrences {
    assigned_in: Vec<BlockId>,
    /// The blocks that read the variable before they assign it.
    read_in: Vec<BlockId>,
}

impl Occurrences {
    fn note(&mut self, block: BlockId, is_assignment: bool) {
        if self.assigned_in.last() == Some(&block) {
            return;
        }
        if is_assignment {
            self.assigned_in.push(block);
        } else if self.read_in.last() != Some(&block) {
            self.read_in.push(block);
        }
    }
}

fn occurrences(function: &Function, variables: &Variables) -> Vec<Occurrences> {
    let mut all = vec![Occurrences::default(); variables.originals.len()];
    for (id, block) in function.blocks.iter() {
        let mut note = |value: Value, is_assignment: bool| {
            if let Some(number) = variables.number(value) {
                all[number].note(id, is_assignment);
            }
        };
        for &parameter in &block.parameters {
            note(parameter, true);
        }
        for inst in &block.insts {
            inst.op.for_each_value(|value| note(value, false));
            if let Some(result) = inst.result {
                note(result, true);
            }
        }
        block.exit.for_each_value(|value| note(value, false));
    }
    all
}

/// The dominance frontiers: for each block, the joins where its dominance ends.
fn frontiers(cfg: &Cfg, dominators: &Dominators) -> SecondaryMap<BlockId, Vec<BlockId>> {
    let mut frontiers = SecondaryMap::<BlockId, Vec<BlockId>>::new();
    for &join in cfg.order.iter().filter(|&&block| cfg.incoming(block).len() > 1) {
        for source in cfg.predecessors(join) {
            for block in dominators.upwards_from(source) {
                // Above a block that has this join already, all have it.
                if Some(block) == dominators.parent(join) || frontiers[block].last() == Some(&join) {
                    break;
                }
                frontiers[block].push(join);
            }
        }
    }
    frontiers
}
