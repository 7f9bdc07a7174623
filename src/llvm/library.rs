//! What the code calls: a course's library, which is only declared, or the routines of `runtime.ll`.

use std::collections::BTreeSet;

/// Blank lines part its items. Each declares or defines one name.
const RUNTIME: &str = include_str!("runtime.ll");

/// The routine that a function of a course stands for, and its declaration.
type Provided = (&'static str, &'static str);

const GETINT: Provided = ("getint", "i32 @getint()");
const PUTINT: Provided = ("putint", "void @putint(i32)");
const PUTCH: Provided = ("putch", "void @putch(i32)");
const PUTSTR: Provided = ("putstr", "void @putstr(i8*)");

fn of_course(year: u16) -> &'static [Provided] {
    match year {
        2023 => &[GETINT, ("getch", "i32 @getch()"), PUTINT, PUTCH],
        2024 => &[GETINT, ("getch", "i32 @getchar()"), PUTINT, PUTCH, PUTSTR],
        2026.. => &[
            ("getint", "i32 @get_int()"),
            ("getch", "i8 @get_char()"),
            ("get_string", "void @get_string(i8*, i32)"),
            ("putint", "void @put_int(i32)"),
            ("putch", "void @put_char(i8)"),
            ("putstr", "void @put_string(i8*)"),
        ],
        _ => &[GETINT, PUTINT, PUTCH, PUTSTR],
    }
}

/// The result's type and the name in the heading of a function, or of a global.
fn heading(item: &'static str) -> (&'static str, &'static str) {
    let (before, after) = item.split_once('@').expect("each item has a name");
    (before.split_whitespace().last().unwrap_or(""), after.split(['(', ' ']).next().unwrap_or(after))
}

fn items() -> impl Iterator<Item = &'static str> {
    RUNTIME.split("\n\n").map(str::trim_end)
}

/// No function of the program may have one of these names. LLVM itself may call `memset` and `memcpy`.
pub fn reserved_names() -> impl Iterator<Item = &'static str> {
    let of_courses = [2023, 2024, 2026].into_iter().flat_map(of_course).map(|(_, declaration)| heading(declaration).1);
    let of_libc = ["main", "memset", "memcpy", "getarray", "putarray", "scanf"];
    items().map(|item| heading(item).1).chain(of_courses).chain(of_libc)
}

pub struct Library {
    course: Option<&'static [Provided]>,
    /// The items of `runtime.ll` that are needed, by name.
    used: BTreeSet<&'static str>,
    lacking: Option<&'static str>,
}

impl Library {
    pub fn for_year(year: Option<u16>) -> Library {
        Library { course: year.map(of_course), used: BTreeSet::new(), lacking: None }
    }

    pub fn is_of_course(&self) -> bool {
        self.course.is_some()
    }

    fn provided(&self, routine: &str) -> Option<&'static str> {
        self.course?.iter().find(|(known, _)| *known == routine).map(|&(_, declaration)| declaration)
    }

    pub fn has(&self, routine: &str) -> bool {
        self.course.is_none() || self.provided(routine).is_some()
    }

    pub fn has_narrow_characters(&self) -> bool {
        self.provided("putch").is_some_and(|declaration| declaration.ends_with("(i8)"))
    }

    /// Whether the course has its own form of a function of coursec's library.
    pub fn replaces(&self, name: &str) -> bool {
        name == "get_string" && self.provided(name).is_some()
    }

    /// The type of a routine's result, and its name.
    pub fn require(&mut self, routine: &'static str) -> (&'static str, &'static str) {
        if let Some(declaration) = self.provided(routine) {
            return heading(declaration);
        }
        let is_allowed = self.course.is_none() || routine.starts_with("llvm.");
        let Some(item) = items().find(|item| is_allowed && heading(item).1 == routine) else {
            self.lacking = Some(routine);
            return ("i32", routine);
        };
        if self.used.insert(routine) {
            for other in items().map(|other| heading(other).1) {
                let is_named = ["(", ",", "\n"].iter().any(|after| item.contains(&format!("@{other}{after}")));
                if is_named && other != routine {
                    self.require(other);
                }
            }
        }
        heading(item)
    }

    /// The declarations, which go first, and the definitions, which go last.
    pub fn finish(self) -> Result<(String, String), String> {
        if let Some(routine) = self.lacking {
            return Err(format!("the program needs `{routine}`, which the library for LLVM IR lacks"));
        }
        let mut declarations = String::new();
        let mut definitions = String::new();
        for (_, declaration) in self.course.unwrap_or_default() {
            declarations += &format!("declare {declaration}\n");
        }
        for item in items().filter(|item| self.used.contains(heading(item).1)) {
            if item.starts_with("declare") {
                declarations += &format!("{item}\n");
            } else {
                definitions += &format!("\n{item}\n");
            }
        }
        Ok((declarations, definitions))
    }
}
