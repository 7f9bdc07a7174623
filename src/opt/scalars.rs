//! Scalar replacement of aggregates: keeps the members of a small local structure or array in values.
//!
//! ```text
//! *&p := x;  *(&p + 4) := y;  t := *&p   =>   a := x;  b := y;  t := a
//! ```
//!
//! A slot qualifies if its address is only ever loaded from and stored to, at constant offsets. So no pointer reaches
//! it, and the pass assumes nothing else. Each part that is always moved whole becomes a variable. Parts that overlap,
//! as in a union, stay in memory. The cost is linear, and that of repairing SSA form.

use cranelift_entity::SecondaryMap;

use crate::ir::{Address, BinaryOp, Element, Function, Inst, Op, Operand, SlotId, UnaryOp, Value};

/// More values than this would only be spilt again.
const MOST_BYTES: u32 = 128;

/// Some bytes of a slot, and how they are accessed.
#[derive(Clone, Copy)]
struct Part {
    offset: i32,
    element: Element,
    variable: Option<Value>,
}

impl Part {
    fn end(self) -> i32 {
        self.offset + self.element.bytes() as i32
    }

    fn is_at(self, address: &Address) -> bool {
        self.offset == address.offset && self.element.bytes() == address.element.bytes()
    }
}

/// Returns whether anything changed.
pub fn run(function: &mut Function) -> bool {
    if function.slots.values().all(|slot| slot.bytes == 0 || slot.bytes > MOST_BYTES) {
        return false;
    }
    let mut parts = find_parts(function);
    let mut starts = Vec::new();
    for in_slot in parts.values_mut().flatten() {
        for index in 0..in_slot.len() {
            let part = in_slot[index];
            let overlapping = in_slot.iter().filter(|other| other.offset < part.end() && part.offset < other.end());
            if overlapping.count() == 1 {
                let variable = function.new_value(part.element.class());
                in_slot[index].variable = Some(variable);
                starts.push(Inst::copy(variable, Operand::zero(part.element.class()), function.line));
            }
        }
    }
    if starts.is_empty() {
        return false;
    }

    for block in function.blocks.keys() {
        let mut code = if block == function.entry() { std::mem::take(&mut starts) } else { Vec::new() };
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            let part = inst.op.address().and_then(|address| {
                let Operand::Slot(slot) = address.base else { return None };
                parts[slot].iter().flatten().find(|part| part.is_at(address))
            });
            match part {
                Some(&Part { element, variable: Some(variable), .. }) => {
                    replace(function, inst, variable, element, &mut code)
                }
                _ => code.push(inst),
            }
        }
        function.blocks[block].insts = code;
    }
    super::ssa::repair(function);
    true
}

/// `None` for a slot that does not qualify.
fn find_parts(function: &Function) -> SecondaryMap<SlotId, Option<Vec<Part>>> {
    let mut parts = SecondaryMap::new();
    for (id, slot) in function.slots.iter() {
        parts[id] = (slot.bytes <= MOST_BYTES).then(Vec::new);
    }
    let rule_out = |parts: &mut SecondaryMap<_, _>, operand| {
        if let Operand::Slot(slot) = operand {
            parts[slot] = None;
        }
    };
    for block in function.blocks.values() {
        for inst in &block.insts {
            let Some(address @ &Address { base: Operand::Slot(slot), .. }) = inst.op.address() else {
                inst.op.for_each_operand(|operand| rule_out(&mut parts, operand));
                continue;
            };
            if let Op::Store(_, value) = inst.op {
                rule_out(&mut parts, value);
            }
            let room = function.slots[slot].bytes as i32 - address.element.bytes() as i32;
            match &mut parts[slot] {
                Some(in_slot) if (0..=room).contains(&address.offset) => note(in_slot, address),
                _ => parts[slot] = None,
            }
        }
        block.exit.for_each_operand(|operand| rule_out(&mut parts, operand));
    }
    parts
}

/// A word that is ever an address is kept as one, and a float that is ever a word as a word.
fn note(parts: &mut Vec<Part>, address: &Address) {
    match parts.iter_mut().find(|part| part.is_at(address)) {
        None => parts.push(Part { offset: address.offset, element: address.element, variable: None }),
        Some(part) if part.element == Element::Float || address.element == Element::Address => {
            part.element = address.element
        }
        Some(_) => {}
    }
}

/// Makes a load or a store work on `variable`, which holds an element of the kind `kept`.
fn replace(function: &mut Function, inst: Inst, variable: Value, kept: Element, code: &mut Vec<Inst>) {
    let (result, mut value, from, to) = match (inst.op, inst.result) {
        (Op::Store(address, value), _) => (variable, value, address.element, kept),
        (Op::Load(address), Some(result)) => (result, variable.into(), kept, address.element),
        _ => return,
    };
    let mut apply = |op: Op, element: Element| {
        let result = function.new_value(element.class());
        code.push(Inst { result: Some(result), op, line: inst.line });
        Operand::Value(result)
    };
    if to.is_narrow() && result != variable {
        // A store would have cut the value short, and the load then extended it.
        let unused_bits = 32 - 8 * to.bytes() as i32;
        value = match to {
            Element::Byte | Element::Half => {
                apply(Op::Binary(BinaryOp::And, value, Operand::Int((u32::MAX >> unused_bits) as i32)), to)
            }
            _ => {
                let at_top = apply(Op::Binary(BinaryOp::Shl, value, Operand::Int(unused_bits)), to);
                apply(Op::Binary(BinaryOp::Shr, at_top, Operand::Int(unused_bits)), to)
            }
        };
    } else if from != to {
        // By way of a plain word. Escape analysis has to be told where an address and a number meet.
        match from {
            Element::Float => value = apply(Op::Unary(UnaryOp::FloatBits, value), Element::Word),
            Element::Address => value = apply(Op::Unary(UnaryOp::AddressBits, value), Element::Word),
            _ => {}
        }
        match to {
            Element::Float => value = apply(Op::Unary(UnaryOp::BitsFloat, value), to),
            Element::Address => value = apply(Op::Unary(UnaryOp::BitsAddress, value), to),
            _ => {}
        }
    }
    code.push(Inst::copy(result, value, inst.line));
}
