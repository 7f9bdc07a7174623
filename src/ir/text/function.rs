//! Reads the lines of one function.

use rustc_hash::FxHashMap;

use super::read::{Line, Names, at_line};
use super::words::{element, integer, size, unquoted};
use crate::ir::notation::{ELEMENTS, SERVICES, UNARY, named_in, operator};
use crate::ir::{
    Address, Argument, BlockId, Call, Callee, Class, Data, Edge, Element, Exit, Fault, Function, Inst, Op, Operand,
    Region, Service, Slot, SlotId, Test, Value, ValueInfo,
};

pub struct FunctionReader<'a, 't> {
    function: &'a mut Function,
    data: &'a mut Data,
    names: &'a Names<'t>,
    values: FxHashMap<&'t str, Value>,
    slots: FxHashMap<&'t str, SlotId>,
    labels: FxHashMap<u32, BlockId>,
    /// The blocks in the order of the text.
    order: Vec<BlockId>,
    state: State,
    /// Those for the next call.
    arguments: Vec<Argument>,
    /// What φ-functions say: an edge's source, its target, and its next argument.
    passed: Vec<(BlockId, BlockId, Operand)>,
}

/// How far the last block has got.
#[derive(Clone, Copy)]
enum State {
    Open,
    /// After an `IF`, whose second edge goes to whatever comes next.
    Testing(Test, BlockId),
    Closed,
}

impl<'a, 't> FunctionReader<'a, 't> {
    pub fn new(function: &'a mut Function, data: &'a mut Data, names: &'a Names<'t>) -> Self {
        let entry = function.new_block(Exit::Return(None), 0);
        FunctionReader {
            function,
            data,
            names,
            values: FxHashMap::default(),
            slots: FxHashMap::default(),
            labels: FxHashMap::from_iter([(1, entry)]),
            order: vec![entry],
            state: State::Open,
            arguments: Vec::new(),
            passed: Vec::new(),
        }
    }

    pub fn read(mut self, lines: &[Line<'t>]) -> Result<(), String> {
        for (number, words) in lines {
            if let ["LABEL", label, ":"] = words[..] {
                let label = at_line(*number, label_number(label))?;
                let block = self.function.new_block(Exit::Return(None), 0);
                self.function.blocks[block].label = label;
                self.labels.insert(label, block);
            }
        }
        // Blocks without a label are numbered after all that have one.
        self.function.labels = self.labels.keys().copied().max().unwrap_or(1);
        for (number, words) in lines {
            at_line(*number, self.line(words))?;
        }
        at_line(lines.last().map_or(0, |last| last.0), self.finish())
    }

    fn finish(&mut self) -> Result<(), String> {
        if !matches!(self.state, State::Closed) {
            return Err("a function ends with RETURN or GOTO".to_owned());
        }
        // Two edges with the same ends take their arguments in turn.
        for &(source, target, argument) in &self.passed {
            let edges = self.function.blocks[source].exit.edges_mut().iter_mut().filter(|edge| edge.target == target);
            let edge =
                edges.min_by_key(|edge| edge.arguments.len()).ok_or("a PHI names a block that has no edge to it")?;
            edge.arguments.push(argument);
        }
        self.function.reorder(&self.order);
        Ok(())
    }

    fn line(&mut self, words: &[&'t str]) -> Result<(), String> {
        let entry = self.function.entry();
        match *words {
            ["PARAM", name] => {
                let parameter = self.define(name)?;
                self.function.blocks[entry].parameters.push(parameter);
            }
            ["DEC", name, bytes] => self.add_slot(name, size(bytes)?, 4),
            ["DEC", name, bytes, "ALIGN", alignment] => self.add_slot(name, size(bytes)?, size(alignment)?),
            ["LABEL", label, ":"] => self.start(self.block(label)?),
            ["GOTO", label] => self.go_to(self.block(label)?),
            ["IF", left, symbol, right, "GOTO", label] => {
                self.open_block();
                self.state = State::Testing(self.test(left, symbol, right)?, self.block(label)?);
            }
            ["RETURN", ref value @ ..] if value.len() <= 1 => {
                let value = value.first().map(|value| self.operand(value)).transpose()?;
                self.open_block();
                self.close(Exit::Return(value));
            }
            ["ARG", value] => {
                let value = self.operand(value)?;
                self.arguments.push(value.into());
            }
            [name, ":=", "PHI", ref sources @ ..] => self.phi(name, sources)?,
            _ => {
                let (result, op) = self.instruction(words)?;
                let block = self.open_block();
                self.function.blocks[block].insts.push(Inst { result, op, line: 0 });
            }
        }
        Ok(())
    }

    fn add_slot(&mut self, name: &'t str, bytes: u32, alignment: u32) {
        let variable = Some(self.data.variable_names.push(name.to_owned()));
        self.slots.insert(name, self.function.slots.push(Slot { bytes, alignment, variable }));
    }

    fn block(&self, label: &str) -> Result<BlockId, String> {
        self.labels.get(&label_number(label)?).copied().ok_or_else(|| format!("no block is called `{label}`"))
    }

    fn last_block(&self) -> BlockId {
        self.order[self.order.len() - 1]
    }

    fn close(&mut self, exit: Exit) {
        let block = self.last_block();
        self.function.blocks[block].exit = exit;
        self.state = State::Closed;
    }

    fn go_to(&mut self, target: BlockId) {
        match self.state {
            State::Open => self.close(Exit::Jump(Edge::to(target))),
            State::Testing(test, yes) => self.close(Exit::Branch(test, [Edge::to(yes), Edge::to(target)])),
            State::Closed => {}
        }
    }

    fn start(&mut self, block: BlockId) {
        self.go_to(block);
        self.order.push(block);
        self.state = State::Open;
    }

    /// The block that takes the next instruction.
    fn open_block(&mut self) -> BlockId {
        if !matches!(self.state, State::Open) {
            let block = self.function.new_block(Exit::Return(None), 0);
            self.start(block);
        }
        self.last_block()
    }

    fn phi(&mut self, name: &'t str, sources: &[&'t str]) -> Result<(), String> {
        let block = self.open_block();
        let parameter = self.define(name)?;
        self.function.blocks[block].parameters.push(parameter);
        for source in sources.chunks(2) {
            let [label, value] = *source else { return Err("a PHI lists labels with their operands".to_owned()) };
            let source = self.block(label.trim_end_matches(':'))?;
            let value = self.operand(value)?;
            self.passed.push((source, block, value));
        }
        Ok(())
    }

    fn instruction(&mut self, words: &[&'t str]) -> Result<(Option<Value>, Op), String> {
        match words.iter().position(|&word| word == ":=") {
            Some(1) if !words[0].starts_with('*') => Ok((Some(self.define(words[0])?), self.op(&words[2..])?)),
            Some(index) if index + 2 == words.len() => {
                Ok((None, Op::Store(self.address(&words[..index])?, self.operand(words[index + 1])?)))
            }
            _ => Ok((None, self.op(words)?)),
        }
    }

    fn op(&mut self, words: &[&'t str]) -> Result<Op, String> {
        let first = words.first().copied().unwrap_or_default();
        if let Some(service) = named_in(&SERVICES, first) {
            return self.service(service, &words[1..]);
        }
        if first.starts_with('*') || named_in(&ELEMENTS, first).is_some() {
            return self.address(words).map(Op::Load);
        }
        match *words {
            ["CALL", name] => {
                let callee = match name.strip_prefix('*') {
                    Some(address) => Callee::Indirect(self.operand(address)?),
                    None => Callee::Direct(self.names.function(name)?),
                };
                Ok(Op::Call(Call { callee, arguments: std::mem::take(&mut self.arguments).into() }))
            }
            ["CHECK", left, symbol, right, "ELSE", message] => {
                let mut faults = [Fault::IndexOutOfBounds, Fault::DivisionByZero].into_iter();
                let fault = faults.find(|fault| fault.message() == message.trim_matches('"'));
                Ok(Op::Guard(self.test(left, symbol, right)?, fault.ok_or("no fault has this message")?))
            }
            [source] => self.operand(source).map(Op::Copy),
            [name, operand] => {
                let op = named_in(&UNARY, name).ok_or_else(|| format!("`{name}` is not an operator"))?;
                Ok(Op::Unary(op, self.operand(operand)?))
            }
            [left, symbol, right] => {
                let Test { op, left, right } = self.test(left, symbol, right)?;
                Ok(Op::Binary(op, left, right))
            }
            _ => Err("this is not an instruction".to_owned()),
        }
    }

    fn service(&mut self, service: Service, operands: &[&'t str]) -> Result<Op, String> {
        if let Some(text) = operands.first().and_then(|word| unquoted(word)) {
            return Ok(Op::Service(Service::PrintText(self.data.texts.push(text)), [None; 2]));
        }
        let mut arguments = [None; 2];
        for (index, word) in operands.iter().enumerate() {
            *arguments.get_mut(index).ok_or("a service takes two operands at most")? = Some(self.operand(word)?);
        }
        Ok(Op::Service(service, arguments))
    }

    fn test(&mut self, left: &'t str, symbol: &str, right: &'t str) -> Result<Test, String> {
        let op = operator(symbol).ok_or_else(|| format!("`{symbol}` is not an operator"))?;
        Ok(Test { op, left: self.operand(left)?, right: self.operand(right)? })
    }

    /// `*p` or `*(p + #4)`, with its type in front unless that is a word.
    fn address(&mut self, words: &[&'t str]) -> Result<Address, String> {
        let (element, words) = match words.split_first() {
            Some((first, rest)) if !first.starts_with('*') => (element(first)?, rest),
            _ => (Element::Word, words),
        };
        let (base, offset) = match *words {
            [base] if base.starts_with('*') => (&base[1..], 0),
            ["*", base, "+", offset] => (base, integer(offset)?),
            _ => return Err("this is not an address".to_owned()),
        };
        Ok(Address { base: self.operand(base)?, offset, element, region: Region::Unknown })
    }

    fn operand(&mut self, word: &'t str) -> Result<Operand, String> {
        if let Some(&slot) = word.strip_prefix('&').and_then(|name| self.slots.get(name)) {
            return Ok(Operand::Slot(slot));
        }
        if word.starts_with(['#', '&', '@']) { self.names.constant(word) } else { Ok(self.value(word).into()) }
    }

    /// A φ-function can mention a value before the line that defines it.
    fn value(&mut self, name: &'t str) -> Value {
        *self.values.entry(name).or_insert_with(|| {
            let variable = Some(self.data.variable_names.push(name.to_owned()));
            self.function.values.push(ValueInfo { class: Class::Int, is_address: false, variable })
        })
    }

    /// `x`, or `x:float`.
    fn define(&mut self, word: &'t str) -> Result<Value, String> {
        let Some((name, kind)) = word.split_once(':') else { return Ok(self.value(word)) };
        let (value, kind) = (self.value(name), element(kind)?);
        self.function.values[value].class = kind.class();
        self.function.values[value].is_address = kind == Element::Address;
        Ok(value)
    }
}

fn label_number(label: &str) -> Result<u32, String> {
    label.strip_prefix('L').and_then(|digits| digits.parse().ok()).ok_or_else(|| format!("`{label}` is not a label"))
}
