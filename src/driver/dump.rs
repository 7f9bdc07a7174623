//! Each stage of the compiler as a view.

use serde_json::json;

use super::{Native, Options, Outcome, analyse, compile, needs_linker, print_view};
use crate::backend::RegisterNote;
use crate::hir::{Program, Scalar, Type};
use crate::ir::{Cfg, Module, Printer};
use crate::lang::{FrontView, Goal};
use crate::opt::{Level, Log};
use crate::pcode;
use crate::source::{Diagnostics, Source};
use crate::view::{Format, Graph, Table, View};

/// What [`dump`] can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The scanner's tokens.
    Tokens,
    /// The parser's reductions, in its order.
    Reductions,
    /// The parse tree.
    Tree,
    /// The tokens with each nonterminal after its last one, as the SysY course prints them.
    Syntax,
    /// The abstract syntax tree.
    Ast,
    /// The symbol table.
    Symbols,
    /// The table of functions.
    Functions,
    /// Three-address code, before any optimisation.
    Tac,
    /// The same as quadruples.
    Quads,
    /// The same as a flow graph, or at `-O2` the graph after the passes.
    Cfg,
    /// The code in SSA form, after the passes.
    Ssa,
    /// What each pass changed.
    Passes,
    /// The MIPS registers that each instruction got.
    Registers,
    /// The P-code listing.
    Pcode,
}

/// Shows one stage. Up to the symbols, that is as much as the stage made of a faulty program, beside the errors.
pub fn dump(source: &Source, stage: Stage, format: Format, options: &Options) -> Outcome<String> {
    let print = |view: View, diagnostics: &mut Diagnostics| print_view(view, format, diagnostics);
    let front = match stage {
        Stage::Tokens => FrontView::Tokens,
        Stage::Reductions => FrontView::Reductions,
        Stage::Tree => FrontView::Tree,
        Stage::Syntax => FrontView::Syntax,
        Stage::Ast => FrontView::Ast,
        Stage::Symbols => FrontView::Symbols,
        _ => {
            return compile(source, options, |program, diagnostics| {
                if stage == Stage::Pcode && needs_linker(&program, diagnostics) {
                    return None;
                }
                print(code_view(source, stage, program, options, diagnostics), diagnostics)
            });
        }
    };
    let mut analysis = analyse(source, options, Goal::Show(front));
    Outcome::new(analysis.view.and_then(|view| print(view, &mut analysis.diagnostics)), analysis.diagnostics)
}

fn code_view(
    source: &Source,
    stage: Stage,
    program: Program,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> View {
    let mut native = Native::new(source, options);
    native.level = match (stage, options.level) {
        (Stage::Tac | Stage::Quads, _) | (Stage::Cfg, Level::O1) => Level::O0,
        (Stage::Ssa, Level::O0) => Level::O1,
        (_, level) => level,
    };
    match stage {
        Stage::Functions => View::Table(functions(&program)),
        Stage::Tac | Stage::Ssa => View::Table(three_address(&native.three_address_code(program, diagnostics))),
        Stage::Quads => View::Table(quadruples(&native.three_address_code(program, diagnostics))),
        Stage::Cfg => View::Graph(flow_graphs(&native.three_address_code(program, diagnostics))),
        Stage::Passes => {
            native.log = Log::recording();
            native.mips(program, diagnostics);
            View::Listing(native.log.into_text())
        }
        Stage::Registers => {
            native.notes_registers = true;
            View::Table(registers(native.mips(program, diagnostics).register_notes))
        }
        _ => View::Listing(pcode::listing(&pcode::generate(&program, !options.unchecked), source)),
    }
}

fn registers(notes: Vec<RegisterNote>) -> Table {
    let has_descriptors = notes.iter().any(|note| note.descriptors.is_some());
    let columns = ["function", "line", "code", "registers", "rvalue", "avalue"];
    let mut table = Table::new(if has_descriptors { &columns } else { &columns[..4] });
    for note in notes {
        let mut row = vec![json!(note.function), json!(note.line), json!(note.code), json!(note.registers)];
        row.extend(note.descriptors.into_iter().flatten().map(|descriptors| json!(descriptors)));
        table.push(row);
    }
    table
}

fn functions(program: &Program) -> Table {
    let scalar = |scalar| match scalar {
        Scalar::Int => "int",
        Scalar::Byte => "char",
        Scalar::Float => "float",
    };
    let labels = crate::ir::function_names(program);
    let mut table = Table::new(&["name", "result", "label", "parameters"]);
    for (id, function) in program.functions.iter().filter(|(_, function)| function.line > 0) {
        let parameters =
            function.parameters.iter().map(|&parameter| &program.variables[parameter]).map(|parameter| match parameter
                .ty
            {
                Type::Scalar(ty) => format!("{} {}", scalar(ty), parameter.name),
                _ => format!("{}[]", parameter.name),
            });
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        table.push_at(
            function.line,
            [
                json!(function.name),
                json!(function.result.map_or("void", scalar)),
                json!(format!("f_{}", labels[id])),
                json!(parameters),
            ],
        );
    }
    table
}

fn lines(module: &Module) -> impl Iterator<Item = crate::ir::Line> {
    let functions = module.functions.iter().flat_map(|(id, function)| Printer::new(&module.data, id, function).lines());
    Printer::globals(&module.data).into_iter().chain(functions)
}

fn three_address(module: &Module) -> Table {
    let mut table = Table::with_course_line(&["code", "line"], |row| row[0].clone());
    for line in lines(module) {
        table.push([json!(line.text), json!(line.source_line)]);
    }
    table
}

fn quadruples(module: &Module) -> Table {
    let mut table =
        Table::with_course_line(&["operator", "operand1", "operand2", "result", "line"], |row| row[..4].join(", "));
    for line in lines(module) {
        let cells = line.quad.into_iter().map(|cell| json!(Some(cell).filter(|cell| !cell.is_empty())));
        table.push(cells.chain([json!(line.source_line)]).collect::<Vec<_>>());
    }
    table
}

fn flow_graphs(module: &Module) -> Graph {
    let mut graph = Graph::default();
    for (id, function) in module.functions.iter().filter(|(_, function)| !function.is_removed()) {
        let (printer, cfg) = (Printer::new(&module.data, id, function), Cfg::new(function));
        graph.start_group(&module.data.function_names[id]);
        for (block, content) in function.blocks.iter() {
            let mut lines = Vec::new();
            printer.body(&cfg, block, &mut lines);
            printer.exit(&content.exit, content.exit_line, content.exit.targets().next_back(), &mut lines);
            let labels: &[&str] = if content.exit.edges().len() == 2 { &["true", "false"] } else { &[""] };
            let successors = content
                .exit
                .targets()
                .zip(labels)
                .map(|(target, &label)| (printer.label(target), label.to_owned()))
                .collect();
            graph.add(
                printer.label(block),
                lines.into_iter().map(|line| (line.text, line.source_line)).collect(),
                successors,
            );
        }
    }
    graph
}
