//! Guesses at what the user meant to type, by edit distance.

/// An edit distance costs the product of the two lengths, so longer words get no suggestion.
const LONGEST_COMPARED: usize = 64;
/// With more edits than this, a name is more likely another one than a misspelling.
const MOST_EDITS: usize = 2;

/// The candidate that `word` is most likely a misspelling of. Ties go to the first in the alphabet.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    // Fewer than half of the letters may be wrong.
    let tolerance = (word.len().saturating_sub(1) / 2).min(MOST_EDITS);
    let lower = word.to_lowercase();
    let near = candidates.into_iter().filter(|name| *name != word && name.len().abs_diff(word.len()) <= tolerance);
    let (distance, name) = near.map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name)).min()?;
    if distance <= tolerance { Some(name) } else { None }
}

/// The ASCII character that a word processor or a Chinese input method replaced with `character`.
pub fn ascii_twin(character: char) -> Option<char> {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(character as u32 - 0xfee0),
        '“' | '”' | '„' => Some('"'),
        '‘' | '’' => Some('\''),
        '−' | '–' | '—' | '‐' => Some('-'),
        '。' => Some('.'),
        '、' => Some(','),
        '【' => Some('['),
        '】' => Some(']'),
        '《' => Some('<'),
        '》' => Some('>'),
        '×' => Some('*'),
        '÷' => Some('/'),
        _ => None,
    }
}
