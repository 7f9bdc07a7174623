//! Where the values have gone. `dump registers` shows the registers that each instruction got, and at `-O0` the
//! descriptors after it. The debugger shows the variables in the frames.

use cranelift_entity::EntityRef;

use super::frame::Frame;
use super::{Target, Unit};
use crate::ir::{Exit, FuncId, Function, Inst, Line, Operand, Printer, Slot, Value};
use crate::target::registers::Register;

/// One row of the dump.
pub struct RegisterNote {
    pub function: String,
    pub line: u32,
    pub code: String,
    pub registers: String,
    /// The register descriptors and the address descriptors, which textbooks call RVALUE and AVALUE.
    pub descriptors: Option<[String; 2]>,
}

/// A variable that has a place in its function's frame.
#[derive(Clone)]
pub struct FrameNote {
    pub function: String,
    pub variable: String,
    /// From where the stack pointer is when the function starts.
    pub offset: i32,
    pub bytes: u32,
}

/// What an allocator did, if anybody wants to know.
pub type Allocations = Option<Vec<Allocation>>;

pub struct Allocation {
    pub before: Step,
    pub after: Step,
    /// Only the allocator of `-O0` has them.
    pub descriptors: Option<Vec<Descriptor>>,
}

pub enum Step {
    Inst(Inst),
    /// With its source line.
    Exit(Exit, u32),
}

/// Where the current content of a value can be found.
pub struct Descriptor {
    pub value: Value,
    pub register: Option<Register>,
    pub is_in_memory: bool,
}

impl Step {
    /// The result comes first.
    pub fn values(&self) -> Vec<Value> {
        match self {
            Step::Inst(inst) => {
                let mut values = Vec::from_iter(inst.result);
                inst.op.for_each_operand(|operand| values.extend(operand.value()));
                values
            }
            Step::Exit(exit, _) => exit.own_operands().filter_map(Operand::value).collect(),
        }
    }
}

/// `function` still has the values from before allocation.
pub fn describe<T: Target>(
    unit: &Unit<T>,
    id: FuncId,
    function: &Function,
    allocations: Allocations,
) -> Vec<RegisterNote> {
    let Some(allocations) = allocations else { return Vec::new() };
    let (printer, names) = (Printer::new(unit.data, id, function), &unit.registers().names);
    let mut notes = Vec::new();
    for Allocation { before, after, descriptors } in allocations {
        let mut lines: Vec<Line> = Vec::new();
        match &before {
            Step::Inst(inst) => printer.inst(inst, &mut lines),
            Step::Exit(exit, line) => printer.exit(exit, *line, None, &mut lines),
        }
        let mut pairs = Vec::new();
        for (value, register) in before.values().into_iter().zip(after.values()) {
            pairs.push(format!("{}={}", printer.value(value), names[register.index()]));
        }
        pairs.dedup();
        notes.push(RegisterNote {
            function: unit.data.function_names[id].clone(),
            line: lines[0].source_line,
            code: lines.into_iter().map(|line| line.text).collect::<Vec<_>>().join("; "),
            registers: pairs.join(" "),
            descriptors: descriptors.map(|descriptors| both_tables(&descriptors, &printer, names)),
        });
    }
    notes
}

/// From the lowest address up.
pub fn describe_frame<T: Target>(unit: &Unit<T>, id: FuncId, function: &Function, frame: &Frame) -> Vec<FrameNote> {
    let mut notes = Vec::new();
    if !unit.request.notes_frames {
        return notes;
    }
    for (slot, &Slot { bytes, variable, .. }) in function.slots.iter() {
        if let Some(variable) = variable.filter(|_| bytes > 0) {
            notes.push(FrameNote {
                function: unit.data.function_names[id].clone(),
                variable: unit.data.variable_names[variable].clone(),
                offset: frame.offsets[slot] - frame.bytes as i32,
                bytes,
            });
        }
    }
    notes.sort_by_key(|note| note.offset);
    notes
}

/// `$t0={x}` for each register in use, and `x={$t0,memory}` for each value.
fn both_tables(descriptors: &[Descriptor], printer: &Printer, names: &[&str]) -> [String; 2] {
    let (mut by_register, mut by_value) = (Vec::new(), Vec::new());
    for &Descriptor { value, register, is_in_memory } in descriptors {
        let (value, mut places) = (printer.value(value), Vec::new());
        if let Some(register) = register.map(|register| names[usize::from(register)]) {
            by_register.push(format!("{register}={{{value}}}"));
            places.push(register);
        }
        if is_in_memory {
            places.push("memory");
        }
        by_value.push(format!("{value}={{{}}}", places.join(",")));
    }
    [by_register.join(" "), by_value.join(" ")]
}
