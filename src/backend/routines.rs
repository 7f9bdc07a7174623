//! Picks the routines that a program needs out of a target's run-time library.
//!
//! The library is assembly text. Each routine starts at a line `# routine rt_name: …`, and its inner labels have a dot.

use crate::ir::Fault;

pub struct Routines {
    library: &'static str,
    /// In the order of first use.
    used: Vec<&'static str>,
}

impl Routines {
    pub fn new(library: &'static str) -> Routines {
        Routines { library, used: Vec::new() }
    }

    fn text(&self, name: &str) -> &'static str {
        let found = self
            .library
            .split("# routine ")
            .find(|text| text.strip_prefix(name).is_some_and(|rest| rest.starts_with(':')));
        found.expect("the library has every routine that is named").trim_end()
    }

    /// Adds a routine and all that it refers to. `variant` chooses where a routine comes in several.
    pub fn require(&mut self, name: &'static str, variant: &impl Fn(&'static str) -> &'static str) {
        let name = variant(name);
        if !self.used.contains(&name) {
            self.used.push(name);
            let words = self.text(name).lines().filter(|line| line.starts_with('\t')).flat_map(str::split_whitespace);
            words
                .filter(|word| word.starts_with("rt_") && !word.contains('.'))
                .for_each(|callee| self.require(callee, variant));
        }
    }

    pub fn all_text(&self) -> String {
        self.used.iter().map(|name| format!("\n# routine {}\n", self.text(name))).collect()
    }
}

impl Fault {
    /// The run-time routine that reports it, on every target.
    pub(super) fn routine(self) -> &'static str {
        match self {
            Fault::IndexOutOfBounds => "rt_bad_index",
            Fault::DivisionByZero => "rt_bad_divisor",
        }
    }
}
