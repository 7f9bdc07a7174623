//! What interrupts the processor. MARS stops the program, but spim's handler prints a line and goes on after it.

use super::dialect::Simulator;
use super::isa::{Break, Op, Trouble};
use crate::machine::Stop;

pub enum Exception {
    Overflow,
    Unaligned {
        address: u32,
        size: u32,
    },
    BadAddress(u32),
    Break(Break),
    Trap,
    /// A NaN has been ordered, which only spim minds.
    Unordered,
    /// Nothing can go on after this.
    Stop(Stop),
}

impl<T: Into<Stop>> From<T> for Exception {
    fn from(stop: T) -> Exception {
        Exception::Stop(stop.into())
    }
}

impl Exception {
    /// The line that spim's handler prints on the console. `op` is the instruction at fault.
    pub fn notice_of_spim(&self, op: Op) -> Option<String> {
        let (number, name) = match self {
            Exception::Unaligned { .. } if op.is_store() => (5, "Address error in store"),
            Exception::Unaligned { .. } => (4, "Address error in inst/data fetch"),
            Exception::BadAddress(_) => (7, "Bad data address"),
            Exception::Break(_) => (9, "Breakpoint"),
            Exception::Overflow => (12, "Arithmetic overflow"),
            Exception::Trap => (13, "Trap"),
            Exception::Unordered => (15, "Floating point"),
            Exception::Stop(_) => return None,
        };
        Some(format!("  Exception {number}  [{name}]  occurred and ignored\n"))
    }

    pub fn into_stop(self) -> Stop {
        match self {
            Exception::Overflow => {
                Stop::fault("arithmetic overflow; `addu`, `addiu` and `subu` wrap around without this check")
            }
            Exception::Unaligned { address, size } => {
                Stop::fault(format!("unaligned address 0x{address:08x}: it must be a multiple of {size}"))
            }
            Exception::BadAddress(address) => Stop::bad_pointer(address, "no data and no stack is there"),
            Exception::Break(Break::Written) => Stop::fault("reached a `break`"),
            Exception::Break(Break::DivisionByZero) => Stop::division_by_zero(),
            Exception::Break(Break::Overflow) => Stop::fault("the product overflows"),
            Exception::Trap => Stop::fault("the condition of a trap holds"),
            Exception::Unordered => Stop::fault("a NaN cannot be ordered"),
            Exception::Stop(stop) => stop,
        }
    }
}

impl Trouble {
    pub fn stop(self, like: Option<Simulator>) -> Stop {
        match self {
            Trouble::PastTheEnd if like == Some(Simulator::Mars) => Stop::Exit(0),
            Trouble::PastTheEnd => Stop::fault("the program ran past its last instruction; end it with system call 10"),
            Trouble::UndefinedLabel => Stop::fault("this instruction names a label that is not defined"),
            Trouble::FarBranch => Stop::fault("in spim this branch goes astray, as it reaches only 8,191 instructions"),
            Trouble::Data => Stop::fault("this is a `.word`, and the simulator does not decode those"),
        }
    }
}
