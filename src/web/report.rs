//! The stages of one program as one HTML file, without scripts or links to other files.

use std::fmt::Write;

use coursec::{Format, Options, Source, Stage, Target};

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

fn escaped(text: &str) -> String {
    let visible = text.replace(|character: char| character.is_control() && !character.is_whitespace(), "\u{fffd}");
    visible.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn listing(text: String) -> String {
    let is_narrow = text.lines().count() > 30 && text.lines().all(|line| line.len() <= 30);
    format!("<pre{}>{}</pre>", if is_narrow { r#" class="narrow""# } else { "" }, escaped(&text))
}

fn fits_a_page(svg: &str) -> bool {
    let width = svg.split_once(" width=\"").and_then(|(_, rest)| rest.split('"').next()?.parse::<u32>().ok());
    width.is_some_and(|width| width <= WIDEST_PICTURE)
}

/// A stage that does not apply to the program is left out.
pub fn report(source: &Source, options: &Options) -> String {
    let text = |stage| coursec::dump(source, stage, Format::Text, options).value.map(listing);
    let picture = |stage| {
        coursec::dump(source, stage, Format::Svg, options).value.filter(|svg| fits_a_page(svg)).or_else(|| text(stage))
    };
    let code = |target| coursec::build(source, target, options).value.map(listing);
    let numbered = (1..).zip(source.text().lines()).map(|(number, line)| format!("{number:>4}  {line}\n")).collect();
    let sections = [
        ("Source", Some(listing(numbered))),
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
    ];
    let (mut contents, mut body) = (String::new(), String::new());
    for (number, (title, content)) in
        (1..).zip(sections.into_iter().filter_map(|(title, content)| Some((title, content?))))
    {
        _ = writeln!(contents, r##"<li><a href="#s{number}">{title}</a></li>"##);
        _ = writeln!(body, r#"<h2 id="s{number}">{number}. {title}</h2>{content}"#);
    }
    let name = escaped(source.name().rsplit(['/', '\\']).next().unwrap_or_default());
    format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{name}</title><style>{STYLE}</style>\n\
         <h1>{name}</h1><p>Compiled by coursec at -{:?}.</p><nav><ol>\n{contents}</ol></nav>\n{body}</html>\n",
        options.level
    )
}
