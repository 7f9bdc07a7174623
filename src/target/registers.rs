//! A machine's registers and their roles. Numbers 0 to 31 are the integer registers, and 32 to 63 the floats'.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use crate::ir::{Call, Class, Function, Operand, Value};

pub type Register = u8;
/// One bit for each register.
pub type RegisterSet = u64;

pub const FIRST_FLOAT: Register = 32;
pub const INTEGER_REGISTERS: RegisterSet = (1 << FIRST_FLOAT) - 1;

pub const fn set_of(mut registers: &[Register]) -> RegisterSet {
    let mut set = 0;
    while let [first, rest @ ..] = registers {
        set |= 1 << *first;
        registers = rest;
    }
    set
}

/// From `first` to `last`, both included.
pub const fn run_of(first: Register, last: Register) -> RegisterSet {
    (u64::MAX >> (63 - last)) & (u64::MAX << first)
}

/// From the lowest number up.
pub fn members(mut set: RegisterSet) -> impl Iterator<Item = Register> {
    std::iter::from_fn(move || {
        if set == 0 {
            return None;
        }
        let lowest = set.trailing_zeros() as Register;
        set &= !(1 << lowest);
        Some(lowest)
    })
}

/// All the registers that can hold a value of one class.
pub fn of_class(class: Class) -> RegisterSet {
    if class == Class::Int { INTEGER_REGISTERS } else { !INTEGER_REGISTERS }
}

/// After allocation, a value is a register.
pub fn as_value(register: Register) -> Value {
    Value::new(register.into())
}

/// The arrays of two have the integer registers first, and then the floats'.
#[derive(Clone, Copy)]
pub struct Registers {
    pub names: [&'static str; 64],
    pub arguments: [&'static [Register]; 2],
    pub results: [Register; 2],
    /// Together, all that the allocator may hand out.
    pub caller_saved: RegisterSet,
    pub callee_saved: RegisterSet,
    /// Those that `-O0` uses. No argument goes in one.
    pub temporaries: RegisterSet,
    /// Holds the address for an indirect call. It is neither an argument's nor a temporary.
    pub callee_address: Register,
    /// Stands for the return address, which a call changes.
    pub link: Register,
    /// The bytes at the bottom of a frame that belong to the calling convention, and what its size is a multiple of.
    pub frame_header: u32,
    pub frame_alignment: u32,
    /// The widest that a float register may hold, which is how it is copied, spilt and saved.
    pub float_class: Class,
}

/// The registers in which an instruction takes its operands and gives its result, and those that it changes.
pub struct Convention {
    pub arguments: SmallVec<[Register; 8]>,
    pub result: Register,
    pub clobbers: RegisterSet,
}

impl Registers {
    pub fn class_of(&self, register: Register) -> Class {
        if register < FIRST_FLOAT { Class::Int } else { self.float_class }
    }

    /// The register of each argument, or `None` for one that goes on the stack.
    pub fn assign(&self, classes: impl Iterator<Item = Class>) -> impl Iterator<Item = Option<Register>> {
        let mut free = self.arguments.map(|registers| registers.iter().copied());
        classes.map(move |class| free[usize::from(class.is_floating())].next())
    }

    /// After legalisation, each argument of a call has a register: its name, and what goes there.
    pub fn passing(&self, function: &Function, call: &Call) -> SmallVec<[(&'static str, Operand); 8]> {
        let values = call.arguments.iter().map(|argument| argument.value);
        let registers = self.assign(values.clone().map(|value| function.class_of(value))).flatten();
        registers.map(|register| self.names[usize::from(register)]).zip(values).collect()
    }

    pub fn result(&self, class: Class) -> Register {
        self.results[usize::from(class.is_floating())]
    }

    pub fn result_name(&self, function: &Function, result: Operand) -> &'static str {
        self.names[usize::from(self.result(function.class_of(result)))]
    }

    /// `clobbers` is what the callee is known to change, if that is known.
    pub fn call_convention(
        &self,
        classes: impl Iterator<Item = Class>,
        result: Class,
        clobbers: Option<RegisterSet>,
    ) -> Convention {
        let arguments: SmallVec<_> = self.assign(classes).flatten().collect();
        let clobbers = clobbers.unwrap_or(self.caller_saved) | set_of(&arguments) | 1 << self.link;
        Convention { arguments, result: self.result(result), clobbers }
    }

    /// Makes the function's table of values that of the registers.
    pub fn install(&self, function: &mut Function) {
        function.values.clear();
        for register in 0..64 {
            function.new_value(self.class_of(register));
        }
    }
}
