//! Runs LALRPOP on a grammar and opens its result to `syntax::parse`.
//!
//! LALRPOP keeps its tables and its productions private. coursec needs both, to repair errors and to show the
//! parse, so two things are added to the generated code: a function that returns its state machine, and the
//! list of productions that its comments spell out. This ties the build to one version of LALRPOP.

use std::collections::HashSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::Result;
use crate::token_rules::TokenRules;

/// `copy` is where the grammar, completed with its terminals, may be written.
pub fn generate(grammar: &str, rules: &TokenRules, copy: &Path) -> Result<String> {
    fs::write(copy, format!("{grammar}\n{}", terminal_declarations(rules)?))?;
    let folder = copy.parent().ok_or("the output folder is unknown")?;
    lalrpop::Configuration::new().set_out_dir(folder).force_build(true).emit_comments(true).process_file(copy)?;
    let generated = fs::read_to_string(copy.with_extension("rs"))?;
    open_up(&generated)
}

/// The generated code without its comments, and with `machine` and `PRODUCTIONS` added.
fn open_up(generated: &str) -> Result<String> {
    let mut code = String::new();
    let mut productions = String::new();
    let mut module = None;
    let identities = identity_actions(generated);
    for line in generated.lines().map(str::trim) {
        if let Some(production) = line.strip_prefix("// simulate ") {
            let (left, right, action) =
                split_production(production).ok_or("LALRPOP wrote a production in a new way")?;
            let is_chain = identities.contains(action);
            writeln!(
                productions,
                "crate::syntax::Production {{ left: {left:?}, right: &{right:?}, is_chain: {is_chain} }},"
            )?;
        } else if !line.starts_with("//") {
            writeln!(code, "{line}")?;
        }
        if let Some(name) = line.strip_prefix("mod __parse__").and_then(|rest| rest.strip_suffix(" {")) {
            module = Some(name);
            code.push_str(
                "pub fn machine(ast: &mut Ast) -> impl crate::syntax::Machine {
                     __StateMachine { ast, __phantom: core::marker::PhantomData }
                 }\n",
            );
        }
    }
    let module = module.ok_or("LALRPOP generated no parser")?;
    writeln!(code, "pub use __parse__{module}::machine;")?;
    writeln!(code, "pub static PRODUCTIONS: &[crate::syntax::Production] = &[{productions}];")?;
    Ok(code)
}

/// The numbers of the actions that take one value and give it back, with the same type.
fn identity_actions(generated: &str) -> HashSet<&str> {
    let mut numbers = HashSet::new();
    for function in generated.split("fn __action").skip(1) {
        let mut lines = function.lines().map(str::trim);
        let Some(number) = lines.next().and_then(|line| line.strip_suffix('<')) else { continue };
        // Its last five lines follow the parameter `ast`.
        let end: Vec<&str> = lines.skip_while(|line| !line.starts_with("ast:")).skip(1).take(5).collect();
        if let [parameter, result, "{", "__0", "}"] = end[..]
            && let Some(ty) = result.strip_prefix(") -> ")
            && parameter == format!("(_, __0, _): ((), {ty}, ()),")
        {
            numbers.insert(number);
        }
    }
    numbers
}

fn terminal_declarations(rules: &TokenRules) -> Result<String> {
    let mut block = String::from("extern { type Location = (); type Error = (); enum Token {\n");
    for terminal in &rules.terminals {
        writeln!(block, "{} => Token {{ kind: super::kind::{}, .. }},", terminal.symbol, terminal.name)?;
    }
    Ok(block + "} }\n")
}

/// Splits `List<A, B> = List<A, B>, ",", A => ActionFn(7);` into its two sides and the number of its action.
fn split_production(text: &str) -> Option<(&str, Vec<&str>, &str)> {
    let (rule, action) = text.strip_suffix(");")?.rsplit_once(" => ActionFn(")?;
    let (left, right) = rule.split_once(" = ")?;
    let mut symbols = Vec::new();
    let mut start = 0;
    // Only a comma outside brackets and quotes ends a symbol. One is added at the end, for the last symbol.
    let mut depth = 0;
    let mut quoted = false;
    for (index, character) in right.char_indices().chain([(right.len(), ',')]) {
        match character {
            '"' => quoted = !quoted,
            '<' | '(' if !quoted => depth += 1,
            '>' | ')' if !quoted => depth -= 1,
            ',' if !quoted && depth == 0 => {
                symbols.push(right[start..index].trim());
                start = index + 1;
            }
            _ => {}
        }
    }
    symbols.retain(|symbol| !symbol.is_empty());
    Some((left, symbols, action))
}
