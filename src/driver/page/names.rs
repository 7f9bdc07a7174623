//! How a request spells the stages, the formats and the other choices.
//!
//! The names are those of the command line's flags. `tests/inside/page.rs` asks both for each value of each flag.

use crate::automata::Construction;
use crate::driver::{Engine, Stage, Target};
use crate::lr::{Method, Notation, Removal, Show};
use crate::opt::Level;
use crate::sim::Move;
use crate::view::Format;

pub trait Named: Copy + 'static {
    const NAMES: &[(&str, Self)];
}

impl Named for Level {
    const NAMES: &[(&str, Level)] = &[("0", Level::O0), ("1", Level::O1), ("2", Level::O2)];
}

impl Named for Engine {
    const NAMES: &[(&str, Engine)] =
        &[("pcode", Engine::Pcode), ("mips", Engine::Mips), ("stack", Engine::Stack), ("llvm", Engine::Llvm)];
}

impl Named for Target {
    const NAMES: &[(&str, Target)] = &[
        ("mips", Target::Mips),
        ("pcode", Target::Pcode),
        ("ppc", Target::Ppc),
        ("stack", Target::Stack),
        ("llvm", Target::Llvm),
    ];
}

impl Named for Format {
    const NAMES: &[(&str, Format)] = &[
        ("text", Format::Text),
        ("csv", Format::Csv),
        ("json", Format::Json),
        ("dot", Format::Dot),
        ("svg", Format::Svg),
    ];
}

impl Named for Method {
    const NAMES: &[(&str, Method)] = &[
        ("lr1", Method::Lr1),
        ("lalr", Method::Lalr),
        ("slr", Method::Slr),
        ("lr0", Method::Lr0),
        ("ll1", Method::Ll1),
    ];
}

impl Named for Stage {
    const NAMES: &[(&str, Stage)] = &[
        ("tokens", Stage::Tokens),
        ("reductions", Stage::Reductions),
        ("tree", Stage::Tree),
        ("syntax", Stage::Syntax),
        ("ast", Stage::Ast),
        ("symbols", Stage::Symbols),
        ("functions", Stage::Functions),
        ("hir", Stage::Hir),
        ("tac", Stage::Tac),
        ("quads", Stage::Quads),
        ("cfg", Stage::Cfg),
        ("ssa", Stage::Ssa),
        ("passes", Stage::Passes),
        ("registers", Stage::Registers),
        ("pcode", Stage::Pcode),
    ];
}

/// What the workbench shows: something of the grammar alone, the parse of an input, or other rules.
#[derive(Clone, Copy)]
pub enum GrammarView {
    Of(Show),
    Steps,
    Transform,
}

impl Named for GrammarView {
    const NAMES: &[(&str, GrammarView)] = &[
        ("rules", GrammarView::Of(Show::Rules)),
        ("first", GrammarView::Of(Show::First)),
        ("follow", GrammarView::Of(Show::Follow)),
        ("states", GrammarView::Of(Show::States)),
        ("action", GrammarView::Of(Show::Action)),
        ("goto", GrammarView::Of(Show::Goto)),
        ("table", GrammarView::Of(Show::Table)),
        ("conflicts", GrammarView::Of(Show::Conflicts)),
        ("steps", GrammarView::Steps),
        ("summary", GrammarView::Of(Show::Summary)),
        // On the command line this writes a folder. An answer has room for only one view.
        ("all", GrammarView::Steps),
        ("transform", GrammarView::Transform),
    ];
}

impl Named for Notation {
    const NAMES: &[(&str, Notation)] =
        &[("words", Notation::Words), ("letters", Notation::Letters), ("ebnf", Notation::Ebnf)];
}

impl Named for Removal {
    const NAMES: &[(&str, Removal)] = &[
        ("left-recursion", Removal::LeftRecursion),
        ("common-prefixes", Removal::CommonPrefixes),
        ("empty", Removal::Empty),
        ("unit", Removal::Unit),
        ("useless", Removal::Useless),
    ];
}

#[derive(Clone, Copy)]
pub enum AutomatonView {
    Of(Construction),
    Steps,
}

impl Named for AutomatonView {
    const NAMES: &[(&str, AutomatonView)] = &[
        ("nfa", AutomatonView::Of(Construction::Nfa)),
        ("dfa", AutomatonView::Of(Construction::Dfa)),
        ("minimal", AutomatonView::Of(Construction::Minimal)),
        ("steps", AutomatonView::Steps),
    ];
}

impl Named for Move {
    const NAMES: &[(&str, Move)] = &[
        ("stay", Move::Stay),
        ("over", Move::Over),
        ("out", Move::Out),
        ("next-line", Move::NextLine),
        ("previous-line", Move::PreviousLine),
        ("run-on", Move::RunOn),
        ("run-back", Move::RunBack),
    ];
}
