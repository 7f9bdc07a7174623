//! Writes a type as C does: `const char *`, `int[2][3]`, `int (*)(int)`.

use super::{Kind, Length, Signature, Ty, Types};

/// Types of functions are spelt out this deep in one another's parameters, since each level can double the text.
const DEEPEST_PARAMETER: usize = 4;

impl Types {
    pub fn spelling(&self, ty: Ty) -> String {
        self.declaration(ty, "")
    }

    /// With a name in its place.
    pub fn declaration(&self, ty: Ty, name: &str) -> String {
        self.spell(ty, name, 0)
    }

    /// The declarator grows from the name outwards.
    fn spell(&self, mut ty: Ty, name: &str, depth: usize) -> String {
        let mut declarator = name.to_owned();
        loop {
            let base = match self[ty] {
                Kind::Void => "void".to_owned(),
                Kind::Integer(integer) => integer.name().to_owned(),
                Kind::Real(real) => real.name().to_owned(),
                Kind::Enum { ref tag, .. } => format!("enum {tag}"),
                Kind::Record(record) => self.records[record].name.clone(),
                Kind::Pointer(target) => {
                    declarator = format!("*{}{declarator}", qualifiers(ty)).trim_end().to_owned();
                    if matches!(self[target], Kind::Array(..) | Kind::Function(_)) {
                        declarator = format!("({declarator})");
                    }
                    ty = target;
                    continue;
                }
                Kind::Array(element, length) => {
                    match length {
                        Length::Known(length) => declarator += &format!("[{length}]"),
                        Length::Missing => declarator += "[]",
                        Length::Variable(_) => declarator += "[*]",
                    }
                    ty = element.qualified_as(ty);
                    continue;
                }
                Kind::Function(ref signature) => {
                    declarator += &format!("({})", self.parameter_list(signature, depth));
                    ty = signature.result;
                    continue;
                }
            };
            let is_suffix =
                declarator.is_empty() || declarator.starts_with(['[', '(']) && !declarator.starts_with("(*");
            return format!("{}{base}{}{declarator}", qualifiers(ty), if is_suffix { "" } else { " " });
        }
    }

    fn parameter_list(&self, signature: &Signature, depth: usize) -> String {
        if depth == DEEPEST_PARAMETER {
            return "…".to_owned();
        }
        let parameters = signature.parameters.iter().flatten();
        let mut all: Vec<_> = parameters.map(|each| self.spell(each.written.plain(), "", depth + 1)).collect();
        if signature.is_variadic {
            all.push("...".to_owned());
        }
        all.join(", ")
    }
}

fn qualifiers(ty: Ty) -> &'static str {
    match (ty.is_const, ty.is_volatile) {
        (false, false) => "",
        (true, false) => "const ",
        (false, true) => "volatile ",
        (true, true) => "const volatile ",
    }
}
