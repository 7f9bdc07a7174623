//! The run-time services of HIR and of the IR.

use super::ids;

ids!(TextId);

/// Input and output, which each target provides in its own way.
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
}

impl Service {
    pub fn gives_value(self) -> bool {
        matches!(self, Service::ReadInt | Service::ReadChar | Service::PeekChar)
    }
}
