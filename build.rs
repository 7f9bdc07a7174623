//! Turns each pair `grammar/NAME.tokens` and `grammar/NAME.lalrpop` into one Rust module, `$OUT_DIR/NAME.rs`,
//! that holds the language's token kinds, its scanner tables, its parser and the list of its productions.

#![allow(clippy::disallowed_methods, clippy::disallowed_macros)]

#[path = "src/automata/read/columns.rs"]
mod columns;
#[path = "build/parser.rs"]
mod parser;
#[path = "build/scanner.rs"]
mod scanner;
#[path = "build/token_rules.rs"]
mod token_rules;

use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=grammar");
    set_stack_size()?;
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    for entry in fs::read_dir("grammar")? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "lalrpop") {
            generate(&path, &out_dir).map_err(|error| format!("{}: {error}", path.display()))?;
        }
    }
    Ok(())
}

/// On Windows the linker sets the size of the main thread's stack, to 1 or 2 MiB. It gets what Linux and macOS give.
fn set_stack_size() -> Result<()> {
    const BYTES: usize = 8 << 20;
    if env::var("CARGO_CFG_TARGET_OS")? == "windows" {
        let flag = if env::var("CARGO_CFG_TARGET_ENV")? == "msvc" { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg-bins={flag}{BYTES}");
    }
    Ok(())
}

fn generate(grammar: &Path, out_dir: &Path) -> Result<()> {
    let rules_text = fs::read_to_string(grammar.with_extension("tokens"))?;
    let rules = token_rules::parse(&rules_text)?;
    let copy = out_dir.join(grammar.file_name().ok_or("a grammar needs a file name")?);
    let scanner = scanner::generate(&rules, &rules_text)?;
    let parser = parser::generate(&fs::read_to_string(grammar)?, &rules, &copy)?;
    fs::write(copy.with_extension("rs"), scanner + &parser)?;
    Ok(())
}
