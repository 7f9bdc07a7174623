//! Flex's `.l` files: `definitions %% rules %% code`. Only what shapes the scanner and its tokens is kept.

use super::flex_action::{Helpers, length_of_action};
use super::flex_pattern::{Patterns, RulePattern};
use super::{Mistake, report};
use crate::automata::pattern::Pattern;
use crate::automata::rules::{INITIAL, Notation, Rule, Rules};
use crate::source::{Diagnostics, Problem, Source, Span, split_white_space};

/// Each rule lists its start conditions, so the two numbers multiply.
const MOST_CONDITIONS: usize = 200;
const MOST_RULES: usize = 10_000;

pub fn is_flex(source: &Source) -> bool {
    ["l", "ll", "lex", "flex", "lpp"].contains(&source.extension().as_str())
        || source.text().lines().any(|line| line.trim_end() == "%%")
}

pub fn read_flex(source: &Source, diagnostics: &mut Diagnostics) -> Option<Rules> {
    let mut reader = Reader {
        source,
        position: 0,
        patterns: Patterns::new(source),
        helpers: Helpers::default(),
        rules: Rules::new(Notation::Flex),
        inclusive: vec![INITIAL],
        scopes: Vec::new(),
        written: Vec::new(),
    };
    if let Err(mistake) = reader.file() {
        report(mistake, diagnostics);
        return None;
    }
    if reader.rules.rules.is_empty() {
        diagnostics.warning_on_file(Problem::BadTokenRule, "there are no rules");
    }
    Some(reader.rules)
}

/// A rule whose action is still text, since the code that it calls may come after it.
struct Written<'a> {
    rule: Rule,
    is_for_end: bool,
    /// `None` for `|`, which means the action of the next rule.
    code: Option<&'a str>,
}

struct Reader<'a> {
    source: &'a Source,
    position: usize,
    patterns: Patterns<'a>,
    helpers: Helpers<'a>,
    rules: Rules,
    /// The conditions in which a rule applies that names none.
    inclusive: Vec<usize>,
    /// The conditions of each `<A,B>{` that is open.
    scopes: Vec<Vec<usize>>,
    written: Vec<Written<'a>>,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text()[self.position..]
    }

    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken = &self.rest()[..length];
        self.position += length;
        taken
    }

    /// The rest of the line, with its end.
    fn take_line(&mut self) -> &'a str {
        self.take(self.rest().len().min(self.line().len() + 1))
    }

    fn skip_blanks(&mut self) {
        self.take(self.rest().len() - self.rest().trim_start_matches([' ', '\t']).len());
    }

    fn mistake(&self, message: &str) -> Mistake {
        (Span::new(self.position, self.position + self.line().len()), message.to_owned())
    }

    /// From an opener of two characters to `closer`.
    fn take_through(&mut self, closer: &str) -> Result<&'a str, Mistake> {
        let length = self.rest()[2..].find(closer).ok_or_else(|| self.mistake("this is never closed"))?;
        Ok(self.take(2 + length + closer.len()))
    }

    fn file(&mut self) -> Result<(), Mistake> {
        while !self.rest().starts_with("%%") {
            if self.rest().is_empty() {
                return Err((Span::default(), "a Flex file needs a line `%%` before its rules".to_owned()));
            }
            self.definition_line()?;
        }
        self.take_line();
        // Up to the first rule, an indented line is code. After it, one may be a rule.
        let mut is_before_rules = true;
        while !self.rest().is_empty() && !self.rest().starts_with("%%") {
            let line = self.line();
            if line.trim_start().starts_with("%{") {
                self.skip_blanks();
                self.take_through("%}")?;
                self.take_line();
            } else if line.trim().is_empty() || (is_before_rules && line.starts_with([' ', '\t'])) {
                self.take_line();
            } else {
                is_before_rules = false;
                self.rule_line()?;
            }
        }
        self.helpers.add(self.rest());
        self.attach_actions();
        Ok(())
    }

    fn definition_line(&mut self) -> Result<(), Mistake> {
        let line = self.line();
        if line.starts_with("%{") {
            let code = self.take_through("\n%}")?;
            self.helpers.add(&code["%{".len()..]);
        } else if line.starts_with("%top") {
            let length = length_of_action(self.rest()).ok_or_else(|| self.mistake("this is never closed"))?;
            self.take(length);
        } else if line.starts_with("/*") {
            self.take_through("*/")?;
        } else if line.starts_with('%') {
            self.directive()?;
        } else if line.starts_with([' ', '\t']) {
            self.helpers.add(line);
        } else if !line.trim().is_empty() && !line.starts_with("#line") {
            self.definition()?;
        }
        self.take_line();
        Ok(())
    }

    /// `DIGIT [0-9]`
    fn definition(&mut self) -> Result<(), Mistake> {
        let line = self.line().trim_end();
        let is_in_name = |each: char| each.is_ascii_alphanumeric() || each == '_' || each == '-';
        let (name, after) = line.split_at(line.find(|each| !is_in_name(each)).unwrap_or(line.len()));
        if name.is_empty() || after.is_empty() {
            return Err(self.mistake("expected a name and its pattern; code has to be indented, or within `%{ %}`"));
        }
        let end = self.position + line.len();
        self.patterns.definitions.insert(name, Span::new(end - after.trim_start().len(), end));
        Ok(())
    }

    /// `%x COMMENT`, `%s CODE` or `%option caseless`
    fn directive(&mut self) -> Result<(), Mistake> {
        let line = Span::new(self.position, self.position + self.line().len());
        let mut words = split_white_space(self.source, line).map(|(word, _)| word);
        let keyword = words.next().unwrap_or_default().to_lowercase();
        for word in words.take_while(|word| !word.starts_with("/*")) {
            match (keyword.as_str(), word) {
                ("%option", "caseless" | "case-insensitive") => self.patterns.flags.ignores_case = true,
                ("%option", "caseful" | "case-sensitive") => self.patterns.flags.ignores_case = false,
                _ if keyword.starts_with("%s") || keyword.starts_with("%x") => {
                    if self.rules.conditions.len() == MOST_CONDITIONS {
                        return Err(self.mistake("there are more than the limit of 200 start conditions"));
                    }
                    if keyword.starts_with("%s") {
                        self.inclusive.push(self.rules.conditions.len());
                    }
                    self.rules.conditions.push(word.to_owned());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A rule, a comment, or one end of `<COMMENT>{ … }`.
    fn rule_line(&mut self) -> Result<(), Mistake> {
        self.skip_blanks();
        if self.rest().starts_with("/*") {
            self.take_through("*/")?;
            self.take_line();
            return Ok(());
        }
        if self.rest().starts_with("(?#") && self.line().trim_end().find(')') == Some(self.line().trim_end().len() - 1)
        {
            self.take_line();
            return Ok(());
        }
        if self.rest().starts_with('}') && self.scopes.pop().is_some() {
            self.take_line();
            return Ok(());
        }
        let mut conditions = self.scopes.last().cloned().unwrap_or_default();
        if self.rest().starts_with('<') && !self.rest().starts_with("<<EOF>>") {
            conditions.extend(self.conditions()?);
            conditions.sort_unstable();
            conditions.dedup();
        }
        // `{name}` would be a pattern.
        if let Some(after_brace) = self.rest().trim_start().strip_prefix('{')
            && after_brace.starts_with(char::is_whitespace)
        {
            self.position = self.source.text().len() - after_brace.len();
            self.scopes.push(conditions);
            return Ok(());
        }
        self.rule(conditions)
    }

    /// `<A,B>` or `<*>`
    fn conditions(&mut self) -> Result<Vec<usize>, Mistake> {
        let unclosed = || self.mistake("this `<` starts a list of start conditions; put it in quotes");
        let end = self.line().find('>').ok_or_else(unclosed)?;
        let mut conditions = Vec::new();
        for name in self.line()[1..end].split(',').map(str::trim) {
            match self.rules.conditions.iter().position(|own| own == name) {
                Some(condition) => conditions.push(condition),
                None if name == "*" => conditions.extend(0..self.rules.conditions.len()),
                None => return Err(self.mistake(&format!("`{name}` is not declared by `%x` or `%s`"))),
            }
        }
        self.take(end + 1);
        Ok(conditions)
    }

    /// A pattern and its action.
    fn rule(&mut self, mut conditions: Vec<usize>) -> Result<(), Mistake> {
        if self.written.len() == MOST_RULES {
            return Err(self.mistake("there are more than the limit of 10,000 rules"));
        }
        let start = self.position;
        let is_for_end = self.rest().starts_with("<<EOF>>");
        let (RulePattern { needs_line_start, pattern, context }, end) = if is_for_end {
            (RulePattern { needs_line_start: false, pattern: Pattern::Empty, context: None }, start + "<<EOF>>".len())
        } else {
            self.patterns.rule(start)?
        };
        if conditions.is_empty() {
            conditions = if is_for_end { (0..self.rules.conditions.len()).collect() } else { self.inclusive.clone() };
        }
        let span = Span::new(start, end);
        let plain = Rule::new(pattern, self.take(end - start), span, self.source.line_of(span.start));
        let rule = Rule { context, needs_line_start, conditions, ..plain };

        self.skip_blanks();
        let code = if self.rest().starts_with('|') {
            None
        } else if self.rest().starts_with("%{") {
            Some(self.take_through("%}")?)
        } else {
            let length = length_of_action(self.rest()).ok_or_else(|| self.mistake("this `{` is never closed"))?;
            Some(self.take(length))
        };
        self.take_line();
        self.written.push(Written { rule, is_for_end, code });
        Ok(())
    }

    fn attach_actions(&mut self) {
        // Backwards, so that a rule with `|` finds the action of the next.
        let mut action = Default::default();
        for written in self.written.iter_mut().rev() {
            if let Some(code) = written.code {
                action = self.helpers.action(code, &self.rules.conditions);
            }
            written.rule.action = action.clone();
        }
        for Written { rule, is_for_end, .. } in self.written.drain(..) {
            if is_for_end { self.rules.at_end.push(rule) } else { self.rules.rules.push(rule) }
        }
        // An `<<EOF>>` that names no condition is for those that have no other.
        self.rules.at_end.sort_by_key(|rule| rule.conditions.len());
    }
}
