//! Unroll-and-jam: runs several rounds of an outer loop side by side in its inner one, where they share their loads.
//!
//! ```text
//! for i: for j: s[i] += a[i][j] * x[j]   =>   for i by 2: for j: { t := x[j];  s[i] += … * t;  s[i + 1] += … * t }
//! ```
//!
//! It takes a nest of two loops with no other branch. Each sum is still added up in its own order, so floats come out
//! the same. [`legality`] checks that no access overtakes one that it depends on.

mod legality;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Context, Counter, Dependences, Limit, Origins};
use super::room::Room;
use crate::ir::{BinaryOp, BlockId, Function, Inst, Loop, Loops, Op, Operand, Value};

/// The largest inner loops that get four rounds side by side, and two. More would run out of registers.
const LARGEST_FOR_FOUR: usize = 32;
const LARGEST_FOR_TWO: usize = 56;

/// An outer loop of three blocks: what comes before the inner loop, the inner loop, and what comes after it.
struct Nest<'a> {
    outer: &'a Loop,
    parts: [BlockId; 3],
    outer_limit: Limit,
    inner_limit: Limit,
    /// Every variable of the outer loop, with its step.
    outer_counters: Vec<(Value, i32)>,
    /// The counters of the inner loop that run alike in each outer round.
    shared_counters: Vec<Value>,
}

/// What each value is called in one of the rounds. The last round keeps the old names.
#[derive(Default)]
struct Names(FxHashMap<Value, Value>);

/// Returns whether any loop changed.
pub fn run(function: &mut Function, context: Context, room: &mut Room) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let mut nests: Vec<_> = loops.inner_first().filter_map(|inner| Nest::around(function, &origins, inner)).collect();
    nests.retain(|nest| nest.shares_an_access(function, &origins));
    if nests.is_empty() {
        return false;
    }
    let dependences = Dependences::new(function, &origins);
    let mut plans = Vec::new();
    for nest in &nests {
        let size = function.blocks[nest.parts[1]].insts.len();
        let factor = if size <= LARGEST_FOR_FOUR { 4 } else { 2 };
        if size <= LARGEST_FOR_TWO
            && nest.outer_limit.constant_rounds().is_none_or(|rounds| rounds >= factor)
            && nest.outer_limit.can_stop_early(function, &dependences.relations, nest.outer, factor)
            && legality::allows(function, context, nest, &origins, &dependences, factor)
            && room.take(factor * nest.outer.size(function))
        {
            plans.push((nest, factor));
        }
    }
    for &(nest, factor) in &plans {
        let (first, last) = nest.jammed_copy(function, factor);
        super::unroll::put_in_front(function, nest.outer, &nest.outer_limit, factor, (first, last));
    }
    if !plans.is_empty() {
        super::ssa::repair(function);
    }
    !plans.is_empty()
}

impl<'a> Nest<'a> {
    fn around(function: &Function, origins: &Origins<'a>, inner: &Loop) -> Option<Nest<'a>> {
        let outer = &origins.loops.all[inner.parent?];
        let parts = [inner.preheader, inner.header, outer.latch];
        if outer.blocks != parts || inner.blocks.len() > 1 || !outer.insts(function).all(|inst| inst.op.is_quiet()) {
            return None;
        }
        let (outer_limit, inner_limit) = (origins.limit(function, outer)?, origins.limit(function, inner)?);
        let with_step = |counter: &Counter| Some((counter.current, counter.step.bits()?));
        let outer_counters: Vec<_> = origins.counters(function, outer).iter().filter_map(with_step).collect();
        let is_shared =
            |each: &Counter| origins.is_invariant(each.first, outer) && origins.is_invariant(each.step, outer);
        let shared_counters = origins.counters(function, inner).into_iter().filter(is_shared).map(|each| each.current);

        let only_counts = outer_counters.len() == function.blocks[outer.header].parameters.len();
        let is_rectangle = is_shared(&inner_limit.counter) && origins.is_invariant(inner_limit.bound, outer);
        let shared_counters = shared_counters.collect();
        (only_counts && is_rectangle && function.blocks[outer.latch].parameters.is_empty()).then_some(Nest {
            outer,
            parts,
            outer_limit,
            inner_limit,
            outer_counters,
            shared_counters,
        })
    }

    /// Whether the inner loop has a load whose address is the same in each outer round, which is what there is to gain.
    fn shares_an_access(&self, function: &Function, origins: &Origins) -> bool {
        let mut shared: FxHashSet<Operand> = self.shared_counters.iter().map(|&counter| counter.into()).collect();
        for inst in &function.blocks[self.parts[1]].insts {
            if inst.op.all_operands(|operand| shared.contains(&operand) || origins.is_invariant(operand, self.outer)) {
                if let Op::Load(_) = inst.op {
                    return true;
                }
                shared.extend(inst.result.map(Operand::Value));
            }
        }
        false
    }

    /// Makes a nest whose parts each do `factor` rounds' work. Returns its header and its latch.
    fn jammed_copy(&self, function: &mut Function, factor: usize) -> (BlockId, BlockId) {
        let mut rounds: Vec<Names> = (1..factor).map(|_| self.new_names(function)).collect();
        rounds.push(Names::default());
        let copy = function.copy_blocks(&self.parts);
        for &block in &copy {
            let insts = std::mem::take(&mut function.blocks[block].insts);
            let all_rounds = rounds.iter().flat_map(|names| insts.iter().map(|inst| names.inst(inst)));
            function.blocks[block].insts = all_rounds.collect();
        }
        self.spread_outer_counters(function, copy[0], &rounds);
        self.carry_inner_variables(function, [copy[0], copy[1]], &rounds[..factor - 1]);
        (copy[0], copy[2])
    }

    fn new_names(&self, function: &mut Function) -> Names {
        let defined: Vec<_> = self.parts.iter().flat_map(|&block| function.blocks[block].defined_values()).collect();
        let own = defined.into_iter().filter(|value| !self.shared_counters.contains(value));
        Names(own.map(|value| (value, function.new_version(value))).collect())
    }

    /// The header takes the counters of the first round, and those of the others follow from them.
    fn spread_outer_counters(&self, function: &mut Function, header: BlockId, rounds: &[Names]) {
        let block = &mut function.blocks[header];
        for parameter in &mut block.parameters {
            *parameter = rounds[0].value(*parameter);
        }
        for (ahead, names) in (1..).zip(&rounds[1..]) {
            for &(counter, step) in &self.outer_counters {
                let op =
                    Op::Binary(BinaryOp::Add, rounds[0].value(counter).into(), Operand::Int(step.wrapping_mul(ahead)));
                block.insts.insert(0, Inst { result: Some(names.value(counter)), op, line: block.exit_line });
            }
        }
    }

    /// The inner loop gets the variables of the other rounds too.
    fn carry_inner_variables(&self, function: &mut Function, [before, inner]: [BlockId; 2], others: &[Names]) {
        let variables = function.blocks[inner].parameters.clone();
        for names in others {
            for (index, &variable) in variables.iter().enumerate() {
                if self.shared_counters.contains(&variable) {
                    continue;
                }
                function.blocks[inner].parameters.push(names.value(variable));
                for (source, edge) in [(before, 0), (inner, self.inner_limit.back_edge)] {
                    let arguments = &mut function.blocks[source].exit.edges_mut()[edge].arguments;
                    arguments.push(names.operand(arguments[index]));
                }
            }
        }
    }
}

impl Names {
    fn value(&self, old: Value) -> Value {
        self.0.get(&old).copied().unwrap_or(old)
    }

    fn operand(&self, old: Operand) -> Operand {
        old.value().map_or(old, |value| self.value(value).into())
    }

    fn inst(&self, old: &Inst) -> Inst {
        let mut inst = Inst { result: old.result.map(|result| self.value(result)), ..old.clone() };
        inst.op.for_each_operand_mut(|operand| *operand = self.operand(*operand));
        inst
    }
}
