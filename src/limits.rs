//! The sizes past which coursec refuses a program, and the guard that keeps tree walks off the end of the stack.

pub const SOURCE_BYTES: usize = 32 << 20;
pub const NESTING: u32 = 5_000;
/// The length of `a + b + …` or of a run of `else if`s. These deepen the tree but are not nesting to a reader.
pub const CHAIN: u32 = 500_000;
/// How deeply C's `#include`s may nest, and the calls of macros in the arguments of macros.
pub const INCLUDE_DEPTH: usize = 200;
pub const MACRO_DEPTH: usize = 1_000;
/// How many pointers, arrays and functions a type of C may be nested in, and how many parts it may have in all.
pub const TYPE_DEPTH: u32 = 1_000;
pub const TYPE_PARTS: u32 = 100_000;
pub const DATA_BYTES: u64 = 1 << 30;
/// What several variables together may take where a linker lays them out, as for PowerPC.
pub const LINKED_DATA_BYTES: u64 = 7 << 28;
pub const STACK_BYTES: usize = 256 << 20;
/// A person is shown the first few errors. The SysY course's format lists all that are kept.
pub const ERRORS_SHOWN: usize = 100;
pub const ERRORS_KEPT: usize = 10_000;

/// Runs one level of a recursive walk, on a fresh piece of stack if this one is nearly used up.
pub fn deeper<T>(walk: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, walk)
}
