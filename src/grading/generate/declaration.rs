//! Random declarations of C and SysY, with their initialisers. No variable is left without a value.

use super::Generator;
use super::rules::Family;
use super::scope::{Role, Scalar, Variable};

/// An array of this many elements moves what lies behind it out of the reach of a 16-bit offset.
const PADDED_ELEMENTS: i64 = 20_000;
/// A short list has no more values than this.
const LONGEST_SHORT_LIST: i64 = 9;

#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    Constant,
    Global,
    Static,
    Local,
}

impl Generator {
    /// One declaration of up to three scalars, or of an array.
    pub(super) fn any_declaration(&mut self, storage: Storage) -> String {
        if self.chance(30) {
            let array = self.any_new_array();
            return self.array_declaration(storage, array);
        }
        let (ty, count) = (self.scalar_type(), self.pick(&[1, 1, 2, 3]));
        self.scalar_declaration(storage, ty, count)
    }

    pub(super) fn local_declaration(&mut self) -> String {
        let may_be_static = self.rules.has_static && !self.is_pure();
        let storage = match self.random.below(10) {
            0 => Storage::Constant,
            1..4 if may_be_static => Storage::Static,
            _ => Storage::Local,
        };
        self.any_declaration(storage)
    }

    pub(super) fn scalar_declaration(&mut self, storage: Storage, ty: Scalar, count: usize) -> String {
        let mut definitions = Vec::new();
        for left in (0..count).rev() {
            let may_shadow = storage == Storage::Local && ty == Scalar::Int;
            let variable = if may_shadow { self.new_or_shadowing_integer() } else { self.new_scalar(ty) };
            // Only the last may get its value from a statement, since the others' initialisers could read it.
            if storage == Storage::Local && left == 0 && self.chance(15) {
                let value = self.value_for(&variable, 2);
                definitions.push(variable.name.clone());
                let text = self.declaration(storage, ty, &definitions) + &self.assign(&variable.name, &value);
                self.variables.push(variable);
                return text;
            }
            definitions.push(self.definition(storage, variable));
        }
        self.declaration(storage, ty, &definitions)
    }

    pub(super) fn array_declaration(&mut self, storage: Storage, array: Variable) -> String {
        let ty = array.ty;
        if storage == Storage::Local && self.can_afford_loop(array.lengths.iter().product(), 1) && self.chance(25) {
            let declarator = self.declarator(storage, &array);
            let text = self.declaration(storage, ty, &[declarator]) + &self.fill(&array);
            self.variables.push(array);
            return text;
        }
        let mut definitions = vec![self.definition(storage, array)];
        if self.chance(20) {
            let scalar = self.new_scalar(ty);
            definitions.push(self.definition(storage, scalar));
        }
        self.declaration(storage, ty, &definitions)
    }

    /// Loops that set each element of an array that is not in scope yet.
    pub(super) fn fill(&mut self, array: &Variable) -> String {
        self.for_each_element(array, &mut |this, element| {
            let value = this.value_for(array, 2);
            this.assign(element, &value)
        })
    }

    fn declaration(&self, storage: Storage, ty: Scalar, definitions: &[String]) -> String {
        let keyword = match storage {
            Storage::Constant => "const ",
            Storage::Static => "static ",
            Storage::Global | Storage::Local => "",
        };
        format!("{keyword}{} {};\n", self.type_name(ty), definitions.join(", "))
    }

    fn declarator(&mut self, storage: Storage, variable: &Variable) -> String {
        let mut lengths = variable.lengths.clone();
        let is_in_main = storage == Storage::Local && self.position.open_functions.is_empty();
        let may_pad = self.is_lax && (storage == Storage::Global || is_in_main && self.position.repeats == 1);
        if may_pad && variable.is_array() && self.chance(15) {
            lengths[0] = PADDED_ELEMENTS / lengths[1..].iter().product::<i64>();
        }
        let mut text = variable.name.clone();
        for length in lengths {
            text += &format!("[{}]", self.constant_equal_to(length));
        }
        text
    }

    /// Such as `a[2] = {1, 2}`. It enters the variable into the scope.
    fn definition(&mut self, storage: Storage, mut variable: Variable) -> String {
        if storage == Storage::Constant {
            variable = self.as_constant(variable);
        }
        variable.is_lasting = storage == Storage::Static;
        let mut text = self.declarator(storage, &variable);
        // A zero is no character to print.
        let may_be_zero = matches!(storage, Storage::Global | Storage::Static) && !variable.is_scalar(Scalar::Char);
        if !may_be_zero || self.chance(80) {
            text += &format!(" = {}", self.initialiser(storage, &mut variable));
        }
        self.variables.push(variable);
        text
    }

    fn initialiser(&mut self, storage: Storage, variable: &mut Variable) -> String {
        if variable.ty == Scalar::Char && variable.is_array() && self.chance(60) {
            return self.string_literal(variable.lengths[0]);
        }
        let count: i64 = variable.lengths.iter().product();
        // Beihang's course promises no zeros in a local array of `int`, and many compilers that passed it give none.
        let has_zeros = !matches!(self.rules.family, Family::Beihang(_))
            || storage != Storage::Local
            || variable.ty == Scalar::Char;
        let may_be_short = self.rules.has_short_lists && has_zeros;
        let is_short = variable.is_array() && (self.is_lax || may_be_short && self.chance(40));
        let mut given = count;
        if is_short {
            let is_empty = storage != Storage::Constant && self.chance(15);
            given = if is_empty { 0 } else { self.random.between(1, count.min(LONGEST_SHORT_LIST)) };
        }

        let mut items = Vec::new();
        for index in 0..count {
            let is_zero = index >= given || is_short && self.chance(15);
            let (item, value) = if is_zero { (self.zero(variable.ty), 0) } else { self.item(storage, variable) };
            items.push(item);
            variable.values.push(value);
        }
        if variable.role == Role::Constant && variable.ty == Scalar::Int {
            variable.bound = variable.values.iter().fold(0, |bound, value| value.abs().max(bound));
        }
        if !variable.is_array() {
            return items.remove(0);
        }
        let omitted = if is_short { Some(self.zero(variable.ty)) } else { None };
        self.list(&items, &variable.lengths, omitted.as_ref())
    }

    fn zero(&self, ty: Scalar) -> String {
        if ty == Scalar::Char { r"'\0'" } else { "0" }.to_owned()
    }

    /// One initial value. The number is what it comes to, if it is a constant integer.
    fn item(&mut self, storage: Storage, variable: &Variable) -> (String, i64) {
        if storage == Storage::Local && (!variable.is_array() || self.chance(40)) {
            let depth = if variable.is_array() { 0 } else { 2 };
            return (self.value_for(variable, depth), 0);
        }
        match variable.ty {
            Scalar::Int => {
                let value = self.any_number(variable.settable);
                let is_plain = variable.is_array() && self.chance(70);
                (if is_plain { value.to_string() } else { self.constant_equal_to(value) }, value)
            }
            Scalar::Char => (self.char_literal(), 0),
            Scalar::Float => (self.float_constant(), 0),
        }
    }

    /// Puts braces around the items and their rows. Items at the end of a list that are `omitted` are left out.
    fn list(&mut self, mut items: &[String], lengths: &[i64], omitted: Option<&String>) -> String {
        // `{}` is not C.
        let fewest = usize::from(self.rules.family == Family::C);
        while items.len() > fewest && items.last() == omitted {
            items = &items[..items.len() - 1];
        }
        let may_elide = matches!(self.rules.family, Family::National | Family::C);
        let row_size = lengths[1..].iter().product::<i64>() as usize;
        let mut rows = Vec::new();
        for row in items.chunks(row_size) {
            if lengths.len() == 1 || may_elide && self.chance(30) {
                rows.push(row.join(", "));
            } else {
                rows.push(self.list(row, &lengths[1..], omitted));
            }
        }
        format!("{{{}}}", rows.join(", "))
    }
}
