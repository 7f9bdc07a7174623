//! The three automata as views. Each is first described in the same terms, which tables and pictures are made from.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::alphabet::{Alphabet, Speller};
use super::dfa::{Dfa, state_name};
use super::minimal::{Partition, minimise};
use super::nfa::Nfa;
use super::pattern::Characters;
use super::rules::Rules;
use super::{MOST_CELLS, Refusal, places};
use crate::view::{Circle, Diagram, Format, Table, View};

/// With more classes than this, text lists each state's moves in place of a column for each class.
const MOST_COLUMNS: usize = 12;
const EMPTY: &str = "ε";

/// One of the automata for a regular expression or a scanner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// Thompson's NFA.
    Nfa,
    /// The subset construction, with each state's set.
    Dfa,
    /// The minimal DFA, with its rounds of partitions.
    Minimal,
}

struct State {
    name: String,
    /// The same in JSON, where a state of the NFA is a number.
    id: Value,
    members: Vec<Value>,
    /// The names of the starts that it is.
    starts: Vec<String>,
    accepts: Option<usize>,
    empty_moves: Vec<usize>,
    /// A class and the next state.
    moves: Vec<(usize, usize)>,
}

struct Described<'a> {
    rules: &'a Rules,
    construction: Construction,
    classes: &'a [Characters],
    states: Vec<State>,
    rounds: &'a [Partition],
}

pub fn show(rules: &Rules, construction: Construction, format: Format) -> Result<View, Refusal> {
    let nfa = Nfa::of_rules(rules)?;
    if construction == Construction::Nfa {
        let alphabet = Alphabet::of(&nfa)?;
        let states = nfa_states(rules, &nfa, &alphabet);
        let described = Described { rules, construction, classes: &alphabet.classes, states, rounds: &[] };
        return described.view(format, Some(places::of_states(rules, &nfa)));
    }
    let mut dfa = Dfa::of(&nfa)?;
    let mut rounds = Vec::new();
    if construction == Construction::Minimal {
        (dfa, rounds) = minimise(&dfa)?;
    }
    let states = dfa_states(rules, &nfa, &dfa, construction);
    Described { rules, construction, classes: &dfa.alphabet.classes, states, rounds: &rounds }.view(format, None)
}

/// `start` if it is the only one, or else as `<COMMENT>` or `<INITIAL>^`.
fn start_name(rules: &Rules, nfa: &Nfa, index: usize) -> String {
    let start = &nfa.starts[index];
    if nfa.starts.len() == 1 {
        return "start".to_owned();
    }
    format!("<{}>{}", rules.conditions[start.condition], if start.is_line_start { "^" } else { "" })
}

fn nfa_states(rules: &Rules, nfa: &Nfa, alphabet: &Alphabet) -> Vec<State> {
    let mut states = Vec::new();
    for (number, state) in nfa.states.iter().enumerate() {
        let mut moves = Vec::new();
        if let Some((_, target)) = state.reading_move {
            moves.extend(alphabet.read_by[number].iter().map(|&class| (class, target)));
        }
        states.push(State {
            name: number.to_string(),
            id: json!(number),
            members: Vec::new(),
            starts: Vec::new(),
            accepts: state.accepts,
            empty_moves: state.empty_moves.clone(),
            moves,
        });
    }
    for (index, start) in nfa.starts.iter().enumerate() {
        states[start.state].starts.push(start_name(rules, nfa, index));
    }
    states
}

fn dfa_states(rules: &Rules, nfa: &Nfa, dfa: &Dfa, construction: Construction) -> Vec<State> {
    let mut states = Vec::new();
    for (number, state) in dfa.states.iter().enumerate() {
        // A state of the minimal DFA is called after the first of its group.
        let (name, members) = match construction {
            Construction::Minimal => (state_name(state.members[0]), names(&state.members)),
            _ => (state_name(number), state.members.iter().map(|&member| json!(member)).collect()),
        };
        states.push(State {
            id: json!(name),
            name,
            members,
            starts: Vec::new(),
            accepts: state.accepts.first().copied(),
            empty_moves: Vec::new(),
            moves: state.moves.clone(),
        });
    }
    for (index, &start) in dfa.starts.iter().enumerate() {
        states[start].starts.push(start_name(rules, nfa, index));
    }
    states
}

fn names(dfa_states: &[usize]) -> Vec<Value> {
    dfa_states.iter().map(|&state| json!(state_name(state))).collect()
}

/// `{1 2 4}`
fn set_text(members: &[Value]) -> String {
    let words: Vec<String> = members.iter().map(|member| member.to_string().replace('"', "")).collect();
    format!("{{{}}}", words.join(" "))
}

impl Described<'_> {
    fn view(&self, format: Format, places: Option<Vec<(f64, f64)>>) -> Result<View, Refusal> {
        let range_count: usize = self.classes.iter().map(|class| class.ranges().len()).sum();
        if self.states.len() * range_count > MOST_CELLS * 4 || self.states.len() * self.classes.len() > MOST_CELLS {
            return Err(Refusal::TooManyCells);
        }
        Ok(match format {
            Format::Dot | Format::Svg => View::Diagram(Diagram { circles: self.circles(), places }),
            Format::Json => View::Table(Table::new(&[]).with_json(self.json())),
            Format::Csv => View::Table(self.table(true)),
            Format::Text => View::Listing(self.rounds_text() + &self.table(self.classes.len() <= MOST_COLUMNS).text()),
        })
    }

    fn speller(&self) -> Speller {
        Speller { matches_bytes: self.rules.match_bytes() }
    }

    /// What the states of each state's set are.
    fn members_heading(&self) -> Option<&'static str> {
        match self.construction {
            Construction::Nfa => None,
            Construction::Dfa => Some("nfa_states"),
            Construction::Minimal => Some("dfa_states"),
        }
    }

    /// For a scanner, the name of the rule that a state accepts for.
    fn token(&self, state: &State) -> Option<String> {
        if self.rules.single_expression().is_some() { None } else { Some(self.rules.rules[state.accepts?].name()) }
    }

    /// One arrow for each next state, with all the characters that lead there.
    fn arrows(&self, state: &State) -> Vec<(String, usize)> {
        let mut ranges_to: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for &(class, target) in &state.moves {
            ranges_to.entry(target).or_default().extend(self.classes[class].iter());
        }
        let mut arrows: Vec<_> = state.empty_moves.iter().map(|&target| (EMPTY.to_owned(), target)).collect();
        for (target, ranges) in ranges_to {
            arrows.push((self.speller().set(&Characters::new(ranges)), target));
        }
        arrows
    }

    fn circles(&self) -> Vec<Circle> {
        let circle = |state: &State| Circle {
            name: state.name.clone(),
            starts: state.starts.clone(),
            is_accepting: state.accepts.is_some(),
            caption: self.token(state),
            arrows: self.arrows(state),
        };
        self.states.iter().map(circle).collect()
    }

    fn json(&self) -> Value {
        let mut states = Vec::new();
        let mut starts = serde_json::Map::new();
        for state in &self.states {
            let mut object = json!({"state": state.id, "accepting": state.accepts.is_some()});
            if let Some(token) = self.token(state) {
                object["token"] = json!(token);
            }
            if let Some(heading) = self.members_heading() {
                object[heading] = json!(state.members);
            }
            let arrows = self.arrows(state).into_iter();
            object["moves"] = arrows.map(|(on, target)| json!({"on": on, "to": self.states[target].id})).collect();
            states.push(object);
            for start in &state.starts {
                starts.insert(start.clone(), state.id.clone());
            }
        }
        let mut object = json!({"start": self.states[0].id, "states": states});
        if starts.len() > 1 {
            object["starts"] = starts.into();
        }
        if self.construction == Construction::Minimal {
            let groups_of = |round: &Partition| round.groups().iter().map(|group| names(group)).collect::<Vec<_>>();
            object["rounds"] = self.rounds.iter().map(groups_of).collect();
        }
        object
    }

    fn rounds_text(&self) -> String {
        let mut text = String::new();
        for (number, round) in self.rounds.iter().enumerate() {
            let groups: Vec<String> = round.groups().iter().map(|group| set_text(&names(group))).collect();
            text += &format!("round {number}: {}\n", groups.join(" "));
        }
        if text.is_empty() { text } else { text + "\n" }
    }

    /// The transition table. Each state's set comes last, since it can be long.
    fn table(&self, has_class_columns: bool) -> Table {
        let mut columns = vec!["state".to_owned(), "kind".to_owned()];
        if has_class_columns {
            columns.extend(self.classes.iter().map(|class| self.speller().set(class)));
            if self.construction == Construction::Nfa {
                columns.push(EMPTY.to_owned());
            }
        } else {
            columns.push("moves".to_owned());
        }
        columns.extend(self.members_heading().map(str::to_owned));

        let mut table = Table::new(&columns.iter().map(String::as_str).collect::<Vec<_>>());
        for state in &self.states {
            let mut row = vec![state.name.clone(), self.kind(state)];
            if has_class_columns {
                row.extend(self.cells(state));
            } else {
                let arrows = self.arrows(state).into_iter();
                let moves: Vec<_> =
                    arrows.map(|(on, target)| format!("{on} => {}", self.states[target].name)).collect();
                row.push(moves.join(", "));
            }
            if self.members_heading().is_some() {
                row.push(set_text(&state.members));
            }
            table.push(row.into_iter().map(Value::String).collect::<Vec<_>>());
        }
        table
    }

    /// `start`, `accept`, or `accept NUMBER`.
    fn kind(&self, state: &State) -> String {
        let mut words = state.starts.clone();
        if state.accepts.is_some() {
            words.push("accept".to_owned());
        }
        words.extend(self.token(state));
        words.join(" ")
    }

    /// A state's targets, for each class and in an NFA for ε.
    fn cells(&self, state: &State) -> Vec<String> {
        let mut cells = vec![String::new(); self.classes.len()];
        for &(class, target) in &state.moves {
            cells[class] = self.states[target].name.clone();
        }
        if self.construction == Construction::Nfa {
            let targets: Vec<&str> =
                state.empty_moves.iter().map(|&target| self.states[target].name.as_str()).collect();
            cells.push(targets.join(" "));
        }
        cells
    }
}
