//! Assembly that people write. The second tier holds each instruction against spim and MARS.

use coursec::{Engine, Level, RunOptions};

use crate::common::{Program, load, testdata};

#[test]
fn a_program_in_the_style_of_mars_runs() {
    let output = load(&testdata("assembly/macros.s")).run(Engine::Mips, Level::O0).output;
    assert_eq!(output, "3 odd, 16 # even, -7 odd, 30 # even, 9y");
}

#[test]
fn a_fault_names_its_line() {
    for (instruction, message) in [
        ("lw $t1, 0($zero)", "bad address"),
        ("sw $t1, 2($gp)", "align"),
        ("lh $t1, 1($gp)", "align"),
        ("add $t1, $t0, $t0", "overflow"),
        ("addi $t1, $t0, 1", "overflow"),
        ("div $t1, $t0, $zero", "division by zero"),
        ("jr $t0", "bad"),
        ("syscall", "system call"),
    ] {
        let program = Program::new("f.s", &format!(".text\nli $t0, 0x7fffffff\n{instruction}\nnop"));
        let (behaviour, complaint, _) = program.run_with(Engine::Mips, Level::O0, RunOptions::default());
        assert!(
            behaviour.status == 70 && complaint.contains("at line 3") && complaint.contains(message),
            "{complaint}"
        );
    }
}

#[test]
fn mistakes_are_reported_with_their_lines() {
    let text = ".text\nad $t0, $t1, $t2\nadd $t0, $t1\nli $t10, 1\nj nowhere\ntwice: nop\ntwice: nop\nlw $t0，0($sp)\n.wrd 1\n.data\n.asciiz \"open";
    insta::assert_snapshot!(crate::diagnostics::summary(&Program::new("bad.s", text)));
}
