//! The checks that need a whole function, or the whole file.

use rustc_hash::FxHashMap;

use super::dominance::Dominance;
use super::types::{Ty, Type};
use super::{Constant, Function, GlobalKind, Instruction, Module, Opcode, Operand, Value};
use crate::source::{Diagnostic, Diagnostics, Problem, Source, Span, closest, printable_ascii};

struct Verifier<'a> {
    module: &'a Module,
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
}

pub fn verify(module: &Module, source: &Source, diagnostics: &mut Diagnostics) {
    let mut verifier = Verifier { module, source, diagnostics };
    for &(global, ty, span) in &module.global_uses {
        verifier.global_use(global, ty, span);
    }
    for global in &module.globals {
        if let GlobalKind::Function(function) = &global.kind
            && !function.is_damaged
            && verifier.names(function)
        {
            verifier.flow(function);
        }
    }
}

fn instructions(function: &Function) -> impl Iterator<Item = &Instruction> {
    function.blocks.iter().flat_map(|block| &block.instructions)
}

impl Verifier<'_> {
    fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.diagnostics.error(Problem::BadLlvm, span, message)
    }

    /// An error whose message starts with the name at `span`.
    fn misuse(&mut self, span: Span, complaint: &str) -> &mut Diagnostic {
        self.error(span, format!("`{}` {complaint}", printable_ascii(self.source.slice(span))))
    }

    fn global_use(&mut self, index: usize, used_as: Ty, span: Span) {
        let (global, types) = (&self.module.globals[index], &self.module.types);
        match (global.definition, global.ty, &types[used_as]) {
            _ if self.diagnostics.is_past_shown() => {}
            (None, ..) => {
                let defined = self.module.globals.iter().filter(|other| other.definition.is_some());
                let meant = closest(&global.name, defined.map(|other| other.name.as_str()));
                self.misuse(span, "is never defined")
                    .help("define it, or `declare` it if a library has it")
                    .suggest(meant);
            }
            (Some(definition), Some(ty), &Type::Pointer(Some(target))) if ty != target => {
                let complaint =
                    format!("is the address of {}, but is used as that of {}", types.quoted(ty), types.quoted(target));
                let error = self.misuse(span, &complaint).related(definition, "declared here");
                if matches!(types[ty], Type::Function { is_variadic: true, .. }) {
                    error.help(format!("a function with `...` is called with its whole type, {}", types.quoted(ty)));
                }
            }
            _ => {}
        }
    }

    /// Gives whether each value is defined, with the type that its uses give it.
    fn names(&mut self, function: &Function) -> bool {
        let before = self.diagnostics.error_count();
        let types = &self.module.types;
        for operand in instructions(function).flat_map(|instruction| &instruction.operands) {
            let Some(local) = operand.local() else { continue };
            match function.locals[local].definition {
                None => _ = self.misuse(operand.span, "is never defined in this function"),
                Some(definition) if definition.ty != operand.ty => {
                    let complaint = format!(
                        "has the type {}, but is used as {}",
                        types.quoted(definition.ty),
                        types.quoted(operand.ty)
                    );
                    let advice = match (types.bits(definition.ty), types.bits(operand.ty)) {
                        (Some(_), Some(1)) => Some("compare it first, with `icmp ne`"),
                        (Some(from), Some(to)) => Some(if from < to {
                            "widen it first, with `zext` or `sext`"
                        } else {
                            "narrow it first, with `trunc`"
                        }),
                        _ if types.points_to(definition.ty, operand.ty) => Some("it is an address: `load` its value"),
                        _ => None,
                    };
                    self.misuse(operand.span, &complaint).related(definition.span, "defined here").help =
                        advice.map(str::to_owned);
                }
                Some(_) => {}
            }
        }
        self.diagnostics.error_count() == before
    }

    fn flow(&mut self, function: &Function) {
        let dominance = Dominance::of(function);
        for (block, contents) in function.blocks.iter().enumerate() {
            for (index, instruction) in contents.instructions.iter().enumerate() {
                if instruction.opcode != Opcode::Phi {
                    self.operands(function, &dominance, instruction, block, index);
                } else if index > 0 && contents.instructions[index - 1].opcode != Opcode::Phi {
                    self.error(instruction.span, "a `phi` must come before the other instructions of its block");
                } else {
                    self.phi(function, &dominance, instruction, block);
                }
            }
        }
    }

    fn operands(
        &mut self,
        function: &Function,
        dominance: &Dominance,
        instruction: &Instruction,
        block: usize,
        index: usize,
    ) {
        for operand in &instruction.operands {
            if operand.ty == Ty::LABEL && function.block_at(operand) == 0 {
                let error = self.error(operand.span, "nothing may branch to the first block of a function");
                error.help("put another block before it, which branches there");
            }
            self.require_dominance(function, dominance, operand, block, index);
        }
    }

    /// The operand is used just before the instruction `index` of `block`.
    fn require_dominance(
        &mut self,
        function: &Function,
        dominance: &Dominance,
        operand: &Operand,
        block: usize,
        index: usize,
    ) {
        let Some(definition) = operand.local().and_then(|local| function.locals[local].definition) else { return };
        let Some(own_index) = definition.index else { return };
        let comes_first =
            if definition.block == block { own_index < index } else { dominance.dominates(definition.block, block) };
        if !comes_first && dominance.is_reachable(block) {
            let error = self.misuse(operand.span, "is used where control can come without passing its definition");
            error.related(definition.span, "this does not dominate the use");
            error.help("define it on every path, as in the first block, or join its values with a `phi`");
        }
    }

    fn phi(&mut self, function: &Function, dominance: &Dominance, phi: &Instruction, block: usize) {
        // How many edges from each block have no entry yet, and the first value for that block.
        let mut edges: FxHashMap<usize, (usize, Option<&Value>)> = FxHashMap::default();
        for &predecessor in &dominance.predecessors[block] {
            edges.entry(predecessor).or_default().0 += 1;
        }
        for [value, label] in phi.operands.as_chunks().0 {
            let from = function.block_at(label);
            let Some((open @ 1.., first)) = edges.get_mut(&from) else {
                self.misuse(label.span, "has no branch to this block, or fewer than it has entries here");
                return;
            };
            *open -= 1;
            if !are_same(first.get_or_insert(&value.value), &value.value) {
                self.misuse(label.span, "has two entries here with different values");
            }
            // The value is needed only at the end of that block.
            self.require_dominance(function, dominance, value, from, usize::MAX);
        }
        if let Some(&missing) = dominance.predecessors[block].iter().find(|from| edges[from].0 > 0) {
            let name = printable_ascii(&function.locals[function.blocks[missing].label].name);
            self.error(phi.span, format!("this `phi` has no value for the branch from `%{name}`"));
        }
    }
}

fn are_same(first: &Value, second: &Value) -> bool {
    use Constant::Scalar;
    match (first, second) {
        (Value::Local(first), Value::Local(second)) => first == second,
        (Value::Constant(Scalar { bits, global }), Value::Constant(Scalar { bits: others, global: other })) => {
            (bits, global) == (others, other)
        }
        _ => false,
    }
}
