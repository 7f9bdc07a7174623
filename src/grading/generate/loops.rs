//! Random loops. Whatever their bounds are, each ends within a few rounds.

use super::{Dialect, Generator, LAST_COUNT, Scalar};

impl Generator {
    pub(super) fn any_loop(&mut self, depth: usize) -> String {
        match self.random.u32(..10) {
            0..2 if self.language != Dialect::Pl0 => self.loop_that_leaves_early(depth),
            2..5 if self.language.is_like_pascal() => self.for_loop(depth),
            2 => self.loop_at_a_limit(depth),
            _ => self.counting_loop(depth),
        }
    }

    /// `count` goes from 0 to `LAST_COUNT` at most. `continue` must not skip a step that is written in the body.
    fn loop_body(&mut self, depth: usize, count: &str, steps_by_itself: bool) -> String {
        let (outer, repeats) = (self.scope.clone(), self.repeats);
        self.scope.counters.push(count.to_owned());
        self.scope.may_break = self.language != Dialect::Pl0;
        self.scope.may_continue = steps_by_itself || matches!(self.language, Dialect::C | Dialect::Sysy2024);
        self.repeats *= LAST_COUNT as u32;
        let body = self.statements(depth - 1, 3);
        (self.scope, self.repeats) = (outer, repeats);
        body
    }

    /// At most `LAST_COUNT`, and perhaps negative.
    fn small_bound(&mut self) -> String {
        match self.random.u32(..3) {
            0 => self.random.i32(0..=LAST_COUNT).to_string(),
            1 if !self.scope.counters.is_empty() => self.pick(&self.scope.counters.clone()),
            _ => {
                let value = self.expression(1);
                self.remainder(&value, LAST_COUNT + 1)
            }
        }
    }

    fn counting_loop(&mut self, depth: usize) -> String {
        let (counter, limit, bound) = (self.fresh("i"), self.fresh("n"), self.small_bound());
        let (step, near) = (self.pick(&[1, 1, 1, 2]), self.random.i32(0..3));
        let (first, test, step) = match self.random.u32(..4) {
            0 => (limit.clone(), format!("{counter} {} {near}", self.pick(&[">", ">="])), -step),
            1 => (near.to_string(), format!("{limit} >= {counter}"), step),
            _ => (near.to_string(), format!("{counter} < {limit}"), step),
        };
        let start = self.loop_variable(&limit, &bound) + &self.loop_variable(&counter, &first);
        let body = self.loop_body(depth, &counter, false);
        start + &self.stepping_loop(&counter, &test, step, &body)
    }

    /// Its bound is so far away that the address of that element would wrap around.
    fn loop_that_leaves_early(&mut self, depth: usize) -> String {
        let (counter, countdown) = (self.fresh("i"), self.fresh("k"));
        let far = self.pick(&[1 << 28, 1 << 29, 1 << 30, 3 << 29, i32::MAX - 2]);
        let bound = match self.chance(50) {
            true => (far + self.random.i32(0..3)).to_string(),
            false => format!("{far} + {}", self.below(3, 0)),
        };
        let (limit, rounds) = (self.fresh("n"), self.small_bound());
        let start = self.loop_variable(&limit, &bound)
            + &self.loop_variable(&countdown, &rounds)
            + &self.loop_variable(&counter, "0");

        // The counter is used in every round as an index, and often for nothing else.
        let (sum, array) =
            (self.whole_variable(), self.pick_variable(|each| each.rank > 0 && each.ty != Scalar::Float));
        let element = self.element(&array.name, &vec![counter.clone(); array.rank]);
        let mut body = self.assign(&sum, &format!("{sum} + {element}"))
            + &self.assign(&countdown, &format!("{countdown} - 1"))
            + &self.when(&format!("{countdown} < 0"), self.leave_loop(), None);
        body += &if self.chance(50) { self.print(&sum) } else { self.loop_body(depth, &counter, false) };
        let test = format!("{counter} {} {limit}", self.pick(&["<", "<=", "!="]));
        start + &self.stepping_loop(&counter, &test, 1, &body)
    }

    /// It ends at the largest or the smallest integer, or goes on across them.
    fn loop_at_a_limit(&mut self, depth: usize) -> String {
        let (counter, origin, distance) = (self.fresh("i"), self.fresh("n"), self.below(LAST_COUNT - 2, 1));
        let (first, test, step) = match self.random.u32(..4) {
            0 => (format!("2147483647 - {distance}"), format!("{counter} < 2147483647"), 1),
            1 => (format!("2147483647 - {distance}"), format!("{counter} != -2147483646"), 1),
            2 => (format!("{distance} - 2147483647"), format!("{counter} >= -2147483647"), -1),
            _ => (format!("{distance} - 2147483647"), format!("{counter} != 2147483646"), -1),
        };
        let start = self.loop_variable(&origin, &first) + &self.loop_variable(&counter, &origin);
        let body = self.loop_body(depth, &format!("(({counter} - {origin}) * ({step}))"), false);
        start + &self.stepping_loop(&counter, &test, step, &body)
    }

    /// The `for` of PL/0 and A, which must stop even where its last value is the largest or the smallest integer.
    fn for_loop(&mut self, depth: usize) -> String {
        let (counter, rounds) = (self.fresh("i"), self.below(LAST_COUNT + 1, 1));
        let (low, high, count) = match self.random.u32(..4) {
            0 => (format!("2147483647 - {rounds}"), "2147483647".to_owned(), format!("(2147483647 - {counter})")),
            1 => ("-2147483648".to_owned(), format!("-2147483648 + {rounds}"), format!("({counter} + 2147483647 + 1)")),
            _ => ("0".to_owned(), self.small_bound(), counter.clone()),
        };
        let (body, rises) = (self.loop_body(depth, &count, true), self.chance(60));
        if self.language == Dialect::A {
            let direction = if rises { "" } else { "reverse " };
            return format!("for {counter} in {direction}{low} .. {high} loop\n{body}end loop;\n");
        }
        let step =
            if self.chance(50) { self.random.i32(1..4).to_string() } else { format!("1 + {}", self.below(3, 0)) };
        let range = match (rises, self.chance(50)) {
            (true, true) => format!("{low} to {high}"),
            (false, true) => format!("{high} downto {low}"),
            (true, false) => format!("{low} step {step} until {high}"),
            (false, false) => format!("{high} step -({step}) until {low}"),
        };
        self.loop_variables.push(counter.clone());
        format!("for {counter} := {range} do begin\n{body}end;\n")
    }
}
