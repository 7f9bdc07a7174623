//! Prints diagnostics for a person, a tool or the SysY course's grader.

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use rustc_hash::FxHashMap;
use serde_json::json;

use super::{Diagnostic, Severity, Source, Span};
use crate::limits::ERRORS_SHOWN;

/// A longer line would flood the terminal, so only its position is given.
const LONGEST_LINE_SHOWN: usize = 500;

/// How [`render`] prints diagnostics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticFormat {
    /// With the source line and the place marked in it.
    Plain,
    /// The same in a terminal's colours.
    Coloured,
    /// One JSON object a line.
    Json,
    /// `<line> <letter>` for each error that the SysY course has a letter for.
    Course,
}

/// Prints diagnostics that were reported for `source`.
pub fn render(source: &Source, diagnostics: &[Diagnostic], format: DiagnosticFormat) -> String {
    match format {
        _ if diagnostics.is_empty() => String::new(),
        DiagnosticFormat::Plain | DiagnosticFormat::Coloured => {
            let mut text = for_people(source, &shown(diagnostics), format == DiagnosticFormat::Coloured);
            if diagnostics.iter().filter(|each| each.is_error()).count() > ERRORS_SHOWN {
                text += &format!("note: only the first {ERRORS_SHOWN} errors are shown\n");
            }
            text
        }
        DiagnosticFormat::Json => shown(diagnostics).into_iter().filter_map(|each| as_json(source, each)).collect(),
        DiagnosticFormat::Course => for_the_course(source, diagnostics),
    }
}

/// Within a line, errors come in the order in which the students' one-pass compilers find them.
fn for_the_course(source: &Source, diagnostics: &[Diagnostic]) -> String {
    let mut entries = Vec::new();
    for each in diagnostics {
        let Some(letter) = each.letter else { continue };
        // At one place: a missing `)` or `]`, then the errors of the call that it ends, then a missing `;`.
        let among_equals = match letter {
            'j' | 'k' => 0,
            'i' => 2,
            _ if each.noticed_at.is_some() => 1,
            _ => 3,
        };
        let line = source.line_of(each.span.start);
        let offset = each.noticed_at.unwrap_or(each.span.start);
        entries.push(((line, offset, among_equals), letter));
    }
    entries.sort_by_key(|&(order, _)| order);
    entries.iter().map(|((line, ..), letter)| format!("{line} {letter}\n")).collect()
}

/// The first few of each severity.
fn shown(diagnostics: &[Diagnostic]) -> Vec<&Diagnostic> {
    let mut counts = [0; 3];
    let mut shown = Vec::new();
    for each in diagnostics {
        let count = &mut counts[each.severity as usize];
        *count += 1;
        if *count <= ERRORS_SHOWN {
            shown.push(each);
        }
    }
    shown
}

fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

fn as_json(source: &Source, diagnostic: &Diagnostic) -> Option<String> {
    if diagnostic.severity == Severity::Note {
        return None;
    }
    let (source, span) = diagnostic.place(source);
    let (line, column) = source.position(span.start);
    let (end_line, end_column) = source.position(span.end);
    let mut object = json!({
        "file": source.name(), "line": line, "column": column, "end_line": end_line, "end_column": end_column,
        "severity": severity_name(diagnostic.severity), "code": diagnostic.code(), "message": diagnostic.message,
    });
    if let Some(letter) = diagnostic.letter {
        object["letter"] = json!(letter);
    }
    if let Some(help) = &diagnostic.help {
        object["help"] = json!(help);
    }
    Some(format!("{object}\n"))
}

/// Control characters would drive the terminal. The stand-ins have the same length, which keeps spans right.
fn without_controls(text: &str) -> String {
    let stand_in = |character: char| match character {
        '\n' | '\t' => character,
        '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if !character.is_control() => character,
        _ if character.is_ascii() => ' ',
        _ => '·',
    };
    text.chars().map(stand_in).collect()
}

fn for_people(source: &Source, diagnostics: &[&Diagnostic], colour: bool) -> String {
    // ariadne's copy of a text is made when it is first needed.
    let mut copies = FxHashMap::default();

    let mut out = Vec::new();
    for diagnostic in diagnostics {
        let (source, span) = diagnostic.place(source);
        let name = without_controls(source.name());
        let message = without_controls(&diagnostic.message);
        let severity = severity_name(diagnostic.severity);
        let heading = match diagnostic.letter {
            Some(letter) => format!("{severity}[{}, course code {letter}]", diagnostic.code()),
            None => format!("{severity}[{}]", diagnostic.code()),
        };
        if diagnostic.is_general {
            out.extend(format!("{severity}: {name}: {message}\n").bytes());
            if let Some(help) = &diagnostic.help {
                out.extend(format!("  {help}\n").bytes());
            }
        } else if can_draw(source, span) {
            let report = drawing(source, &name, diagnostic, &heading, &message, colour);
            // The added newline gives a span at the very end of the file something to point at.
            let copy_text = || ariadne::Source::from(without_controls(source.text()) + "\n");
            let copy = &*copies.entry(source.name()).or_insert_with(copy_text);
            report.write((name.as_str(), copy), &mut out).expect("writing to memory cannot fail");
        } else {
            let (line, column) = source.position(span.start);
            out.extend(format!("{heading}: {message}\n  at {name}:{line}:{column}\n").bytes());
        }
    }
    let mut text = String::from_utf8_lossy(&out);
    // ariadne colours a custom heading even when colours are off.
    if !colour {
        let colour_code = regex::Regex::new("\x1b\\[[0-9;]*m").expect("a valid pattern");
        text = colour_code.replace_all(&text, "").into_owned().into();
    }
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// A diagnostic with its lines of source, and its places marked in them.
fn drawing<'a, 'h>(
    source: &Source,
    name: &'a str,
    diagnostic: &Diagnostic,
    heading: &'h str,
    message: &str,
    colour: bool,
) -> Report<'h, (&'a str, std::ops::Range<usize>)> {
    let place = |span: Span| {
        let on_first_line = Span { start: span.start, end: span.end.min(line_around(source, span).end) };
        (name, on_first_line.range())
    };
    let (_, span) = diagnostic.place(source);
    let tint = if diagnostic.is_error() { Color::Red } else { Color::Yellow };
    let mut report = Report::build(ReportKind::Custom(heading, tint), place(span))
        .with_config(Config::new().with_color(colour).with_index_type(IndexType::Byte))
        .with_message(message);
    let mut labels = vec![(span, "here", tint)];
    if let Some((span, remark)) = &diagnostic.related
        && can_draw(source, *span)
    {
        labels.push((*span, remark, Color::Blue));
    }
    labels.sort_by_key(|(span, ..)| span.start);
    for (span, remark, tint) in labels {
        report.add_label(Label::new(place(span)).with_message(remark).with_color(tint));
    }
    report.with_helps(diagnostic.help.as_deref().map(without_controls));
    report.finish()
}

fn line_around(source: &Source, span: Span) -> Span {
    source.line_span(source.line_of(span.start))
}

fn can_draw(source: &Source, span: Span) -> bool {
    line_around(source, span).range().len() <= LONGEST_LINE_SHOWN
}
