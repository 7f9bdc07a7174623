//! Prints diagnostics for a person, a tool or the SysY course's grader.

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use serde_json::json;

use super::{Diagnostic, Severity, Source, Span};
use crate::limits::ERRORS_SHOWN;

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
            let mut text = for_people(source, shown(diagnostics), format == DiagnosticFormat::Coloured);
            if diagnostics.iter().filter(|each| each.is_error()).count() > ERRORS_SHOWN {
                text += &format!("note: only the first {ERRORS_SHOWN} errors are shown\n");
            }
            text
        }
        DiagnosticFormat::Json => shown(diagnostics).filter_map(|each| as_json(source, each)).collect(),
        DiagnosticFormat::Course => for_the_course(source, diagnostics),
    }
}

/// Within a line, errors come in the order in which the students' one-pass compilers find them.
fn for_the_course(source: &Source, diagnostics: &[Diagnostic]) -> String {
    let entry = |each: &Diagnostic| {
        let letter = each.letter?;
        let among_equals = match letter {
            'j' | 'k' => 0,
            'i' => 2,
            _ if each.noticed_at.is_some() => 1,
            _ => 3,
        };
        Some(((source.line_of(each.span.start), each.noticed_at.unwrap_or(each.span.start), among_equals), letter))
    };
    let mut entries: Vec<_> = diagnostics.iter().filter_map(entry).collect();
    entries.sort_by_key(|&(order, _)| order);
    entries.iter().map(|((line, ..), letter)| format!("{line} {letter}\n")).collect()
}

/// The first few of each severity.
fn shown(diagnostics: &[Diagnostic]) -> impl Iterator<Item = &Diagnostic> {
    let mut counts = [0; 3];
    diagnostics.iter().filter(move |each| {
        counts[each.severity as usize] += 1;
        counts[each.severity as usize] <= ERRORS_SHOWN
    })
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
    let (line, column) = source.position(diagnostic.span.start);
    let (end_line, end_column) = source.position(diagnostic.span.end);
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

fn for_people<'a>(source: &Source, diagnostics: impl Iterator<Item = &'a Diagnostic>, colour: bool) -> String {
    const LONGEST_LINE_SHOWN: usize = 500;
    let name = without_controls(source.name());
    // The added newline gives a span at the very end of the file something to point at.
    let (mut cache, index_lines) =
        (None, || (name.as_str(), ariadne::Source::from(without_controls(source.text()) + "\n")));
    let line_around = |span: Span| source.line_span(source.line_of(span.start));
    let can_draw = |span: Span| line_around(span).range().len() <= LONGEST_LINE_SHOWN;
    let place = |span: Span| {
        let on_first_line = Span { start: span.start, end: span.end.min(line_around(span).end) };
        (name.as_str(), on_first_line.range())
    };

    let mut out = Vec::new();
    for diagnostic in diagnostics {
        let message = without_controls(&diagnostic.message);
        let severity = severity_name(diagnostic.severity);
        let heading = match diagnostic.letter {
            Some(letter) => format!("{severity}[{}, course code {letter}]", diagnostic.code()),
            None => format!("{severity}[{}]", diagnostic.code()),
        };
        if diagnostic.is_general {
            out.extend(format!("{severity}: {name}: {message}\n").bytes());
            out.extend(diagnostic.help.iter().flat_map(|help| format!("  {help}\n").into_bytes()));
            continue;
        }
        if !can_draw(diagnostic.span) {
            let (line, column) = source.position(diagnostic.span.start);
            out.extend(format!("{heading}: {message}\n  at {name}:{line}:{column}\n").bytes());
            continue;
        }
        let tint = if diagnostic.is_error() { Color::Red } else { Color::Yellow };
        let mut report = Report::build(ReportKind::Custom(&heading, tint), place(diagnostic.span))
            .with_config(Config::new().with_color(colour).with_index_type(IndexType::Byte))
            .with_message(message);
        let mut labels = vec![(diagnostic.span, "here", tint)];
        labels.extend(diagnostic.related.iter().map(|(span, remark)| (*span, remark.as_str(), Color::Blue)));
        labels.retain(|(span, ..)| can_draw(*span));
        labels.sort_by_key(|(span, ..)| span.start);
        for (span, remark, tint) in labels {
            report.add_label(Label::new(place(span)).with_message(remark).with_color(tint));
        }
        report.with_helps(diagnostic.help.as_deref().map(without_controls));
        report.finish().write(cache.get_or_insert_with(index_lines), &mut out).expect("writing to memory cannot fail");
    }
    let text = String::from_utf8_lossy(&out);
    // ariadne colours a custom heading even when colours are off.
    let text = match colour {
        true => text,
        false => {
            regex::Regex::new("\x1b\\[[0-9;]*m").expect("a valid pattern").replace_all(&text, "").into_owned().into()
        }
    };
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}
