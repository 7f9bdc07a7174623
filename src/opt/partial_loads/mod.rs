//! Partial-redundancy elimination for loads: a load moves back onto those paths that do not have its value in hand.
//!
//! ```text
//! L: x := a[i - 1];  a[i] := x + 1;  i := i + 1   =>   v := a[i - 1];  L: v := v + 1;  a[i] := v;  i := i + 1
//! ```
//!
//! [`search`] finds where the value comes from on each path. The load then gets a variable, which those edges assign,
//! and repairing SSA form makes the φ-functions. A new load stands only where it cannot be the first to find its
//! address bad, or else checks that the address is inside its object.

mod search;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use self::search::Surroundings;
use super::analysis::{Context, Linear};
use crate::ir::{
    Address, BinaryOp, BlockId, Edge, Exit, Function, Inst, LoopId, Loops, Op, Operand, Relation, Test, Value,
};
use crate::target::Share;

/// For the values that one loop carries. A value is never held across a call.
const REGISTERS: Share = Share { of_all: 34, of_saved: 0 };

/// Its source, and its index there.
type EdgeId = (BlockId, usize);
/// Its address, and its size in bytes.
type Object = (Operand, u32);

/// Where the value comes from on an edge.
enum Supply {
    /// From an earlier load or store at this address.
    InHand(Operand, Address),
    LoadFrom(Linear),
    /// If the address is outside the object, the old load cannot be reached with it, and any value will do.
    LoadIfInside(Linear, Object),
}

/// The load at `index` in `block`, and what it can be replaced with.
struct Plan {
    block: BlockId,
    index: usize,
    supplies: Vec<(EdgeId, Supply)>,
    /// Whether the value comes from an earlier round of a loop.
    crosses_rounds: bool,
}

pub fn run(function: &mut Function, context: Context) {
    let plans = plans(function, context);
    if plans.is_empty() {
        return;
    }
    let mut changes = Changes { function, blocks_on_edges: FxHashMap::default(), checked_loads: Vec::new() };
    for plan in plans {
        changes.carry_out(plan);
    }
    for (block, is_inside, load) in changes.checked_loads {
        load_if(function, block, is_inside, load);
    }
    super::ssa::repair(function);
}

fn plans(function: &mut Function, context: Context) -> Vec<Plan> {
    let loops = Loops::normalised(function);
    let surroundings = Surroundings::new(function, context, &loops);
    let mut carried = SecondaryMap::<LoopId, usize>::new();
    let mut plans = Vec::new();
    for &block in &loops.cfg.order[1..] {
        for plan in surroundings.plans_for(block) {
            if let Some(around) = loops.innermost[block].filter(|_| plan.crosses_rounds) {
                if carried[around] == context.target.registers_for(REGISTERS, false) {
                    continue;
                }
                carried[around] += 1;
            }
            plans.push(plan);
        }
    }
    plans
}

struct Changes<'a> {
    function: &'a mut Function,
    blocks_on_edges: FxHashMap<EdgeId, BlockId>,
    /// Each needs blocks of its own, so they are added last.
    checked_loads: Vec<(BlockId, Test, Inst)>,
}

impl Changes<'_> {
    fn carry_out(&mut self, Plan { block, index, supplies, crosses_rounds }: Plan) {
        let Inst { op: Op::Load(old), line, .. } = self.function.blocks[block].insts[index] else {
            unreachable!("a plan is for a load")
        };
        let variable = self.function.new_value(old.element.class());
        self.function.blocks[block].insts[index].redirect_to(variable);
        // An address that moves with a loop is better left to strength reduction.
        let base = if crosses_rounds { None } else { self.variable_for_base(block, old.base) };
        for (edge, supply) in supplies {
            let on_edge = *self.blocks_on_edges.entry(edge).or_insert_with(|| self.function.split_edge(edge.0, edge.1));
            let source = self.assign(on_edge, Inst { result: Some(variable), op: Op::Load(old), line }, supply);
            if let Some(base) = base {
                let op = Op::Binary(BinaryOp::Add, source.base, Operand::Int(source.offset.wrapping_sub(old.offset)));
                self.function.blocks[on_edge].insts.push(Inst { result: Some(base), op, line });
            }
        }
    }

    /// The paths have the address in hand too, which a store after the load may want.
    fn variable_for_base(&mut self, block: BlockId, base: Operand) -> Option<Value> {
        let base = base.value()?;
        let index = self.function.blocks[block].insts.iter().position(|inst| inst.result == Some(base))?;
        let variable = self.function.new_version(base);
        self.function.blocks[block].insts[index].op = Op::Copy(variable.into());
        Some(variable)
    }

    /// Gives the result of `load` its value at the end of `block`. Returns the address that this came from.
    fn assign(&mut self, block: BlockId, mut load: Inst, supply: Supply) -> Address {
        let old = *load.op.address().expect("it is a load");
        let source = match &supply {
            Supply::InHand(_, source) => *source,
            Supply::LoadFrom(place) | Supply::LoadIfInside(place, _) => {
                let base = Linear { constant: 0, ..place.clone() }.append(self.function, block);
                Address { base, offset: place.constant, ..old }
            }
        };
        load.op = Op::Load(source);
        match supply {
            Supply::InHand(value, _) => load.op = Op::Copy(value),
            Supply::LoadFrom(_) => {}
            Supply::LoadIfInside(place, (start, bytes)) => {
                let offset = place.minus(&Linear::of(start)).append(self.function, block);
                let room = Operand::Int((bytes - old.element.bytes() + 1) as i32);
                let is_inside = Test { op: BinaryOp::CompareUnsigned(Relation::Lt), left: offset, right: room };
                self.checked_loads.push((block, is_inside, load.clone()));
                load.op = Op::Copy(Operand::zero(old.element.class()));
            }
        }
        self.function.blocks[block].insts.push(load);
        source
    }
}

/// Adds a load at the end of a block, behind a test.
fn load_if(function: &mut Function, block: BlockId, test: Test, load: Inst) {
    let (onward, line) = (function.blocks[block].exit.take(), function.blocks[block].exit_line);
    let after = function.new_block(onward, line);
    let loading = function.new_block(Exit::Jump(Edge::to(after)), line);
    function.blocks[loading].insts.push(load);
    function.blocks[block].exit = Exit::Branch(test, [Edge::to(loading), Edge::to(after)]);
}
