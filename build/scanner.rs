//! Compiles token rules to one DFA and writes it out as the plain tables that `syntax::Scanner` runs.

use std::collections::HashMap;
use std::fmt::Write;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use crate::Result;
use crate::token_rules::{Action, TokenRules};

pub fn generate(rules: &TokenRules) -> Result<String> {
    let patterns: Vec<&str> = rules.patterns.iter().map(|(pattern, _)| pattern.as_str()).collect();
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).minimize(true);
    let syntax = regex_automata::util::syntax::Config::new().unicode(false).utf8(false);
    let dfa = dense::Builder::new().configure(config).syntax(syntax).build_many(&patterns)?;

    let classes: Vec<u8> = (0..=255).map(|byte| dfa.byte_classes().get(byte)).collect();
    let mut sample_bytes: Vec<u8> = (0..=255).collect();
    sample_bytes.dedup_by_key(|byte| classes[usize::from(*byte)]);

    // The library reports a match one byte late. Asking each state what it would match at the end of the
    // input undoes that, and makes the states that only carried the late news dead ends.
    let accepted = |state| {
        let at_end = dfa.next_eoi_state(state);
        let count = if dfa.is_match_state(at_end) { dfa.match_len(at_end) } else { 0 };
        (0..count).map(|index| dfa.match_pattern(at_end, index).as_usize()).min()
    };
    let is_dead = |state| {
        accepted(state).is_none() && sample_bytes.iter().all(|&byte| dfa.is_dead_state(dfa.next_state(state, byte)))
    };

    let mut states = vec![dfa.start_state(&start::Config::new().anchored(Anchored::Yes))?];
    let mut numbers = HashMap::from([(states[0], 1)]);
    let mut transitions = vec![0; sample_bytes.len()];
    let mut actions = String::from("Action::None,");
    let mut done = 0;
    while let Some(&state) = states.get(done) {
        done += 1;
        for next in sample_bytes.iter().map(|&byte| dfa.next_state(state, byte)) {
            transitions.push(match is_dead(next) {
                true => 0,
                false => *numbers.entry(next).or_insert_with(|| {
                    states.push(next);
                    states.len()
                }),
            });
        }
        match accepted(state).map(|rule| &rules.patterns[rule].1) {
            None => write!(actions, "Action::None,"),
            Some(Action::Skip) => write!(actions, "Action::Skip,"),
            Some(Action::Emit(kind)) => write!(actions, "Action::Emit(Kind({kind})),"),
            Some(Action::Unclosed(what)) => write!(actions, "Action::Unclosed(Unclosed::{}),", capitalised(what)),
        }?;
    }

    let (mut constants, mut terminals) = (String::new(), String::new());
    for (number, terminal) in rules.terminals.iter().enumerate() {
        writeln!(constants, "pub const {}: Kind = Kind({number});", terminal.name)?;
        write!(terminals, "Terminal {{ name: {:?}, symbol: {:?} }},", terminal.name, terminal.symbol)?;
    }
    Ok(format!(
        "#[allow(dead_code)] pub mod kind {{ use crate::syntax::Kind;\n{constants}}}
         pub static LEXICON: crate::syntax::Lexicon = {{
             use crate::syntax::{{Action, Kind, Lexicon, Terminal, Unclosed}};
             Lexicon {{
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

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}
