//! A run on an input, as a table: character by character for an expression, and token by token for a scanner.

use serde_json::{Value, json};

use super::alphabet::Speller;
use super::dfa::{Dfa, state_name};
use super::nfa::Nfa;
use super::rules::{Rule, Rules};
use super::scan::{Lexeme, path, scan, symbols_of};
use super::{MOST_CELLS, Refusal};
use crate::source::{Diagnostics, Problem, Source, Span};
use crate::view::Table;

/// A path through the DFA is shown up to this many states.
const LONGEST_SHOWN_PATH: usize = 12;

/// The diagnostics are about `input`. There is an error if it is rejected.
pub fn steps(rules: &Rules, input: &Source, diagnostics: &mut Diagnostics) -> Result<Table, Refusal> {
    let nfa = Nfa::of_rules(rules)?;
    let dfa = Dfa::of(&nfa)?;
    if rules.single_expression().is_some() {
        return whole_input(rules, &dfa, input, diagnostics);
    }
    let lexemes = scan(rules, &nfa, &dfa, input, diagnostics)?;
    if let Some(unmatched) = lexemes.iter().find(|lexeme| lexeme.rule.is_none()) {
        diagnostics.error(Problem::BadInput, unmatched.span, "no rule matches here");
    }
    Ok(tokens(rules, &lexemes, input))
}

fn whole_input(rules: &Rules, dfa: &Dfa, input: &Source, diagnostics: &mut Diagnostics) -> Result<Table, Refusal> {
    let speller = Speller { matches_bytes: false };
    let symbols = symbols_of(rules, input.text());
    let path = path(dfa, dfa.starts[0], symbols.iter().map(|&(_, symbol)| symbol));
    if path.iter().map(|&state| dfa.states[state].members.len()).sum::<usize>() > MOST_CELLS {
        return Err(Refusal::TooManyCells);
    }

    let mut table = Table::new(&["step", "state", "next", "action", "nfa_states"]);
    for (step, &state) in path.iter().enumerate() {
        let next = symbols.get(step);
        let action = match (path.get(step + 1), next) {
            (Some(&target), _) => format!("go to {}", state_name(target)),
            (None, None) if !dfa.states[state].accepts.is_empty() => "accept".to_owned(),
            (None, None) => {
                let end = Span::new(input.text().len(), input.text().len());
                let message = format!("the input ends in state {}, which does not accept", state_name(state));
                diagnostics.error(Problem::Rejected, end, message);
                "reject".to_owned()
            }
            (None, Some(&(offset, symbol))) => {
                let message = format!("state {} has no move on `{}`", state_name(state), speller.character(symbol));
                diagnostics.error(Problem::Rejected, Span::new(offset, offset + symbol.len_utf8()), message);
                "reject".to_owned()
            }
        };
        let next = next.map(|&(_, symbol)| speller.character(symbol));
        let members = &dfa.states[state].members[..];
        table.push([json!(step + 1), json!(state_name(state)), json!(next), json!(action), json!(members)]);
    }
    Ok(table)
}

fn tokens(rules: &Rules, lexemes: &[Lexeme], input: &Source) -> Table {
    let has_conditions = rules.conditions.len() > 1;
    let mut columns = vec!["line", "text", "token", "rule", "states", "why"];
    if has_conditions {
        columns.insert(1, "condition");
    }
    let mut table = Table::new(&columns);
    let mut objects = Vec::new();
    for lexeme in lexemes {
        let line = input.line_of(lexeme.span.start);
        let text = input.slice(lexeme.span);
        let token = lexeme.token(input).map(|token| token.to_string());
        let pattern = lexeme.rule.map(|rule| &rule.text);
        let (states, why) = (path_text(&lexeme.path), why(lexeme));
        let condition = &rules.conditions[lexeme.condition];

        let mut row =
            vec![json!(line), json!(format!("{text:?}")), json!(token), json!(pattern), json!(states), json!(why)];
        if has_conditions {
            row.insert(1, json!(condition));
        }
        table.push(row);
        let rule_line = lexeme.rule.map(|rule| rule.line).filter(|&line| line > 0);
        objects.push(json!({
            "line": line, "condition": condition, "text": text, "token": token, "rule": pattern,
            "rule_line": rule_line, "states": states, "why": why,
        }));
    }
    table.with_json(Value::Array(objects))
}

fn path_text(path: &[usize]) -> String {
    let mut names: Vec<String> = path.iter().take(LONGEST_SHOWN_PATH).map(|&state| state_name(state)).collect();
    if path.len() > LONGEST_SHOWN_PATH {
        names.push("…".to_owned());
    }
    names.join(" ")
}

/// Says where the longest match or the first rule has decided.
fn why(lexeme: &Lexeme) -> String {
    let names = |rules: &[&Rule]| rules.iter().map(|rule| rule.name()).collect::<Vec<_>>().join(", ");
    let mut reasons = Vec::new();
    if lexeme.rule.is_none() {
        reasons.push("no rule matches".to_owned());
    }
    if let Some(shorter) = lexeme.shorter {
        reasons.push(format!("longer than {}", shorter.name()));
    }
    if !lexeme.beaten.is_empty() {
        reasons.push(format!("earlier than {}", names(&lexeme.beaten)));
    }
    if lexeme.given_back > 0 {
        reasons.push(format!("gives back {}", lexeme.given_back));
    }
    reasons.join("; ")
}
