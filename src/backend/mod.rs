//! From three-address code to assembly. All but the instructions themselves is shared by the targets.
//!
//! Each function goes through the same steps: operands that the machine cannot encode get registers
//! ([`legalise`]), registers are allocated ([`local`] at `-O0`, else [`global`]), the frame is laid out
//! ([`frame`]), the blocks are ordered ([`layout`]), and the text is written ([`emit`]).

mod data;
mod emit;
mod frame;
mod global;
mod isolate;
mod layout;
mod legalise;
mod local;
pub mod mips;
mod moves;
mod multiply;
mod notes;
pub mod ppc;
mod routines;
mod schedule;
mod shrink;
#[cfg(test)]
mod tests;
mod view;
mod writer;

use cranelift_entity::SecondaryMap;
use rayon::prelude::*;

use self::emit::Emitter;
use self::frame::Frame;
use self::legalise::Position;
use self::notes::Allocations;
pub use self::notes::{FrameNote, RegisterNote};
use self::writer::Writer;
use crate::ir::{Class, Data, Form, FuncId, Function, Inst, Module, Op, Operand, Service, assert_well_formed};
use crate::opt::{Anchors, Level, Log};
use crate::source::{Problem, Source, printable_ascii};
use crate::target::Description;
use crate::target::registers::{Convention, RegisterSet, Registers};

/// What the compiler was asked for.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub source: &'a Source,
    pub target: &'a Description,
    pub level: Level,
    pub log: &'a Log,
    /// Whether to note the registers that each instruction got.
    pub notes_registers: bool,
    /// And where the variables lie in the frames.
    pub notes_frames: bool,
}

impl Request<'_> {
    /// The first line of the file.
    fn heading(&self) -> String {
        format!(
            "# Compiled by coursec at -{:?} from {}\n",
            self.level,
            printable_ascii(self.source.name().rsplit(['/', '\\']).next().unwrap_or_default())
        )
    }
}

/// Whether a number fits the 16 bits that both machines have for one in an instruction.
fn fits(value: i32) -> bool {
    i16::try_from(value).is_ok()
}

/// A finished file.
pub struct Assembly {
    pub text: String,
    pub data_bytes: u64,
    pub warnings: Vec<Warning>,
    pub register_notes: Vec<RegisterNote>,
    pub frame_notes: Vec<FrameNote>,
}

/// What the user should know about the file as a whole.
pub struct Warning {
    pub problem: Problem,
    pub message: String,
}

/// What a target does for itself. Its [`Description`] has the facts.
trait Target: Sync {
    /// Whether the code that calls the entry function is the target's own, and keeps nothing in registers.
    const OWNS_START_UP: bool;

    fn anchors(&self) -> &Anchors;
    /// Whether an operand that is not a value can be part of the instruction.
    fn encodes(&self, position: Position, operand: Operand) -> bool;
    fn service_convention(&self, service: Service) -> Convention;
    fn emitter<'a>(&'a self, out: Writer<'a>, frame: &'a Frame) -> impl Emitter<'a>;
}

/// What one function's code generation knows of the rest.
struct Unit<'a, T> {
    target: &'a T,
    data: &'a Data,
    request: Request<'a>,
    /// For a function that has been compiled, the registers that a call of it may change.
    clobbers: SecondaryMap<FuncId, Option<RegisterSet>>,
}

impl<T: Target> Unit<'_, T> {
    fn registers(&self) -> &'static Registers {
        self.request.target.registers
    }

    /// How an instruction takes its operands, if that is in fixed registers.
    fn convention(&self, function: &Function, inst: &Inst) -> Option<Convention> {
        match &inst.op {
            Op::Service(service, _) => Some(self.target.service_convention(*service)),
            Op::Call(call) => {
                let classes = call.arguments.iter().map(|argument| function.class_of(argument.value));
                let result = inst.result.map_or(Class::Int, |result| function.values[result].class);
                let clobbers = call.direct().and_then(|callee| self.clobbers[callee]);
                let mut convention = self.registers().call_convention(classes, result, clobbers);
                if call.direct().is_none() {
                    convention.arguments.push(self.registers().callee_address);
                }
                Some(convention)
            }
            _ => None,
        }
    }
}

struct Compiled {
    text: String,
    instructions: usize,
    clobbers: RegisterSet,
    frame_bytes: u32,
    register_notes: Vec<RegisterNote>,
    frame_notes: Vec<FrameNote>,
}

/// The round in which each function is compiled. At -O2 a caller keeps values in whatever registers its callees leave
/// alone, so those come in earlier rounds.
fn rounds(module: &Module, level: Level) -> SecondaryMap<FuncId, usize> {
    let mut rounds = SecondaryMap::<FuncId, usize>::new();
    if level == Level::O2 {
        let graph = module.call_graph();
        for id in graph.bottom_up() {
            let earlier = graph.callees[id].iter().filter(|&&callee| !graph.in_one_cycle(id, callee));
            rounds[id] = earlier.map(|&callee| rounds[callee] + 1).max().unwrap_or(0);
        }
    }
    rounds
}

/// Compiles every function, and gives them in the module's order.
fn compile_functions<T: Target>(module: &mut Module, target: &T, request: Request) -> Vec<(FuncId, Compiled)> {
    let rounds = rounds(module, request.level);
    let runs_once = module.runs_once();
    let mut functions: Vec<_> = module.functions.iter_mut().filter(|(_, function)| !function.is_removed()).collect();
    functions.sort_by_key(|(id, _)| rounds[*id]);

    let mut unit = Unit { target, data: &module.data, request, clobbers: SecondaryMap::new() };
    let mut all = Vec::new();
    for round in functions.chunk_by_mut(|(first, _), (second, _)| rounds[*first] == rounds[*second]) {
        let compile = |(id, function): &mut (FuncId, &mut Function)| {
            (*id, compile(&unit, *id, std::mem::take(function), Some(*id) == runs_once))
        };
        for (id, compiled) in round.par_iter_mut().map(compile).collect::<Vec<_>>() {
            unit.clobbers[id] = Some(compiled.clobbers);
            all.push((id, compiled));
        }
    }
    all.sort_by_key(|(id, _)| *id);
    all
}

/// `runs_once` says that only the start-up code calls the function.
fn compile<T: Target>(unit: &Unit<T>, id: FuncId, mut function: Function, runs_once: bool) -> Compiled {
    let is_optimised = unit.request.level > Level::O0;
    let verify =
        |function: &Function, form, step| assert_well_formed(function, form, step, &unit.data.function_names[id]);

    if unit.request.level == Level::O2 && !runs_once {
        shrink::run(&mut function);
        verify(&function, Form::Ssa, "shrink");
    }
    let passing = legalise::run(&mut function, unit, runs_once);
    verify(&function, if is_optimised { Form::Ssa } else { Form::Plain }, "legalise");
    let mut allocations = unit.request.notes_registers.then(Vec::new);
    let first_spill = function.slots.next_key();
    if is_optimised {
        isolate::run(&mut function);
        verify(&function, Form::Ssa, "isolate");
        schedule::run(&mut function);
        verify(&function, Form::Ssa, "schedule");
        global::allocate(&mut function, unit, &mut allocations);
    } else {
        local::allocate(&mut function, unit, &mut allocations);
    }
    let register_notes = notes::describe(unit, id, &function, allocations);
    unit.registers().install(&mut function);
    verify(&function, Form::Allocated, "allocate");

    if unit.request.level == Level::O2 {
        let clobbers = |function: &Function, inst: &Inst| Some(unit.convention(function, inst)?.clobbers);
        moves::run(&mut function, &moves::Machine { clobbers: &clobbers, first_spill });
    }
    if is_optimised {
        function.bypass_empty_blocks();
    }
    let frame = Frame::plan(&mut function, unit, passing, runs_once);
    if is_optimised {
        layout::order_for_emission(&mut function);
    }
    verify(&function, Form::Allocated, "layout");
    let (text, instructions) = emit::function(unit, id, &function, &frame);
    let frame_notes = notes::describe_frame(unit, id, &function, &frame);
    Compiled { text, instructions, clobbers: frame.clobbers, frame_bytes: frame.bytes, register_notes, frame_notes }
}
