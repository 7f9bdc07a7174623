//! The files of the page, which are all inside the binary.

use coursec::{Language, Source};
use serde_json::{Value, json};

use super::file_name;

macro_rules! embedded {
    ($folder:literal: $($name:literal),*) => { &[$(($name, include_str!(concat!($folder, $name))),)*] };
}

const FILES: &[(&str, &str)] = embedded!("page/": "index.html", "style.css", "api.js", "automata.js", "carrier.js",
    "debugger.js", "dom.js", "editor.js", "fields.js", "grammar.js", "link.js", "main.js", "marks.js", "memory.js",
    "overview.js", "pane.js", "picture.js", "rows.js", "running.js", "splitter.js", "stages.js", "state.js", "steps.js",
    "tree.js");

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
    let examples = coursec::page_answer("examples", b"{}");
    let mut start: Value = serde_json::from_str(&examples).expect("an answer is JSON");
    start["language"] = json!(language.map(Language::name));
    start["file"] = json!(file.map(|file| json!({"name": file_name(file.name()), "text": file.text()})));
    start.to_string()
}
