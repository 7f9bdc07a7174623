//! A scanner generator: compiles token rules to one minimal DFA, as the plain tables that `syntax::Scanner` runs.

use std::collections::HashMap;
use std::fmt::Write;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use crate::Result;
use crate::token_rules::{Action, TokenRules};

type Dfa = dense::DFA<Vec<u32>>;

pub fn generate(rules: &TokenRules, rules_text: &str) -> Result<String> {
    let patterns: Vec<&str> = rules.patterns.iter().map(|(pattern, _)| pattern.as_str()).collect();
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).minimize(true);
    let syntax = regex_automata::util::syntax::Config::new().unicode(false).utf8(false);
    let dfa = dense::Builder::new().configure(config).syntax(syntax).build_many(&patterns)?;

    // Bytes that no rule tells apart share a class, so one byte of each class stands for all of it.
    let classes: Vec<u8> = (0..=255).map(|byte| dfa.byte_classes().get(byte)).collect();
    let mut sample_bytes: Vec<u8> = (0..=255).collect();
    sample_bytes.dedup_by_key(|byte| classes[usize::from(*byte)]);

    let (states, transitions) = number_states(&dfa, &sample_bytes)?;
    // The dead state comes first.
    let mut actions = String::from("Action::None,");
    for state in states {
        match accepted_rule(&dfa, state).map(|rule| &rules.patterns[rule].1) {
            None => write!(actions, "Action::None,")?,
            Some(Action::Skip) => write!(actions, "Action::Skip,")?,
            Some(Action::Emit(kind)) => write!(actions, "Action::Emit(Kind({kind})),")?,
            Some(Action::Unclosed(what)) => write!(actions, "Action::Unclosed(Unclosed::{}),", capitalised(what))?,
        }
    }

    let mut constants = String::new();
    let mut terminals = String::new();
    for (number, terminal) in rules.terminals.iter().enumerate() {
        writeln!(constants, "pub const {}: Kind = Kind({number});", terminal.name)?;
        write!(terminals, "Terminal {{ name: {:?}, symbol: {:?} }},", terminal.name, terminal.symbol)?;
    }
    Ok(format!(
        "#[allow(dead_code)] pub mod kind {{ use crate::syntax::Kind;\n{constants}}}
         pub static LEXICON: crate::syntax::Lexicon = {{
             use crate::syntax::{{Action, Kind, Lexicon, Terminal, Unclosed}};
             Lexicon {{
                 rules: {rules_text:?},
                 terminals: &[{terminals}],
                 byte_classes: {classes:?},
                 class_count: {},
                 transitions: &{transitions:?},
                 actions: &[{actions}],
             }}
         }};\n",
        sample_bytes.len()
    ))
}

/// Numbers the live states from 1, breadth-first from the start, and gives them with the transition table. That has a
/// row for each state and a column for each sample byte. All dead states become state 0.
fn number_states(dfa: &Dfa, sample_bytes: &[u8]) -> Result<(Vec<StateID>, Vec<usize>)> {
    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes))?;
    let mut states = vec![start];
    let mut numbers = HashMap::from([(start, 1)]);
    let mut transitions = vec![0; sample_bytes.len()];
    let mut done = 0;
    while let Some(&state) = states.get(done) {
        done += 1;
        for &byte in sample_bytes {
            let next = dfa.next_state(state, byte);
            if is_dead(dfa, next, sample_bytes) {
                transitions.push(0);
            } else if let Some(&number) = numbers.get(&next) {
                transitions.push(number);
            } else {
                states.push(next);
                numbers.insert(next, states.len());
                transitions.push(states.len());
            }
        }
    }
    Ok((states, transitions))
}

/// The first rule that matches the text which leads to `state`.
///
/// The library reports a match one byte late. Asking each state what it would match at the end of the input undoes
/// that, and makes the states that only carried the late news dead ends.
fn accepted_rule(dfa: &Dfa, state: StateID) -> Option<usize> {
    let at_end = dfa.next_eoi_state(state);
    if !dfa.is_match_state(at_end) {
        return None;
    }
    (0..dfa.match_len(at_end)).map(|index| dfa.match_pattern(at_end, index).as_usize()).min()
}

fn is_dead(dfa: &Dfa, state: StateID, sample_bytes: &[u8]) -> bool {
    accepted_rule(dfa, state).is_none()
        && sample_bytes.iter().all(|&byte| dfa.is_dead_state(dfa.next_state(state, byte)))
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}
