//! Input and output, as calls of the library.

use std::fmt::Write;

use cranelift_entity::EntityRef;

use super::{Generator, quoted};
use crate::hir::{ExprId, Service, TextId};

impl Generator<'_> {
    pub(super) fn call_library(&mut self, routine: &'static str, arguments: &str) -> String {
        let (result, name) = self.library.require(routine);
        let value = self.call(result, &format!("@{name}"), arguments);
        if result == "i8" { self.compute(format!("sext i8 {value} to i32")) } else { value }
    }

    pub(super) fn service(&mut self, service: Service, arguments: &[ExprId]) -> String {
        let routine = match service {
            Service::PrintText(text) => return self.print_text(text),
            Service::PrintChar => {
                let character = self.value(arguments[0]);
                return self.print_character(&character);
            }
            // Where a course wants the rest of a line dropped, its own `getint` does that.
            Service::SkipLine if self.library.is_of_course() => return String::new(),
            Service::Barrier => return String::new(),
            Service::PrintInt => "putint",
            Service::PrintString => "putstr",
            Service::ReadInt => "getint",
            Service::ReadChar => "getch",
            Service::PeekChar => "rt.peek",
            Service::SkipLine => "rt.skip_line",
            Service::ReadLine => "rt.read_line",
            Service::PrintError => "rt.print_error",
            Service::Exit => "exit",
            Service::Allocate => "malloc",
            Service::Clock => "clock",
        };
        let arguments: Vec<_> = arguments.iter().map(|&argument| self.typed_value(argument)).collect();
        self.call_library(routine, &arguments.join(", "))
    }

    pub(super) fn print_character(&mut self, character: &str) -> String {
        let argument = match character.parse::<i32>() {
            _ if !self.library.has_narrow_characters() => format!("i32 {character}"),
            Ok(known) => format!("i8 {}", known as i8),
            Err(_) => format!("i8 {}", self.compute(format!("trunc i32 {character} to i8"))),
        };
        self.call_library("putch", &argument)
    }

    fn print_text(&mut self, id: TextId) -> String {
        let text = &self.program.texts[id];
        if text.len() < 2 || text.contains(&0) || !self.library.has("putstr") {
            for byte in text {
                self.print_character(&byte.to_string());
            }
            return String::new();
        }
        let (name, ty) = (format!("@.str.text{}", id.index()), format!("[{} x i8]", text.len() + 1));
        if self.texts.insert(id) {
            _ = writeln!(
                self.globals,
                "{name} = private unnamed_addr constant {ty} c{}",
                quoted(&[text, &[0][..]].concat())
            );
        }
        self.call_library("putstr", &format!("i8* getelementptr ({ty}, {ty}* {name}, i32 0, i32 0)"))
    }
}
