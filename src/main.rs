//! The `coursec` command.

// All of coursec's I/O is in `cli` and `web`. clippy.toml forbids it in the library.
#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod cli;
mod web;

fn main() -> std::process::ExitCode {
    cli::main().into()
}
