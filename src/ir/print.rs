//! The IR in the notation of the PL/0 report, and as quadruples.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::{self, ELEMENTS, UNARY, name_in, number, service_name};
use super::{
    Address, BinaryOp, BlockId, Callee, Cfg, Data, Element, Exit, FuncId, Function, Inst, Op, Operand, Service, Test,
    UnaryOp, Value,
};

/// Operator, two operands and result. What is absent is empty.
pub type Quad = [String; 4];

/// One line of three-address code.
pub struct Line {
    pub text: String,
    pub quad: Quad,
    pub source_line: u32,
}

pub struct Printer<'a> {
    data: &'a Data,
    id: FuncId,
    function: &'a Function,
    /// The value that gets each variable's bare name. The others are told apart by their numbers.
    first_of_name: FxHashMap<&'a str, Value>,
}

/// A reader has no need to tell the two remainders apart.
fn symbol(op: BinaryOp) -> String {
    notation::symbol(if op == BinaryOp::RemByPositive { BinaryOp::Rem } else { op })
}

/// An operand that means the same in every function.
fn constant(data: &Data, operand: Operand) -> String {
    match operand {
        Operand::Global(global) => format!("&{}", data.globals[global].name),
        Operand::Function(function) => format!("&{}", data.function_names[function]),
        Operand::Anchor => "&globals".to_owned(),
        _ => number(operand),
    }
}

fn line(text: String, quad: [&str; 4], source_line: u32) -> Line {
    Line { text, quad: quad.map(str::to_owned), source_line }
}

/// A line that is a keyword and its operands, the last of which may be a result.
fn keyword_line(keyword: &str, operands: &[&str], result: &str, source_line: u32) -> Line {
    let words: Vec<&str> =
        [&[keyword], operands, &[result]].concat().into_iter().filter(|word| !word.is_empty()).collect();
    let operand = |index: usize| operands.get(index).copied().unwrap_or("");
    line(words.join(" "), [keyword, operand(0), operand(1), result], source_line)
}

impl<'a> Printer<'a> {
    pub fn new(data: &'a Data, id: FuncId, function: &'a Function) -> Printer<'a> {
        let mut first_of_name = FxHashMap::default();
        for (value, info) in function.values.iter() {
            if let Some(variable) = info.variable {
                first_of_name.entry(data.variable_names[variable].as_str()).or_insert(value);
            }
        }
        // A variable that hides a global, which the function uses as well, must not look the same.
        for address in function.insts().filter_map(|inst| inst.op.address()) {
            if let Operand::Global(global) = address.base {
                first_of_name.remove(data.globals[global].name.as_str());
            }
        }
        Printer { data, id, function, first_of_name }
    }

    /// The lines that declare the globals and give them their first values.
    pub fn globals(data: &Data) -> Vec<Line> {
        let mut lines = Vec::new();
        for global in data.globals.values() {
            let name = &global.name;
            if global.scalar.is_none() {
                lines.push(keyword_line("DEC", &[name, &global.bytes.to_string()], "", 0));
            }
            for datum in &global.initial {
                let mut value = constant(data, datum.value);
                if datum.addend != 0 {
                    value += &format!(" + #{}", datum.addend);
                }
                let place =
                    if global.scalar.is_some() { name.clone() } else { format!("*(&{name} + #{})", datum.offset) };
                lines.push(line(format!("{place} := {value}"), [":=", &value, "", &place], 0));
            }
        }
        lines
    }

    pub fn value(&self, value: Value) -> String {
        let name =
            self.function.values[value].variable.map_or("", |variable| self.data.variable_names[variable].as_str());
        let looks_temporary = name.strip_prefix('t').is_some_and(|digits| digits.parse::<u32>().is_ok());
        match name {
            "" => format!("t{}", value.index()),
            _ if self.first_of_name.get(name) == Some(&value) && !looks_temporary => name.to_owned(),
            _ => format!("{name}.{}", value.index()),
        }
    }

    fn slot(&self, slot: super::SlotId) -> String {
        let name = self.function.slots[slot].variable.map_or("slot", |variable| &self.data.variable_names[variable]);
        if slot.index() == 0 { name.to_owned() } else { format!("{name}.s{}", slot.index()) }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Value(value) => self.value(value),
            Operand::Slot(slot) => format!("&{}", self.slot(slot)),
            _ => constant(self.data, operand),
        }
    }

    fn place(&self, Address { base, offset, element, .. }: Address) -> String {
        let width = match element {
            Element::Word | Element::Address | Element::Float => String::new(),
            _ => format!("{} ", name_in(&ELEMENTS, element)),
        };
        match (base, offset) {
            (Operand::Global(global), 0) if self.data.globals[global].scalar == Some(element) => {
                self.data.globals[global].name.clone()
            }
            (_, 0) => format!("{width}*{}", self.operand(base)),
            _ => format!("{width}*({} + #{offset})", self.operand(base)),
        }
    }

    pub fn label(&self, block: BlockId) -> String {
        format!("L{}", self.function.blocks[block].label)
    }

    fn test(&self, keyword: &str, test: Test, link: &str, target: &str, source_line: u32) -> Line {
        let (op, left, right) = (symbol(test.op), self.operand(test.left), self.operand(test.right));
        line(
            format!("{keyword} {left} {op} {right} {link} {target}"),
            [&format!("{keyword} {op}"), &left, &right, target],
            source_line,
        )
    }

    pub fn inst(&self, inst: &Inst, out: &mut Vec<Line>) {
        let result = inst.result.map(|result| self.value(result)).unwrap_or_default();
        let copy = |to: &str, from: &str| line(format!("{to} := {from}"), [":=", from, "", to], inst.line);
        let last = match inst.op {
            Op::Copy(source) => copy(&result, &self.operand(source)),
            Op::Load(address) => copy(&result, &self.place(address)),
            Op::Store(address, value) => copy(&self.place(address), &self.operand(value)),
            Op::Unary(op, operand) => {
                // The operand shows which way the bits go.
                let name = name_in(&UNARY, if op == UnaryOp::BitsFloat { UnaryOp::FloatBits } else { op });
                let operand = self.operand(operand);
                line(format!("{result} := {name} {operand}"), [name, &operand, "", &result], inst.line)
            }
            Op::Binary(op, left, right) => {
                let (op, left, right) = (symbol(op), self.operand(left), self.operand(right));
                line(format!("{result} := {left} {op} {right}"), [&op, &left, &right, &result], inst.line)
            }
            Op::Call(ref call) => {
                for argument in &call.arguments {
                    out.push(keyword_line("ARG", &[&self.operand(argument.value)], "", inst.line));
                }
                let name = &match call.callee {
                    Callee::Direct(callee) => self.data.function_names[callee].clone(),
                    Callee::Indirect(address) => format!("*{}", self.operand(address)),
                };
                let assignment = if result.is_empty() { String::new() } else { format!("{result} := ") };
                line(format!("{assignment}CALL {name}"), ["CALL", name, "", &result], inst.line)
            }
            Op::Service(service, arguments) => {
                let [mut first, second] =
                    arguments.map(|argument| argument.map(|each| self.operand(each)).unwrap_or_default());
                if let Service::PrintText(text) = service {
                    first = format!("\"{}\"", self.data.texts[text].escape_ascii());
                }
                keyword_line(service_name(service), &[&first, &second], &result, inst.line)
            }
            Op::Guard(test, fault) => self.test("CHECK", test, "ELSE", &format!("\"{}\"", fault.message()), inst.line),
        };
        out.push(last);
    }

    /// A jump to `next` is left out.
    pub fn exit(&self, exit: &Exit, exit_line: u32, next: Option<BlockId>, out: &mut Vec<Line>) {
        let otherwise = match *exit {
            Exit::Return(value) => {
                return out.push(keyword_line(
                    "RETURN",
                    &[&value.map(|value| self.operand(value)).unwrap_or_default()],
                    "",
                    exit_line,
                ));
            }
            Exit::Jump(ref edge) => edge.target,
            Exit::Branch(test, [ref yes, ref no]) => {
                out.push(self.test("IF", test, "GOTO", &self.label(yes.target), exit_line));
                no.target
            }
        };
        if Some(otherwise) != next {
            out.push(keyword_line("GOTO", &[], &self.label(otherwise), exit_line));
        }
    }

    /// A block's φ-functions and instructions.
    pub fn body(&self, cfg: &Cfg, id: BlockId, out: &mut Vec<Line>) {
        let (function, block) = (self.function, &self.function.blocks[id]);
        for (index, &parameter) in block.parameters.iter().enumerate() {
            let name = self.value(parameter);
            if id == function.entry() {
                out.push(keyword_line("PARAM", &[], &name, function.line));
                continue;
            }
            let source = |&edge: &(BlockId, usize)| {
                format!("{}: {}", self.label(edge.0), self.operand(function.arguments_on(edge)[index]))
            };
            let sources = cfg.incoming(id).iter().map(source).collect::<Vec<_>>().join(", ");
            out.push(line(format!("{name} := PHI({sources})"), ["PHI", &sources, "", &name], 0));
        }
        for (slot, room) in function.slots.iter().filter(|_| id == function.entry()) {
            out.push(keyword_line("DEC", &[&self.slot(slot), &room.bytes.to_string()], "", function.line));
        }
        for inst in &block.insts {
            self.inst(inst, out);
        }
    }

    pub fn lines(&self) -> Vec<Line> {
        let (function, name) = (self.function, &self.data.function_names[self.id]);
        if function.is_removed() {
            return Vec::new();
        }
        let cfg = Cfg::new(function);
        let next = |block: BlockId| Some(BlockId::new(block.index() + 1));
        // A block needs a label if a jump or a φ-function names it.
        let mut mentioned = FxHashSet::default();
        for (id, block) in function.blocks.iter() {
            let edges = block.exit.edges();
            for (index, edge) in edges.iter().enumerate() {
                let falls_through = index == edges.len() - 1 && Some(edge.target) == next(id);
                if !edge.arguments.is_empty() {
                    mentioned.extend([id, edge.target]);
                } else if !falls_through {
                    mentioned.insert(edge.target);
                }
            }
        }
        let mut out = vec![line(format!("FUNCTION {name} :"), ["FUNCTION", "", "", name], function.line)];
        for (block, content) in function.blocks.iter() {
            if mentioned.contains(&block) {
                out.push(line(format!("LABEL {} :", self.label(block)), ["LABEL", "", "", &self.label(block)], 0));
            }
            self.body(&cfg, block, &mut out);
            self.exit(&content.exit, content.exit_line, next(block), &mut out);
        }
        out
    }
}
