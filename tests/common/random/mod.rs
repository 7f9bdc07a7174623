//! Seeded random programs that terminate and have no undefined behaviour, given wrapping arithmetic.
//!
//! Loops count within known ranges, recursion counts down, indexes and divisors are brought into range, and a
//! budget bounds the work. The shapes are those that the optimiser looks for, so that its passes have work to do.

mod expression;
mod statement;

use fastrand::Rng;

use super::Program;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Language {
    C,
    Sysy,
    /// With nested procedures. Now and then an index or a divisor is bad, which must fault the same everywhere.
    Pl0,
}

/// Each array has this many rows, and as many columns if it has two dimensions.
const LENGTH: i32 = 12;

#[derive(Clone)]
struct Function {
    name: String,
    arrays: usize,
    scalars: usize,
    cost: u32,
}

#[derive(Clone, Default)]
struct Scope {
    scalars: Vec<String>,
    /// Each with its rank.
    arrays: Vec<(String, usize)>,
    /// The counters of the open loops, which stay from 0 to `LENGTH - 3`.
    counters: Vec<String>,
    functions: Vec<Function>,
    /// The function that is being written, if it may call itself, and its parameter that counts down.
    recursion: Option<(Function, String)>,
    in_loop: bool,
    may_return: bool,
}

struct Generator {
    random: Rng,
    language: Language,
    scope: Scope,
    names: usize,
    /// The counters that the current PL/0 procedure has to declare.
    loop_variables: Vec<String>,
    /// How often the current statement runs for one call of its function, and the work of that call so far.
    repeats: u32,
    cost: u32,
}

pub fn program(language: Language, seed: u64) -> Program {
    let (random, scope) = (Rng::with_seed(seed), Scope::default());
    let mut generator =
        Generator { random, language, scope, names: 0, loop_variables: Vec::new(), repeats: 1, cost: 0 };
    let input = format!("{} {}\n", generator.random.i32(-20..20), generator.random.i32(..));
    match language {
        Language::C => Program::new(&format!("random{seed}.c"), &generator.c_program()),
        Language::Sysy => {
            Program::new(&format!("random{seed}.sy"), &generator.c_program()).in_language("sysy-national")
        }
        Language::Pl0 => Program::new(&format!("random{seed}.pl0"), &(generator.block(0, None) + ".\n")),
    }
    .with_input(&input)
}

impl Generator {
    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.random.usize(..all.len())].clone()
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn c_program(&mut self) -> String {
        let mut text = String::new();
        for _ in 0..self.random.usize(2..6) {
            let name = self.fresh("g");
            text += &format!("int {name} = {};\n", self.constant());
            self.scope.scalars.push(name);
        }
        for rank in [1, 1, 2] {
            // Padding moves some arrays out of the reach of `$gp`.
            let (name, rows) =
                (self.fresh("t"), if self.chance(15) { 20_000 / LENGTH.pow(rank as u32 - 1) } else { LENGTH });
            let columns = if rank == 2 { format!("[{LENGTH}]") } else { String::new() };
            text += &format!("int {name}[{rows}]{columns} = {{{}, {}}};\n", self.constant(), self.constant());
            self.scope.arrays.push((name, rank));
        }
        for _ in 0..self.random.usize(1..6) {
            text += &self.c_function();
        }
        let (first, second) = (self.scope.scalars[0].clone(), self.scope.scalars[1].clone());
        let reads = match self.language {
            Language::C => format!("scanf(\"%d %d\", &{first}, &{second});"),
            _ => format!("{first} = getint(); {second} = getint();"),
        };
        self.cost = 0;
        format!(
            "{text}int main() {{\n{reads}\n{}{}return 0;\n}}\n",
            self.locals() + &self.statements(4, 8),
            self.print_everything()
        )
    }

    /// Enters the parameters into the scope, and returns the function with their names.
    fn signature(&mut self, arrays: usize) -> (Function, Vec<String>) {
        let function = Function { name: self.fresh("f"), arrays, scalars: self.pick(&[1, 1, 2, 3, 7]), cost: 0 };
        let names: Vec<_> = (0..arrays + function.scalars).map(|_| self.fresh("p")).collect();
        self.scope.arrays.extend(names[..arrays].iter().map(|name| (name.clone(), 1)));
        self.scope.recursion = self.chance(35).then(|| (function.clone(), names[arrays].clone()));
        self.scope.scalars.extend_from_slice(&names[arrays + usize::from(self.scope.recursion.is_some())..]);
        self.scope.may_return = true;
        (function, names)
    }

    fn c_function(&mut self) -> String {
        let (outer, arrays) = (self.scope.clone(), self.random.usize(..3));
        let (mut function, names) = self.signature(arrays);
        let declared = |(index, name)| format!("int {name}{}", if index < arrays { "[]" } else { "" });
        let parameters: Vec<_> = names.iter().enumerate().map(declared).collect();
        self.cost = 0;
        let body = if self.chance(30) { self.statements(1, 2) } else { self.locals() + &self.statements(3, 5) };
        let result = self.result();
        function.cost = self.cost_of_call();
        let text = format!("int {}({}) {{\n{body}{result}}}\n", function.name, parameters.join(", "));
        self.scope = outer;
        self.scope.functions.push(function);
        text
    }

    /// A recursion is at most 3 deep, with at most two calls at each level.
    fn cost_of_call(&self) -> u32 {
        (self.cost + 5).saturating_mul(if self.scope.recursion.is_some() { 15 } else { 1 })
    }

    fn locals(&mut self) -> String {
        let mut text = String::new();
        for _ in 0..self.pick(&[1, 2, 3, 4, 26]) {
            let name = self.fresh("v");
            text += &format!("int {name} = {};\n", self.expression(1));
            self.scope.scalars.push(name);
        }
        if self.chance(40) {
            let name = self.fresh("a");
            text += &format!("int {name}[{LENGTH}] = {{{}}};\n", self.expression(1));
            self.scope.arrays.push((name, 1));
        }
        text
    }

    fn print_everything(&mut self) -> String {
        let mut values = self.scope.scalars.clone();
        for (name, rank) in self.scope.arrays.clone() {
            let elements = (0..LENGTH).map(|index| self.element(&name, &vec![index.to_string(); rank]));
            values.push(
                elements
                    .enumerate()
                    .map(|(weight, element)| format!("{element} * {}", 2 * weight + 1))
                    .collect::<Vec<_>>()
                    .join(" + "),
            );
        }
        values.iter().map(|value| self.print(value)).collect()
    }

    /// A PL/0 block. `function` is the procedure that it belongs to.
    fn block(&mut self, depth: usize, function: Option<&mut Function>) -> String {
        let mut variables: Vec<_> = (0..self.random.usize(2..5)).map(|_| self.fresh("v")).collect();
        self.scope.scalars.extend(variables.clone());
        if depth == 0 || self.chance(40) {
            let name = self.fresh("a");
            variables.push(format!("{name}(0:{})", LENGTH - 1));
            self.scope.arrays.push((name, 1));
        }
        let mut procedures = String::new();
        for _ in 0..self.random.usize(usize::from(depth == 0)..4 - depth) {
            let outer = self.scope.clone();
            let (mut function, names) = self.signature(0);
            procedures += &format!(
                "procedure {}({});\n{};\n",
                function.name.clone(),
                names.join(", "),
                self.block(depth + 1, Some(&mut function))
            );
            self.scope = outer;
            self.scope.functions.push(function);
        }
        self.cost = 0;
        let body = match function {
            Some(function) => {
                let body = self.statements(3, 4) + &self.result();
                function.cost = self.cost_of_call();
                body
            }
            None => {
                format!("read({}, {});\n", variables[0], variables[1])
                    + &self.statements(4, 8)
                    + &self.print_everything()
            }
        };
        variables.append(&mut self.loop_variables);
        format!("var {};\n{procedures}begin\n{body}end", variables.join(", "))
    }
}
