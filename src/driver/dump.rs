//! Each stage of the compiler as a view.

use super::{Native, Options, Outcome, analyse, code_views, compile, print_view, stands_alone, to_pcode};
use crate::hir::Program;
use crate::lang::{FrontView, Goal};
use crate::opt::{Level, Log, Record};
use crate::pcode;
use crate::source::{Diagnostics, Source};
use crate::view::{Format, View};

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
    /// The checked program, which is the same for every language, with each expression's type.
    Hir,
}

/// Shows one stage. Up to the symbols, that is as much as the stage made of a faulty program, beside the errors.
pub fn dump(source: &Source, stage: Stage, format: Format, options: &Options) -> Outcome<String> {
    if let Some(front) = front_view(stage) {
        let mut analysis = analyse(source, options, Goal::Show(front));
        let Some(view) = analysis.view else { return Outcome::new(None, analysis.diagnostics) };
        let text = print_view(view, format, &mut analysis.diagnostics);
        return Outcome::new(text, analysis.diagnostics);
    }
    compile(source, options, |program, diagnostics| {
        if stage == Stage::Pcode && !stands_alone(&program, diagnostics) {
            return None;
        }
        let view = code_view(source, stage, program, options, diagnostics);
        print_view(view, format, diagnostics)
    })
}

/// What [`Stage::Passes`] shows, with where each line comes from.
pub(super) fn passes_with_lines(source: &Source, options: &Options) -> Outcome<Record> {
    compile(source, options, |program, diagnostics| {
        Some(record_passes(Native::new(source, options), program, diagnostics))
    })
}

fn record_passes(mut native: Native, program: Program, diagnostics: &mut Diagnostics) -> Record {
    native.log = Log::recording();
    native.mips(program, diagnostics);
    native.log.into_record()
}

/// For the stages that a language's front end shows by itself.
fn front_view(stage: Stage) -> Option<FrontView> {
    match stage {
        Stage::Tokens => Some(FrontView::Tokens),
        Stage::Reductions => Some(FrontView::Reductions),
        Stage::Tree => Some(FrontView::Tree),
        Stage::Syntax => Some(FrontView::Syntax),
        Stage::Ast => Some(FrontView::Ast),
        Stage::Symbols => Some(FrontView::Symbols),
        _ => None,
    }
}

/// The level that a stage is shown at, which is not always the one that was asked for.
fn level_for(stage: Stage, asked: Level) -> Level {
    match (stage, asked) {
        // These are the translation itself.
        (Stage::Tac | Stage::Quads, _) => Level::O0,
        // At the default level, the graph matches the three-address code.
        (Stage::Cfg, Level::O1) => Level::O0,
        // `-O0` never builds SSA form.
        (Stage::Ssa, Level::O0) => Level::O1,
        _ => asked,
    }
}

fn code_view(
    source: &Source,
    stage: Stage,
    program: Program,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> View {
    let mut native = Native::new(source, options);
    native.level = level_for(stage, options.level);
    match stage {
        Stage::Hir => View::Tree(program.tree()),
        Stage::Functions => View::Table(code_views::functions(&program)),
        Stage::Tac | Stage::Ssa => {
            let module = native.three_address_code(program, diagnostics);
            View::Table(code_views::three_address(&module))
        }
        Stage::Quads => {
            let module = native.three_address_code(program, diagnostics);
            View::Table(code_views::quadruples(&module))
        }
        Stage::Cfg => {
            let module = native.three_address_code(program, diagnostics);
            View::Graph(code_views::flow_graphs(&module))
        }
        Stage::Passes => View::Listing(record_passes(native, program, diagnostics).text),
        Stage::Registers => {
            native.notes_registers = true;
            let assembly = native.mips(program, diagnostics);
            View::Table(code_views::registers(assembly.register_notes))
        }
        Stage::Pcode => View::Listing(pcode::listing(&to_pcode(&program, options), source)),
        Stage::Tokens | Stage::Reductions | Stage::Tree | Stage::Syntax | Stage::Ast | Stage::Symbols => {
            unreachable!("the front end shows {stage:?}")
        }
    }
}
