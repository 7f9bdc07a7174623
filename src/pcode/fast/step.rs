//! What each operation of the register machine does.
//!
//! Everything here is inlined into the inner loop, so that [`Registers`] can live in the processor's own. The
//! translation has made sure that every cell that an operation names exists.

use std::cell::Cell;
use std::hint::cold_path;

use super::thread::Node;
use super::{CallSite, Kind, LINK_CELLS, Op, Translation};
use crate::pcode::bytes::{self, Bytes};

/// `cells` and `variables` are views of `stack`, which is why they hold [`Cell`]s. With a view, one comparison checks
/// an access.
pub struct Registers<'a, 't> {
    pub translation: &'t Translation,
    pub stack: &'a [Cell<i32>],
    pub heap: &'a [Cell<i32>],
    /// The address of the running procedure's base, and the stack from there on.
    pub base: usize,
    pub cells: &'a [Cell<i32>],
    /// The stack up to the end of that procedure's variables. A computed address must lie in it.
    pub variables: &'a [Cell<i32>],
    /// A shadow stack of the calls, where the program cannot overwrite them.
    pub open_calls: &'a mut Vec<OpenCall<'t>>,
}

/// An entry of the shadow stack: the site of a call, and the node that it returns to.
pub type OpenCall<'t> = (&'t CallSite, &'t Node<'t>);

/// Where control goes after an operation.
pub enum Flow<'t> {
    Onward,
    To(&'t Node<'t>),
}

impl<'t> Registers<'_, 't> {
    /// Does an operation of `node` that has this `kind`. Where that is a constant, the `match` costs nothing.
    ///
    /// `None` means that the operation is *stuck*: it is left for the plain machine to do.
    // Without optimisation each of the many copies would keep the whole `match`, and its own room on the stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&mut self, kind: Kind, &Op { d, a, b, .. }: &Op, node: &Node<'t>) -> Option<Flow<'t>> {
        let base = self.base as i32;
        match kind {
            Kind::Const => self.set(d, b),
            Kind::Binary(op) => self.set(d, op.apply(self.get(a), self.get(b))?),
            Kind::BinaryConst(op) => self.set(d, op.apply(self.get(a), b)?),
            Kind::Unary(op) => self.set(d, op.apply(self.get(a))),
            Kind::Address => self.set(d, base.wrapping_add(b)),
            Kind::AddAddress => self.set(d, base.wrapping_add(self.sum(a, b))),
            Kind::LoadGlobal => self.set(d, self.variables[index(a)].get()),
            Kind::StoreGlobal => self.variables[index(a)].set(self.get(d)),
            Kind::OuterAddress { links_out } => {
                let frame = self.outer_frame(self.base + index(a), links_out)?;
                self.set(d, b.wrapping_add(frame as i32));
            }
            Kind::Load => self.set(d, self.at(self.sum(a, b))?.get()),
            Kind::LoadLocal => self.set(d, self.at(base.wrapping_add(self.sum(a, b)))?.get()),
            Kind::Store => self.at(self.sum(a, b))?.set(self.get(d)),
            Kind::StoreConst => self.at(self.sum(a, b))?.set(d),
            Kind::StoreLocal => self.at(base.wrapping_add(self.sum(a, b)))?.set(self.get(d)),
            Kind::ByteAddress => self.set(d, bytes::in_stack(base.wrapping_add(b))),
            Kind::LoadBytes(count) => self.set(d, self.bytes().load(self.sum(a, b), count.into())?),
            Kind::LoadSignedBytes(count) => {
                let value = self.bytes().load(self.sum(a, b), count.into())?;
                self.set(d, bytes::sign_extended(value, count.into()));
            }
            Kind::StoreBytes(count) => self.bytes().store(self.sum(a, b), count.into(), self.get(d))?,
            Kind::Typed => self.translation.typed[index(a)].run(&self.cells[index(d)..])?,
            Kind::Check if (a..=b).contains(&self.get(d)) => {}
            Kind::Jump => return Some(Flow::To(node.target())),
            Kind::If(relation) => return Some(branch(relation.holds(self.get(a), self.get(b)), node)),
            Kind::IfConst(relation) => return Some(branch(relation.holds(self.get(a), b), node)),
            Kind::Call => return self.call(a, node),
            Kind::Return => return self.leave(0, 0),
            Kind::ReturnValue => return self.leave(a, 1),
            Kind::ReturnCells => return self.leave(a, d),
            Kind::Check | Kind::Start | Kind::Plain => return None,
        }
        Some(Flow::Onward)
    }

    #[inline(always)]
    fn get(&self, cell: i32) -> i32 {
        self.cells[index(cell)].get()
    }

    #[inline(always)]
    fn set(&self, cell: i32, value: i32) {
        self.cells[index(cell)].set(value);
    }

    #[inline(always)]
    fn sum(&self, cell: i32, constant: i32) -> i32 {
        self.get(cell).wrapping_add(constant)
    }

    /// The cell at an address that the program has computed, and which may therefore be wrong.
    #[inline(always)]
    fn at(&self, address: i32) -> Option<&Cell<i32>> {
        self.variables.get(index(address))
    }

    #[inline(always)]
    fn bytes(&self) -> Bytes<'_> {
        Bytes { stack: self.variables, heap: self.heap }
    }

    /// The frame that is `links` static links out. `None` if a link does not lead down the stack.
    #[inline(always)]
    fn outer_frame(&self, mut frame: usize, links: u8) -> Option<usize> {
        for _ in 0..links {
            let link = index(self.variables[frame].get());
            if link >= frame {
                return None;
            }
            frame = link;
        }
        Some(frame)
    }

    /// Does the work of `cal`, and of the `int` that the callee starts with.
    #[inline(always)]
    fn call(&mut self, site_number: i32, node: &Node<'t>) -> Option<Flow<'t>> {
        let site = &self.translation.calls[index(site_number)];
        if index(site.room) > self.cells.len() {
            return None;
        }
        let caller = self.base + index(site.caller_frame);
        let static_link = match site.links_out {
            Some(links) => self.outer_frame(caller, links)?,
            None => 0,
        };
        let (links, variables) = self.cells[index(site.callee_frame)..index(site.callee_limit)].split_at(LINK_CELLS);
        links[0].set(static_link as i32);
        links[1].set(caller as i32);
        links[2].set(site.return_address);
        for variable in variables {
            variable.set(0);
        }

        self.variables = &self.stack[..self.base + index(site.callee_limit)];
        self.cells = &self.cells[index(site.callee_base)..];
        self.base += index(site.callee_base);
        self.open_calls.push((site, node.onward()));
        Some(Flow::To(node.target()))
    }

    /// Returns the `count` cells from `first` on.
    #[inline(always)]
    fn leave(&mut self, first: i32, count: i32) -> Option<Flow<'t>> {
        let (site, resume) = *self.open_calls.last()?;
        let base = self.base - index(site.callee_base);
        let cells = &self.stack[base..];
        let links = &cells[index(site.callee_frame)..index(site.callee_frame) + LINK_CELLS];
        // If the program has overwritten the links, the plain machine decides what comes of that.
        if index(links[1].get()) != base + index(site.caller_frame) || links[2].get() != site.return_address {
            return None;
        }
        for offset in 0..count {
            cells[index(site.result) + index(offset)].set(self.get(first + offset));
        }

        self.open_calls.pop();
        self.base = base;
        self.cells = cells;
        self.variables = &self.stack[..base + index(site.caller_limit)];
        Some(Flow::To(resume))
    }
}

#[inline(always)]
fn branch<'t>(is_taken: bool, node: &Node<'t>) -> Flow<'t> {
    if is_taken {
        return Flow::To(node.target());
    }
    // This keeps it a real branch. The processor predicts that, but would wait for a conditional move.
    cold_path();
    Flow::Onward
}

/// A negative number becomes an index that is too large.
#[inline(always)]
fn index(number: i32) -> usize {
    number as u32 as usize
}
