//! Random expressions. They have no side effects, so the order of evaluation does not matter.

use super::{Dialect, Generator, LENGTH, Scalar, Variable};

impl Generator {
    pub(super) fn constant(&mut self) -> String {
        let value = match self.random.u32(..10) {
            0 => self.pick(&[i32::MAX, -i32::MAX, 32767, 32768, -32768, -32769, 65535, 65536, 1 << 30]),
            1 => self.random.i32(-i32::MAX..),
            2 => self.random.i32(-2000..2000),
            3 if self.language == Dialect::Sysy2024 => return format!("'{}'", self.random.alphanumeric()),
            _ => self.random.i32(-2..10),
        };
        if value < 0 { format!("({value})") } else { value.to_string() }
    }

    /// What can be given to a variable of this type without further care.
    pub(super) fn simple_value(&mut self, ty: Scalar) -> String {
        if ty == Scalar::Float { self.small_float() } else { self.expression(1) }
    }

    /// Any integer, brought to 0 or more and below `bound`.
    pub(super) fn below(&mut self, bound: i32, depth: usize) -> String {
        let value = self.expression(depth);
        self.remainder(&format!("({} + {bound})", self.remainder(&value, bound)), bound)
    }

    fn index(&mut self, depth: usize) -> String {
        match self.random.u32(..10) {
            0..6 if !self.scope.counters.is_empty() => {
                let counter = self.pick(&self.scope.counters.clone());
                self.pick(&[
                    counter.clone(),
                    format!("{counter} + 1"),
                    format!("{counter} + 2"),
                    format!("{} - {counter}", LENGTH - 1),
                ])
            }
            6 if self.language == Dialect::Pl0 && self.chance(3) => {
                let value = self.expression(depth);
                self.remainder(&value, LENGTH + 1)
            }
            0..8 => self.random.i32(0..LENGTH).to_string(),
            _ => self.below(LENGTH, depth),
        }
    }

    pub(super) fn indexed(&mut self, variable: &Variable, depth: usize) -> String {
        let indexes: Vec<_> = (0..variable.rank).map(|_| self.index(depth.saturating_sub(1))).collect();
        self.element(&variable.name, &indexes)
    }

    pub(super) fn place(&mut self, depth: usize) -> String {
        if self.chance(55) {
            return self.whole_variable();
        }
        let array = self.pick_variable(|each| each.rank > 0 && each.ty != Scalar::Float);
        self.indexed(&array, depth)
    }

    fn divisor(&mut self, depth: usize) -> String {
        let square = format!("{0} * {0}", self.expression(depth));
        match self.random.u32(..10) {
            // A square is 0 or 1 modulo 4, so neither of these is 0 or -1.
            0 => format!("({square} + 1)"),
            1 => format!("(-2 - {square})"),
            2 if self.language.is_like_pascal() && self.chance(2) => self.expression(0),
            _ => self
                .pick(&["1", "2", "3", "4", "7", "10", "16", "641", "65536", "1000003", "(-2)", "(-5)", "2147483647"])
                .to_owned(),
        }
    }

    pub(super) fn expression(&mut self, depth: usize) -> String {
        self.cost = self.cost.saturating_add(self.repeats);
        if depth == 0 {
            return match self.random.u32(..10) {
                0..3 => self.constant(),
                3..5 if !self.scope.counters.is_empty() => self.pick(&self.scope.counters.clone()),
                _ => self.whole_variable(),
            };
        }
        let (left, right) = (self.expression(depth - 1), self.random.usize(..depth));
        match self.random.u32(..if self.language == Dialect::C { 17 } else { 12 }) {
            0..3 => self.place(depth),
            3..9 => format!("({left} {} {})", self.pick(&["+", "+", "-", "*"]), self.expression(right)),
            9..11 => format!("({left} {} {})", self.pick(&["/", self.operator("%")]), self.divisor(0)),
            11 => format!("(-{left})"),
            12 => format!("({left} {} {})", self.pick(&["&", "|", "^"]), self.expression(right)),
            13 => format!("({left} {} ({} & 31))", self.pick(&["<<", ">>"]), self.expression(0)),
            14 => format!("({} ? {left} : {})", self.condition(right), self.expression(right)),
            15 => format!("({}{left})", self.pick(&["~", "!"])),
            _ => format!("({})", self.condition(right)),
        }
    }

    pub(super) fn relation(&mut self) -> &'static str {
        self.pick(&["<", "<=", ">", ">=", self.operator("=="), "!="])
    }

    pub(super) fn condition(&mut self, depth: usize) -> String {
        if depth > 0 && self.chance(35) {
            let joiner = self.pick(&[self.operator("&&"), self.operator("||")]);
            return format!("{} {joiner} {}", self.condition(depth - 1), self.condition(depth - 1));
        }
        let (left, right) = (self.expression(depth), self.expression(0));
        match self.random.u32(..10) {
            0 if self.language == Dialect::Pl0 => format!("odd {left}"),
            0 if self.language != Dialect::A => format!("!{left}"),
            1 => {
                let divisor = self.pick(&[2, 3, 8]);
                format!("{} {} 0", self.remainder(&left, divisor), self.operator("=="))
            }
            2..4 if self.language.has_floats() => self.float_comparison(),
            _ => format!("{left} {} {right}", self.relation()),
        }
    }
}
