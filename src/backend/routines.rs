//! Picks the routines that a program needs out of a target's run-time library.
//!
//! The library is assembly text. Each routine starts at a line `# routine rt.name: …`. No language allows a dot in
//! a name, so a program's own cannot collide with a routine's.

use crate::ir::Fault;

pub struct Routines<'a> {
    library: &'a str,
    /// The text of each, in the order of first use.
    used: Vec<&'a str>,
}

impl<'a> Routines<'a> {
    pub fn new(library: &'a str) -> Routines<'a> {
        Routines { library, used: Vec::new() }
    }

    fn find(&self, name: &str) -> Option<&'a str> {
        let is_named = |text: &&str| text.strip_prefix(name).is_some_and(|rest| rest.starts_with(':'));
        self.library.split("# routine ").find(is_named).map(str::trim_end)
    }

    /// Adds a routine and all that it refers to.
    pub fn require(&mut self, name: &str) {
        if self.used.iter().any(|text| text.split(':').next() == Some(name)) {
            return;
        }
        let text = self.find(name).expect("the library has every routine that the compiler names");
        self.used.push(text);
        for symbol in symbols_in(text) {
            if symbol.starts_with("rt.") && self.find(symbol).is_some() {
                self.require(symbol);
            }
        }
    }

    pub fn all_text(&self) -> String {
        self.used.iter().map(|text| format!("\n# routine {text}\n")).collect()
    }
}

/// The operands of the instructions in some assembly text that could be symbols.
pub fn symbols_in(text: &str) -> impl Iterator<Item = &str> {
    let instructions = text.lines().filter(|line| line.starts_with('\t') && !line.starts_with("\t."));
    let words = instructions.flat_map(|line| line.split_whitespace().skip(1).take_while(|&word| word != "#"));
    words.filter_map(|word| word.split(['@', ',']).next()).filter(|word| word.starts_with(char::is_alphabetic))
}

impl Fault {
    /// The run-time routine that reports it, on every target.
    pub(super) fn routine(self) -> &'static str {
        match self {
            Fault::IndexOutOfBounds => "rt.bad_index",
            Fault::DivisionByZero => "rt.bad_divisor",
        }
    }
}
