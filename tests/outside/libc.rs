//! C's library against glibc, on the many calls that the programs in `testdata/libc` make.

use std::fs;

use coursec::{Engine, Level};

use crate::common::{load, testdata};
use crate::gcc::gcc_for_mips;

/// Each line that glibc prints, with the one that coursec prints.
fn pairs_of_lines(name: &str) -> Vec<(String, String)> {
    let mut program = load(&testdata("libc").join(name));
    program.source = program.source.with_loader(|path| fs::read(testdata("").join(path)));
    let header = fs::read_to_string(testdata("libc/random.h")).unwrap();
    let expected = gcc_for_mips(&[("program.c", &program.text), ("random.h", &header)], b"").output;
    let found = program.run(Engine::Mips, Level::O2).output;
    assert!(expected.lines().count() > 1_000);
    assert_eq!(found.lines().count(), expected.lines().count());
    expected.lines().zip(found.lines()).map(|(expected, found)| (expected.to_owned(), found.to_owned())).collect()
}

#[test]
fn numbers_are_printed_and_read_exactly_as_glibc_does() {
    for (expected, found) in pairs_of_lines("formats.c") {
        assert_eq!(found, expected);
    }
}

#[test]
fn math_is_within_the_last_place_of_glibc() {
    for (expected, found) in pairs_of_lines("math.c") {
        let allowed = match expected.split(' ').next().unwrap() {
            "sqrt" | "fabs" | "floor" | "ceil" | "round" | "trunc" | "rint" | "fmod" | "whole" => 0,
            "cbrt" | "atan2" => 2,
            _ => 1,
        };
        let bits = |line: &str| u64::from_str_radix(line.rsplit(' ').next().unwrap(), 16).unwrap();
        assert!(bits(&found).abs_diff(bits(&expected)) <= allowed, "{found}, but glibc has {expected}");
    }
}
