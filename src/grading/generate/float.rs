//! Random floats. A variable stays small, so that it has no NaN to print and can become an integer.

use super::{Dialect, Generator, Scalar};

const LARGEST: &str = "1000000.0";

impl Generator {
    pub(super) fn float_constant(&mut self) -> String {
        self.pick(&["0.0", "1.0", "0.1", "2.5", "(-0.75)", "3.14159", "0.000001", "(-4097.3)", "65536.0"]).to_owned()
    }

    pub(super) fn float_variable(&mut self) -> String {
        self.pick_variable(|each| each.ty == Scalar::Float && each.rank == 0).name
    }

    fn float_place(&mut self) -> String {
        let variable = self.pick_variable(|each| each.ty == Scalar::Float);
        self.indexed(&variable, 1)
    }

    /// It may be infinite, or a NaN.
    fn float_expression(&mut self, depth: usize) -> String {
        self.cost = self.cost.saturating_add(self.repeats);
        if depth == 0 {
            return if self.chance(30) { self.float_constant() } else { self.float_place() };
        }
        let (left, operator) = (self.float_expression(depth - 1), self.pick(&["+", "-", "*", "/"]));
        match self.random.u32(..10) {
            0 => format!("(-{left})"),
            1..3 => format!("({} {operator} {left})", self.expression(1)),
            _ => format!("({left} {operator} {})", self.float_expression(depth - 1)),
        }
    }

    /// A value that is as small as a variable's.
    pub(super) fn small_float(&mut self) -> String {
        format!("({} * {})", self.float_place(), self.pick(&["1.0", "0.5", "(-0.3)"]))
    }

    pub(super) fn float_comparison(&mut self) -> String {
        let (left, relation) = (self.float_expression(1), self.relation());
        format!("{left} {relation} {}", self.float_expression(1))
    }

    pub(super) fn float_statement(&mut self) -> String {
        match self.random.u32(..10) {
            // Printing one is as much work as a whole loop.
            0 if self.repeats == 1 => {
                let value = self.float_place();
                self.print_float(&value)
            }
            1 if self.language == Dialect::National => {
                let (place, value) = (self.place(1), self.float_place());
                self.assign(&place, &value)
            }
            _ => {
                let (place, value) = (self.float_place(), self.float_expression(2));
                let (not, and) = (self.operator("!"), self.operator("&&"));
                let is_wild = format!("{not}({place} > -{LARGEST} {and} {place} < {LARGEST})");
                self.assign(&place, &value) + &self.when(&is_wild, &self.assign(&place, "0.5"), None)
            }
        }
    }
}
