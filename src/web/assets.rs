//! The files of the page, and its examples, which are all inside the binary.

use coursec::{Language, Source};
use serde_json::{Value, json};

use super::file_name;

macro_rules! embedded {
    ($folder:literal: $($name:literal),*) => { &[$(($name, include_str!(concat!($folder, $name))),)*] };
}

const FILES: &[(&str, &str)] = embedded!("page/": "index.html", "style.css", "api.js", "automata.js", "dom.js",
    "editor.js", "fields.js", "grammar.js", "main.js", "overview.js", "pane.js", "picture.js", "rows.js", "running.js",
    "stages.js", "state.js", "steps.js", "tree.js");

const EXAMPLES: &[(&str, &str)] = embedded!("../../testdata/": "pl0/primes.pl0", "pl0/static_links.pl0",
    "sysy2022/control.sy", "c/operators.c", "c/pointers.c", "c/records.c",
    "a/recursion.a", "a/matrices.a", "mjava/sorting.mjava", "mjava/recursion.mjava");

/// A file's media type and its text.
pub fn file(name: &str) -> Option<(&'static str, &'static str)> {
    let &(_, text) = FILES.iter().find(|(known, _)| *known == name)?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        _ => unreachable!("the page's file `{name}` has no media type"),
    };
    Some((kind, text))
}

/// What the page needs to know when it opens, as JSON.
pub fn start_state(file: Option<&Source>, language: Option<Language>) -> String {
    let named = |path: &str, text: &str| json!({"name": file_name(path), "text": text});
    let examples: Vec<Value> = EXAMPLES.iter().map(|(path, text)| named(path, text)).collect();
    json!({
        "languages": Language::all().map(Language::name).collect::<Vec<_>>(),
        "language": language.map(Language::name),
        "examples": examples,
        "file": file.map(|file| named(file.name(), file.text())),
    })
    .to_string()
}
