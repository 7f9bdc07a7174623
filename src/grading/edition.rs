//! Works out which edition of SysY a set of tests is for. One program often fits several, but a course's set does not.

use super::difference::lines_of;
use super::{Case, Stage};
use crate::{Format, Language, Phase, Problem};

/// So many of the cases are asked, from all over the set.
const MOST_CASES_ASKED: usize = 100;

/// The usual extension of a language's files.
pub fn extension_of(language: Language) -> &'static str {
    match language.extension() {
        "" if is_sysy(language) => "sy",
        "" => "c",
        own => own,
    }
}

fn is_sysy(language: Language) -> bool {
    language.name().starts_with("sysy")
}

/// Gives the SysY cases the edition that most of them fit, and returns it. A case that fits only another edition is
/// left to tell its own. `is_for_beihang` says that the compiler reads `testfile.txt`, as those of that course do.
pub fn likeliest_edition(cases: &mut [&mut Case], is_for_beihang: bool) -> Option<Language> {
    let mut in_sysy: Vec<_> = cases.iter_mut().filter(|case| is_in_sysy(case, is_for_beihang)).collect();
    // Of editions that fit equally well, the last wins. For Beihang's course that is the newest.
    let mut editions: Vec<Language> = Language::all().filter(|&each| is_sysy(each) && each.name() != "sysy").collect();
    if in_sysy.first()?.source.extension() == "txt" || is_for_beihang {
        editions.sort_by_key(|edition| edition.year());
    }

    let stride = in_sysy.len().div_ceil(MOST_CASES_ASKED);
    let mut best = (0, editions[0]);
    for edition in editions {
        let mut votes = 0;
        for case in in_sysy.iter_mut().step_by(stride) {
            case.language = Some(edition);
            votes += usize::from(keeps_to_its_edition(case)) + usize::from(agrees_with_its_answer(case));
        }
        if votes >= best.0 {
            best = (votes, edition);
        }
    }

    let (_, edition) = best;
    for case in in_sysy {
        case.language = None;
        let is_valid_by_itself = !case.is_faulty();
        case.language = Some(edition);
        if is_valid_by_itself && case.is_faulty() && !agrees_with_its_answer(case) {
            case.language = None;
        }
    }
    Some(edition)
}

fn is_in_sysy(case: &Case, is_for_beihang: bool) -> bool {
    let extension = case.source.extension();
    // Students name their own tests `.c` for the editor's sake, and a faulty program can look more like faulty C.
    let is_from_the_course = extension == "c" && is_for_beihang || extension == "txt" && case.is_faulty();
    is_from_the_course || crate::language_of(&case.source, &case.options()).is_some_and(is_sysy)
}

fn keeps_to_its_edition(case: &Case) -> bool {
    let diagnostics = crate::check(&case.source, &case.options(), Phase::Semantics);
    !diagnostics.iter().any(|each| each.is_error() || each.problem() == Problem::NotInEdition)
}

fn agrees_with_its_answer(case: &Case) -> bool {
    match case.given_answer() {
        Some((Stage::Errors, lines)) => {
            [Phase::Lex, Phase::Syntax, Phase::Semantics].into_iter().any(|phase| case.error_lines(phase) == lines)
        }
        Some((stage, lines)) => case.dump(stage, Format::Text).is_some_and(|own| lines_of(own.as_bytes()) == lines),
        None => false,
    }
}
