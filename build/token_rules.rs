//! Reads a `.tokens` file. Each line is a rule of up to three columns:
//!
//! ```text
//! PLUS     "+"                    the token's name, then its terminal in the grammar, which is also its spelling
//! IDENFR   IDENT   [a-z]+         a third column is a regular expression
//! WRITE2   "write expr"  -        never scanned: a second reading that the parser may give to another token
//! -        skip    [ \n]+         white space and comments
//! -        comment /\*[^*]*       an unclosed comment; likewise `string` and `character`
//! ```

use crate::Result;
use crate::columns::columns;

pub struct Terminal {
    pub name: String,
    /// As the grammar writes it: `"+"` or `IDENT`.
    pub symbol: String,
}

pub enum Action {
    Emit(usize),
    Skip,
    Unclosed(String),
}

#[derive(Default)]
pub struct TokenRules {
    pub terminals: Vec<Terminal>,
    /// In order of priority.
    pub patterns: Vec<(String, Action)>,
}

pub fn parse(text: &str) -> Result<TokenRules> {
    let mut rules = TokenRules::default();
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let [name, symbol, pattern] = columns(line);
        let action = match (name, symbol) {
            (_, "") => return Err(format!("the token rule `{line}` has no terminal").into()),
            ("-", "skip") => Action::Skip,
            ("-", what) => Action::Unclosed(what.to_owned()),
            _ => Action::Emit(rules.terminal(name, symbol)),
        };
        match pattern {
            "-" => {}
            "" => rules.patterns.push((regex_syntax::escape(symbol.trim_matches('"')), action)),
            _ => rules.patterns.push((pattern.to_owned(), action)),
        }
    }
    Ok(rules)
}

impl TokenRules {
    /// The number of a terminal. Several rules may give the same one.
    fn terminal(&mut self, name: &str, symbol: &str) -> usize {
        if let Some(known) = self.terminals.iter().position(|terminal| terminal.name == name) {
            return known;
        }
        self.terminals.push(Terminal { name: name.to_owned(), symbol: symbol.to_owned() });
        self.terminals.len() - 1
    }
}
