//! Writes a module in the text form that reads back.

use std::fmt::Write;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;

use crate::ir::notation::{ELEMENTS, SERVICES, UNARY, name_in, number, service_name, symbol};
use crate::ir::{
    Address, BlockId, Callee, Cfg, Data, Element, Exit, FuncId, Function, Inst, Module, Op, Operand, Region, Service,
    SlotId, Test, Value,
};

const KEYWORDS: [&str; 13] =
    ["GLOBAL", "DATA", "FUNCTION", "PARAM", "DEC", "LABEL", "GOTO", "IF", "RETURN", "ARG", "PHI", "CALL", "CHECK"];

pub fn write(module: &Module) -> String {
    write_module(module, false)
}

/// With a comment on each address, which says what it points into.
pub fn write_with_regions(module: &Module) -> String {
    write_module(module, true)
}

fn write_module(module: &Module, shows_regions: bool) -> String {
    let mut out = String::new();
    write_globals(&module.data, &mut out);
    for (id, function) in module.functions.iter().filter(|(_, function)| !function.is_removed()) {
        let writer = Writer::new(&module.data, function, shows_regions);
        writer.heading(id, module.entry == Some(id), &mut out);
        writer.blocks(&mut out);
    }
    out
}

fn constant(data: &Data, operand: Operand) -> String {
    match operand {
        Operand::Global(global) => format!("&{}", data.globals[global].name),
        Operand::Function(function) => format!("@{}", data.function_names[function]),
        Operand::Anchor => "&globals".to_owned(),
        _ => number(operand),
    }
}

fn alignment_mark(alignment: u32) -> String {
    if alignment == 4 { String::new() } else { format!(" ALIGN {alignment}") }
}

fn write_globals(data: &Data, out: &mut String) {
    for global in data.globals.values() {
        let name = &global.name;
        let scalar =
            global.scalar.map(|element| format!(" SCALAR {}", name_in(&ELEMENTS, element))).unwrap_or_default();
        let is_constant = if global.is_constant { " CONSTANT" } else { "" };
        _ = writeln!(out, "GLOBAL {name} {}{scalar}{}{is_constant}", global.bytes, alignment_mark(global.alignment));
        for datum in &global.initial {
            let (element, value) = (name_in(&ELEMENTS, datum.element), constant(data, datum.value));
            let addend = if datum.addend == 0 { String::new() } else { format!(" + #{}", datum.addend) };
            _ = writeln!(out, "DATA {name} {} {element} {value}{addend}", datum.offset);
        }
    }
}

/// The first to want a name gets it, and the others get it with a number: `i`, `i.1`, `i.2`.
fn unique_names<K: EntityRef>(wanted: &[(K, &str)], mut taken: FxHashSet<String>) -> SecondaryMap<K, String> {
    let mut names = SecondaryMap::<K, String>::new();
    for &(key, name) in wanted {
        if names[key].is_empty() && !name.is_empty() && taken.insert(name.to_owned()) {
            names[key] = name.to_owned();
        }
    }
    let mut count = 0;
    for &(key, name) in wanted {
        while names[key].is_empty() {
            count += 1;
            let numbered = if name.is_empty() { format!("t{count}") } else { format!("{name}.{count}") };
            if taken.insert(numbered.clone()) {
                names[key] = numbered;
            }
        }
    }
    names
}

struct Writer<'a> {
    data: &'a Data,
    function: &'a Function,
    values: SecondaryMap<Value, String>,
    slots: SecondaryMap<SlotId, String>,
    shows_regions: bool,
}

impl<'a> Writer<'a> {
    fn new(data: &'a Data, function: &'a Function, shows_regions: bool) -> Writer<'a> {
        let name_of = |variable: Option<_>| variable.map_or("", |variable| data.variable_names[variable].as_str());
        // A variable may be read, and never set.
        let mut values: Vec<Value> = function.blocks.values().flat_map(|block| block.defined_values()).collect();
        for block in function.blocks.values() {
            block.for_each_value(|value| values.push(value));
        }
        let values: Vec<_> =
            values.into_iter().map(|value| (value, name_of(function.values[value].variable))).collect();
        let slots: Vec<_> = function.slots.iter().map(|(id, slot)| (id, name_of(slot.variable))).collect();
        let reserved = [&KEYWORDS[..], &UNARY.map(|row| row.1), &SERVICES.map(|row| row.1), &ELEMENTS.map(|row| row.1)];
        Writer {
            data,
            function,
            values: unique_names(&values, reserved.concat().into_iter().map(str::to_owned).collect()),
            slots: unique_names(&slots, data.globals.values().map(|global| global.name.clone()).collect()),
            shows_regions,
        }
    }

    fn heading(&self, id: FuncId, is_entry: bool, out: &mut String) {
        let function = self.function;
        let mut words = vec!["FUNCTION", &self.data.function_names[id]];
        words.extend(function.result.map(|class| name_in(&ELEMENTS, Element::of_class(class))));
        for (holds, mark) in
            [(is_entry, "ENTRY"), (function.is_exported, "EXPORTED"), (function.is_addressed, "ADDRESSED")]
        {
            if holds {
                words.push(mark);
            }
        }
        _ = writeln!(out, "{}", words.join(" "));
        for &parameter in function.parameters() {
            _ = writeln!(out, "PARAM {}", self.definition(parameter));
        }
        for (id, slot) in function.slots.iter() {
            _ = writeln!(out, "DEC {} {}{}", self.slots[id], slot.bytes, alignment_mark(slot.alignment));
        }
    }

    fn blocks(&self, out: &mut String) {
        let cfg = Cfg::new(self.function);
        for (id, block) in self.function.blocks.iter() {
            if id != self.function.entry() {
                _ = writeln!(out, "LABEL {} :", self.label(id));
                self.phis(&cfg, id, out);
            }
            for inst in &block.insts {
                self.inst(inst, out);
            }
            self.exit(&block.exit, BlockId::new(id.index() + 1), out);
        }
    }

    fn phis(&self, cfg: &Cfg, id: BlockId, out: &mut String) {
        let mut edges = cfg.incoming(id).to_vec();
        edges.sort_unstable();
        for (index, &parameter) in self.function.blocks[id].parameters.iter().enumerate() {
            let source = |&edge: &(BlockId, usize)| {
                format!("{}: {}", self.label(edge.0), self.operand(self.function.arguments_on(edge)[index]))
            };
            let sources: Vec<_> = edges.iter().map(source).collect();
            _ = writeln!(out, "{} := PHI({})", self.definition(parameter), sources.join(", "));
        }
    }

    fn inst(&self, inst: &Inst, out: &mut String) {
        let text = match inst.op {
            Op::Copy(source) => self.operand(source),
            Op::Unary(op, operand) => format!("{} {}", name_in(&UNARY, op), self.operand(operand)),
            Op::Binary(op, left, right) => self.test(Test { op, left, right }),
            Op::Load(address) => self.address(address),
            Op::Store(address, value) => format!("{} := {}", self.address(address), self.operand(value)),
            Op::Guard(test, fault) => format!("CHECK {} ELSE \"{}\"", self.test(test), fault.message()),
            Op::Service(service @ Service::PrintText(text), _) => {
                format!("{} \"{}\"", service_name(service), self.data.texts[text].escape_ascii())
            }
            Op::Service(service, arguments) => {
                let arguments = arguments.into_iter().flatten().map(|argument| format!(" {}", self.operand(argument)));
                format!("{}{}", service_name(service), arguments.collect::<String>())
            }
            Op::Call(ref call) => {
                for argument in &call.arguments {
                    _ = writeln!(out, "ARG {}{}", self.operand(argument.value), self.remark(argument.region));
                }
                match call.callee {
                    Callee::Direct(callee) => format!("CALL {}", self.data.function_names[callee]),
                    Callee::Indirect(address) => format!("CALL *{}", self.operand(address)),
                }
            }
        };
        let result = inst.result.map(|result| format!("{} := ", self.definition(result))).unwrap_or_default();
        _ = writeln!(out, "{result}{text}{}", self.remark(inst.op.address().map(|address| address.region)));
    }

    /// A jump to `next` is left out.
    fn exit(&self, exit: &Exit, next: BlockId, out: &mut String) {
        match *exit {
            Exit::Return(None) => out.push_str("RETURN\n"),
            Exit::Return(Some(value)) => _ = writeln!(out, "RETURN {}", self.operand(value)),
            Exit::Branch(test, [ref yes, _]) => {
                _ = writeln!(out, "IF {} GOTO {}", self.test(test), self.label(yes.target))
            }
            Exit::Jump(_) => {}
        }
        if let Some(last) = exit.targets().last()
            && last != next
        {
            _ = writeln!(out, "GOTO {}", self.label(last));
        }
    }

    fn remark(&self, region: Option<Region>) -> String {
        match region.filter(|_| self.shows_regions) {
            None => String::new(),
            Some(Region::Global(global)) => format!("  // in {}", self.data.globals[global].name),
            Some(Region::Slot(slot)) => format!("  // in {}", self.slots[slot]),
            Some(Region::Parameter(index)) => {
                format!("  // in *{}", self.values[self.function.parameters()[index as usize]])
            }
            Some(Region::Unknown) => "  // in anything that escapes".to_owned(),
        }
    }

    fn label(&self, block: BlockId) -> String {
        format!("L{}", self.function.blocks[block].label)
    }

    fn test(&self, Test { op, left, right }: Test) -> String {
        format!("{} {} {}", self.operand(left), symbol(op), self.operand(right))
    }

    fn address(&self, Address { base, offset, element, .. }: Address) -> String {
        let width = if element == Element::Word { String::new() } else { format!("{} ", name_in(&ELEMENTS, element)) };
        let base = self.operand(base);
        if offset == 0 { format!("{width}*{base}") } else { format!("{width}*({base} + #{offset})") }
    }

    fn definition(&self, value: Value) -> String {
        let info = self.function.values[value];
        match if info.is_address { Element::Address } else { Element::of_class(info.class) } {
            Element::Word => self.values[value].clone(),
            kind => format!("{}:{}", self.values[value], name_in(&ELEMENTS, kind)),
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Value(value) => self.values[value].clone(),
            Operand::Slot(slot) => format!("&{}", self.slots[slot]),
            _ => constant(self.data, operand),
        }
    }
}
