//! The tables and graphs that show a checked program and its code.

use serde_json::{Value, json};

use crate::backend::RegisterNote;
use crate::hir::{Program, Type, TypeId, Variable};
use crate::ir::{self, Cfg, Module, Printer};
use crate::view::{Graph, Table};

pub fn functions(program: &Program) -> Table {
    let labels = ir::function_names(program);
    let mut table = Table::new(&["name", "result", "label", "parameters"]);
    for (id, function) in program.functions.iter() {
        // The run-time library is no part of the user's program.
        if function.line == 0 {
            continue;
        }
        let [result, parameters] = function.heading.clone().unwrap_or_else(|| {
            let parameters: Vec<_> =
                function.parameters.iter().map(|&id| declaration(program, &program.variables[id])).collect();
            [type_name(program, function.result), parameters.join(", ")]
        });
        let label = format!("f_{}", labels[id]);
        table.push_at(function.line, [json!(function.name), json!(result), json!(label), json!(parameters)]);
    }
    table
}

fn declaration(program: &Program, parameter: &Variable) -> String {
    match program.types[parameter.ty] {
        Type::Pointer(_) => format!("{}[]", parameter.name),
        _ => format!("{} {}", type_name(program, parameter.ty), parameter.name),
    }
}

/// The usual types go by their names in C.
fn type_name(program: &Program, ty: TypeId) -> String {
    match ty {
        TypeId::INT => "int".to_owned(),
        TypeId::BYTE => "char".to_owned(),
        TypeId::FLOAT => "float".to_owned(),
        _ => program.types.name(ty),
    }
}

/// The globals, and then each function.
fn lines(module: &Module) -> impl Iterator<Item = ir::Line> {
    let functions = module.functions.iter().flat_map(|(id, function)| Printer::new(&module.data, id, function).lines());
    Printer::globals(&module.data).into_iter().chain(functions)
}

pub fn three_address(module: &Module) -> Table {
    let mut table = Table::with_course_line(&["code", "line"], |row| row[0].clone());
    for line in lines(module) {
        table.push([json!(line.text), json!(line.source_line)]);
    }
    table
}

pub fn quadruples(module: &Module) -> Table {
    let mut table =
        Table::with_course_line(&["operator", "operand1", "operand2", "result", "line"], |row| row[..4].join(", "));
    for line in lines(module) {
        let mut row = Vec::new();
        for cell in line.quad {
            row.push(if cell.is_empty() { Value::Null } else { json!(cell) });
        }
        row.push(json!(line.source_line));
        table.push(row);
    }
    table
}

pub fn flow_graphs(module: &Module) -> Graph {
    let mut graph = Graph::default();
    for (id, function) in module.functions.iter().filter(|(_, function)| !function.is_removed()) {
        let printer = Printer::new(&module.data, id, function);
        let cfg = Cfg::new(function);
        graph.start_group(&module.data.function_names[id]);
        for (block, content) in function.blocks.iter() {
            let exit = &content.exit;
            let mut lines = Vec::new();
            printer.body(&cfg, block, &mut lines);
            // As if the last target came next, so that no `GOTO` repeats what its arrow shows.
            printer.exit(exit, content.exit_line, exit.targets().next_back(), &mut lines);
            let lines = lines.into_iter().map(|line| (line.text, line.source_line)).collect();

            let captions: &[&str] = if exit.edges().len() == 2 { &["true", "false"] } else { &[""] };
            let mut successors = Vec::new();
            for (target, &caption) in exit.targets().zip(captions) {
                successors.push((printer.label(target), caption.to_owned()));
            }
            graph.add(printer.label(block), lines, successors);
        }
    }
    graph
}

pub fn registers(notes: Vec<RegisterNote>) -> Table {
    // Only the allocator of `-O0` keeps descriptors.
    let mut table = if notes.iter().any(|note| note.descriptors.is_some()) {
        Table::new(&["function", "line", "code", "registers", "rvalue", "avalue"])
    } else {
        Table::new(&["function", "line", "code", "registers"])
    };
    for note in notes {
        let mut row = vec![json!(note.function), json!(note.line), json!(note.code), json!(note.registers)];
        if let Some([by_register, by_value]) = note.descriptors {
            row.extend([json!(by_register), json!(by_value)]);
        }
        table.push(row);
    }
    table
}
