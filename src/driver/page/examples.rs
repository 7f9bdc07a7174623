//! What the page offers to choose from.

use serde_json::json;

use super::{Answer, Request};
use crate::lang::Language;

macro_rules! from_testdata {
    ($($folder:literal / $name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../testdata/", $folder, "/", $name)))),*]
    };
}

const EXAMPLES: &[(&str, &str)] = from_testdata!(
    "pl0" / "primes.pl0",
    "pl0" / "static_links.pl0",
    "sysy2022" / "control.sy",
    "c" / "operators.c",
    "c" / "pointers.c",
    "c" / "records.c",
    "a" / "recursion.a",
    "a" / "matrices.a",
    "mjava" / "sorting.mjava",
    "mjava" / "recursion.mjava"
);

pub fn examples(_: &Request) -> Answer {
    let languages: Vec<_> = Language::all().map(Language::name).collect();
    let examples: Vec<_> = EXAMPLES.iter().map(|(name, text)| json!({"name": name, "text": text})).collect();
    Ok(json!({"languages": languages, "examples": examples}))
}
