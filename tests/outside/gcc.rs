//! gcc is the source of the expected output of the SysY and C programs.

use coursec::{Engine, Level};
use rayon::prelude::*;

use crate::common::random::{self, Kind};
use crate::common::{Behaviour, Program, for_each_case, nests, seeds};
use crate::tools::{Scratch, behaviour};

/// What C means. The first file is the program, and the others are for it to include.
pub fn gcc_for_mips(files: &[(&str, &str)], input: &[u8]) -> Behaviour {
    let scratch = Scratch::with(files);
    // Without `-fno-builtin`, gcc would work out some calls itself. One program has a name that Linux needs.
    let flags = ["-w", "-static", "-fwrapv", "-fno-builtin", "-D__start=own_start", "-include", "stdio.h"];
    scratch.require(&[&["mipsel-linux-gnu-gcc"], &flags[..], &[files[0].0, "-lm", "-o", "program"]].concat());
    behaviour(&scratch.run(&["qemu-mipsel", "program"], input))
}

fn with_gcc(program: &Program) -> Behaviour {
    if program.name().ends_with(".c") {
        return gcc_for_mips(&[("program.c", &program.text)], &program.input);
    }
    with_own_gcc(program, &["-fwrapv", "-funsigned-char"])
}

/// With the gcc that builds for this machine.
fn with_own_gcc(program: &Program, flags: &[&str]) -> Behaviour {
    let text: String =
        program.text.lines().filter(|line| !line.starts_with("#include")).flat_map(|line| [line, "\n"]).collect();
    let scratch = Scratch::with(&[("program.c", &text), ("prelude.h", include_str!("../common/sysy_prelude.h"))]);
    let year = program.language.and_then(|language| language.name().strip_prefix("sysy")?.parse().ok()).unwrap_or(0);
    let as_sysy = [&format!("-DSYSY={year}"), "-fsingle-precision-constant"];
    let command = ["gcc", "-w", "-include", "prelude.h", "program.c", "-o", "program"];
    scratch.require(&[&command[..], &as_sysy[..], flags].concat());
    // The check for leaks needs `ptrace`, which containers often forbid.
    let output = scratch.run(&["env", "ASAN_OPTIONS=detect_leaks=0", "./program"], &program.input);
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{}\n{}", program.name(), program.text);
    behaviour(&output)
}

#[test]
fn gcc_gives_the_expected_output_of_each_sysy_and_c_program() {
    for_each_case("", |program, expected| {
        if [".c", ".sy"].iter().any(|extension| program.name().ends_with(extension))
            && !program.text.starts_with("// Not C")
        {
            assert_eq!(with_gcc(program), *expected, "{}", program.name());
        }
    });
}

#[test]
fn lax_random_c_and_sysy_programs_agree_with_gcc() {
    seeds(200).into_par_iter().for_each(|seed| {
        let language = random::language_for_seed(seed);
        if !random::is_like_pascal(language) {
            let program = random::program(language, seed, Kind::Lax);
            let expected = with_gcc(&random::program_for_gcc(language, seed, Kind::Lax));
            assert_eq!(program.run(Engine::Mips, Level::O2), expected, "{}\n{}", program.name(), program.text);
        }
    });
}

#[test]
fn random_nests_of_loops_agree_with_gcc() {
    seeds(40).into_par_iter().for_each(|seed| {
        let program = nests::program("c", seed);
        assert_eq!(program.run(Engine::Mips, Level::O2), with_gcc(&program), "{}\n{}", program.name(), program.text);
    });
}

#[test]
fn strict_random_programs_pass_the_sanitizers_and_agree_with_gcc() {
    let sanitizers = [
        "-fsanitize=address,undefined,float-cast-overflow,float-divide-by-zero",
        "-fno-sanitize-recover=all",
        // No sanitizer of gcc's sees the read of an unset variable, but this makes it show in the output.
        "-ftrivial-auto-var-init=pattern",
    ];
    // 2021 has the same programs as 2022.
    for language in random::BEIHANG[1..].iter().chain(&["sysy-national", "c"]) {
        // Only 2026 says that a `char` has no sign.
        let chars = if *language == "sysy2026" { "-funsigned-char" } else { "-fsigned-char" };
        let flags = [&sanitizers[..], &[chars]].concat();
        seeds(24).into_par_iter().for_each(|seed| {
            let program = random::program(language, seed, Kind::Strict);
            let expected = with_own_gcc(&random::program_for_gcc(language, seed, Kind::Strict), &flags);
            assert_eq!(program.run(Engine::Mips, Level::O2), expected, "{}\n{}", program.name(), program.text);
        });
    }
}

#[test]
fn floats_are_read_and_printed_as_libc_does() {
    let mut random = fastrand::Rng::with_seed(1);
    let number = |index: usize| match (index % 4, f32::from_bits(random.u32(..0x7f80_0000))) {
        (0, value) => format!("{value:e}\n"),
        // Halfway between two floats, where the last digit decides.
        (1, value) => format!("{:.120e}\n", f64::midpoint(value.into(), value.next_up().into())),
        (2, _) => format!("-0x{:x}.{:x}p{}\n", random.u16(..), random.u64(..), random.i32(-170..130)),
        _ => format!("{}.{:07}\n", random.u32(..1000), random.u32(..10_000_000)),
    };
    let input: String = (0..400).map(number).collect();
    let text = "int main() { int i = 0; while (i < 400) { float x = getfloat(); putfloat(x); putf(\" %f\\n\", x); i = i + 1; } return 0; }";
    let program = Program::new("floats.sy", text).with_input(&input);
    program.assert_everywhere(&with_gcc(&program));
}
