//! The pipeline, as the library's interface: check, dump, build, and load to run.

mod automaton;
mod code_views;
mod dump;
mod grammar;
mod native;
mod page;
mod run;

pub use automaton::Automaton;
pub use dump::{Stage, dump};
pub use grammar::{Grammar, TokenRules};
pub use page::{is_page_route, page_answer};
pub use run::{Engine, Executable, Run, RunOptions, load};

pub(crate) use self::native::Native;
pub(crate) use self::run::engine_by_content;
use crate::backend::mips::ReadMode;
use crate::backend::{Assembly, Warning};
use crate::lang::{Analysis, Goal, Guess, Language, Phase};
use crate::opt::Level;
use crate::sim::Simulator;
use crate::source::{Diagnostic, Diagnostics, Problem, Source};
use crate::view::{Format, Unprintable, View};
use crate::{hir, limits, llvm, pcode, stack};

/// How to compile. Start from `Options::default()` and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Without one, the file's extension decides, or else its content.
    pub language: Option<Language>,
    /// It matters only for native code.
    pub level: Level,
    /// Drops the checks of indexes and divisors from the languages that have them.
    pub unchecked: bool,
    /// Without one, the language decides.
    pub read: Option<ReadMode>,
    /// Makes the MIPS simulator take and do exactly what this one does.
    pub like: Option<Simulator>,
}

/// What a stage made, and what it had to say.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// `None` after an error, except that a dump of the front end still shows what its stage had made.
    pub value: Option<T>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl<T> Outcome<T> {
    fn new(value: Option<T>, diagnostics: Diagnostics) -> Outcome<T> {
        Outcome { value, diagnostics: diagnostics.finish() }
    }
}

/// What [`build`] produces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// MIPS32 assembly for SPIM, QtSpim and MARS.
    Mips,
    /// A `.pcode` listing.
    Pcode,
    /// 32-bit PowerPC assembly for the GNU tools.
    Ppc,
    /// A `.stack` listing, for mini-Java only.
    Stack,
    /// LLVM IR that `lli` runs. With [`ReadMode::Syscall`], it only declares the library of its SysY edition.
    Llvm,
}

fn print_view(view: View, format: Format, diagnostics: &mut Diagnostics) -> Option<String> {
    match view.print(format) {
        Ok(text) => Some(text),
        Err(why) => {
            let problem = match why {
                Unprintable::TooLarge(_) => Problem::TooLarge,
                Unprintable::NoPicture | Unprintable::NoTable => Problem::Usage,
            };
            diagnostics.error_on_file(problem, why.to_string()).none()
        }
    }
}

/// The language that was named, or else the one that the file's extension or content tells.
pub fn language_of(source: &Source, options: &Options) -> Option<Language> {
    match options.language {
        Some(language) => Some(language),
        None => Guess::of(source).map(|guess| guess.language),
    }
}

pub(crate) fn analyse(source: &Source, options: &Options, goal: Goal) -> Analysis {
    if let Some(language) = options.language {
        return language.analyse(source, goal);
    }
    if let Some(guess) = Guess::of(source) {
        return guess.analyse(source, goal);
    }
    let mut analysis = Analysis::default();
    let names: Vec<_> = Language::all().map(Language::name).collect();
    let error = analysis
        .diagnostics
        .error_on_file(Problem::UnknownLanguage, "neither its name nor its text tells which language this file is in");
    error.help(format!("name one with `--lang`: {}", names.join(", ")));
    analysis
}

/// Checks the program, and if it is sound, has `finish` make something of it.
fn compile<T>(
    source: &Source,
    options: &Options,
    finish: impl FnOnce(hir::Program, &mut Diagnostics) -> Option<T>,
) -> Outcome<T> {
    let Analysis { mut diagnostics, program, .. } = analyse(source, options, Goal::Reach(Phase::Semantics));
    let Some(program) = program else { return Outcome::new(None, diagnostics) };
    program.assert_well_typed();
    let value = finish(program, &mut diagnostics);
    Outcome::new(value, diagnostics)
}

/// Finds the errors in a source file, or in a file of code that [`load`] takes.
pub fn check(source: &Source, options: &Options, until: Phase) -> Vec<Diagnostic> {
    match run::engine_for_code(source, options) {
        Some(engine) => load(source, engine, options).diagnostics,
        None => analyse(source, options, Goal::Reach(until)).diagnostics.finish(),
    }
}

/// For SysY as Beihang's course teaches it, the year of the edition that was named or inferred.
pub fn course_year(source: &Source, options: &Options) -> Option<u16> {
    analyse(source, options, Goal::Reach(Phase::Lex)).year
}

/// Compiles a program to the text of a file. The same input always gives the same text.
pub fn build(source: &Source, target: Target, options: &Options) -> Outcome<String> {
    compile(source, options, |program, diagnostics| {
        // Only PowerPC code goes on to a linker.
        if target != Target::Ppc && !stands_alone(&program, diagnostics) {
            return None;
        }
        let native = Native::new(source, options);
        let text = match target {
            Target::Mips => text_of(native.mips(program, diagnostics), diagnostics),
            Target::Ppc => text_of(native.ppc(program, diagnostics), diagnostics),
            Target::Pcode => pcode::listing(&to_pcode(&program, options), source),
            Target::Llvm => to_llvm(source, &program, options, diagnostics)?,
            Target::Stack => {
                let code = to_stack_code(source, &program, options, diagnostics)?;
                stack::listing(&code, source)
            }
        };
        Some(text)
    })
}

fn text_of(assembly: Assembly, diagnostics: &mut Diagnostics) -> String {
    for Warning { problem, message } in assembly.warnings {
        diagnostics.warning_on_file(problem, message);
    }
    assembly.text
}

/// Whether the program can run without a linker. If it lacks a start, or has more data than the machines, that is
/// reported.
fn stands_alone(program: &hir::Program, diagnostics: &mut Diagnostics) -> bool {
    if program.entry.is_none() {
        let error = diagnostics.error_on_file(Problem::NoMain, "this file has no `main`, so it cannot run by itself");
        error.help("add a function `main`, or build it with `--target ppc` and link it to a C program");
    } else if bytes_of_globals(program) > limits::DATA_BYTES {
        let error =
            diagnostics.error_on_file(Problem::TooLarge, "the globals together are past the limit of 1 GiB of data");
        error.help("`--target ppc` has room for 1.75 GiB");
    }
    !diagnostics.has_errors()
}

fn bytes_of_globals(program: &hir::Program) -> u64 {
    let globals = program.variables.iter().filter(|(_, variable)| variable.owner.is_none());
    globals.map(|(id, _)| program.room(id)).sum()
}

fn to_pcode(program: &hir::Program, options: &Options) -> pcode::Code {
    pcode::generate(program, !options.unchecked)
}

fn to_llvm(
    source: &Source,
    program: &hir::Program,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let course_year = if options.read == Some(ReadMode::Syscall) { course_year(source, options) } else { None };
    match llvm::generate(program, source, llvm::Settings { checked: !options.unchecked, course_year }) {
        Ok(text) => Some(text),
        Err(why) => diagnostics.error_on_file(Problem::Unsupported, why).none(),
    }
}

fn to_stack_code(
    source: &Source,
    program: &hir::Program,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<stack::Code> {
    if !language_of(source, options).is_some_and(Language::has_stack_code) {
        diagnostics
            .error_on_file(Problem::Usage, "the stack machine is mini-Java's own")
            .help("choose `pcode` or `mips`");
        return None;
    }
    match stack::generate(program, !options.unchecked) {
        Ok(code) => Some(code),
        Err(why) => diagnostics.error_on_file(Problem::TooLarge, why).none(),
    }
}
