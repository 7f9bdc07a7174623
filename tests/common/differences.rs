//! Where MARS and spim differ. The second tier holds the rows for spim against the real one.

use coursec::Simulator;

use super::Program;

/// The text is refused.
pub const REFUSED: &str = "refused";
/// The program is stopped.
pub const STOPS: &str = "stops";

const OVERFLOW: &str = "  Exception 12  [Arithmetic overflow]  occurred and ignored\n1";
const BREAKPOINT: &str = "  Exception 9  [Breakpoint]  occurred and ignored\n0";
const BAD_ADDRESS: &str = "  Exception 7  [Bad data address]  occurred and ignored\n0";
const NAN: &str = "  Exception 15  [Floating point]  occurred and ignored\n1";

/// Code whose `$a0` is then printed, with `|` between its lines; its input; and the outcomes in MARS and in spim.
#[rustfmt::skip]
pub const ROWS: &[(&str, &str, &str, &str)] = &[
    ("li $a0, 4|jr $ra", "", STOPS, ""),
    ("add: li $a0, 4", "", "4", REFUSED),
    ("move $a0, $at", "", "0", REFUSED),
    ("move $a0, $s8", "", REFUSED, "0"),
    ("subi $a0, $zero, 4", "", "-4", REFUSED),
    ("addiu $a0, $zero, 40000", "", "40000", REFUSED),
    (".eqv N 4|li $a0, N", "", "4", REFUSED),
    ("N = 4|li $a0, N", "", REFUSED, "4"),
    ("LI $a0, 4", "", "4", REFUSED),
    ("li $a0, 4; nop", "", REFUSED, "4"),
    ("slt $a0, $zero, 4", "", REFUSED, "1"),
    ("li $a0, 4|beql $a0, $zero, end|li $a0, 5", "", REFUSED, "4"),
    (".data|x: .word 4|5|.text|lw $a0, x+4", "", "5", REFUSED),
    (".data|x: .float 3|.text|lb $a0, x", "", "0", REFUSED),
    ("li $a0, +4", "", "4", REFUSED),
    (".globl|nop", "", REFUSED, REFUSED),
    ("$t0: nop", "", REFUSED, REFUSED),
    ("lw $a0, cell-4", "", REFUSED, REFUSED),
    ("li $a0, 010", "", "8", "10"),
    ("la $t0, cell|li $t1, 40000|subu $t0, $t0, $t1|lw $a0, 40000($t0)", "", "7", "0"),
    ("li $a0, 4|ble $a0, 2147483647, end|li $a0, 5", "", "5", "5"),
    ("li $t0, 0x80000000|li $t1, -1|mtlo $zero|div $t0, $t1|mflo $a0", "", "-2147483648", "0"),
    ("li $a0, 1|li $t0, 0x7fffffff|add $a0, $t0, $t0", "", STOPS, OVERFLOW),
    ("div $a0, $t0, $zero", "", STOPS, BREAKPOINT),
    ("lw $a0, 4($zero)", "", STOPS, BAD_ADDRESS),
    ("la $t0, a|la $t1, z|a: subu $t2, $t2, 1|seq $t2, $t2, $t2|z: subu $a0, $t1, $t0", "", "24", "20"),
    (".data|x: .asciiz \"\\\\z\"|.text|lb $a0, x+1", "", "122", "92"),
    (".data|x: .asciiz \"\\101\"|.text|lb $a0, x", "", "49", "1"),
    ("li $v0, 5|syscall|move $a0, $v0", "1 2\n", STOPS, "1"),
    ("li $v0, 5|syscall|move $a0, $v0", "", STOPS, "0"),
    ("li $v0, 12|syscall|li $v0, 12|syscall|move $a0, $v0", "ab\nc\n", "99", "98"),
    ("la $a0, cell|li $a1, 2|li $v0, 8|syscall|li $v0, 5|syscall|move $a0, $v0", "a4\n5\n", "5", "4"),
    ("li $t0, 0x3dcccccd|mtc1 $t0, $f12|li $v0, 2|syscall|li $a0, 0", "", "0.10", "0.100000000"),
    (".data|x: .double 0.1|.text|l.d $f12, x|li $v0, 3|syscall|li $a0, 0", "", "0.10", "0.1000000000000000060"),
    ("li $t0, 0x501502f9|mtc1 $t0, $f0|trunc.w.s $f0, $f0|mfc1 $a0, $f0", "", "2147483647", "-2147483648"),
    ("li $a0, 1|div.s $f0, $f0, $f0|c.lt.s $f0, $f0", "", "1", NAN),
    ("l.d $f0, cell+4|li $a0, 4", "", STOPS, "4"),
    ("li $a0, 8|li $v0, 9|syscall|move $a0, $v0", "", "268697600", "268566528"),
    ("li $a0, 2000000|li $v0, 9|syscall", "", "2000000", STOPS),
    ("li $a0, 300000|subu $t0, $sp, $a0|sw $a0, ($t0)", "", "300000", STOPS),
    ("li $a0, 5000000|subu $t0, $sp, $a0|sw $a0, ($t0)", "", STOPS, STOPS),
    ("li $a0, 0|li $a1, 5|li $v0, 40|syscall|li $a1, 100|li $v0, 42|syscall", "", "87", STOPS),
];

pub fn program(code: &str, input: &str, like: Simulator) -> Program {
    let lines = format!(".data|cell: .word 7, 0, 0|.text|main:|{code}|end: li $v0, 1|syscall|li $v0, 10|syscall|");
    Program::new("row.s", &lines.replace('|', "\n")).with_input(input).like(like)
}
