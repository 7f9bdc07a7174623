//! The `coursec` command.

// All of coursec's I/O is in `cli` and `web`. clippy.toml forbids it in the library.
#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod cli;
mod web;

/// A compilation makes many small allocations, which this is faster at than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    // `view/arrange.rs` recovers from a failed assertion in `layout-rs`, so the user need not hear of it.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_recovered = panic.location().is_some_and(|place| place.file().contains("edge_fixer"));
        if !is_recovered {
            report(panic);
        }
    }));
    cli::main().into()
}
