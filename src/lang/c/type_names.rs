//! Tells the names of types from other names, which is known as the lexer hack.
//!
//! ```c
//! typedef int size;      // from here on `size` is a TYPE_NAME,
//! void f(size size) {    // but the second one here is an IDENT, and hides the type
//! ```
//!
//! A Bison parser feeds its symbol table back to the scanner. Here the parser looks ahead to repair errors, and goes on
//! without its actions after one. So a walk of its own comes first, which follows only brackets and the outline of
//! declarations.

use rustc_hash::FxHashSet;

use super::grammar::{LEXICON, kind::*};
use crate::lang::scopes::Scopes;
use crate::source::{Source, closest};
use crate::syntax::{Kind, Token};

/// What a pair of brackets holds.
#[derive(Clone, Copy, PartialEq)]
enum Inside {
    File,
    Block,
    Members,
    Enumerators,
    Parameters,
    /// The parentheses after `for`.
    ForHead,
    /// Any other parentheses, where a type may come first, as in a cast.
    Parentheses,
    /// An index, a length or a list of initial values.
    Values,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Where a declaration could begin.
    Start,
    /// After `static` or `const`, but before any type.
    Specifiers,
    /// After the type. The next name is the one that is declared.
    BeforeName,
    AfterName,
    Expression,
}

struct Level {
    inside: Inside,
    state: State,
    is_declaration: bool,
    is_typedef: bool,
    /// The parentheses that are open inside a declarator, as in `int (*f)(void)`.
    groups: usize,
    /// Each `?` whose `:` is still to come.
    questions: usize,
    /// The scopes of parameters and of `for` heads, which last to the end of what follows them.
    lingering: usize,
}

impl Level {
    fn new(inside: Inside) -> Level {
        let state = if inside == Inside::Values { State::Expression } else { State::Start };
        Level { inside, state, is_declaration: false, is_typedef: false, groups: 0, questions: 0, lingering: 0 }
    }

    fn has_scope(&self) -> bool {
        matches!(self.inside, Inside::Block | Inside::Parameters | Inside::ForHead)
    }

    /// Notes a specifier. One that comes out of turn starts a new declaration: a `;` is missing.
    fn specify(&mut self, state: State) {
        if !matches!(self.state, State::Specifiers | State::BeforeName) {
            self.is_typedef = false;
        }
        if self.state != State::BeforeName {
            self.state = state;
        }
        self.is_declaration = true;
    }
}

/// What the library makes of a name: `Some(true)` for a type, `Some(false)` for anything else that it has.
pub type Provided<'a> = &'a dyn Fn(&str) -> Option<bool>;

struct Walk<'a> {
    source: &'a Source,
    tokens: &'a mut [Token],
    provided: Provided<'a>,
    /// Whether each name is a type's.
    scopes: Scopes<'a, bool>,
    tags: FxHashSet<&'a str>,
    level: Level,
    outer: Vec<Level>,
}

/// Turns each `IDENTIFIER` that names a type into a `TYPE_NAME`.
pub fn mark(source: &Source, tokens: &mut [Token], provided: Provided) {
    let (scopes, tags) = (Scopes::default(), FxHashSet::default());
    let mut walk = Walk { source, tokens, provided, scopes, tags, level: Level::new(Inside::File), outer: Vec::new() };
    for index in 0..walk.tokens.len() {
        walk.step(index);
    }
}

impl<'a> Walk<'a> {
    fn kind(&self, index: usize, offset: isize) -> Kind {
        self.tokens.get(index.wrapping_add_signed(offset)).map_or(Kind::END, |token| token.kind)
    }

    fn text(&self, index: usize) -> &'a str {
        self.source.slice(self.tokens[index].span)
    }

    fn is_type(&self, name: &str) -> Option<bool> {
        self.scopes.get(name).map(|(_, &is_type)| is_type).or_else(|| (self.provided)(name))
    }

    fn step(&mut self, index: usize) {
        let level = &mut self.level;
        match self.tokens[index].kind {
            IDENTIFIER => self.name(index),
            LPAREN => self.open_parenthesis(index),
            LBRACKET => self.open(Inside::Values),
            LBRACE => self.open_brace(index),
            RPAREN if level.groups > 0 => {
                level.groups -= 1;
                level.state = State::AfterName;
            }
            RPAREN | RBRACKET if matches!(level.inside, Inside::Block | Inside::Members) => {}
            RPAREN | RBRACKET | RBRACE => self.close(index),
            SEMICOLON => self.semicolon(),
            _ if level.inside == Inside::Values => {}
            VOID | CHAR | SHORT | INT | LONG | SIGNED | UNSIGNED | FLOAT | DOUBLE | BOOL | STRUCT | UNION | ENUM => {
                level.specify(State::BeforeName)
            }
            CONST | VOLATILE | RESTRICT | STATIC | EXTERN | AUTO | REGISTER | INLINE | NORETURN | ALIGNAS => {
                level.specify(State::Specifiers)
            }
            TYPEDEF => {
                level.specify(State::Specifiers);
                level.is_typedef = true;
            }
            STAR if matches!(level.state, State::Specifiers | State::BeforeName) => level.state = State::BeforeName,
            COMMA => {
                level.state = match level.inside {
                    Inside::Enumerators | Inside::Parameters => State::Start,
                    _ if level.is_declaration && level.questions == 0 => State::BeforeName,
                    _ => State::Expression,
                }
            }
            QUESTION => level.questions += 1,
            COLON if level.questions > 0 => level.questions -= 1,
            COLON | ELSE | DO if level.inside == Inside::Block => level.state = State::Start,
            _ => level.state = State::Expression,
        }
    }

    fn name(&mut self, index: usize) {
        let name = self.text(index);
        match (self.kind(index, -1), self.level.state, self.level.inside) {
            (DOT | ARROW | GOTO, ..) => {}
            (STRUCT | UNION | ENUM, ..) => _ = self.tags.insert(name),
            (_, State::Start, Inside::Enumerators) => {
                self.declare(index);
                self.level.state = State::Expression;
            }
            (_, State::BeforeName, _) => self.declare(index),
            // A label.
            (_, State::Start, Inside::Block) if self.kind(index, 1) == COLON => {}
            _ if self.is_type(name).unwrap_or_else(|| self.is_meant_as_type(index)) => {
                self.tokens[index].kind = TYPE_NAME;
                self.level.specify(State::BeforeName);
            }
            // A function without a type.
            (_, State::Specifiers, _) | (_, State::Start, Inside::File) => self.declare(index),
            _ => self.level.state = State::Expression,
        }
    }

    fn declare(&mut self, index: usize) {
        self.level.state = State::AfterName;
        if self.level.inside != Inside::Members {
            // A second declaration is the checker's to report.
            _ = self.scopes.declare(self.text(index), self.tokens[index].span, self.level.is_typedef);
        }
    }

    /// Whether a name that is not declared stands where a type would. The checker explains that better than the parser.
    fn is_meant_as_type(&self, index: usize) -> bool {
        if !matches!(self.level.state, State::Start | State::Specifiers) {
            return false;
        }
        let name = self.text(index);
        let is_tag = self.tags.contains(name);
        let looks_so = match self.kind(index, 1) {
            IDENTIFIER => self.level.inside != Inside::Parentheses,
            STAR if self.level.inside == Inside::Parentheses => self.kind(index, 2) == RPAREN,
            STAR => matches!(self.kind(index, 2), IDENTIFIER | STAR | COMMA | RPAREN),
            RPAREN => is_tag,
            _ => false,
        };
        // The parser repairs a misspelt keyword.
        let keywords = LEXICON.terminals.iter().filter(|terminal| terminal.is_keyword());
        looks_so && (is_tag || closest(name, keywords.map(|terminal| terminal.spelling())).is_none())
    }

    fn open_parenthesis(&mut self, index: usize) {
        let is_declared_next = match self.kind(index, 1) {
            STAR | LPAREN | LBRACKET => true,
            // In a parameter, `int (size)` is a function that takes a `size`.
            IDENTIFIER => self.level.inside != Inside::Parameters || self.is_type(self.text(index + 1)) != Some(true),
            _ => false,
        };
        match (self.kind(index, -1), self.level.state) {
            (FOR, _) => self.open(Inside::ForHead),
            (ALIGNAS, _) => self.open(Inside::Parentheses),
            (_, State::BeforeName) if is_declared_next => self.level.groups += 1,
            (_, State::BeforeName | State::AfterName) => {
                self.level.state = State::AfterName;
                self.open(Inside::Parameters);
            }
            _ => {
                self.level.state = State::Expression;
                self.open(Inside::Parentheses);
            }
        }
    }

    fn open_brace(&mut self, index: usize) {
        let keyword = if self.kind(index, -1) == IDENTIFIER { self.kind(index, -2) } else { self.kind(index, -1) };
        let is_in_expression = self.level.is_declaration || !matches!(self.level.inside, Inside::File | Inside::Block);
        self.open(match keyword {
            STRUCT | UNION => Inside::Members,
            ENUM => Inside::Enumerators,
            _ if self.level.state == State::Expression && is_in_expression => Inside::Values,
            _ => Inside::Block,
        });
    }

    fn open(&mut self, inside: Inside) {
        self.outer.push(std::mem::replace(&mut self.level, Level::new(inside)));
        if self.level.has_scope() {
            self.scopes.enter();
        }
    }

    fn close(&mut self, index: usize) {
        let Some(outer) = self.outer.pop() else { return };
        self.leave_lingering_scopes();
        let closed = std::mem::replace(&mut self.level, outer);
        let is_before_body = closed.inside == Inside::Parameters && self.kind(index, 1) == LBRACE;
        if is_before_body || closed.inside == Inside::ForHead {
            self.level.lingering += 1;
        } else if closed.has_scope() {
            self.scopes.leave();
        }
        if closed.inside == Inside::Block {
            self.start_anew();
        }
    }

    fn semicolon(&mut self) {
        // These cannot hold a `;`, so their closing bracket is missing.
        while matches!(self.level.inside, Inside::Parameters | Inside::Parentheses | Inside::Values) {
            self.close(self.tokens.len());
        }
        self.start_anew();
    }

    fn start_anew(&mut self) {
        self.leave_lingering_scopes();
        self.level = Level::new(self.level.inside);
    }

    fn leave_lingering_scopes(&mut self) {
        for _ in 0..std::mem::take(&mut self.level.lingering) {
            self.scopes.leave();
        }
    }
}
