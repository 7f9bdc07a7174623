//! The text of each program in `testdata/` reads back, as a module that does the same.

#![allow(clippy::disallowed_methods)]

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::cases::read;
use super::write;
use crate::backend::{Request, mips};
use crate::driver::Native;
use crate::expected::whole_path;
use crate::lang::{Goal, Phase};
use crate::opt::Log;
use crate::source::{Diagnostics, Source};
use crate::{Engine, Level, Options, RunOptions};

/// Each source file that has an `.out` beside it.
fn programs() -> Vec<PathBuf> {
    let paths_in = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths_in(&whole_path("testdata")).flat_map(|folder| paths_in(&folder).collect::<Vec<_>>());
    let is_source =
        |path: &PathBuf| !["in", "out", "exit", "ll"].iter().any(|other| path.extension().unwrap() == *other);
    files.filter(is_source).filter(|path| path.with_extension("out").exists()).collect()
}

fn output_after_reading_back(path: &Path, level: Level) -> Vec<u8> {
    let source = Source::new(&path.to_string_lossy(), &fs::read(path).unwrap()).unwrap();
    let folder = path.parent().unwrap().file_name().unwrap().to_string_lossy();
    let options = Options { level, language: folder.parse().ok(), ..Options::default() };
    let language = crate::language_of(&source, &options).unwrap();
    let program = language.analyse(&source, Goal::Reach(Phase::Semantics)).program.unwrap();
    let text = write(&Native::new(&source, &options).three_address_code(program, &mut Diagnostics::default()));

    let mut module = read(&text).unwrap_or_else(|complaint| panic!("{}: {complaint}", path.display()));
    assert_eq!(write(&module), text, "{}", path.display());

    let (target, log) = (mips::description(&module, None), Log::default());
    let settings = mips::Settings { read: mips::ReadMode::Stream, has_long_lines: false, is_for_built_in: true };
    let request =
        Request { source: &source, target: &target, level, log: &log, notes_registers: false, notes_frames: false };
    let assembly = Source::from_text("again.s", mips::assemble(&mut module, settings, request).text);
    let (input, mut output) = (fs::read(path.with_extension("in")).unwrap_or_default(), Vec::new());
    let loaded = crate::load(&assembly, Engine::Mips, &Options::default()).value.unwrap();
    loaded.run(&mut &input[..], &mut output, RunOptions::default()).unwrap();
    output
}

#[test]
fn each_program_reads_back_before_and_after_the_passes() {
    let programs = programs();
    assert!(programs.len() > 20);
    programs.par_iter().for_each(|path| {
        for level in [Level::O0, Level::O2] {
            let expected = fs::read(path.with_extension("out")).unwrap();
            assert!(output_after_reading_back(path, level) == expected, "{} at {level:?}", path.display());
        }
    });
}

#[test]
fn a_mistake_is_reported_with_its_line() {
    for (text, complaint) in [
        ("FUNCTION f\nGOTO L9", "line 2: no block is called `L9`"),
        ("FUNCTION f\n\nx := *&g\nRETURN", "line 3: no global or slot is called `g`"),
        ("FUNCTION f\nx := a ** b", "line 2: `**` is not an operator"),
        ("FUNCTION f\nWRITE #1", "line 2: a function ends with RETURN or GOTO"),
        ("GLOBAL g 4\nDATA g 0 long #1", "line 2: `long` is not a type"),
    ] {
        assert_eq!(read(text).err().as_deref(), Some(complaint));
    }
}
