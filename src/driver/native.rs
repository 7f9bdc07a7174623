//! The way from a checked program to assembly: lowering, the passes, and a back end.

use super::Options;
use crate::backend::mips::{self, ReadMode};
use crate::backend::{Assembly, Request, ppc};
use crate::lang::Language;
use crate::opt::{self, Level, Log};
use crate::source::{Diagnostics, Problem, Source};
use crate::target::Description;
use crate::{hir, ir};

pub(super) struct Native<'a> {
    source: &'a Source,
    options: &'a Options,
    pub level: Level,
    pub log: Log,
    /// Whether to note the registers that each instruction got.
    pub notes_registers: bool,
    /// For code that runs on the built-in simulator, which has a standard error.
    pub faults_to_stderr: bool,
}

impl<'a> Native<'a> {
    pub fn new(source: &'a Source, options: &'a Options) -> Native<'a> {
        let (level, log) = (options.level, Log::default());
        Native { source, options, level, log, notes_registers: false, faults_to_stderr: false }
    }

    /// Only an edition that is asked for by name counts. A guess may be a year out.
    fn mips_description(&self) -> Description {
        mips::description(self.options.language.and_then(Language::year))
    }

    /// Three-address code for the dumps, after the passes that come before MIPS's back end.
    pub fn three_address_code(&self, program: hir::Program, diagnostics: &mut Diagnostics) -> ir::Module {
        self.optimised(program, &self.mips_description(), diagnostics).0
    }

    pub fn mips(&self, program: hir::Program, diagnostics: &mut Diagnostics) -> Assembly {
        let settings = mips::Settings {
            read: self.options.read.unwrap_or(ReadMode::Line),
            has_long_lines: program.streams_input && self.options.read.is_none(),
            faults_to_stderr: self.faults_to_stderr,
        };
        let target = self.mips_description();
        let (mut module, request) = self.optimised(program, &target, diagnostics);
        mips::assemble(&mut module, settings, request)
    }

    pub fn ppc(&self, program: hir::Program, diagnostics: &mut Diagnostics) -> Assembly {
        let (mut module, request) = self.optimised(program, &ppc::DESCRIPTION, diagnostics);
        ppc::assemble(&mut module, request)
    }

    /// Also gives the request for the back end, whose level may be lower than was asked for.
    fn optimised<'t>(
        &'t self,
        program: hir::Program,
        target: &'t Description,
        diagnostics: &mut Diagnostics,
    ) -> (ir::Module, Request<'t>) {
        let mut module = ir::lower(&program, !self.options.unchecked);
        let mut level = self.level;
        if level > Level::O0
            && let Some(function) = opt::too_large_to_optimise(&module)
        {
            let name = &module.data.function_names[function];
            let message = format!("`{name}` would take minutes to optimise, so the whole program is compiled at -O0");
            diagnostics.warning_on_file(Problem::NotOptimised, message).help("split that function into smaller ones");
            level = Level::O0;
        }
        if level > Level::O0 {
            opt::optimise(&mut module, level, target, &self.log);
        }
        (module, Request { source: self.source, target, level, log: &self.log, notes_registers: self.notes_registers })
    }
}
