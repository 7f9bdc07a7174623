//! gcc is the source of the expected output of the SysY and C programs.

use coursec::{Engine, Level};
use rayon::prelude::*;

use crate::common::random::{self, Language};
use crate::common::{Behaviour, Program, for_each_case, seeds};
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
    let text: String =
        program.text.lines().filter(|line| !line.starts_with("#include")).flat_map(|line| [line, "\n"]).collect();
    let scratch = Scratch::with(&[("program.c", &text), ("prelude.h", include_str!("../common/sysy_prelude.h"))]);
    let year = program.language.and_then(|language| language.name().strip_prefix("sysy")?.parse().ok()).unwrap_or(0);
    let as_sysy = [&format!("-DSYSY={year}"), "-funsigned-char", "-fsingle-precision-constant"];
    let command = ["gcc", "-w", "-fwrapv", "-include", "prelude.h", "program.c", "-o", "program"];
    scratch.require(&[&command[..], &as_sysy[..]].concat());
    behaviour(&scratch.run(&["./program"], &program.input))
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
fn random_c_and_sysy_programs_agree_with_gcc() {
    seeds(200).into_par_iter().filter(|&seed| !Language::for_seed(seed).is_like_pascal()).for_each(|seed| {
        let language = Language::for_seed(seed);
        let (program, expected) = (random::program(language, seed), with_gcc(&random::program_for_gcc(language, seed)));
        assert_eq!(program.run(Engine::Mips, Level::O2), expected, "{}\n{}", program.name(), program.text);
    });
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
