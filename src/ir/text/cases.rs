//! Runs a pass on the before-and-after cases in `testdata/passes/NAME.ir`.
//!
//! A case is a line `=== what it shows`, a module, and then either `--- stays`, or `--- becomes` and the module after
//! the pass. Each file needs both kinds. `COURSEC_UPDATE=1` rewrites only what follows `--- becomes`.

use super::{read_into, write};
use crate::expected::{assert_file_holds, file_text};
use crate::ir::{Form, Module, assert_well_formed};

pub fn read(text: &str) -> Result<Module, String> {
    let mut module = Module::default();
    read_into(&mut module, text)?;
    Ok(module)
}

pub fn assert_cases(name: &str, pass: impl Fn(&mut Module)) {
    assert_cases_in(Form::Ssa, name, pass);
}

pub fn assert_cases_in(form: Form, name: &str, pass: impl Fn(&mut Module)) {
    assert_cases_as_written(form, name, |module| {
        pass(module);
        write(module)
    });
}

/// `pass` gives the text of the result itself.
pub fn assert_cases_as_written(form: Form, name: &str, pass: impl Fn(&mut Module) -> String) {
    let path = format!("testdata/passes/{name}.ir");
    let file = file_text(&path);
    assert!(file.contains("--- stays\n") && file.contains("--- becomes\n"), "{path} needs a case of each kind");
    let mut found = Vec::new();
    for case in file.split("=== ").skip(1) {
        let (title, rest) = case.split_once('\n').unwrap();
        let (before, claim) = rest.split_once("--- ").unwrap_or_else(|| panic!("{path}: {title}: no outcome"));
        let mut module = read(before).unwrap_or_else(|complaint| panic!("{path}: {title}: {complaint}"));
        let unchanged = write(&module);
        let after = pass(&mut module);
        for function in module.functions.values() {
            assert_well_formed(function, form, name, title);
        }
        if claim.starts_with("stays") {
            assert!(after == unchanged, "{path}: {title}: it must stay, but became\n{after}");
            found.push(format!("=== {title}\n{before}--- stays\n"));
        } else {
            assert!(after != unchanged, "{path}: {title}: the pass did nothing");
            found.push(format!("=== {title}\n{before}--- becomes\n{after}"));
        }
    }
    assert_file_holds(&path, &found.join("\n"));
}
