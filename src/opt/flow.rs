//! Tidies the flow graph: skips empty blocks, joins straight lines, and drops parameters that never differ.
//!
//! ```text
//! GOTO A;  A: GOTO B;  B: x := PHI(A: y);  WRITE x   =>   WRITE y
//! ```
//!
//! Each step is one sweep over the blocks.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Cfg, Edge, Exit, Function, Operand, Value};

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

fn skip_empty_blocks(function: &mut Function) {
    let uses = function.use_counts();
    // A block can be skipped only if nothing after it uses its parameters.
    let mut is_skippable = SecondaryMap::<BlockId, bool>::new();
    for (id, block) in function.blocks.iter().filter(|(_, block)| block.insts.is_empty()) {
        let mut own_uses = 0;
        block.exit.for_each_operand(|operand| {
            own_uses += u32::from(operand.value().is_some_and(|value| block.parameters.contains(&value)))
        });
        is_skippable[id] = block.parameters.iter().map(|&parameter| uses[parameter]).sum::<u32>() == own_uses;
    }
    for id in Cfg::reverse_postorder(function).into_iter().rev() {
        let mut exit = std::mem::replace(&mut function.blocks[id].exit, Exit::Return(None));
        let beyond = |edge: &Edge| {
            let next = &function.blocks[edge.target];
            let mut onward = (is_skippable[edge.target] && edge.target != id && !matches!(next.exit, Exit::Branch(..)))
                .then(|| next.exit.clone())?;
            onward.for_each_operand_mut(|operand| {
                let index = next.parameters.iter().position(|&parameter| *operand == parameter.into());
                *operand = index.map_or(*operand, |index| edge.arguments[index]);
            });
            Some(onward)
        };
        match &mut exit {
            Exit::Jump(edge) => exit = beyond(edge).unwrap_or(exit),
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

/// A parameter that gets one and the same argument on every edge, or else itself, is that argument.
fn drop_constant_parameters(function: &mut Function, cfg: &Cfg) -> bool {
    let mut replacements = SecondaryMap::<Value, Option<Operand>>::new();
    let resolve = |replacements: &SecondaryMap<Value, Option<Operand>>, operand: Operand| {
        std::iter::successors(Some(operand), |operand| replacements[operand.value()?]).last().unwrap_or(operand)
    };
    let mut any = false;
    for &block in &cfg.order[1..] {
        for (index, &parameter) in function.blocks[block].parameters.iter().enumerate() {
            let arguments = cfg
                .incoming(block)
                .iter()
                .map(|&(source, edge)| function.blocks[source].exit.edges()[edge].arguments[index]);
            let mut others = arguments
                .map(|argument| resolve(&replacements, argument))
                .filter(|&argument| argument != parameter.into());
            let only = others.next().filter(|&first| others.all(|other| other == first));
            if only.is_some() {
                (replacements[parameter], any) = (only, true);
            }
        }
    }
    if any {
        function.retain_parameters(|parameter| replacements[parameter].is_none());
        for block in function.blocks.values_mut() {
            block.for_each_operand_mut(|operand| *operand = resolve(&replacements, *operand));
        }
    }
    any
}

fn join_straight_lines(function: &mut Function, cfg: &Cfg) {
    for &id in &cfg.order {
        while let Exit::Jump(Edge { target, .. }) = function.blocks[id].exit
            && cfg.incoming(target).len() == 1
        {
            let next = &mut function.blocks[target];
            let (mut insts, exit, exit_line) = (
                std::mem::take(&mut next.insts),
                std::mem::replace(&mut next.exit, Exit::Return(None)),
                next.exit_line,
            );
            let block = &mut function.blocks[id];
            block.insts.append(&mut insts);
            (block.exit, block.exit_line) = (exit, exit_line);
        }
    }
}
