//! The stages of one program as one HTML file, without scripts or links to other files.

use std::fmt::Write;

use coursec::{Format, Options, Source, Stage, Target};

use super::file_name;

const STYLE: &str = "
body { font: 15px/1.4 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #1c2430 }
h2 { border-bottom: 1px solid #bbb; margin-top: 2rem; break-after: avoid }
pre { font: 12px/1.35 ui-monospace, Consolas, monospace; white-space: pre-wrap; overflow-wrap: anywhere }
pre.narrow { columns: 14rem }
nav ol { columns: 14rem }
svg { max-width: 100%; height: auto }
@media print { body { margin: 0; max-width: none } pre { font-size: 8.5pt } svg { max-height: 24cm } }
";

/// Scaled to a page, a wider picture could not be read, so the stage is given as text.
const WIDEST_PICTURE: u32 = 2_000;
/// A listing of many short lines is set in columns, to save paper. A line must fit the `14rem` of `pre.narrow`.
const WIDEST_COLUMN: usize = 30;
const MOST_LINES_IN_ONE_COLUMN: usize = 30;

fn escaped(text: &str) -> String {
    let visible = text.replace(|character: char| character.is_control() && !character.is_whitespace(), "\u{fffd}");
    visible.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn listing(text: String) -> String {
    let is_long = text.lines().count() > MOST_LINES_IN_ONE_COLUMN;
    let is_narrow = text.lines().all(|line| line.len() <= WIDEST_COLUMN);
    let class = if is_long && is_narrow { r#" class="narrow""# } else { "" };
    format!("<pre{class}>{}</pre>", escaped(&text))
}

fn width_of(svg: &str) -> Option<u32> {
    let (_, rest) = svg.split_once(" width=\"")?;
    let (width, _) = rest.split_once('"')?;
    width.parse().ok()
}

fn fits_a_page(svg: &str) -> bool {
    width_of(svg).is_some_and(|width| width <= WIDEST_PICTURE)
}

fn with_line_numbers(text: &str) -> String {
    let mut numbered = String::new();
    for (number, line) in (1..).zip(text.lines()) {
        _ = writeln!(numbered, "{number:>4}  {line}");
    }
    numbered
}

/// The title and the HTML of each section. A stage that does not apply to the program is left out.
fn sections(source: &Source, options: &Options) -> Vec<(&'static str, String)> {
    let text = |stage| coursec::dump(source, stage, Format::Text, options).value.map(listing);
    let picture = |stage| match coursec::dump(source, stage, Format::Svg, options).value {
        Some(svg) if fits_a_page(&svg) => Some(svg),
        _ => text(stage),
    };
    let code = |target| coursec::build(source, target, options).value.map(listing);
    let sections = [
        ("Source", Some(listing(with_line_numbers(source.text())))),
        ("Tokens", text(Stage::Tokens)),
        ("Reductions", text(Stage::Reductions)),
        ("Parse tree", picture(Stage::Tree)),
        ("Abstract syntax tree", picture(Stage::Ast)),
        ("Symbols", text(Stage::Symbols)),
        ("Functions", text(Stage::Functions)),
        ("Three-address code", text(Stage::Tac)),
        ("Quadruples", text(Stage::Quads)),
        ("Flow graph", picture(Stage::Cfg)),
        ("Passes", text(Stage::Passes)),
        ("P-code", code(Target::Pcode)),
        ("Stack code", code(Target::Stack)),
        ("MIPS", code(Target::Mips)),
        ("PowerPC", code(Target::Ppc)),
        ("LLVM IR", code(Target::Llvm)),
    ];
    sections.into_iter().filter_map(|(title, content)| Some((title, content?))).collect()
}

pub fn report(source: &Source, options: &Options) -> String {
    let mut contents = String::new();
    let mut body = String::new();
    for (number, (title, content)) in (1..).zip(sections(source, options)) {
        _ = writeln!(contents, r##"<li><a href="#s{number}">{title}</a></li>"##);
        _ = writeln!(body, r#"<h2 id="s{number}">{number}. {title}</h2>{content}"#);
    }
    let name = escaped(file_name(source.name()));
    format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{name}</title><style>{STYLE}</style>\n\
         <h1>{name}</h1><p>Compiled by coursec at -{:?}.</p><nav><ol>\n{contents}</ol></nav>\n{body}</html>\n",
        options.level
    )
}
