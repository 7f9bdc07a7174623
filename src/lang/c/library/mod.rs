//! C's library. It is written in C, and each file is both a header and what that declares.
//!
//! The files are parsed once, as one text. A program then gets the items that it names, and those that they name. What
//! is `static` is the library's own.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::ast::{Ast, ExprId, Item, SpecifierKind};
use super::grammar::kind::{STATIC, TYPEDEF};
use super::{parse_alone, preprocess};
use crate::source::Source;

macro_rules! files {
    ($($file:literal: $($header:literal)*;)*) => {
        [$((include_str!($file), &[$($header),*] as &[&str])),*]
    };
}

/// Each file's text, and the headers that it stands for. A type comes before its uses.
const FILES: [(&str, &[&str]); 19] = files! {
    "predefined.h": "predefined.h" "stddef.h" "stdarg.h";
    "limits.h": "limits.h";
    "float.h": "float.h";
    "stdint.h": "stdint.h" "inttypes.h";
    "stdbool.h": "stdbool.h";
    "ctype.c": "ctype.h";
    "string.c": "string.h" "strings.h" "memory.h";
    "math.c": "math.h";
    "powers.c": ;
    "trigonometry.c": ;
    "stdio.c": "stdio.h";
    "decimal.c": ;
    "printf.c": ;
    "scanf.c": ;
    "stdlib.c": "stdlib.h" "malloc.h";
    "malloc.c": ;
    "assert.c": "assert.h";
    "time.c": "time.h";
    "courses.c": ;
};

/// Headers that only give other spellings to what the language has.
const SPELLINGS: [(&str, &str); 3] = [
    ("iso646.h", include_str!("iso646.h")),
    ("stdalign.h", "#define alignas _Alignas\n#define alignof _Alignof"),
    ("stdnoreturn.h", "#define noreturn _Noreturn"),
];

/// These are empty. The checker names what is left out where it is used.
const LEFT_OUT: [&str; 8] =
    ["complex.h", "setjmp.h", "stdatomic.h", "threads.h", "pthread.h", "wchar.h", "wctype.h", "uchar.h"];

pub fn header(name: &str) -> Option<&'static str> {
    if LEFT_OUT.contains(&name) {
        return Some("");
    }
    let file = FILES.iter().find(|(_, headers)| headers.contains(&name)).map(|&(text, _)| text);
    file.or(SPELLINGS.iter().find(|(header, _)| *header == name).map(|&(_, text)| text))
}

pub fn header_names() -> impl Iterator<Item = &'static str> {
    FILES.iter().flat_map(|(_, headers)| headers.iter().copied())
}

#[derive(Clone, Copy)]
pub enum Definition {
    Item(Item),
    Type(Item),
    /// Of a macro such as `EOF`.
    Value(ExprId),
}

pub struct Library {
    pub source: Source,
    pub ast: Ast,
    /// Each name's definition, and whether programs may use it. A structure is there as `struct name`.
    names: FxHashMap<String, (Definition, bool)>,
}

pub static LIBRARY: LazyLock<Library> = LazyLock::new(Library::parse);

/// Before the name of a variable that holds the value of a macro.
const VALUE_OF: &str = "value_of_";

/// `None` for a name that programs do not get from the library.
pub fn is_type(name: &str) -> Option<bool> {
    LIBRARY.public(name).map(|definition| matches!(definition, Definition::Type(_)))
}

impl Library {
    fn parse() -> Library {
        let mut text: String = FILES.iter().map(|(text, _)| text.replace('\r', "")).collect();
        // So that the parser reads the value of each macro that has one.
        let mut values = String::new();
        for (name, body) in text.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' ')) {
            if !name.contains('(') && body.starts_with(|first: char| first == '(' || first.is_ascii_digit()) {
                values += &format!("int {VALUE_OF}{name} = {name};\n");
            }
        }
        text += &values;
        let (expanded, diagnostics) = preprocess::preprocess(&Source::from_text("library", text), true);
        assert!(!diagnostics.has_errors(), "the library has a faulty directive");
        let ast = parse_alone(&expanded.source).expect("the library has no syntax error");
        let mut library = Library { source: expanded.source, ast, names: FxHashMap::default() };
        for item in library.ast.items.clone() {
            library.add_names(item);
        }
        library
    }

    fn add_names(&mut self, item: Item) {
        let ast = &self.ast;
        let (specifiers, declarators) = match item {
            Item::Declaration(id) => (&ast.declarations[id].specifiers, &ast.declarations[id].declarators[..]),
            Item::Function(id) => (&ast.functions[id].specifiers, std::slice::from_ref(&ast.functions[id].declarator)),
        };
        let has = |token| specifiers.iter().any(|specifier| specifier.token == token);
        for specifier in specifiers {
            if let SpecifierKind::Record(id) = specifier.kind
                && let (Some(tag), Some(_)) = (ast.records[id].tag, &ast.records[id].parts)
            {
                self.names.insert(format!("struct {}", self.source.slice(tag)), (Definition::Type(item), false));
            }
        }
        for declarator in declarators.iter().map(|&id| &ast.declarators[id]) {
            let name = self.source.slice(declarator.name);
            let (name, definition) = match (name.strip_prefix(VALUE_OF), declarator.value) {
                (Some(name), Some(value)) => (name, Definition::Value(value)),
                _ if has(TYPEDEF) => (name, Definition::Type(item)),
                _ => (name, Definition::Item(item)),
            };
            let earlier = self.names.insert(name.to_owned(), (definition, !has(STATIC)));
            assert!(earlier.is_none(), "the library defines `{name}` twice");
        }
    }

    pub fn get(&self, name: &str) -> Option<(&str, Definition)> {
        self.names.get_key_value(name).map(|(name, &(definition, _))| (name.as_str(), definition))
    }

    pub fn public(&self, name: &str) -> Option<Definition> {
        self.names.get(name).filter(|(_, is_public)| *is_public).map(|&(definition, _)| definition)
    }

    /// In no particular order.
    pub fn public_names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().filter(|(_, (_, is_public))| *is_public).map(|(name, _)| name.as_str())
    }
}

/// The part of C that a name belongs to, if coursec leaves that out.
pub fn left_out(name: &str) -> Option<&'static str> {
    const FILE_NAMES: &str =
        "fopen freopen fclose fread fwrite fseek ftell rewind fgetpos fsetpos tmpfile remove rename";
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    match name {
        _ if FILE_NAMES.split(' ').any(|each| each == name) => Some("files"),
        "setjmp" | "longjmp" | "jmp_buf" => Some("`setjmp`"),
        "wchar_t" | "wint_t" | "char16_t" | "char32_t" | "wprintf" | "wscanf" => Some("wide characters"),
        _ if starts(&["wcs", "mbsto"]) => Some("wide characters"),
        _ if starts(&["thrd_", "mtx_", "cnd_", "pthread_"]) => Some("threads"),
        _ if starts(&["atomic_"]) => Some("`_Atomic`"),
        "creal" | "cimag" | "cabs" => Some("`_Complex`"),
        "localtime" | "gmtime" | "mktime" | "ctime" | "asctime" | "strftime" => Some("calendars"),
        "asm" | "typeof" => Some("gcc's extensions"),
        _ if starts(&["__builtin_"]) => Some("gcc's extensions"),
        _ => None,
    }
}
