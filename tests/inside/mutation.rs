//! Damaged files get an answer, never a panic. Each seed damages one file of `testdata/`, or code built from one.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use coursec::{
    Automaton, Construction, DiagnosticFormat, Engine, Format, Grammar, Level, Method, Options, Removal, RunOptions,
    Show, Simulator, Source, Stage, Target,
};
use fastrand::Rng;

use crate::common::damage::{damaged, pick, words_of};
use crate::common::{LEVELS, cases, differences, files_in, seeds};

fn fuzz(name: &str, texts: Vec<String>, test: impl Fn(&Source, &mut Rng)) {
    let corpus = words_of(&texts);
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let source = Source::new(name, &damaged(random, &corpus)).unwrap();
        // After a hang there is no message, so one seed by itself shows its file first.
        if seeds(400).count() == 1 {
            std::io::stderr().write_all(source.text().as_bytes()).unwrap();
        }
        assert!(catch_unwind(AssertUnwindSafe(|| test(&source, random))).is_ok(), "seed {seed}:\n{}", source.text());
    }
}

/// The output, if the program loads and ends by itself.
fn run(source: &Source, engine: Engine, options: &Options) -> Option<Vec<u8>> {
    let loaded = coursec::load(source, engine, options);
    assert_eq!(loaded.value.is_none(), loaded.diagnostics.iter().any(|each| each.is_error()));
    assert!(loaded.diagnostics.iter().all(|each| each.code() != "internal"));
    for format in [DiagnosticFormat::Plain, DiagnosticFormat::Json, DiagnosticFormat::Course] {
        coursec::render(source, &loaded.diagnostics, format);
    }
    let (mut limits, mut output) = (RunOptions::default(), Vec::new());
    limits.max_steps = Some(20_000);
    let (program, input) = (loaded.value?, b"5 3\n-2 8 1 4\n");
    let run = program.run(&mut &input[..], &mut output, limits).unwrap();
    // Without a limit, P-code takes the fast machine.
    let fault = run.fault.as_ref().map(ToString::to_string);
    if source.name().ends_with(".pcode") && fault.as_ref().is_none_or(|fault| !fault.contains("still running")) {
        let mut fast_output = Vec::new();
        let fast = program.run(&mut &input[..], &mut fast_output, RunOptions::default()).unwrap();
        let fast_fault = fast.fault.as_ref().map(ToString::to_string);
        assert_eq!((&fast_output, &fast.errors, fast.status, fast_fault), (&output, &run.errors, run.status, fault));
    }
    (run.fault.is_none() && run.errors.is_empty()).then_some(output)
}

fn texts(extension: &str) -> Vec<String> {
    let paths = files_in("").into_iter().flat_map(|folder| files_in(folder.file_name().unwrap().to_str().unwrap()));
    paths
        .filter(|path| path.extension().unwrap() == extension)
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

fn fuzz_language(extension: &str) {
    use Stage::*;
    fuzz(&format!("damaged.{extension}"), texts(extension), |source, random| {
        let mut options = Options::default();
        options.level = pick(random, &LEVELS);
        let stage = pick(
            random,
            &[Tokens, Reductions, Tree, Syntax, Ast, Symbols, Functions, Hir, Tac, Quads, Cfg, Ssa, Registers],
        );
        coursec::dump(source, stage, pick(random, &[Format::Text, Format::Json, Format::Svg]), &options);
        coursec::build(source, Target::Ppc, &options);
        let outputs =
            [Engine::Pcode, Engine::Mips, Engine::Stack, Engine::Llvm].map(|engine| run(source, engine, &options));
        // Only mini-Java leaves nothing undefined.
        assert!(
            extension != "mjava"
                || outputs.iter().flatten().all(|output| Some(output) == outputs.iter().flatten().next())
        );
    });
}

fn fuzz_code(name: &str, prefix: &str, target: Target, mut texts: Vec<String>) {
    texts.extend(
        cases(prefix).iter().map(|(program, _)| program.build(target, Level::O1)).filter(|text| text.len() < 20_000),
    );
    fuzz(name, texts, |source, random| {
        let mut options = Options::default();
        options.like = pick(random, &[None, Some(Simulator::Mars), Some(Simulator::Spim)]);
        run(source, Engine::Pcode, &options);
    });
}

#[test]
fn pl0() {
    fuzz_language("pl0");
}

#[test]
fn sysy() {
    fuzz_language("sy");
}

#[test]
fn c() {
    fuzz_language("c");
}

#[test]
fn a() {
    fuzz_language("a");
}

#[test]
fn mini_java() {
    fuzz_language("mjava");
}

#[test]
fn assembly() {
    let mut texts = texts("s");
    texts.extend(differences::ROWS.iter().map(|row| differences::program(row.0, "", Simulator::Mars).text));
    fuzz_code("damaged.s", "mjava", Target::Mips, texts);
}

#[test]
fn llvm_ir() {
    fuzz_code("damaged.ll", "pl0", Target::Llvm, [texts("ll"), texts("ll"), texts("ll")].concat());
}

#[test]
fn p_code() {
    fuzz_code("damaged.pcode", "", Target::Pcode, Vec::new());
}

#[test]
fn stack_code() {
    fuzz_code("damaged.stack", "mjava", Target::Stack, Vec::new());
}

#[test]
fn grammars() {
    use Show::*;
    let mut texts = texts_in("grammars");
    texts.push("3\n＜s＞ ::= ‘(’{<s>|<a b>}+[x]’)’; // 空\n<a b> = \"a\", ... (* c *) | $ .\nE’->TE’|0…9".to_owned());
    let sentence = Source::new("sentence", b"id + id").unwrap();
    fuzz("damaged.txt", texts, |source, random| {
        let read = Grammar::read(source);
        coursec::render(source, &read.diagnostics, DiagnosticFormat::Plain);
        let Some(grammar) = read.value else { return };
        let method = pick(random, &[Method::Lr1, Method::Lalr, Method::Slr, Method::Lr0, Method::Ll1]);
        // In a grammar for a whole language, a search for counterexamples may take seconds.
        let last = if crate::common::grammars::rules_of(&grammar).len() < 20 { Conflicts } else { Table };
        let what = pick(random, &[Rules, First, Follow, States, Table, Summary, last]);
        grammar.show(what, method, pick(random, &[Format::Text, Format::Json, Format::Csv, Format::Svg]));
        grammar.steps(method, &sentence, None, Format::Text);
        let removals =
            [Removal::LeftRecursion, Removal::CommonPrefixes, Removal::Empty, Removal::Unit, Removal::Useless];
        if let Some(text) = grammar.transform(&[pick(random, &removals)], true, Format::Text).value {
            assert!(Grammar::read(&Source::new("result", text.as_bytes()).unwrap()).value.is_some(), "{text}");
        }
    });
}

fn texts_in(folder: &str) -> Vec<String> {
    files_in(folder).into_iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn scanners_and_regular_expressions() {
    let mut texts = texts_in("scanners");
    texts.push(include_str!("../../grammar/mjava.tokens").to_owned());
    texts.push("(a | b)* ε [^a-z]{2,3} \\d+ (?i:é)".to_owned());
    let input = Source::new("input", "#if é (1..2) /* \"a\n".as_bytes()).unwrap();
    fuzz("damaged", texts, |source, random| {
        for read in [Automaton::of_rules(source), Automaton::of_expression(source)] {
            coursec::render(source, &read.diagnostics, DiagnosticFormat::Plain);
            let Some(automaton) = read.value else { continue };
            let construction = pick(random, &[Construction::Nfa, Construction::Dfa, Construction::Minimal]);
            automaton.show(construction, pick(random, &[Format::Text, Format::Json, Format::Csv, Format::Svg]));
            coursec::render(&input, &automaton.steps(&input, Format::Text).diagnostics, DiagnosticFormat::Plain);
        }
    });
}
