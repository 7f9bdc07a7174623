//! Where a textbook draws the states of Thompson's NFA: a sequence from left to right, and alternatives one above
//! the other. The walk meets the states in the order in which `nfa.rs` makes them.

use super::nfa::Nfa;
use super::pattern::Pattern;
use super::rules::Rules;
use crate::limits::deeper;

/// A column and a row.
type Place = (f64, f64);

/// The rows that an arc around a repeated part takes, on each side.
const ROOM_FOR_ARC: f64 = 0.4;

/// The places of a part's states after its start, which is at (0, 0). The last is its end, in the same row.
#[derive(Default)]
struct Part {
    places: Vec<Place>,
    /// How many rows it reaches above and below its start.
    above: f64,
    below: f64,
}

impl Part {
    fn width(&self) -> f64 {
        self.places.last().map_or(0.0, |&(column, _)| column)
    }

    /// Adds the states of a part whose start is at `start`.
    fn append(&mut self, other: Part, start: Place) {
        self.places.extend(other.places.iter().map(|(column, row)| (column + start.0, row + start.1)));
        self.above = self.above.max(other.above - start.1);
        self.below = self.below.max(other.below + start.1);
    }

    /// The same for a part that has a start state of its own.
    fn append_with_start(&mut self, other: Part, start: Place) {
        self.places.push(start);
        self.append(other, start);
    }
}

/// For each state of `nfa`, which was built from `rules`.
pub fn of_states(rules: &Rules, nfa: &Nfa) -> Vec<Place> {
    let mut whole = Part::default();
    if let Some(pattern) = rules.single_expression() {
        whole.append_with_start(part(pattern), (0.0, 0.0));
        return whole.places;
    }
    // The rules are one below the other. A tall fan of arrows to them needs more room.
    let left = 1.0 + rules.rules.len() as f64 / 10.0;
    let mut top = 0.0;
    for rule in &rules.rules {
        let own = sequence([&rule.pattern].into_iter().chain(&rule.context));
        let row = top + own.above;
        top = row + own.below + 1.0;
        whole.append_with_start(own, (left, row));
    }
    let start_count = nfa.starts.len() as f64;
    let height = f64::max(top, start_count);
    let starts = (0..nfa.starts.len()).map(|index| (0.0, (index as f64 + 0.5) * height / start_count - 0.5));
    starts.chain(whole.places).collect()
}

fn part(pattern: &Pattern) -> Part {
    deeper(|| match pattern {
        Pattern::Empty | Pattern::One(_) => Part { places: vec![(1.0, 0.0)], ..Part::default() },
        Pattern::Sequence(parts) => sequence(parts.iter()),
        Pattern::Choice(alternatives) => {
            let mut whole = part(&alternatives[0]);
            for alternative in &alternatives[1..] {
                whole = choice(whole, part(alternative));
            }
            whole
        }
        Pattern::Repeat(body, _) => {
            let mut whole = Part::default();
            whole.append_with_start(part(body), (1.0, 0.0));
            whole.places.push((whole.width() + 1.0, 0.0));
            whole.above += ROOM_FOR_ARC;
            whole.below += ROOM_FOR_ARC;
            whole
        }
    })
}

fn sequence<'a>(parts: impl Iterator<Item = &'a Pattern>) -> Part {
    let mut whole = Part::default();
    for each in parts {
        whole.append(part(each), (whole.width(), 0.0));
    }
    whole
}

/// The narrower alternative is centred on the wider.
fn choice(upper: Part, lower: Part) -> Part {
    let width = f64::max(upper.width(), lower.width());
    let upper_start = (1.0 + (width - upper.width()) / 2.0, -upper.below - 0.5);
    let lower_start = (1.0 + (width - lower.width()) / 2.0, lower.above + 0.5);
    let mut whole = Part::default();
    whole.append_with_start(upper, upper_start);
    whole.append_with_start(lower, lower_start);
    whole.places.push((width + 2.0, 0.0));
    whole
}
