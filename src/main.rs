//! The `coursec` command.

// All of coursec's I/O is here and in `cli`. clippy.toml forbids it in the library.
#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod cli;

fn main() -> std::process::ExitCode {
    cli::main().into()
}
