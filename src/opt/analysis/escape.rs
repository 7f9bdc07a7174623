//! Points-to and escape analysis: which object each address is in, and whose addresses get out of sight.
//!
//! ```text
//! p := &a + i;  *p := 1;  *q := &b   =>   the first store is IN a;  b escapes, and a does not
//! ```
//!
//! An address is followed through arithmetic and block parameters. It escapes when it is stored, passed, returned
//! or made a number, or meets another address. One that comes back by any of those ways may point to anything that has
//! escaped, and to nothing else.
//!
//! It assumes SSA form, and that arithmetic does not take an address from one object into another. A value changes
//! its region at most twice, so the cost is linear.

use cranelift_entity::SecondaryMap;
use rayon::prelude::*;

use crate::ir::{
    Address, Data, Element, Exit, FuncId, Function, GlobalId, Inst, Module, Op, Operand, Region, SlotId, UnaryOp, Value,
};

/// What has not been looked at counts as escaping.
pub struct Escapes {
    globals: SecondaryMap<GlobalId, bool>,
    slots: SecondaryMap<FuncId, SecondaryMap<SlotId, bool>>,
}

impl Escapes {
    pub fn of_everything() -> Escapes {
        Escapes {
            globals: SecondaryMap::with_default(true),
            slots: SecondaryMap::with_default(SecondaryMap::with_default(true)),
        }
    }

    /// Also writes its region into each address and each argument of the module.
    pub fn find(module: &mut Module) -> Escapes {
        let mut escapes = Escapes::of_everything();
        for global in module.data.globals.keys() {
            escapes.globals[global] = false;
        }
        for datum in module.data.globals.values().flat_map(|global| &global.initial) {
            if let Operand::Global(global) = datum.value {
                escapes.globals[global] = true;
            }
        }
        for (id, function) in module.functions.iter() {
            for slot in function.slots.keys() {
                escapes.slots[id][slot] = false;
            }
        }
        let data = &module.data;
        let functions: Vec<_> = module.functions.iter_mut().filter(|(_, function)| !function.is_removed()).collect();
        let found: Vec<_> = functions.into_par_iter().map(|(id, function)| (id, analyse(function, data))).collect();
        for (id, escaping) in found {
            for region in escaping {
                match region {
                    Region::Global(global) => escapes.globals[global] = true,
                    Region::Slot(slot) => escapes.slots[id][slot] = true,
                    // These escaped on their way here.
                    Region::Parameter(_) | Region::Unknown => {}
                }
            }
        }
        escapes
    }

    /// Whether code that does not name a region of this function may still reach it.
    pub fn includes(&self, function: FuncId, region: Region) -> bool {
        match region {
            Region::Global(global) => self.includes_global(global),
            Region::Slot(slot) => self.slots[function][slot],
            Region::Parameter(_) | Region::Unknown => true,
        }
    }

    pub fn includes_global(&self, global: GlobalId) -> bool {
        self.globals[global]
    }
}

/// The region that each value points into. A plain number has none.
#[derive(Default)]
struct Targets(SecondaryMap<Value, Option<Region>>);

/// An operand, and a value that is made from it.
type Flow = (Operand, Value);

/// Gives each address its region, and returns the regions that escape.
fn analyse(function: &mut Function, data: &Data) -> Vec<Region> {
    let flows = flows(function);
    let targets = Targets::find(function, &flows);
    let mut escaping = Vec::new();
    // Where two addresses meet, the result is unknown, which has to cover both.
    for &(source, value) in &flows {
        if targets.of(source) != targets.of(value.into()) {
            escaping.extend(targets.of(source));
        }
    }
    for block in function.blocks.values_mut() {
        for inst in &mut block.insts {
            targets.annotate(&mut inst.op);
            for_each_given_away(&inst.op, data, |operand| escaping.extend(targets.of(operand)));
        }
        if let Exit::Return(Some(result)) = block.exit {
            escaping.extend(targets.of(result));
        }
    }
    escaping
}

fn flows(function: &Function) -> Vec<Flow> {
    let mut flows = Vec::new();
    for block in function.blocks.values() {
        for inst in &block.insts {
            let Some(result) = inst.result else { continue };
            match inst.op {
                Op::Copy(source) => flows.push((source, result)),
                Op::Binary(op, left, right) if !op.is_comparison() => flows.extend([(left, result), (right, result)]),
                _ => {}
            }
        }
        for edge in block.exit.edges() {
            flows.extend(edge.arguments.iter().copied().zip(function.blocks[edge.target].parameters.iter().copied()));
        }
    }
    flows
}

/// Whether an instruction gives an address whose history cannot be seen.
fn gives_unknown_address(function: &Function, inst: &Inst) -> bool {
    match inst.op {
        Op::Load(address) => address.element == Element::Address,
        Op::Unary(op, _) => op == UnaryOp::BitsAddress,
        Op::Call(_) | Op::Service(..) => inst.result.is_some_and(|result| function.values[result].is_address),
        _ => false,
    }
}

fn for_each_given_away(op: &Op, data: &Data, mut visit: impl FnMut(Operand)) {
    match *op {
        Op::Store(_, value) | Op::Unary(UnaryOp::AddressBits, value) => visit(value),
        Op::Call(_) | Op::Service(..) => op.for_each_operand(&mut visit),
        _ => {}
    }
    // So that passes can take a scalar that does not escape to be used only whole, and by its name.
    if let Some(&address @ Address { region: Region::Global(global), .. }) = op.address()
        && data.globals[global].scalar.is_some_and(|element| address != Address::of_global(global, element))
    {
        visit(address.base);
    }
}

impl Targets {
    fn find(function: &Function, flows: &[Flow]) -> Targets {
        // Each is a value, and a region that it has been found to point into.
        let mut pending = Vec::new();
        for (number, &parameter) in (0..).zip(function.parameters()) {
            if function.values[parameter].is_address {
                pending.push((parameter, Region::Parameter(number)));
            }
        }
        for inst in function.insts().filter(|inst| gives_unknown_address(function, inst)) {
            pending.extend(inst.result.map(|result| (result, Region::Unknown)));
        }
        let mut targets = Targets::default();
        let mut made_from = SecondaryMap::<Value, smallvec::SmallVec<[Value; 4]>>::new();
        for &(source, value) in flows {
            match source {
                Operand::Value(source) => made_from[source].push(value),
                constant => pending.extend(targets.of(constant).map(|region| (value, region))),
            }
        }

        while let Some((value, region)) = pending.pop() {
            let joined = match targets.0[value] {
                Some(known) if known != region => Region::Unknown,
                _ => region,
            };
            if targets.0[value] != Some(joined) {
                targets.0[value] = Some(joined);
                pending.extend(made_from[value].iter().map(|&made| (made, joined)));
            }
        }
        targets
    }

    fn of(&self, operand: Operand) -> Option<Region> {
        match operand {
            Operand::Value(value) => self.0[value],
            Operand::Global(global) => Some(Region::Global(global)),
            Operand::Slot(slot) => Some(Region::Slot(slot)),
            Operand::Anchor => unreachable!("anchors hide which global is meant, so they come after this analysis"),
            _ => None,
        }
    }

    fn annotate(&self, op: &mut Op) {
        if let Some(address) = op.address_mut() {
            address.region = self.of(address.base).unwrap_or(Region::Unknown);
        }
        if let Op::Call(call) = op {
            for argument in &mut call.arguments {
                argument.region = self.of(argument.value);
            }
        }
    }
}
