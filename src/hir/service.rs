//! The run-time services of HIR and of the IR.

use super::ids;

ids!(TextId);

/// Input, output and memory, which each target provides in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    PrintInt,
    /// Prints the low byte of its argument.
    PrintChar,
    PrintText(TextId),
    /// Prints an array of bytes up to its first zero.
    PrintString,
    /// As `scanf("%d")`. It is a fault if no integer follows.
    ReadInt,
    /// The next byte, or -1 at the end.
    ReadChar,
    /// The same, but leaves the byte to be read again.
    PeekChar,
    /// Drops the input up to and including the next newline.
    SkipLine,
    /// As `fgets`, given an array of bytes and its size.
    ReadLine,
    /// As `PrintChar`, to standard error.
    PrintError,
    /// Ends the program with a status.
    Exit,
    /// Gives the address of so many bytes of the heap, for good.
    Allocate,
    /// The milliseconds since 1970: given 0, their low word, and given 1, their high one.
    Clock,
    /// Does nothing, but no access to memory moves across it. That keeps C's `volatile` ones apart.
    Barrier,
}

impl Service {
    pub fn gives_value(self) -> bool {
        matches!(self, Service::ReadInt | Service::ReadChar | Service::PeekChar | Service::Allocate | Service::Clock)
    }

    pub fn argument_count(self) -> usize {
        use Service::*;
        match self {
            PrintText(_) | ReadInt | ReadChar | PeekChar | SkipLine | Barrier => 0,
            PrintInt | PrintChar | PrintString | PrintError | Exit | Allocate | Clock => 1,
            ReadLine => 2,
        }
    }

    /// Whether it may read, and write, whatever has had its address given away.
    pub fn reads_memory(self) -> bool {
        matches!(self, Service::PrintString | Service::Barrier)
    }

    pub fn writes_memory(self) -> bool {
        matches!(self, Service::ReadLine | Service::Barrier)
    }

    /// Whether the program may end in it.
    pub fn may_stop(self) -> bool {
        matches!(self, Service::ReadInt | Service::Exit | Service::Allocate)
    }
}
