//! Control-flow simplification: skips empty blocks, joins straight lines, and drops parameters that never differ.
//!
//! ```text
//! GOTO A;  A: GOTO B;  B: x := PHI(A: y);  WRITE x   =>   WRITE y
//! ```
//!
//! Each step is one sweep over the blocks.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Cfg, Edge, Exit, Function, Loops, Operand, Value};

/// Returns whether values were replaced, which may give other passes more to do.
pub fn run(function: &mut Function) -> bool {
    skip_empty_blocks(function);
    let cfg = Cfg::new(function);
    let replaced = drop_constant_parameters(function, &cfg);
    join_straight_lines(function, &cfg);
    let order = Cfg::reverse_postorder(function);
    function.reorder(&order);
    replaced
}

/// Normalises the loops. A variable that only differs among the ways into a loop is then the preheader's parameter, not
/// the header's, and so is seen to be invariant.
pub fn with_preheaders(function: &mut Function) -> Loops {
    let loops = Loops::normalised(function);
    if !loops.all.is_empty() {
        drop_constant_parameters(function, &loops.cfg);
    }
    loops
}

/// The empty blocks whose parameters nothing after them uses.
fn skippable_blocks(function: &Function) -> SecondaryMap<BlockId, bool> {
    let uses = function.use_counts();
    let mut is_skippable = SecondaryMap::new();
    for (id, block) in function.blocks.iter().filter(|(_, block)| block.insts.is_empty()) {
        let mut own_uses = 0;
        block.exit.for_each_value(|value| {
            if block.parameters.contains(&value) {
                own_uses += 1;
            }
        });
        let all_uses: u32 = block.parameters.iter().map(|&parameter| uses[parameter]).sum();
        is_skippable[id] = all_uses == own_uses;
    }
    is_skippable
}

fn skip_empty_blocks(function: &mut Function) {
    let is_skippable = skippable_blocks(function);
    // Going backwards, a whole run of empty blocks is skipped in one sweep.
    for id in Cfg::reverse_postorder(function).into_iter().rev() {
        let mut exit = function.blocks[id].exit.take();
        // The jump or the return that an edge comes to, if it leads to a block that can be skipped.
        let beyond = |edge: &Edge| {
            let next = &function.blocks[edge.target];
            if !is_skippable[edge.target] || edge.target == id || matches!(next.exit, Exit::Branch(..)) {
                return None;
            }
            let mut onward = next.exit.clone();
            onward.for_each_operand_mut(|operand| *operand = next.substitute(*operand, &edge.arguments));
            Some(onward)
        };
        match &mut exit {
            Exit::Jump(edge) => {
                if let Some(onward) = beyond(edge) {
                    exit = onward;
                }
            }
            Exit::Branch(_, edges) => {
                for edge in edges.iter_mut() {
                    if let Some(Exit::Jump(onward)) = beyond(edge) {
                        *edge = onward;
                    }
                }
                if edges[0] == edges[1] {
                    exit.settle(true);
                }
            }
            Exit::Return(_) => {}
        }
        function.blocks[id].exit = exit;
    }
}

type Replacements = SecondaryMap<Value, Option<Operand>>;

/// What an operand is in the end, since a replacement may have been replaced in its turn.
fn resolve(replacements: &Replacements, mut operand: Operand) -> Operand {
    while let Operand::Value(value) = operand
        && let Some(replacement) = replacements[value]
    {
        operand = replacement;
    }
    operand
}

/// A parameter that gets one and the same argument on every edge, or else itself, is that argument.
fn drop_constant_parameters(function: &mut Function, cfg: &Cfg) -> bool {
    let mut replacements = Replacements::new();
    let mut found_any = false;
    for &block in &cfg.order[1..] {
        for (index, &parameter) in function.blocks[block].parameters.iter().enumerate() {
            let arguments =
                cfg.incoming(block).iter().map(|&edge| resolve(&replacements, function.arguments_on(edge)[index]));
            let mut others = arguments.filter(|&argument| argument != parameter.into());
            if let Some(first) = others.next()
                && others.all(|other| other == first)
            {
                replacements[parameter] = Some(first);
                found_any = true;
            }
        }
    }
    if found_any {
        function.retain_parameters(|parameter| replacements[parameter].is_none());
        for block in function.blocks.values_mut() {
            block.for_each_operand_mut(|operand| *operand = resolve(&replacements, *operand));
        }
    }
    found_any
}

/// A block that only a jump leads to has no parameters by now, so it can be added to the one that jumps.
fn join_straight_lines(function: &mut Function, cfg: &Cfg) {
    for &id in &cfg.order {
        while let Exit::Jump(Edge { target, .. }) = function.blocks[id].exit
            && cfg.incoming(target).len() == 1
        {
            let mut insts = std::mem::take(&mut function.blocks[target].insts);
            function.blocks[id].insts.append(&mut insts);
            function.blocks[id].exit = function.blocks[target].exit.take();
            function.blocks[id].exit_line = function.blocks[target].exit_line;
        }
    }
}
