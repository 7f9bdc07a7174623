//! Reads the answer that came with a test. The courses give it the same name at every stage, so its text must tell.

use super::difference::lines_of;
use super::{Case, Stage};
use crate::{DiagnosticFormat, Format, Phase, render};

/// What a run has to give.
pub struct Expected {
    pub lines: Vec<String>,
    /// `None` where it does not count.
    pub status: Option<u8>,
    pub is_given: bool,
}

/// `12 c`
fn is_error_line(line: &str) -> bool {
    let Some((number, letter)) = line.split_once(' ') else { return false };
    number.parse::<u32>().is_ok() && matches!(letter.as_bytes(), [b'a'..=b'z'])
}

/// `2 sum ConstIntArray`
fn is_symbol_line(line: &str) -> bool {
    let [scope, _, kind] = line.split(' ').collect::<Vec<_>>()[..] else { return false };
    scope.parse::<u32>().is_ok() && ["Int", "Char", "Array", "Func"].iter().any(|end| kind.ends_with(end))
}

impl Case {
    /// coursec's own text for a stage of the front end.
    pub(super) fn dump(&self, stage: Stage, format: Format) -> Option<String> {
        let stage = match stage {
            Stage::Tokens => crate::Stage::Tokens,
            Stage::Syntax => crate::Stage::Syntax,
            Stage::Symbols => crate::Stage::Symbols,
            _ => return None,
        };
        crate::dump(&self.source, stage, format, &self.options()).value
    }

    /// What `error.txt` has once a compiler has got so far.
    pub(super) fn error_lines(&self, phase: Phase) -> Vec<String> {
        lines_of(render(&self.source, &self.errors_until(phase), DiagnosticFormat::Course).as_bytes())
    }

    /// The whole of `error.txt`.
    pub fn errors(&self) -> Vec<u8> {
        render(&self.source, &self.errors_until(Phase::Semantics), DiagnosticFormat::Course).into_bytes()
    }

    /// The answer's stage, with [`Stage::Pcode`] for what the program prints, and its lines. An empty answer could be
    /// any stage's, and so counts as none.
    pub(super) fn given_answer(&self) -> Option<(Stage, Vec<String>)> {
        let lines = lines_of(self.answer.as_ref()?);
        let (first, last) = (lines.first()?, lines.last()?);
        let stage = if last == "<CompUnit>" {
            Stage::Syntax
        } else if lines.iter().all(|line| is_symbol_line(line)) {
            Stage::Symbols
        } else if lines.iter().all(|line| is_error_line(line)) && self.is_faulty() {
            Stage::Errors
        } else if self.dump(Stage::Tokens, Format::Text).is_some_and(|tokens| tokens.lines().next() == Some(first)) {
            Stage::Tokens
        } else {
            Stage::Pcode
        };
        Some((stage, lines))
    }

    /// Whether its answer is one of the front end's. Such a case may lack its input, and need not run at all.
    pub fn is_for_front_end(&self) -> bool {
        self.given_answer().is_some_and(|(stage, _)| stage != Stage::Pcode)
    }

    pub(super) fn given_for(&self, stage: Stage) -> Option<Vec<String>> {
        let (own, lines) = self.given_answer()?;
        (own == stage).then_some(lines)
    }

    /// `None` if there is no answer, and coursec cannot work one out.
    pub(super) fn expected_run(&self) -> Option<Expected> {
        let behaviour = self.reference().behaviour.as_ref();
        // Beihang's graders do not look at the status.
        let own_status = if self.year().is_some() { None } else { behaviour.map(|behaviour| behaviour.status) };
        let own_lines = behaviour.map(|behaviour| lines_of(&behaviour.output));
        let Some(mut lines) = self.given_for(Stage::Pcode) else {
            return Some(Expected { lines: own_lines?, status: self.status.or(own_status), is_given: false });
        };

        // Some `.out` files hold the output alone, as those of `generate` do. Only a run can tell them apart.
        let is_all_output =
            !self.answer_may_end_in_status || self.status.is_some() || own_lines.as_ref() == Some(&lines);
        let last_number = lines.last().and_then(|last| last.trim().parse::<u8>().ok());
        if is_all_output || last_number.is_none() {
            return Some(Expected { lines, status: self.status.or(own_status), is_given: true });
        }
        lines.pop();
        Some(Expected { lines: lines_of(lines.join("\n").as_bytes()), status: last_number, is_given: true })
    }
}
