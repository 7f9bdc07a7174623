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
mod multiply;
mod notes;
pub mod ppc;
mod routines;
mod schedule;
mod writer;

use cranelift_entity::SecondaryMap;
use rayon::prelude::*;

use self::emit::Emitter;
use self::frame::Frame;
use self::legalise::Position;
use self::notes::Allocations;
pub use self::notes::RegisterNote;
use self::writer::Writer;
use crate::ir::{Class, Data, FuncId, Function, Inst, Module, Op, Operand, Service};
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
}

impl Request<'_> {
    /// The first line of the file.
    fn heading(&self) -> String {
        let name = self.source.name().rsplit(['/', '\\']).next().unwrap_or_default();
        format!("# Compiled by coursec at -{:?} from {}\n", self.level, printable_ascii(name))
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
}

/// What the user should know about the file as a whole.
pub struct Warning {
    pub problem: Problem,
    pub message: String,
}

trait Target: Sync {
    const REGISTERS: &'static Registers;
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
    /// How an instruction takes its operands, if that is in fixed registers.
    fn convention(&self, function: &Function, inst: &Inst) -> Option<Convention> {
        match &inst.op {
            Op::Service(service, _) => Some(self.target.service_convention(*service)),
            Op::Call(call) => {
                let classes = call.arguments.iter().map(|argument| function.class_of(argument.value));
                let result = inst.result.map_or(Class::Int, |result| function.values[result].class);
                Some(T::REGISTERS.call_convention(classes, result, self.clobbers[call.callee]))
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
}

/// Compiles every function, in the module's order.
fn compile_functions<T: Target>(module: &mut Module, target: &T, request: Request) -> Vec<(FuncId, Compiled)> {
    // At -O2 a caller keeps values in whatever registers its callees leave alone, so those are compiled first.
    let mut rounds = SecondaryMap::<FuncId, usize>::new();
    if request.level == Level::O2 {
        let graph = module.call_graph();
        for id in graph.bottom_up() {
            let earlier = graph.callees[id].iter().filter(|&&callee| !graph.in_one_cycle(id, callee));
            rounds[id] = earlier.map(|&callee| rounds[callee] + 1).max().unwrap_or(0);
        }
    }
    let mut functions: Vec<_> = module.functions.iter_mut().filter(|(_, function)| !function.is_removed()).collect();
    functions.sort_by_key(|(id, _)| rounds[*id]);
    let entry = module
        .entry
        .filter(|&entry| !functions.iter().any(|(_, function)| function.calls().any(|call| call.callee == entry)));

    let mut unit = Unit { target, data: &module.data, request, clobbers: SecondaryMap::new() };
    let mut all = Vec::new();
    for round in functions.chunk_by_mut(|(first, _), (second, _)| rounds[*first] == rounds[*second]) {
        let compile = |(id, function): &mut (FuncId, &mut Function)| {
            (*id, compile(&unit, *id, std::mem::take(function), Some(*id) == entry))
        };
        let compiled: Vec<_> = round.par_iter_mut().map(compile).collect();
        compiled.iter().for_each(|(id, compiled)| unit.clobbers[*id] = Some(compiled.clobbers));
        all.extend(compiled);
    }
    all.sort_by_key(|(id, _)| *id);
    all
}

/// `runs_once` says that only the start-up code calls the function.
fn compile<T: Target>(unit: &Unit<T>, id: FuncId, mut function: Function, runs_once: bool) -> Compiled {
    let level = unit.request.level;
    let passing = legalise::run(&mut function, unit, runs_once);
    let mut allocations = unit.request.notes_registers.then(Vec::new);
    if level == Level::O0 {
        local::allocate(&mut function, unit, &mut allocations);
    } else {
        isolate::run(&mut function);
        schedule::run(&mut function);
        global::allocate(&mut function, unit, &mut allocations);
    }
    let register_notes = notes::describe(unit, id, &function, allocations);
    T::REGISTERS.install(&mut function);
    if level > Level::O0 {
        function.bypass_empty_blocks();
    }
    let frame = Frame::plan(&mut function, unit, passing, runs_once);
    if level > Level::O0 {
        layout::order_blocks(&mut function, true);
    }
    let (text, instructions) = emit::function(unit, id, &function, &frame);
    Compiled { text, instructions, clobbers: frame.clobbers, frame_bytes: frame.bytes, register_notes }
}
