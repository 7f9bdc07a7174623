//! The way from a checked program to assembly: lowering, the passes, and a back end.

use super::Options;
use crate::backend::mips::{self, ReadMode};
use crate::backend::{Assembly, Request, ppc};
use crate::lang::Language;
use crate::opt::{self, Level, Log};
use crate::source::{Diagnostics, Problem, Source};
use crate::target::Description;
use crate::{hir, ir};

pub struct Native<'a> {
    source: &'a Source,
    options: &'a Options,
    pub level: Level,
    pub log: Log,
    /// Whether to note the registers that each instruction got.
    pub notes_registers: bool,
    /// And where the variables lie in the frames.
    pub notes_frames: bool,
    /// For code that runs on the built-in simulator, which has a standard error and a clock.
    pub is_for_built_in: bool,
}

impl<'a> Native<'a> {
    pub fn new(source: &'a Source, options: &'a Options) -> Native<'a> {
        let (level, log) = (options.level, Log::default());
        Native { source, options, level, log, notes_registers: false, notes_frames: false, is_for_built_in: false }
    }

    fn lowered(&self, program: hir::Program, byte_order: ir::ByteOrder) -> ir::Module {
        ir::lower(&program, !self.options.unchecked, byte_order)
    }

    /// Only an edition that is asked for by name counts. A guess may be a year out.
    fn mips_description(&self, module: &ir::Module) -> Description {
        mips::description(module, self.options.language.and_then(Language::year))
    }

    /// Three-address code for the dumps, after the passes that come before MIPS's back end.
    pub fn three_address_code(&self, program: hir::Program, diagnostics: &mut Diagnostics) -> ir::Module {
        let mut module = self.lowered(program, mips::BYTE_ORDER);
        let target = self.mips_description(&module);
        self.optimise(&mut module, &target, diagnostics);
        module
    }

    pub fn mips(&self, program: hir::Program, diagnostics: &mut Diagnostics) -> Assembly {
        let settings = mips::Settings {
            read: self.options.read.unwrap_or(ReadMode::Line),
            has_long_lines: program.streams_input && self.options.read.is_none(),
            is_for_built_in: self.is_for_built_in,
        };
        let mut module = self.lowered(program, mips::BYTE_ORDER);
        let target = self.mips_description(&module);
        let request = self.optimise(&mut module, &target, diagnostics);
        mips::assemble(&mut module, settings, request)
    }

    pub fn ppc(&self, program: hir::Program, diagnostics: &mut Diagnostics) -> Assembly {
        let mut module = self.lowered(program, ppc::DESCRIPTION.byte_order);
        let request = self.optimise(&mut module, &ppc::DESCRIPTION, diagnostics);
        ppc::assemble(&mut module, request)
    }

    /// Gives the request for the back end, whose level may be lower than was asked for.
    fn optimise<'t>(
        &'t self,
        module: &mut ir::Module,
        target: &'t Description,
        diagnostics: &mut Diagnostics,
    ) -> Request<'t> {
        let mut level = self.level;
        if level > Level::O0
            && let Some(function) = opt::too_large_to_optimise(module)
        {
            let name = &module.data.function_names[function];
            let message = format!("`{name}` would take minutes to optimise, so the whole program is compiled at -O0");
            diagnostics.warning_on_file(Problem::NotOptimised, message).help("split that function into smaller ones");
            level = Level::O0;
        }
        if level > Level::O0 {
            opt::optimise(module, level, target, &self.log);
        }
        let Native { source, notes_registers, notes_frames, .. } = *self;
        Request { source, target, level, log: &self.log, notes_registers, notes_frames }
    }
}
