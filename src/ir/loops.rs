//! Natural loops: a header, and the blocks that it dominates and that lead back to it.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::{BlockId, Cfg, Dominators, Edge, Exit, Function, Operand, Value};
use crate::hir::ids;

ids!(LoopId);

/// Loops with more levels than this inside them are not optimised, which keeps every loop pass near-linear.
const TALLEST: u32 = 8;

pub struct Loop {
    pub id: LoopId,
    pub header: BlockId,
    pub parent: Option<LoopId>,
    /// 1 for an outermost loop.
    pub depth: u32,
    /// 0 for an innermost loop.
    pub height: u32,
    /// With those of its inner loops, in reverse postorder. Empty if it is too tall.
    pub blocks: Vec<BlockId>,
    /// The sources of the first edge into the header and of the last. After [`Loops::normalised`] there are no others.
    pub preheader: BlockId,
    pub latch: BlockId,
}

pub struct Loops {
    pub cfg: Cfg,
    pub dominators: Dominators,
    /// A loop comes before those around it.
    pub all: PrimaryMap<LoopId, Loop>,
    pub innermost: SecondaryMap<BlockId, Option<LoopId>>,
}

impl Loops {
    pub fn new(function: &Function) -> Loops {
        let cfg = Cfg::new(function);
        let dominators = Dominators::new(&cfg);
        let mut all = PrimaryMap::<LoopId, Loop>::new();
        let mut innermost = SecondaryMap::<BlockId, Option<LoopId>>::new();
        // Going backwards, an inner loop's header is met before the outer one's.
        for &header in cfg.order.iter().rev() {
            // A back edge comes from a block that its target dominates.
            let mut pending: Vec<_> =
                cfg.predecessors(header).filter(|&source| dominators.dominates(header, source)).collect();
            let Some(&latch) = pending.last() else { continue };
            let id = all.next_key();
            let (preheader, _) = cfg.incoming(header)[0];
            all.push(Loop { id, header, parent: None, depth: 1, height: 0, blocks: Vec::new(), preheader, latch });
            innermost[header] = Some(id);
            // The body is what lies on the way back from there to the header.
            while let Some(block) = pending.pop() {
                let outermost_so_far = std::iter::successors(innermost[block], |&inner| all[inner].parent).last();
                match outermost_so_far {
                    None => {
                        innermost[block] = Some(id);
                        pending.extend(cfg.predecessors(block));
                    }
                    // A loop that was found before is taken in whole, and the search goes on from its header.
                    Some(inner) if inner != id => {
                        all[inner].parent = Some(id);
                        all[id].height = all[id].height.max(all[inner].height + 1);
                        pending.extend(cfg.predecessors(all[inner].header));
                    }
                    Some(_) => {}
                }
            }
        }
        for id in all.keys().rev() {
            all[id].depth = all[id].parent.map_or(1, |parent| all[parent].depth + 1);
        }
        for &block in &cfg.order {
            let mut around = innermost[block];
            while let Some(id) = around.filter(|&id| all[id].height <= TALLEST) {
                all[id].blocks.push(block);
                around = all[id].parent;
            }
        }
        Loops { cfg, dominators, all, innermost }
    }

    /// Gives each loop one way in, from a preheader that ends in a jump, and one edge back, from its latch.
    pub fn normalised(function: &mut Function) -> Loops {
        let loops = Loops::new(function);
        let count = function.blocks.len();
        for &Loop { header, .. } in loops.all.values() {
            let (back, entering): (Vec<_>, Vec<(BlockId, usize)>) =
                loops.cfg.incoming(header).iter().partition(|(source, _)| loops.dominators.dominates(header, *source));
            let has_preheader = entering.len() == 1 && matches!(function.blocks[entering[0].0].exit, Exit::Jump(_));
            if !has_preheader {
                funnel(function, header, &entering);
            }
            if back.len() > 1 {
                funnel(function, header, &back);
            }
        }
        if function.blocks.len() == count { loops } else { Loops::new(function) }
    }

    /// The loops that passes work on, inner ones first.
    pub fn inner_first(&self) -> impl DoubleEndedIterator<Item = &Loop> {
        self.all.values().filter(|each| !each.blocks.is_empty())
    }

    pub fn depth(&self, block: BlockId) -> u32 {
        self.innermost[block].map_or(0, |id| self.all[id].depth)
    }

    /// The loops around a block, from the inside out.
    pub fn around(&self, block: BlockId) -> impl Iterator<Item = &Loop> {
        std::iter::successors(self.innermost[block], |&id| self.all[id].parent).map(|id| &self.all[id])
    }

    pub fn contains(&self, outer: &Loop, block: BlockId) -> bool {
        // It cannot be further out than it is tall, which bounds the search.
        let mut candidates = self.around(block).take(outer.height as usize + 1);
        candidates.any(|each| each.id == outer.id)
    }

    /// The blocks of a loop that are in none of its inner loops.
    pub fn own_blocks(&self, of: &Loop) -> impl Iterator<Item = BlockId> {
        of.blocks.iter().copied().filter(|&block| self.innermost[block] == Some(of.id))
    }

    /// The edges that leave a loop, as their sources and their indexes there.
    pub fn exits(&self, function: &Function, of: &Loop) -> Vec<(BlockId, usize)> {
        let mut exits = Vec::new();
        for &block in &of.blocks {
            for (index, target) in function.blocks[block].exit.targets().enumerate() {
                if !self.contains(of, target) {
                    exits.push((block, index));
                }
            }
        }
        exits
    }

    /// Whether each round of the loop that is completed goes through `block`.
    pub fn runs_every_round(&self, of: &Loop, block: BlockId) -> bool {
        self.dominators.dominates(block, of.latch)
    }
}

impl Loop {
    pub fn insts<'f>(&self, function: &'f Function) -> impl Iterator<Item = &'f super::Inst> {
        self.blocks.iter().flat_map(|&block| &function.blocks[block].insts)
    }

    pub fn size(&self, function: &Function) -> usize {
        self.blocks.iter().map(|&block| function.blocks[block].insts.len() + 1).sum()
    }

    pub fn has_calls(&self, function: &Function) -> bool {
        self.insts(function).any(|inst| inst.op.call().is_some())
    }

    /// Where one of its blocks stands in `blocks`, and so in a copy of them.
    pub fn index_of(&self, block: BlockId) -> usize {
        self.blocks.iter().position(|&each| each == block).expect("the block is in the loop")
    }

    /// The edge from the preheader of a normalised loop.
    pub fn way_in<'f>(&self, function: &'f mut Function) -> &'f mut Edge {
        &mut function.blocks[self.preheader].exit.edges_mut()[0]
    }

    /// Gives a normalised loop a new variable, which starts as `first` and is `next` in the following round.
    pub fn carry(&self, function: &mut Function, variable: Value, first: Operand, next: Operand) {
        function.blocks[self.header].parameters.push(variable);
        self.way_in(function).arguments.push(first);
        for edge in function.blocks[self.latch].exit.edges_mut() {
            if edge.target == self.header {
                edge.arguments.push(next);
            }
        }
    }
}

/// Leads several edges to `target` through one new block.
fn funnel(function: &mut Function, target: BlockId, edges: &[(BlockId, usize)]) {
    if let [(source, index)] = *edges {
        function.split_edge(source, index);
        return;
    }
    let parameters: Vec<_> =
        function.blocks[target].parameters.clone().into_iter().map(|each| function.new_version(each)).collect();
    let arguments = parameters.iter().copied().map(Operand::Value).collect();
    let funnel = function.new_block(Exit::Jump(Edge { target, arguments }), function.blocks[target].exit_line);
    function.blocks[funnel].parameters = parameters;
    for &(source, index) in edges {
        function.blocks[source].exit.edges_mut()[index].target = funnel;
    }
}
