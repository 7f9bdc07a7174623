//! Reads a module: its globals, and where each function starts.

use rustc_hash::FxHashMap;

use super::function::FunctionReader;
use super::words::{self, element, integer, size};
use crate::ir::{Datum, FuncId, Function, Global, GlobalId, Module, Operand};

/// A line's number and its words.
pub type Line<'t> = (usize, Vec<&'t str>);

/// What the text declares, which any line may name.
#[derive(Default)]
pub struct Names<'t> {
    globals: FxHashMap<&'t str, GlobalId>,
    functions: FxHashMap<&'t str, FuncId>,
}

impl Names<'_> {
    fn global(&self, name: &str) -> Result<GlobalId, String> {
        self.globals.get(name).copied().ok_or_else(|| format!("no global or slot is called `{name}`"))
    }

    pub fn function(&self, name: &str) -> Result<FuncId, String> {
        self.functions.get(name).copied().ok_or_else(|| format!("no function is called `{name}`"))
    }

    /// An operand that means the same in every function.
    pub fn constant(&self, word: &str) -> Result<Operand, String> {
        match word.split_at_checked(1) {
            Some(("&", "globals")) if !self.globals.contains_key("globals") => Ok(Operand::Anchor),
            Some(("&", name)) => self.global(name).map(Operand::Global),
            Some(("@", name)) => self.function(name).map(Operand::Function),
            _ => words::number(word),
        }
    }
}

pub fn at_line<T>(number: usize, outcome: Result<T, String>) -> Result<T, String> {
    outcome.map_err(|complaint| format!("line {number}: {complaint}"))
}

/// Adds the globals and the functions of a text after those that the module has.
pub fn read_into(module: &mut Module, text: &str) -> Result<(), String> {
    let lines: Vec<Line> = (1..).zip(text.lines().map(words::split)).filter(|(_, words)| !words.is_empty()).collect();
    let mut names = Names::default();
    for (number, words) in &lines {
        match words[..] {
            ["GLOBAL", name, bytes, ref marks @ ..] => {
                names.globals.insert(name, module.data.globals.push(at_line(*number, global(name, bytes, marks))?));
            }
            ["FUNCTION", name, ref marks @ ..] => {
                module.data.function_names.push(name.to_owned());
                let id = module.functions.push(at_line(*number, heading(marks))?);
                names.functions.insert(name, id);
                if marks.contains(&"ENTRY") {
                    module.entry = Some(id);
                }
            }
            _ => {}
        }
    }

    for part in lines.chunk_by(|_, (_, next)| next[0] != "FUNCTION") {
        if let ["FUNCTION", name, ..] = part[0].1[..] {
            let function = &mut module.functions[names.functions[name]];
            FunctionReader::new(function, &mut module.data, &names).read(&part[1..])?;
            continue;
        }
        for (number, words) in part.iter().filter(|(_, words)| words[0] != "GLOBAL") {
            let (global, datum) = at_line(*number, datum(words, &names))?;
            module.data.globals[global].initial.push(datum);
        }
    }
    Ok(())
}

fn global(name: &str, bytes: &str, mut marks: &[&str]) -> Result<Global, String> {
    let mut global = Global::block(name.to_owned(), size(bytes)?, 4);
    loop {
        marks = match *marks {
            [] => return Ok(global),
            ["SCALAR", kind, ref rest @ ..] => {
                global.scalar = Some(element(kind)?);
                rest
            }
            ["ALIGN", alignment, ref rest @ ..] => {
                global.alignment = size(alignment)?;
                rest
            }
            ["CONSTANT", ref rest @ ..] => {
                global.is_constant = true;
                rest
            }
            [other, ..] => return Err(format!("`{other}` says nothing of a global")),
        };
    }
}

fn heading(marks: &[&str]) -> Result<Function, String> {
    let mut function = Function::default();
    for &mark in marks {
        match mark {
            "ENTRY" => {}
            "EXPORTED" => function.is_exported = true,
            "ADDRESSED" => function.is_addressed = true,
            result => function.result = Some(element(result)?.class()),
        }
    }
    Ok(function)
}

fn datum(words: &[&str], names: &Names) -> Result<(GlobalId, Datum), String> {
    let ["DATA", name, offset, kind, value, ref rest @ ..] = *words else {
        return Err("only GLOBAL and DATA can stand before the first function".to_owned());
    };
    let mut datum = Datum::new(size(offset)?, element(kind)?, names.constant(value)?);
    match *rest {
        [] => {}
        ["+", addend] => datum.addend = integer(addend)?,
        _ => return Err("only an addend can follow a datum".to_owned()),
    }
    Ok((names.global(name)?, datum))
}
