//! Equivalence classes of characters. Those that no pattern tells apart share a class, and so a column of a table.

use std::collections::BTreeSet;

use regex_syntax::hir::ClassUnicodeRange;
use rustc_hash::FxHashMap;

use super::nfa::Nfa;
use super::pattern::{Characters, range};
use super::{Refusal, Work};

pub struct Alphabet {
    /// In the order of their first characters. A character that no pattern has is in none.
    pub classes: Vec<Characters>,
    /// For each state of the NFA, the classes that its move reads.
    pub read_by: Vec<Vec<usize>>,
    /// The characters, cut at both ends of every range. Each piece is its first character and its class.
    pieces: Vec<(char, Option<usize>)>,
}

impl Alphabet {
    pub fn of(nfa: &Nfa) -> Result<Alphabet, Refusal> {
        let mut work = Work::default();
        // Most sets occur many times, and are looked at once.
        let mut sets: Vec<&Characters> = Vec::new();
        let mut set_numbers = FxHashMap::default();
        let mut set_of_state = vec![None; nfa.states.len()];
        for (number, state) in nfa.states.iter().enumerate() {
            let Some((characters, _)) = &state.reading_move else { continue };
            work.spend(characters.ranges().len())?;
            let ends: Vec<_> = characters.iter().map(|range| (range.start(), range.end())).collect();
            let set = *set_numbers.entry(ends).or_insert(sets.len());
            if set == sets.len() {
                sets.push(characters);
            }
            set_of_state[number] = Some(set);
        }

        // For each piece, the sets that it is in.
        let cuts = cuts(&sets);
        let mut owners = vec![Vec::new(); cuts.len()];
        for (set, characters) in sets.iter().enumerate() {
            for range in characters.iter() {
                let first = cuts.partition_point(|&cut| cut < range.start());
                let past = cuts.partition_point(|&cut| cut <= range.end());
                work.spend(past - first)?;
                for owners in &mut owners[first..past] {
                    owners.push(set);
                }
            }
        }

        // Pieces that are in the same sets make one class.
        let mut class_numbers = FxHashMap::default();
        let mut ranges_of_class: Vec<Vec<ClassUnicodeRange>> = Vec::new();
        let mut classes_of_set = vec![Vec::new(); sets.len()];
        let mut pieces = Vec::new();
        for (index, owners) in owners.iter().enumerate() {
            if owners.is_empty() {
                pieces.push((cuts[index], None));
                continue;
            }
            let class = *class_numbers.entry(owners).or_insert(ranges_of_class.len());
            if class == ranges_of_class.len() {
                ranges_of_class.push(Vec::new());
                for &set in owners {
                    classes_of_set[set].push(class);
                }
            }
            let last = cuts.get(index + 1).and_then(|&next| ('\0'..next).next_back()).unwrap_or(char::MAX);
            ranges_of_class[class].push(ClassUnicodeRange::new(cuts[index], last));
            pieces.push((cuts[index], Some(class)));
        }

        let mut read_by = Vec::new();
        for set in set_of_state {
            let classes = set.map(|set| classes_of_set[set].clone()).unwrap_or_default();
            work.spend(classes.len())?;
            read_by.push(classes);
        }
        Ok(Alphabet { classes: ranges_of_class.into_iter().map(Characters::new).collect(), read_by, pieces })
    }

    pub fn class_of(&self, character: char) -> Option<usize> {
        let past = self.pieces.partition_point(|&(first, _)| first <= character);
        self.pieces[past.checked_sub(1)?].1
    }
}

/// In ascending order, each character with which a range starts, or that comes just after one.
fn cuts(sets: &[&Characters]) -> Vec<char> {
    let mut cuts = BTreeSet::new();
    for range in sets.iter().flat_map(|set| set.iter()) {
        cuts.insert(range.start());
        cuts.extend((range.end()..=char::MAX).nth(1));
    }
    cuts.into_iter().collect()
}

/// Writes characters and their sets as a pattern would.
#[derive(Clone, Copy)]
pub struct Speller {
    pub matches_bytes: bool,
}

impl Speller {
    /// `a`, `[a-z]` or `[^\n]`.
    pub fn set(self, characters: &Characters) -> String {
        let ranges = characters.ranges();
        if let [only] = ranges
            && only.start() == only.end()
        {
            return self.character(only.start());
        }
        let last = if self.matches_bytes { '\u{ff}' } else { char::MAX };
        let has_both_ends = ranges[0].start() == '\0' && ranges[ranges.len() - 1].end() == last;
        if !has_both_ends {
            return format!("[{}]", self.ranges(characters));
        }
        let mut others = range('\0', last);
        others.difference(characters);
        if others.ranges().is_empty() { "any".to_owned() } else { format!("[^{}]", self.ranges(&others)) }
    }

    fn ranges(self, characters: &Characters) -> String {
        let member = |character| match character {
            '-' | ']' | '^' | '\\' => format!("\\{character}"),
            ' ' => " ".to_owned(),
            _ => self.character(character),
        };
        let mut text = String::new();
        for range in characters.iter() {
            text += &member(range.start());
            if range.len() > 2 {
                text.push('-');
            }
            if range.len() > 1 {
                text += &member(range.end());
            }
        }
        text
    }

    pub fn character(self, character: char) -> String {
        match character {
            // The one could not be seen, and the other would be taken for the empty string.
            ' ' | 'ε' => format!("'{character}'"),
            '\n' | '\t' | '\r' => character.escape_default().to_string(),
            '!'..='~' => character.to_string(),
            _ if self.matches_bytes || character.is_ascii() => format!("\\x{:02X}", character as u32),
            _ => character.escape_debug().to_string(),
        }
    }
}
