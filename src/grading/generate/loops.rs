//! Random loops. Whatever their bounds are, each ends within a few rounds.

use super::Generator;
use super::rules::Family;
use super::scope::{Role, Scalar, Variable};
use super::spelling::{braced, indented};
use super::value::LARGEST;

/// A loop's counter stays from 0 to this.
pub const LAST_COUNT: i64 = 9;
/// A guess at the work of one line, in operands.
const COST_OF_A_LINE: i64 = 4;

/// A loop that sets `counter` to `first`, and adds `step` to it after each round for as long as `test` holds.
struct Header {
    counter: String,
    first: String,
    test: String,
    step: i64,
    /// What goes from 0 to `last` at most. It is mostly the counter itself.
    count: String,
    last: i64,
}

impl Header {
    fn upward(counter: &str, test: String, last: i64) -> Header {
        Header { counter: counter.to_owned(), first: "0".to_owned(), test, step: 1, count: counter.to_owned(), last }
    }
}

/// Writes the body of a loop. It gets the counter, or the element that the loop is at.
pub type Body<'a> = &'a mut dyn FnMut(&mut Generator, &str) -> String;

impl Generator {
    pub(super) fn can_afford_loop(&self, rounds: i64, lines: usize) -> bool {
        self.cost + self.position.repeats * rounds * lines as i64 * COST_OF_A_LINE <= self.position.budget
    }

    /// A loop with a body of about `lines` lines, if the budget has room for one.
    pub(super) fn any_loop(&mut self, lines: usize) -> Option<String> {
        let mut last = if self.is_lax { LAST_COUNT } else { self.random.between(2, LAST_COUNT) };
        if !self.can_afford_loop(last + 1, lines) {
            last = 2;
        }
        if !self.can_afford_loop(last + 1, lines) {
            return None;
        }
        let is_full = last == LAST_COUNT;
        Some(match self.random.below(10) {
            0..2 if self.is_lax && is_full && self.rules.family != Family::Pl0 => self.loop_that_leaves_early(lines),
            2..5 if is_full && self.rules.is_like_pascal() && !self.is_plain_pl0() => self.loop_over_a_range(lines),
            2 if self.is_lax && is_full => self.loop_at_a_limit(lines),
            _ => self.counting_loop(last, lines),
        })
    }

    /// A loop whose counter goes from 0 to just below `rounds`.
    pub(super) fn repeat(&mut self, rounds: i64, body: Body) -> String {
        let counter = self.fresh("i");
        self.stepping_loop(&Header::upward(&counter, format!("{counter} < {rounds}"), rounds - 1), body)
    }

    pub(super) fn for_each_element(&mut self, array: &Variable, body: Body) -> String {
        let Some((&rows, inner)) = array.lengths.split_first() else {
            return body(self, &array.name);
        };
        self.repeat(rows, &mut |this, counter| {
            let name = this.element(array, &[counter.to_owned()]);
            this.for_each_element(&Variable { name, lengths: inner.to_vec(), ..array.clone() }, body)
        })
    }

    /// `before_continue` is the loop's step, where a `continue` would skip it.
    fn loop_body(&mut self, count: &str, last: i64, before_continue: &str, body: Body) -> String {
        let outer = self.enter_block();
        self.variables.push(Variable::integer(count, Role::Counter, last));
        self.position.repeats *= last + 1;
        self.position.may_break = self.rules.family != Family::Pl0;
        self.position.before_continue = (!self.rules.is_like_pascal()).then(|| before_continue.to_owned());
        self.cost += 2 * self.position.repeats;
        let text = body(self, count);
        self.leave_block(outer);
        text
    }

    fn stepping_loop(&mut self, header: &Header, body: Body) -> String {
        let Header { counter, first, test, step, .. } = header;
        let next = format!("{counter} {} {}", if *step < 0 { "-" } else { "+" }, step.abs());
        if self.rules.has_for && (!self.rules.has_while || self.chance(70)) {
            return self.for_loop(header, &next, body);
        }
        let advance = self.assign(counter, &next);
        let start = self.temporary(counter, first);
        let body = self.loop_body(&header.count, header.last, &advance, body) + &advance;
        if self.rules.family == Family::C && self.chance(30) {
            let again = format!("do {{\n{}}} while ({test});\n", indented(&body));
            return start + &self.when(test, &again, None);
        }
        start + &self.while_loop(test, &body)
    }

    /// Any of its three parts may be missing, and is then a statement before the loop or in it.
    fn for_loop(&mut self, header: &Header, next: &str, body: Body) -> String {
        let Header { counter, first, test, .. } = header;
        let [has_start, has_test, has_step] = [(); 3].map(|()| self.chance(80));
        let (mut start, mut step) = (format!("{counter} = {first}"), format!("{counter} = {next}"));
        let mut before = if has_start { format!("int {counter};\n") } else { format!("int {start};\n") };
        if self.rules.has_comma_lists && has_start && has_step && self.chance(35) {
            // Each assignment reads the one before it, so their order shows.
            let variable = self.writable_integer().name;
            let follow = format!(", {variable} = {counter} % 100");
            (start, step) = (start + &follow, step + &follow);
        }
        if self.rules.family == Family::C && header.step == 1 && self.chance(60) {
            step = format!("{counter}++");
        }
        let advance = if has_step { String::new() } else { format!("{step};\n") };
        let mut inside = self.loop_body(&header.count, header.last, &advance, body) + &advance;
        if !has_test {
            inside = self.when(&opposite(test), "break;\n", None) + &inside;
        }

        let start = if has_start { start } else { String::new() };
        let test = if has_test { format!(" {test}") } else { String::new() };
        let step = if has_step { format!(" {step}") } else { String::new() };
        before += &format!("for ({start};{test};{step}) {}", braced(&inside));
        before
    }

    /// At most `last`, and perhaps negative.
    fn small_bound(&mut self, last: i64) -> String {
        let is_small = |each: &Variable| each.is_scalar(Scalar::Int) && each.bound <= last;
        match self.random.below(4) {
            0 if let Some(variable) = self.readable(is_small) => variable.name,
            1 if self.is_lax => self.expression(1, last).text,
            _ => self.below(last, 1).plus(1).text,
        }
    }

    fn counting_loop(&mut self, last: i64, lines: usize) -> String {
        let (mut start, mut limit) = (String::new(), last.to_string());
        if self.chance(if self.is_lax { 70 } else { 35 }) {
            let bound = self.small_bound(last);
            limit = self.fresh("n");
            start = self.temporary(&limit, &bound);
        }
        let (counter, step, near) = (self.fresh("i"), self.pick(&[1, 1, 1, 2]), self.pick(&[0, 0, 1]));
        let (first, test, step) = match self.random.below(5) {
            0 => (limit, format!("{counter} {} {near}", self.pick(&[">", ">="])), -step),
            1 => (near.to_string(), format!("{limit} >= {counter}"), step),
            2 => (near.to_string(), format!("{counter} <= {limit}"), step),
            _ => (near.to_string(), format!("{counter} < {limit}"), step),
        };
        let header = Header { first, step, ..Header::upward(&counter, test, last) };
        start + &self.stepping_loop(&header, &mut |this, _| this.statements(lines))
    }

    /// Its bound is so far away that the address of that element would wrap around.
    fn loop_that_leaves_early(&mut self, lines: usize) -> String {
        let (counter, countdown, limit) = (self.fresh("i"), self.fresh("k"), self.fresh("n"));
        let far = self.pick(&[1 << 28, 1 << 29, 1 << 30, 3 << 29, LARGEST - 2]);
        let bound = if self.chance(50) { self.number(far + 1) } else { self.below(3, 0).plus(far) };
        let rounds = self.small_bound(LAST_COUNT);
        let start = self.temporary(&limit, &bound.text) + &self.temporary(&countdown, &rounds);

        let test = format!("{counter} {} {limit}", self.pick(&["<", "<=", "!="]));
        let mut body = |this: &mut Generator, counter: &str| {
            // The counter is used in every round as an index, and often for nothing else.
            let sum = this.writable_integer();
            let mut text = String::new();
            if let Some(array) = this.readable(|each| each.is_array() && each.ty == Scalar::Int) {
                let element = this.element(&array, &vec![counter.to_owned(); array.lengths.len()]);
                text += &this.assign(&sum.name, &format!("{} + {element}", sum.name));
            }
            text += &this.assign(&countdown, &format!("{countdown} - 1"));
            text += &this.when(&format!("{countdown} < 0"), this.break_statement(), None);
            text + &if !this.is_pure() && this.chance(50) { this.print_one(&sum.name) } else { this.statements(lines) }
        };
        start + &self.stepping_loop(&Header::upward(&counter, test, LAST_COUNT), &mut body)
    }

    /// It ends at the largest or the smallest integer, or goes on across them.
    fn loop_at_a_limit(&mut self, lines: usize) -> String {
        let (counter, origin, distance) = (self.fresh("i"), self.fresh("n"), self.below(LAST_COUNT - 2, 1));
        let (high, low) = (self.number(LARGEST).sum("-", &distance), distance.plus(-LARGEST));
        let (first, test, step) = match self.random.below(4) {
            0 => (high, format!("{counter} < 2147483647"), 1),
            1 => (high, format!("{counter} != -2147483646"), 1),
            2 => (low, format!("{counter} >= -2147483647"), -1),
            _ => (low, format!("{counter} != 2147483646"), -1),
        };
        let start = self.temporary(&origin, &first.text);
        let count = format!("(({counter} - {origin}) * ({step}))");
        let header = Header { counter, first: origin, test, step, count, last: LAST_COUNT };
        start + &self.stepping_loop(&header, &mut |this, _| this.statements(lines))
    }

    /// The `for` of PL/0 and A, which must stop even where its last value is the largest or the smallest integer.
    fn loop_over_a_range(&mut self, lines: usize) -> String {
        let (counter, rounds) = (self.fresh("i"), format!("({})", self.below(LAST_COUNT + 1, 1).text));
        let (low, high, count) = match self.random.below(4) {
            0 => (format!("2147483647 - {rounds}"), "2147483647".to_owned(), format!("(2147483647 - {counter})")),
            1 => ("-2147483648".to_owned(), format!("-2147483648 + {rounds}"), format!("({counter} + 2147483647 + 1)")),
            _ => ("0".to_owned(), self.small_bound(LAST_COUNT), counter.clone()),
        };
        let body = indented(&self.loop_body(&count, LAST_COUNT, "", &mut |this, _| this.statements(lines)));
        let rises = self.chance(60);
        if self.rules.family == Family::A {
            let direction = if rises { "" } else { "reverse " };
            return format!("for {counter} in {direction}{low} .. {high} loop\n{body}end loop;\n");
        }
        let step = if self.chance(50) { self.random.between(1, 3).to_string() } else { self.below(3, 0).plus(1).text };
        let range = match (rises, self.chance(50)) {
            (true, true) => format!("{low} to {high}"),
            (false, true) => format!("{high} downto {low}"),
            (true, false) => format!("{low} step {step} until {high}"),
            (false, false) => format!("{high} step -({step}) until {low}"),
        };
        self.undeclared.push(counter.clone());
        format!("for {counter} := {range} do begin\n{body}end;\n")
    }
}

/// The opposite of a test that has one comparison.
fn opposite(test: &str) -> String {
    let pairs = [(" < ", " >= "), (" <= ", " > "), (" > ", " <= "), (" >= ", " < "), (" != ", " == ")];
    let (relation, other) = pairs.into_iter().find(|(relation, _)| test.contains(relation)).expect("it compares");
    test.replace(relation, other)
}
