//! The second tier of tests, which holds coursec against outside tools. A missing tool is a failure.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod bison;
#[path = "../common/mod.rs"]
mod common;
mod flex;
mod gcc;
mod instructions;
mod libc;
mod llvm;
mod powerpc;
mod simulators;
mod tools;

use common::Behaviour;
