//! Runs a scanner's DFA over a text, as Flex's does: the longest match wins, and the first rule on a tie.

use super::dfa::Dfa;
use super::nfa::Nfa;
use super::pattern::Pattern;
use super::rules::{INITIAL, Returned, Rule, Rules, Switch};
use super::{MOST_CELLS, Refusal, Work};
use crate::source::{Diagnostics, Problem, Source, Span};

/// A lexeme is a row of about ten cells.
const MOST_LEXEMES: usize = MOST_CELLS / 10;

/// The text that one rule matched.
pub struct Lexeme<'a> {
    /// Widened to whole characters, where a pattern has matched only some bytes of one.
    pub span: Span,
    /// `None` for a character that no rule matches.
    pub rule: Option<&'a Rule>,
    /// The later rules that matched the same text.
    pub beaten: Vec<&'a Rule>,
    /// The last rule that won for a shorter text, and does not match this one.
    pub shorter: Option<&'a Rule>,
    /// The start condition that it was scanned in.
    pub condition: usize,
    /// The states of the DFA, from the start to where it could go no further.
    pub path: Vec<usize>,
    /// How many characters were read past its end.
    pub given_back: usize,
}

impl Lexeme<'_> {
    /// With `yytext[0]` replaced by its value.
    pub fn token(&self, source: &Source) -> Option<Returned> {
        match self.rule?.action.token.clone()? {
            Returned::FirstCharacter => source.slice(self.span).chars().next().map(Returned::Character),
            other => Some(other),
        }
    }
}

/// What the patterns read, each with its offset in the text.
pub fn symbols_of(rules: &Rules, text: &str) -> Vec<(usize, char)> {
    if rules.match_bytes() { text.bytes().map(char::from).enumerate().collect() } else { text.char_indices().collect() }
}

/// The states that a DFA goes through on these symbols, for as long as it has a move.
pub fn path(dfa: &Dfa, start: usize, symbols: impl IntoIterator<Item = char>) -> Vec<usize> {
    let mut path = vec![start];
    let mut state = start;
    for symbol in symbols {
        let Some(next) = dfa.next(state, symbol) else { break };
        path.push(next);
        state = next;
    }
    path
}

struct Scanner<'a, 'd> {
    rules: &'a Rules,
    nfa: &'d Nfa,
    dfa: &'d Dfa,
    text: &'d str,
    symbols: Vec<(usize, char)>,
    position: usize,
    condition: usize,
    /// For `yy_push_state`.
    saved_conditions: Vec<usize>,
    /// For each rule `r/s` that has matched, the DFAs of `r` and of `s`.
    halves: Vec<Option<(Dfa, Dfa)>>,
    work: Work,
}

/// The diagnostics are about `source`. They name what the actions of the matched rules do that is not followed.
pub fn scan<'a>(
    rules: &'a Rules,
    nfa: &Nfa,
    dfa: &Dfa,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Lexeme<'a>>, Refusal> {
    let mut scanner = Scanner {
        rules,
        nfa,
        dfa,
        text: source.text(),
        symbols: symbols_of(rules, source.text()),
        position: 0,
        condition: INITIAL,
        saved_conditions: Vec::new(),
        halves: rules.rules.iter().map(|_| None).collect(),
        work: Work::default(),
    };
    let lexemes = scanner.all()?;

    let mut warned_lines = Vec::new();
    for lexeme in &lexemes {
        if let Some(rule) = lexeme.rule
            && let Some(what) = &rule.action.unfollowed
            && !warned_lines.contains(&rule.line)
        {
            warned_lines.push(rule.line);
            let message = format!("the action on line {} of the scanner, which matches this, {what}", rule.line);
            diagnostics.warning(Problem::SkippedAction, lexeme.span, message);
        }
    }
    Ok(lexemes)
}

impl<'a> Scanner<'a, '_> {
    fn all(&mut self) -> Result<Vec<Lexeme<'a>>, Refusal> {
        let mut lexemes = Vec::new();
        while self.position < self.symbols.len() {
            // A rule `r/s` can match without reading, and then again, for ever.
            if lexemes.len() == MOST_LEXEMES {
                return Err(Refusal::TooManyCells);
            }
            let lexeme = self.next()?;
            let rule = lexeme.rule;
            lexemes.push(lexeme);
            let Some(rule) = rule else { continue };
            if rule.action.ends_scan {
                return Ok(lexemes);
            }
            self.switch(rule.action.switch);
        }

        // Of the `<<EOF>>` rules, only one that gives a token leaves a trace.
        let at_end = self.rules.at_end.iter().find(|rule| rule.conditions.contains(&self.condition));
        if let Some(rule) = at_end.filter(|rule| rule.action.token.is_some()) {
            lexemes.push(self.take(0, Some(rule), Vec::new()));
        }
        Ok(lexemes)
    }

    fn switch(&mut self, switch: Option<Switch>) {
        match switch {
            Some(Switch::Begin(condition)) => self.condition = condition,
            Some(Switch::Push(condition)) => {
                self.saved_conditions.push(self.condition);
                self.condition = condition;
            }
            Some(Switch::Pop) => self.condition = self.saved_conditions.pop().unwrap_or(INITIAL),
            None => {}
        }
    }

    fn start_state(&self) -> usize {
        let is_line_start = self.position == 0 || self.symbols[self.position - 1].1 == '\n';
        // A condition's start for the start of a line, if it has one, comes after its other one.
        let past = self
            .nfa
            .starts
            .partition_point(|start| (start.condition, start.is_line_start) <= (self.condition, is_line_start));
        self.dfa.starts[past - 1]
    }

    /// The symbols from `from` to `to`, both counted from the current position.
    fn ahead(&self, from: usize, to: usize) -> impl Iterator<Item = char> {
        self.symbols[self.position..][from..to].iter().map(|&(_, symbol)| symbol)
    }

    fn next(&mut self) -> Result<Lexeme<'a>, Refusal> {
        // The DFA runs until it is stuck, and the scanner then goes back to the last state that accepted.
        let path = path(self.dfa, self.start_state(), self.ahead(0, self.symbols.len() - self.position));
        self.work.spend(path.len())?;
        let states = &self.dfa.states;
        let Some(matched) = (1..path.len()).rfind(|&length| !states[path[length]].accepts.is_empty()) else {
            return Ok(self.take(1, None, path));
        };
        let accepts = &states[path[matched]].accepts;
        let length = self.without_context(accepts[0], matched)?;
        let rules = &self.rules.rules;
        let mut winners_before = path[1..matched].iter().rev().filter_map(|&state| states[state].accepts.first());
        let shorter = winners_before.find(|winner| !accepts.contains(winner)).map(|&winner| &rules[winner]);
        let mut lexeme = self.take(length, Some(&rules[accepts[0]]), path);
        lexeme.shorter = shorter;
        lexeme.beaten = accepts[1..].iter().map(|&number| &rules[number]).collect();
        Ok(lexeme)
    }

    /// Of the `matched` symbols of a rule `r/s`, how many are the `r`. It takes as many as it can.
    fn without_context(&mut self, number: usize, matched: usize) -> Result<usize, Refusal> {
        let rule = &self.rules.rules[number];
        let Some(context) = &rule.context else { return Ok(matched) };
        let dfa_of = |pattern: &Pattern| Dfa::of(&Nfa::of_pattern(pattern)?);
        let (head, tail) = match self.halves[number].take() {
            Some(known) => known,
            None => (dfa_of(&rule.pattern)?, dfa_of(context)?),
        };
        let head_path = path(&head, 0, self.ahead(0, matched));
        let mut length = head_path.len() - 1;
        while length > 0 {
            if !head.states[head_path[length]].accepts.is_empty() {
                let tail_path = path(&tail, 0, self.ahead(length, matched));
                self.work.spend(tail_path.len())?;
                if tail_path.get(matched - length).is_some_and(|&end| !tail.states[end].accepts.is_empty()) {
                    break;
                }
            }
            length -= 1;
        }
        self.halves[number] = Some((head, tail));
        Ok(length)
    }

    fn take(&mut self, length: usize, rule: Option<&'a Rule>, mut path: Vec<usize>) -> Lexeme<'a> {
        const LONGEST_PATH: usize = 100;
        let offset = |position: usize| self.symbols.get(position).map_or(self.text.len(), |&(offset, _)| offset);
        let start = self.text.floor_char_boundary(offset(self.position));
        let end = self.text.ceil_char_boundary(offset(self.position + length));
        let given_back = path.len().saturating_sub(length + 1);
        path.truncate(LONGEST_PATH);
        path.shrink_to_fit();
        self.position += length;
        let span = Span::new(start, end);
        Lexeme { span, rule, beaten: Vec::new(), shorter: None, condition: self.condition, path, given_back }
    }
}

/// Reports each rule that wins in no state of the DFA.
pub fn warn_of_unmatchable(rules: &Rules, dfa: &Dfa, diagnostics: &mut Diagnostics) {
    // For each rule, the rule that wins where it matches. That is the rule itself, if it ever wins.
    let mut winners = vec![None; rules.rules.len()];
    // A scanner reads at least one character, so a start state counts only if a move leads to it.
    for &(_, target) in dfa.states.iter().flat_map(|state| &state.moves) {
        let accepts = &dfa.states[target].accepts;
        for &number in accepts {
            if winners[number] != Some(number) {
                winners[number] = Some(accepts[0]);
            }
        }
    }
    for (number, rule) in rules.rules.iter().enumerate() {
        if winners[number] == Some(number) || rule.line == 0 {
            continue;
        }
        let warning = diagnostics.warning(Problem::UnmatchableRule, rule.span, "this rule can never match");
        match winners[number] {
            Some(winner) => {
                warning.related(rules.rules[winner].span, "this earlier rule matches the same text");
                warning.help("on a tie the first rule wins, so put keywords before names");
            }
            None => _ = warning.help("it matches only the empty string"),
        }
    }
}
