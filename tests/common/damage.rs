//! Damages a file, for the tests that expect an answer to any text.

use fastrand::Rng;

#[rustfmt::skip]
const ODDITIES: &[&str] = &[
    "0", "1", "-1", "31", "32", "65535", "65536", "2147483647", "2147483648", "-2147483648", "99999999999999999999", "0x", "1e", ".",
    "\"", "'", "\\", "/*", "(*", "{", "}", "(", ")", "[", "]", ";", ",", ":", "#", "%", "$", "\n", "\r", "\0", "é", "；", "\u{feff}", "",
];

pub fn pick<T: Copy>(random: &mut Rng, all: &[T]) -> T {
    all[random.usize(..all.len())]
}

/// Swapping a word for one of its own sort often leaves a valid file, which then reaches the later stages.
pub fn damaged(random: &mut Rng, corpus: &[Vec<&str>]) -> Vec<u8> {
    let mut words = corpus[random.usize(..corpus.len())].clone();
    let sort = |word: &str| {
        word.chars().next().map(|first| (first.is_ascii_digit(), first.is_alphabetic(), first.is_whitespace()))
    };
    for _ in 0..pick(random, &[1, 1, 1, 2, 3, 8]) {
        let (at, other) = (random.usize(..words.len()), &corpus[random.usize(..corpus.len())]);
        let (from, length) = (random.usize(..other.len()), random.usize(1..20));
        match random.u8(..10) {
            0 => drop(words.drain(at + 1..words.len().min(at + length))),
            1 => drop(words.splice(at..at, other[from..].iter().take(length).copied())),
            2 => words[at] = pick(random, ODDITIES),
            3 => words[at] = other[from],
            4 | 5 => words[at..]
                .iter_mut()
                .filter(|word| word.parse::<u32>().is_ok())
                .take(1)
                .for_each(|word| *word = pick(random, &ODDITIES[..10])),
            _ => {
                words[at] =
                    (0..20).map(|_| pick(random, &words)).find(|word| sort(word) == sort(words[at])).unwrap_or("")
            }
        }
    }
    let mut bytes = words.concat().into_bytes();
    let at = random.usize(..=bytes.len());
    match random.u8(..30) {
        0 => bytes.truncate(at),
        1 => bytes.insert(at, random.u8(..)),
        _ => {}
    }
    bytes
}

pub fn words_of(texts: &[String]) -> Vec<Vec<&str>> {
    let word = regex::Regex::new(r"\w+|\s+|[:<>=!]=|.").unwrap();
    texts.iter().map(|text| word.find_iter(text).map(|found| found.as_str()).collect()).collect()
}
