//! Random characters and strings.
//!
//! The course of 2024 promises that a `char` stays from 0 to 127, so that its sign does not matter. Here a strict
//! program stores only characters that can be printed, though it may get to them by cutting off a higher byte.

use super::Generator;
use super::rules::Chars;
use super::scope::Scalar;
use super::value::{Precedence, Value};

/// The letter in the middle of the alphabet, and how many there are on either side.
const MIDDLE_LETTER: u8 = b'm';
const LETTERS_EITHER_WAY: i64 = 12;

const BYTE: i64 = u8::MAX as i64;

impl Generator {
    fn plain_character(&mut self) -> char {
        char::from(self.pick(b"abcdefghijklmnopqrstuvwxyzABCXYZ0123456789+-*/<=>!?#@_~"))
    }

    pub(super) fn char_literal(&mut self) -> String {
        if self.chance(10) {
            return self.pick(&[r"'\\'", r"'\''"]).to_owned();
        }
        format!("'{}'", self.plain_character())
    }

    /// Any literal, also one that cannot be printed, as an integer.
    pub(super) fn char_as_number(&mut self) -> Value {
        let escapes: &[&str] = match self.rules.chars {
            Chars::Apart => &["n", "t", "r", "0"],
            _ => &["a", "b", "t", "n", "v", "f", "\"", "0"],
        };
        let literal = if self.chance(40) { format!("'\\{}'", self.pick(escapes)) } else { self.char_literal() };
        if self.rules.chars == Chars::Apart { self.integer_from_char(&literal) } else { Value::atom(literal, BYTE) }
    }

    /// For 2026, whose arithmetic on characters wraps at 256.
    pub(super) fn integer_from_char(&mut self, character: &str) -> Value {
        let mut operand = character.to_owned();
        if self.chance(25) {
            let cut = if self.is_for_gcc { "(char)" } else { "" };
            operand = format!("{cut}({character} {} {})", self.pick(&["+", "-", "*"]), self.char_literal());
        }
        Value { text: format!("(int){operand}"), precedence: Precedence::Unary, bound: BYTE }
    }

    fn char_from_integer(&self, value: &Value) -> String {
        match self.rules.chars {
            Chars::Apart => format!("(char){}", value.operand(Precedence::Unary)),
            _ => value.text.clone(),
        }
    }

    /// A small letter, to which `bytes` times 256 is added.
    fn letter(&mut self, bytes: i64) -> String {
        let swing = self.expression(1, LETTERS_EITHER_WAY);
        let letter = match self.rules.chars {
            Chars::Widen => swing.sum("+", &Value::atom(format!("'{}'", char::from(MIDDLE_LETTER)), BYTE)),
            _ => swing.plus(MIDDLE_LETTER.into()),
        };
        self.char_from_integer(&letter.plus(256 * bytes))
    }

    /// What may be stored in a `char`.
    pub(super) fn char_value(&mut self) -> String {
        if self.is_lax && self.chance(50) {
            let any = self.any_expression(1);
            return self.char_from_integer(&any);
        }
        if self.chance(25) {
            let bytes = self.pick(&[1, 1, 2, 255, -1]);
            return self.letter(bytes);
        }
        self.printable_char()
    }

    pub(super) fn printable_char(&mut self) -> String {
        if !self.is_lax
            && self.chance(50)
            && let Some(variable) = self.readable(|each| each.is_scalar(Scalar::Char))
        {
            return variable.name;
        }
        if self.chance(50) { self.char_literal() } else { self.letter(0) }
    }

    /// A string that fits in an array of this length with its terminator.
    pub(super) fn string_literal(&mut self, length: i64) -> String {
        let mut text = String::new();
        for _ in 0..self.random.between(length / 3, length - 1) {
            if self.chance(12) {
                text += self.pick(&[r"\n", r"\t", r"\\", r"\'"]);
            } else {
                text.push(self.plain_character());
            }
        }
        // Two question marks may start one of C's trigraphs.
        format!("\"{}\"", text.replace('?', " "))
    }
}
