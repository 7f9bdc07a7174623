//! How each language writes the same thing.

use super::{Dialect, Generator, LENGTH, Scalar, Variable};

impl Generator {
    pub(super) fn type_name(&self, ty: Scalar) -> &'static str {
        match ty {
            Scalar::Int if self.language == Dialect::A => "integer",
            Scalar::Int => "int",
            Scalar::Char => "char",
            Scalar::Float => "float",
        }
    }

    /// A declaration without its value. `rows` is the first length in C, which a parameter leaves out.
    pub(super) fn declarator(&self, Variable { name, ty, rank, is_open }: &Variable, rows: &str) -> String {
        let (ty, last) = (self.type_name(*ty), LENGTH - 1);
        match (self.language, rank) {
            (Dialect::Pl0, 0) => name.clone(),
            (Dialect::Pl0, _) => format!("{name}(0:{last})"),
            (Dialect::A, _) if *is_open => format!("{name} : array of {ty}"),
            (Dialect::A, _) => format!("{name} : {}{ty}", format!("array [0 .. {last}] of ").repeat(*rank)),
            (_, 0) => format!("{ty} {name}"),
            (_, 1) => format!("{ty} {name}[{rows}]"),
            _ => format!("{ty} {name}[{rows}][{LENGTH}]"),
        }
    }

    pub(super) fn element(&self, array: &str, indexes: &[String]) -> String {
        let index = |index| if self.language == Dialect::Pl0 { format!("({index})") } else { format!("[{index}]") };
        array.to_owned() + &indexes.iter().map(index).collect::<String>()
    }

    /// The language's word for one of C's operators.
    pub(super) fn operator(&self, in_c: &'static str) -> &'static str {
        match in_c {
            _ if !self.language.is_like_pascal() => in_c,
            "%" => "mod",
            "==" => "=",
            "&&" => "and",
            "||" => "or",
            "!" => "not ",
            _ => in_c,
        }
    }

    pub(super) fn remainder(&self, dividend: &str, divisor: i32) -> String {
        format!("{dividend} {} {divisor}", self.operator("%"))
    }

    pub(super) fn read(&self, variable: &str) -> String {
        match self.language {
            Dialect::C => format!("scanf(\"%d\", &{variable});\n"),
            Dialect::National | Dialect::Sysy2024 => format!("{variable} = getint();\n"),
            Dialect::Pl0 => format!("read({variable});\n"),
            Dialect::A => format!("get({variable});\n"),
        }
    }

    pub(super) fn print(&self, value: &str) -> String {
        match self.language {
            Dialect::C | Dialect::Sysy2024 => format!("printf(\"%d\\n\", {value});\n"),
            Dialect::National => format!("putint({value}); putch(10);\n"),
            Dialect::Pl0 => format!("write({value});\n"),
            Dialect::A => format!("put_line({value});\n"),
        }
    }

    pub(super) fn print_float(&self, value: &str) -> String {
        if self.language == Dialect::A { self.print(value) } else { format!("putfloat({value}); putch(10);\n") }
    }

    pub(super) fn assign(&self, place: &str, value: &str) -> String {
        format!("{place} {} {value};\n", if self.language.is_like_pascal() { ":=" } else { "=" })
    }

    pub(super) fn when(&self, test: &str, yes: &str, no: Option<String>) -> String {
        match (self.language, no) {
            (Dialect::Pl0, None) => format!("if {test} then begin\n{yes}end;\n"),
            (Dialect::Pl0, Some(no)) => format!("if {test} then begin\n{yes}end else begin\n{no}end;\n"),
            (Dialect::A, None) => format!("if {test} then\n{yes}end if;\n"),
            (Dialect::A, Some(no)) => format!("if {test} then\n{yes}else\n{no}end if;\n"),
            (_, None) => format!("if ({test}) {{\n{yes}}}\n"),
            (_, Some(no)) => format!("if ({test}) {{\n{yes}}} else {{\n{no}}}\n"),
        }
    }

    pub(super) fn leave_loop(&self) -> &'static str {
        if self.language == Dialect::A { "exit;\n" } else { "break;\n" }
    }

    /// A loop that adds `step` to `counter` after each round.
    pub(super) fn stepping_loop(&self, counter: &str, test: &str, step: i32, body: &str) -> String {
        let advance = self.assign(counter, &format!("{counter} + ({step})"));
        match self.language {
            Dialect::C | Dialect::Sysy2024 => {
                format!("for (; {test}; {counter} = {counter} + ({step})) {{\n{body}}}\n")
            }
            Dialect::National => format!("while ({test}) {{\n{body}{advance}}}\n"),
            Dialect::Pl0 => format!("while {test} do begin\n{body}{advance}end;\n"),
            Dialect::A => format!("while {test} loop\n{body}{advance}end loop;\n"),
        }
    }

    /// Declares an integer in the middle of a block, and sets it.
    pub(super) fn loop_variable(&mut self, name: &str, value: &str) -> String {
        if self.language.is_like_pascal() {
            self.loop_variables.push(name.to_owned());
            return self.assign(name, value);
        }
        format!("int {name} = {value};\n")
    }
}
