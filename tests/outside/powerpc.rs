//! PowerPC code is linked by gcc and run by qemu.

use coursec::{Engine, Level, Target};
use rayon::prelude::*;

use crate::common::random::{self, language_for_seed};
use crate::common::{Behaviour, LEVELS, Program, for_each_case, load, seeds, testdata};
use crate::tools::powerpc;

fn run(program: &Program, level: Level, driver: &str) -> Behaviour {
    powerpc(&program.build(Target::Ppc, level), driver, &program.input)
}

#[test]
fn each_program_in_testdata_gives_its_expected_output() {
    for_each_case("", |program, expected| {
        LEVELS
            .into_iter()
            .for_each(|level| assert_eq!(run(program, level, ""), *expected, "{} at {level:?}", program.name()));
    });
}

#[test]
fn c_can_call_a_library_and_keeps_its_registers() {
    let (library, driver) = (load(&testdata("ppc/library.a")), include_str!("../../testdata/ppc/driver.c"));
    LEVELS.into_iter().for_each(|level| assert_eq!(run(&library, level, driver).status, 0, "at {level:?}"));
}

#[test]
fn a_library_hides_nothing_of_libc_and_writes_nothing_that_it_need_not() {
    let (library, driver) = (load(&testdata("ppc/names.a")), include_str!("../../testdata/ppc/names.c"));
    for level in LEVELS {
        assert_eq!(run(&library, level, driver), Behaviour::new(b"41\n", 0), "at {level:?}");
    }
}

#[test]
fn random_programs_agree_with_the_p_code_machine() {
    let programs = seeds(30).into_par_iter().flat_map_iter(|seed| random::both_kinds(language_for_seed(seed), seed));
    programs.for_each(|program| {
        for level in LEVELS {
            assert_eq!(
                run(&program, level, ""),
                program.run(Engine::Pcode, Level::O0),
                "at {level:?}:\n{}",
                program.text
            );
        }
    });
}
