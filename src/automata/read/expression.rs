//! Regular expressions as the `regex` crate and textbooks write them.
//!
//! `regex-syntax` parses them. The pattern is made from its syntax tree, because its simplified form has `[ab]` for
//! `a|b`, and would not give the NFA that a student has drawn.

use std::sync::LazyLock;

use regex::Regex;
use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{self, Ast, Flag, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicodeRange, HirKind};

use super::{Mistake, report};
use crate::automata::pattern::{Characters, DEEPEST_NESTING, Pattern, Repeat};
use crate::automata::rules::{Notation, Rule, Rules};
use crate::source::{Diagnostics, Problem, Source, Span, non_ascii_hint};

/// The Greek letter, and the others that look like it.
const EPSILONS: [char; 4] = ['ε', 'ϵ', 'ɛ', 'Є'];

/// One expression, which is all of `source`.
pub fn read_expression(source: &Source, diagnostics: &mut Diagnostics) -> Option<Rules> {
    static SUM: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\(\w+( *\+ *\w+)+\)").expect("a valid pattern"));
    let text = source.text().trim_end_matches('\n');
    let span = Span::new(0, text.len());
    let mut reader = Reader::new(text, span, Notation::Expression);
    let pattern = reader.read().map_err(|mistake| report(mistake, diagnostics)).ok()?;

    if reader.has_left_out_spaces {
        diagnostics.note(Problem::GuessedNotation, "spaces are left out; `[ ]` matches one");
    }
    if !text.contains('|') && SUM.is_match(text) {
        diagnostics.note(Problem::GuessedNotation, "`+` means once or more; for a union, write `|`");
    }
    if let Some(hint) = non_ascii_hint(text) {
        diagnostics.warning(Problem::IllegalCharacter, span, hint);
    }
    let mut rules = Rules::new(Notation::Expression);
    rules.rules.push(Rule::new(pattern, text, span, 1));
    Some(rules)
}

/// What `(?i)` and `(?s)` set.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    dot_matches_newline: bool,
}

pub struct Reader<'a> {
    text: &'a str,
    span: Span,
    notation: Notation,
    flags: Flags,
    has_left_out_spaces: bool,
}

impl<'a> Reader<'a> {
    /// `text` stands at `span`.
    pub fn new(text: &'a str, span: Span, notation: Notation) -> Reader<'a> {
        Reader { text, span, notation, flags: Flags::default(), has_left_out_spaces: false }
    }

    pub fn read(&mut self) -> Result<Pattern, Mistake> {
        let parsed = ParserBuilder::new().nest_limit(DEEPEST_NESTING).build().parse(self.text);
        let ast = parsed.map_err(|error| self.mistake(error.span(), format!("{}", error.kind())))?;
        self.pattern(&ast)
    }

    fn mistake(&self, place: &ast::Span, message: impl Into<String>) -> Mistake {
        // A terminal that stands for itself has been escaped, and so is longer than its span.
        let offset = |within: usize| (self.span.start as usize + within).min(self.span.end as usize);
        (Span::new(offset(place.start.offset), offset(place.end.offset)), message.into())
    }

    fn pattern(&mut self, ast: &Ast) -> Result<Pattern, Mistake> {
        match ast {
            Ast::Empty(_) => Ok(Pattern::Empty),
            Ast::Literal(literal) if self.is_textbook_mark(literal) && EPSILONS.contains(&literal.c) => {
                Ok(Pattern::Empty)
            }
            Ast::Literal(_) | Ast::Dot(_) | Ast::ClassUnicode(_) | Ast::ClassPerl(_) | Ast::ClassBracketed(_) => {
                self.characters(ast)
            }
            Ast::Concat(concat) => self.sequence(&concat.asts),
            Ast::Alternation(alternation) => {
                let mut alternatives = Vec::new();
                for alternative in &alternation.asts {
                    alternatives.push(self.sequence(std::slice::from_ref(alternative))?);
                }
                Ok(Pattern::choice(alternatives))
            }
            Ast::Group(group) => {
                let outer = self.flags;
                if let Some(flags) = group.flags() {
                    self.set_flags(flags);
                }
                let pattern = self.pattern(&group.ast);
                self.flags = outer;
                pattern
            }
            Ast::Repetition(repetition) => {
                let body = self.pattern(&repetition.ast)?;
                self.repeat(body, repetition)
            }
            Ast::Flags(set) => {
                self.set_flags(&set.flags);
                Ok(Pattern::Empty)
            }
            Ast::Assertion(assertion) => {
                let message = "an automaton cannot look around it; for the character itself, put `\\` before it";
                Err(self.mistake(&assertion.span, message))
            }
        }
    }

    /// Whether a character may be a textbook's notation, and not itself.
    fn is_textbook_mark(&self, literal: &ast::Literal) -> bool {
        self.notation == Notation::Expression && literal.kind == ast::LiteralKind::Verbatim
    }

    /// What is there only for the eye: the spaces in `(a | b)* c`, and `^` and `$` around a whole expression.
    fn is_layout(&mut self, ast: &Ast) -> bool {
        match ast {
            Ast::Literal(literal) if self.is_textbook_mark(literal) && literal.c.is_whitespace() => {
                self.has_left_out_spaces = true;
                true
            }
            Ast::Assertion(assertion) if self.notation == Notation::Expression => match assertion.kind {
                ast::AssertionKind::StartLine => assertion.span.start.offset == 0,
                ast::AssertionKind::EndLine => assertion.span.end.offset == self.text.len(),
                _ => false,
            },
            _ => false,
        }
    }

    fn sequence(&mut self, asts: &[Ast]) -> Result<Pattern, Mistake> {
        let mut parts = Vec::new();
        for ast in asts {
            match ast {
                Ast::Flags(set) => self.set_flags(&set.flags),
                // In `a *`, the star is meant for the `a`.
                Ast::Repetition(repetition) if self.is_layout(&repetition.ast) => {
                    let body = parts.pop().ok_or_else(|| self.mistake(&repetition.op.span, "this repeats nothing"))?;
                    // Each of these would nest the pattern more deeply, which the parser has not counted.
                    if matches!(body, Pattern::Repeat(..)) || matches!(repetition.op.kind, RepetitionKind::Range(_)) {
                        return Err(self.mistake(&repetition.op.span, "take away the space before this"));
                    }
                    parts.push(self.repeat(body, repetition)?);
                }
                _ if self.is_layout(ast) => {}
                _ => parts.push(self.pattern(ast)?),
            }
        }
        Ok(Pattern::sequence(parts))
    }

    fn repeat(&self, body: Pattern, repetition: &ast::Repetition) -> Result<Pattern, Mistake> {
        let span = &repetition.op.span;
        // For a whole input it makes no difference whether a repetition is lazy. For a token it does.
        if !repetition.greedy && self.notation != Notation::Expression {
            return Err(self.mistake(span, "a scanner takes the longest match, so it cannot repeat lazily"));
        }
        let pattern = match repetition.op.kind {
            RepetitionKind::ZeroOrMore => Ok(body.repeated(Repeat::Star)),
            RepetitionKind::OneOrMore => Ok(body.repeated(Repeat::Plus)),
            RepetitionKind::ZeroOrOne => Ok(body.repeated(Repeat::Optional)),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => body.counted(count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(least)) => body.counted(least, None),
            RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => body.counted(least, Some(most)),
        };
        pattern.map_err(|message| self.mistake(span, message))
    }

    fn set_flags(&mut self, flags: &ast::Flags) {
        if let Some(is_set) = flags.flag_state(Flag::CaseInsensitive) {
            self.flags.ignores_case = is_set;
        }
        if let Some(is_set) = flags.flag_state(Flag::DotMatchesNewLine) {
            self.flags.dot_matches_newline = is_set;
        }
    }

    /// A literal, `.` or a class. The library knows what `\d` and `[[:alpha:]]` hold.
    fn characters(&self, ast: &Ast) -> Result<Pattern, Mistake> {
        let matches_bytes = self.notation == Notation::Columns;
        let mut builder = TranslatorBuilder::new();
        builder.case_insensitive(self.flags.ignores_case).dot_matches_new_line(self.flags.dot_matches_newline);
        builder.unicode(!matches_bytes).utf8(!matches_bytes);
        let translated = builder.build().translate(self.text, ast);
        let hir = translated.map_err(|error| self.mistake(error.span(), error.kind().to_string()))?;
        let characters = match hir.into_kind() {
            HirKind::Literal(literal) if matches_bytes => {
                return Ok(Pattern::sequence(literal.0.iter().map(|&byte| Pattern::character(byte.into())).collect()));
            }
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                return Ok(Pattern::sequence(text.chars().map(Pattern::character).collect()));
            }
            HirKind::Class(Class::Unicode(class)) => class,
            HirKind::Class(Class::Bytes(class)) => Characters::new(
                class.iter().map(|range| ClassUnicodeRange::new(range.start().into(), range.end().into())),
            ),
            _ => unreachable!("a literal or a class is translated to one"),
        };
        Pattern::one_of(characters).map_err(|message| self.mistake(ast.span(), message))
    }
}
