//! The reports of `test`: for a person in a terminal or a browser, and for CI.

mod html;
mod human;
mod machine;

use coursec::grading::{Cost, Judgement, Stage, Verdict};
pub use human::describe;

use super::arguments::ReportFormat;
use super::cases::Entry;
use super::reduce::Shrunk;

/// One case.
pub struct Row<'a> {
    pub entry: &'a Entry,
    /// Each with the stage that was asked about.
    pub judgements: Vec<(Stage, Judgement)>,
    pub shrunk: Option<Shrunk>,
    /// The file that the shrunk program was left in.
    pub kept: Option<String>,
}

impl Row<'_> {
    /// That of the earliest stage, of which the later ones may only follow.
    pub fn failure(&self) -> Option<&(Stage, Judgement)> {
        self.judgements.iter().find(|(_, judgement)| judgement.verdict.is_failure())
    }

    pub fn all(&self) -> impl Iterator<Item = &Judgement> {
        self.judgements.iter().map(|(_, judgement)| judgement)
    }

    /// That of the case as a whole.
    fn verdict(&self) -> Verdict {
        match self.failure() {
            Some((_, failure)) => failure.verdict,
            None if self.all().any(|judgement| judgement.verdict == Verdict::BadTest) => Verdict::BadTest,
            None => Verdict::Pass,
        }
    }

    fn cost(&self) -> Option<Cost> {
        self.all().find_map(|judgement| judgement.cost)
    }

    /// What is to be said of it, each thing once, with the stages that it is about.
    fn findings(&self) -> Vec<(String, &Judgement)> {
        let mut findings: Vec<(String, &Judgement)> = Vec::new();
        for judgement in self.all().filter(|judgement| judgement.verdict != Verdict::Pass) {
            let is_alike = |other: &Judgement| (other.verdict, &other.detail) == (judgement.verdict, &judgement.detail);
            match findings.iter_mut().find(|(_, other)| is_alike(other)) {
                Some((stages, _)) => *stages += &format!(", {}", judgement.stage.name()),
                None => findings.push((judgement.stage.name().to_owned(), judgement)),
            }
        }
        findings
    }
}

pub fn render(rows: &[Row], format: ReportFormat) -> String {
    match format {
        ReportFormat::Human => human::report(rows),
        ReportFormat::Json => machine::json_lines(rows),
        ReportFormat::Junit => machine::junit(rows),
        ReportFormat::Html => html::report(rows),
    }
}

/// A name from a zip file could hold what steers a terminal.
pub fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n' && character != '\t', "\u{fffd}")
}

/// For HTML and XML, in text and in attributes.
fn escaped(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The stages that any case was judged at.
fn stages_in(rows: &[Row]) -> Vec<Stage> {
    let is_judged = |stage: &Stage| rows.iter().flat_map(Row::all).any(|judgement| judgement.stage == *stage);
    Stage::ALL.into_iter().filter(is_judged).collect()
}

/// "20 cases: 17 pass, 2 wrong, 1 timeout"
fn tally(rows: &[Row]) -> String {
    let mut verdicts: Vec<Verdict> = rows.iter().map(Row::verdict).collect();
    verdicts.sort();
    let runs = verdicts.chunk_by(|one, next| one == next);
    let counts: Vec<String> = runs.map(|run| format!("{} {}", run.len(), run[0].name())).collect();
    let stages: Vec<&str> = stages_in(rows).into_iter().map(Stage::name).collect();
    let plural = if rows.len() == 1 { "" } else { "s" };
    format!("{} case{plural} ({}): {}", rows.len(), stages.join(", "), counts.join(", "))
}

fn ratio(cost: Cost) -> Option<f64> {
    cost.coursec.filter(|&coursec| coursec > 0.0).map(|coursec| cost.yours / coursec)
}

/// A sentence with the geometric mean, if any case has a cost.
fn mean_cost(rows: &[Row]) -> Option<String> {
    let logarithms: Vec<f64> = rows.iter().filter_map(Row::cost).filter_map(ratio).map(f64::ln).collect();
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    (!logarithms.is_empty()).then(|| format!("the MIPS code that passes costs {mean:.2} times coursec's at -O2"))
}

/// Yours, coursec's, and their ratio.
fn cost_cells(cost: Cost) -> [String; 3] {
    [
        format!("{:.0}", cost.yours),
        cost.coursec.map_or("-".to_owned(), |coursec| format!("{coursec:.0}")),
        ratio(cost).map_or("-".to_owned(), |ratio| format!("{ratio:.2}")),
    ]
}

/// "seed3 shrunk from 96 lines to 5 in 61 calls"
fn shrinking(row: &Row, shrunk: &Shrunk) -> String {
    let [before, after] = [&row.entry.case, &shrunk.case].map(|case| case.source.text().lines().count());
    let kept = row.kept.as_ref().map_or(String::new(), |path| format!(", and kept as {path}"));
    format!("{} shrunk from {before} lines to {after} in {} calls{kept}", row.entry.name, shrunk.calls)
}
