//! Emits LLVM IR by one walk over the checked program, in the style that the SysY course teaches.
//!
//! Each variable gets an `alloca`, and each use of it is a `load` or a `store`. So the only `phi`s are those of `&&`,
//! `||` and `?:`. Pointers are typed, as LLVM 12 to 14 have them.

mod expr;
mod function;
mod globals;
mod library;
mod service;
mod stmt;

use std::fmt::Write;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use self::function::Body;
use self::library::Library;
use crate::hir::{FuncId, Program, Type, TypeId, VarId};
use crate::source::Source;

pub struct Settings {
    /// Whether indexes and divisors are checked, in the languages that ask for it.
    pub checked: bool,
    /// The year of the course whose library is to be declared. Without one, the file has its own.
    pub course_year: Option<u16>,
}

/// The error says what the program has that cannot be written.
pub fn generate(program: &Program, source: &Source, settings: Settings) -> Result<String, String> {
    if !program.has_only_words_and_arrays() {
        return Err("LLVM IR is written only for programs without C's pointers, records and wide numbers".to_owned());
    }
    let mut generator = Generator {
        program,
        source,
        checked: settings.checked && program.checked,
        library: Library::for_year(settings.course_year),
        taken: library::reserved_names().map(str::to_owned).collect(),
        functions: SecondaryMap::new(),
        variables: SecondaryMap::new(),
        displays: SecondaryMap::new(),
        texts: FxHashSet::default(),
        globals: String::new(),
        code: String::new(),
        body: Body::default(),
    };
    generator.program();
    let Generator { library, globals, code, .. } = generator;
    let gap = if globals.is_empty() { "" } else { "\n" };
    let (declarations, definitions) = library.finish()?;
    Ok(format!("; Compiled by coursec\n{declarations}{gap}{globals}{code}{definitions}"))
}

struct Generator<'a> {
    program: &'a Program,
    source: &'a Source,
    checked: bool,
    library: Library,
    /// The global names so far.
    taken: FxHashSet<String>,
    functions: SecondaryMap<FuncId, String>,
    /// The address of each variable, as its owner names it.
    variables: SecondaryMap<VarId, String>,
    /// For a variable that a nested function uses: the global that points to its latest instance.
    displays: SecondaryMap<VarId, String>,
    /// The strings that have been defined.
    texts: FxHashSet<crate::hir::TextId>,
    globals: String,
    code: String,
    body: Body,
}

/// A name that is not in `taken` yet, with its sigil, and in quotes if it needs them.
fn fresh_name(sigil: char, wanted: &str, taken: &mut FxHashSet<String>) -> String {
    // LLVM cuts a local name at 1,024 bytes.
    const LONGEST: usize = 200;
    let wanted = &wanted[..wanted.floor_char_boundary(LONGEST)];
    let mut name = wanted.to_owned();
    // The size of the set is a suffix that is seldom taken, so many variables of one name need no long search.
    let mut suffix = taken.len();
    while name.is_empty() || !taken.insert(name.clone()) {
        name = format!("{wanted}.{suffix}");
        suffix += 1;
    }
    if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.')) {
        format!("{sigil}{name}")
    } else {
        format!("{sigil}{}", quoted(name.as_bytes()))
    }
}

fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        if matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\') {
            text.push(byte.into());
        } else {
            _ = write!(text, "\\{byte:02X}");
        }
    }
    text + "\""
}

impl Generator<'_> {
    fn program(&mut self) {
        let Some(entry) = self.program.entry else { return };
        let first_stores = self.define_globals();
        let main = &self.program.functions[entry];
        let needs_start = main.name != "main" || main.result != TypeId::INT || !first_stores.is_empty();
        let mut own = Vec::new();
        for (id, function) in self.program.functions.iter() {
            if function.line == 0 && self.library.replaces(&function.name) {
                self.functions[id] = format!("@{}", function.name);
                continue;
            }
            let is_main = id == entry && !needs_start;
            self.functions[id] =
                if is_main { "@main".to_owned() } else { fresh_name('@', &function.name, &mut self.taken) };
            own.push(id);
        }
        // A nested function may come before its parent.
        for &id in &own {
            self.define_displays(id);
        }
        for id in own {
            self.function(id);
        }
        if needs_start {
            let name = &self.functions[entry];
            let ending = match main.result {
                TypeId::INT => format!("%status = call i32 {name}()\n  ret i32 %status"),
                other => format!("call {} {name}()\n  ret i32 0", self.type_name(other)),
            };
            _ = writeln!(self.code, "\ndefine dso_local i32 @main() {{\nentry:\n{first_stores}  {ending}\n}}");
        }
    }

    fn type_name(&self, ty: TypeId) -> String {
        let mut before = String::new();
        let mut after = Vec::new();
        let mut inner = ty;
        loop {
            match self.program.types[inner] {
                Type::Pointer(target) => {
                    after.push('*');
                    inner = target;
                }
                Type::Array(element, length) => {
                    _ = write!(before, "[{length} x ");
                    after.push(']');
                    inner = element;
                }
                Type::Integer(integer) => break before.push_str(&format!("i{}", 8 * integer.bytes)),
                Type::Float => break before.push_str("float"),
                // LLVM has no pointer to nothing.
                Type::Void => break before.push_str(if after.is_empty() { "void" } else { "i8" }),
                Type::Double | Type::Record(_) | Type::Function { .. } => unreachable!("such a program is refused"),
            }
        }
        before.extend(after.iter().rev());
        before
    }

    fn constant(&self, bits: i64, ty: TypeId) -> String {
        match self.program.types.as_integer(ty) {
            Some(integer) => crate::hir::Integer { is_signed: true, ..integer }.wrap(bits).to_string(),
            // A float is written as the double that it equals.
            None => format!("0x{:016X}", f64::from(crate::hir::float(bits as i32)).to_bits()),
        }
    }
}
