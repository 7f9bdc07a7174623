//! Guesses at what the user meant to type.

/// The candidate that `word` is most likely a misspelling of. Ties go to the first in the alphabet.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    let (lower, tolerance) = (word.to_lowercase(), word.len().div_ceil(2).saturating_sub(1).min(2));
    let near = candidates.into_iter().filter(|name| *name != word && name.len().abs_diff(word.len()) <= tolerance);
    let (distance, name) = near.map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name)).min()?;
    (distance <= tolerance).then_some(name)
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
