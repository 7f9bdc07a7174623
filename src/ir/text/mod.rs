//! A text form of the IR that reads back. It is the notation of the dumps, with what those leave out.
//!
//! ```text
//! GLOBAL table 8 CONSTANT             // its size; then SCALAR word, ALIGN 8 or CONSTANT
//! DATA table 4 word #7                // at this offset
//! FUNCTION sum word                   // its result; then ENTRY, EXPORTED or ADDRESSED
//! PARAM p:address                     // a value is a word, unless its definition says otherwise
//! DEC row 40                          // a slot, whose address is &row
//! LABEL L2 :                          // the entry is L1
//! x:float := PHI(L1: #0.0, L2: y)
//! t := float *(p + #4)                // also byte, sbyte, half, shalf, address and double
//! ARG @sum                            // the address of a function
//! r := CALL *f
//! IF r <u #10 GOTO L2
//! RETURN r
//! ```
//!
//! Source lines and regions are not part of it: escape analysis finds the regions again. Run-time routines are written
//! in it, and so are the before-and-after cases of the passes, in `testdata/passes/`.

#[cfg(test)]
pub mod cases;
mod function;
mod read;
#[cfg(test)]
mod tests;
mod words;
#[cfg(test)]
mod write;

pub use read::read_into;
#[cfg(test)]
pub use write::{write, write_with_regions};
