//! Random nests of loops over arrays, in C or PL/0. The library's random programs seldom have the shapes that the loop
//! passes look for: subscripts that follow the counters, and that only just meet or miss each other.

use fastrand::Rng;

use super::Program;
use super::damage::pick;

const KERNELS: usize = 3;
const COUNTERS: [&str; 3] = ["i", "j", "k"];
/// No bound is larger, so no subscript strays further than `MIDDLE` from the middle of its array.
const LARGEST_BOUND: i32 = 13;
const ROW: i32 = 16;
const MIDDLE: i32 = 320;
/// A counter that runs near one of these gives the same subscripts, but a multiple of it wraps.
const FAR_ORIGINS: [i32; 4] = [1 << 30, -(1 << 30), i32::MAX - 40, i32::MIN + 40];

/// `@` marks where the generated functions go, and `$` their calls.
const C_FRAME: &str = "int a[644], b[644], g; char c[644];
int sum(void) { int s = g; for (int i = 0; i < 644; i++) s = s * 31 + a[i] + 3 * b[i] + c[i]; return s; }
@int main(void) {
  int n, m;
  for (int i = 0; i < 644; i++) { a[i] = i * 7 % 23; b[i] = i % 9 - 4; c[i] = i; }
  while (scanf(\"%d%d\", &n, &m) == 2 && n > -9) { $ printf(\"%d\\n\", sum()); }
  return 0;
}\n";
/// `v` is so short that its checks fail now and then.
const PL0_FRAME: &str = "var a[644], b[644], v(-1:13), g, n, m, x;
function sum(); var s, i; begin s := g; for i := 0 to 643 do s := s * 31 + a[i] + 3 * b[i];
  for i := -1 to 13 do s := s * 3 + v[i]; return s end;
@begin
  for x := 0 to 643 do begin a[x] := x * 7 % 23; b[x] := x % 9 - 4 end;
  read(n, m);
  while n > -9 do begin $ write(sum()); read(n, m) end
end.\n";

struct Writer {
    random: Rng,
    is_c: bool,
    /// How many loops are open.
    depth: usize,
    /// The arrays of this kernel. The fewer they are, the more often two accesses meet.
    arrays: Vec<&'static str>,
    /// Whether this kernel may branch. Some passes take only loops that do not.
    branches: bool,
    /// What is added to each counter's bounds, and taken off where it is used.
    origins: [i32; COUNTERS.len()],
}

/// `language` is `c` or `pl0`. The C wraps on overflow, and is otherwise well defined.
pub fn program(language: &str, seed: u64) -> Program {
    let is_c = language == "c";
    let random = Rng::with_seed(seed);
    let mut writer = Writer { random, is_c, depth: 0, arrays: Vec::new(), branches: false, origins: [0; 3] };
    let functions = writer.recursion() + &(0..KERNELS).map(|number| writer.kernel(number)).collect::<String>();
    let calls: String = (0..KERNELS).map(|number| writer.call(number)).collect();
    let text = if is_c { C_FRAME } else { PL0_FRAME }.replace('@', &functions).replace('$', &calls);
    // The largest bounds come last, since a failed check ends the program.
    let mut bounds: Vec<_> = (0..6).map(|_| [(); 2].map(|()| writer.random.i32(-1..=LARGEST_BOUND))).collect();
    bounds.sort();
    let input: String = bounds.iter().map(|[n, m]| format!("{n} {m}\n")).collect();
    Program::new(&format!("nests{seed}.{language}"), &text).with_input(&(input + "-9 0\n"))
}

impl Writer {
    fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        pick(&mut self.random, all)
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.random.u32(..chances) == 0
    }

    fn assign(&self, place: &str, value: &str) -> String {
        format!("{place} {} {value};\n", if self.is_c { "=" } else { ":=" })
    }

    fn block(&self, statements: &str) -> String {
        if self.is_c { format!("{{\n{statements}}}\n") } else { format!("begin\n{statements}end;\n") }
    }

    fn only_if(&self, condition: &str, statements: &str) -> String {
        format!("if ({condition}){} {}", if self.is_c { "" } else { " then" }, self.block(statements))
    }

    fn write(&self, value: &str) -> String {
        if self.is_c { format!("printf(\"%d \", {value});\n") } else { format!("write({value});\n") }
    }

    /// A pure function that calls itself twice.
    fn recursion(&mut self) -> String {
        let heading = if self.is_c { "int r(int x, int y) " } else { "function r(x, y); " };
        let [first, second] = [(); 2].map(|()| self.pick(&["y", "y + 1", "x", "y * 3 + x", "(x + y) % 3", "0"]));
        let base = self.pick(&["1", "x", "x - y"]);
        let last = self.only_if("x < 1", &format!("return {base};\n"));
        format!("{heading}{}", self.block(&format!("{last}return r(x - 1, {first}) * 3 + r(x - 2, {second});\n")))
    }

    fn kernel(&mut self, number: usize) -> String {
        let all: &[_] = if self.is_c { &["a", "a", "b", "b", "c", "p", "q"] } else { &["a", "a", "b", "b", "v"] };
        self.arrays = (0..self.random.usize(1..=4)).map(|_| self.pick(all)).collect();
        self.branches = self.random.bool();
        self.origins = self.origins.map(|_| if self.one_in(8) { self.pick(&FAR_ORIGINS) } else { 0 });
        let mut body: String = ["i", "j", "k", "s", "t"].map(|name| self.assign(name, "1")).concat();
        for _ in 0..self.random.usize(1..=2) {
            body += &self.nest();
        }
        body += &format!("return {};\n", self.pick(&["s", "s + 7 * t", "s + t + i + 5 * j", "0"]));
        if self.is_c {
            let variables = "int i, j, k, s, t, d[3] = {-1, 0, 2};\n";
            return format!("int f{number}(int n, int m, int *p, int *q) {{\n{variables}{body}}}\n");
        }
        format!("function f{number}(n, m); var i, j, k, s, t; {}", self.block(&body))
    }

    fn call(&mut self, number: usize) -> String {
        let bounds = self.pick(&["n, m", "n, m", "n, n", "11, m"]);
        let arrays = if self.is_c { self.pick(&[", a, b", ", b, b", ", a + 1, a", ", b, a + 2"]) } else { "" };
        let call = format!("f{number}({bounds}{arrays})");
        if self.one_in(8) { self.assign("n", &format!("n + 0 * {call}")) } else { self.write(&call) }
    }

    fn nest(&mut self) -> String {
        let counter = COUNTERS[self.depth];
        let [low, high] = [["0", "0", "0", "1", "2", "m"], ["n", "n", "n", "m", "3", "12"]].map(|usual| {
            let bound = if self.depth > 0 && self.one_in(6) { self.counter() } else { self.pick(&usual).to_owned() };
            format!("{bound} + {}", self.origins[self.depth])
        });
        let (step, or_equal) = (self.pick(&[1, 1, 1, 1, 1, 2, 3, 4]), self.pick(&["", "", "="]));
        let (start, rest) = match self.one_in(4) {
            true => (self.assign(counter, &high), format!("{counter} >{or_equal} {low}; {counter} -= {step}")),
            false => (self.assign(counter, &low), format!("{counter} <{or_equal} {high}; {counter} += {step}")),
        };
        self.depth += 1;
        let body = if self.depth < COUNTERS.len() && self.one_in(self.depth as u32 * 2 - 1) && !self.one_in(4) {
            [self.statements(0..=1), self.nest(), self.statements(0..=1)].concat()
        } else {
            self.statements(1..=3)
        };
        self.depth -= 1;
        format!("for ({} {rest}) {}", start.trim_end(), self.block(&body))
    }

    fn statements(&mut self, count: std::ops::RangeInclusive<usize>) -> String {
        (0..self.random.usize(count)).map(|_| self.statement()).collect()
    }

    fn statement(&mut self) -> String {
        if self.branches && self.one_in(3) {
            let (condition, leave) = (self.condition(), if self.is_c { "break;\n" } else { "return s;\n" });
            let action = match self.random.u8(..8) {
                0 => leave.to_owned(),
                1 if self.is_c => "continue;\n".to_owned(),
                2 => self.write("s"),
                _ => self.statements(1..=2),
            };
            return self.only_if(&condition, &action);
        }
        let place = if self.random.bool() { self.element() } else { self.pick(&["s", "s", "t", "g"]).to_owned() };
        match self.random.u8(..8) {
            0 => {
                let other = self.element();
                [self.assign("t", &place), self.assign(&place, &other), self.assign(&other, "t")].concat()
            }
            1..=4 => format!("{place} += {};\n", self.expression()),
            _ => {
                let value = self.expression();
                self.assign(&place, &value)
            }
        }
    }

    fn condition(&mut self) -> String {
        let relation = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        let (left, right) = match self.random.u8(..6) {
            0 => ("m".to_owned(), self.pick(&["n", "4"]).to_owned()),
            1 => (self.element(), self.operand()),
            2 => (format!("{} % {}", self.counter(), self.pick(&[2, 3, 4])), self.pick(&["0", "1"]).to_owned()),
            3 => (format!("{} + 1", self.counter()), self.pick(&["n", "m", "i"]).to_owned()),
            _ => (self.counter(), self.pick(&["n", "m", "5", "i"]).to_owned()),
        };
        format!("{left} {relation} {right}")
    }

    fn expression(&mut self) -> String {
        let mut text = self.operand();
        for _ in 0..self.pick(&[0, 0, 1, 1, 1, 2, 4]) {
            text = format!("{text} {} {}", self.pick(&["+", "+", "-", "*"]), self.operand());
        }
        text
    }

    fn operand(&mut self) -> String {
        match self.random.u8(..24) {
            0..=11 => self.element(),
            12..=15 => self.counter(),
            16 => {
                let (factor, more) = (self.pick(&["1", "5", "-3", "n", "400000000"]), self.pick(&["0", "60", "m"]));
                format!("({} * {factor} + {more}) % {}", self.counter(), self.pick(&[3, 7, 10, 1000]))
            }
            17 if self.is_c => format!("d[({} + 1) % 3]", self.counter()),
            18 if self.branches => format!("r({}, m)", self.counter()),
            _ => self.pick(&["s", "t", "g", "n", "m", "2", "7"]).to_owned(),
        }
    }

    /// Of the open loops, the inner ones are the likeliest.
    fn counter(&mut self) -> String {
        let depth = self.random.usize(..self.depth).max(self.random.usize(..self.depth));
        self.counter_at(depth)
    }

    fn counter_at(&self, depth: usize) -> String {
        match self.origins[depth] {
            0 => COUNTERS[depth].to_owned(),
            origin => format!("({} - {origin})", COUNTERS[depth]),
        }
    }

    fn element(&mut self) -> String {
        let array = self.arrays[self.random.usize(..self.arrays.len())];
        let depth = self.random.usize(..self.depth);
        let (row, column, shift) = (self.counter_at(depth), self.counter(), self.pick(&[0, 0, 0, 1, -1]));
        if array == "v" {
            return format!("v[{column} + {shift}]");
        }
        let subscript = match self.random.u8(..12) {
            0..=3 => format!("{row} * {ROW} + {column}"),
            4 => format!("{column} * {ROW} + {row}"),
            5 => format!("({row} - 1) * {ROW} + {column}"),
            6 => format!("{row} {} {column}", self.pick(&["+", "-"])),
            7 => self.pick(&["0", "n", "m"]).to_owned(),
            8 => row,
            _ => column,
        };
        format!("{array}[{subscript} + {}]", MIDDLE + shift)
    }
}
