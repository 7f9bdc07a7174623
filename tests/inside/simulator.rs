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

/// spim 9 grows its data segment as it loads, as this simulator does, and refuses to grow it past 1 MiB.
#[test]
fn start_up_asks_for_no_heap_where_the_data_has_been_loaded() {
    let program = Program::new("big.c", "int table[200000]; int main() { table[199999] = 1; }");
    let report_heap = "\tli $a0, 0\n\tli $v0, 9\n\tsyscall\n\tmove $a0, $v0\n\tli $v0, 1\n\tsyscall\n\tjal f_main";
    let assembly = program.build(coursec::Target::Mips, Level::O1).replace("\tjal f_main", report_heap);
    assert_eq!(
        Program::new("big.s", &assembly).run(Engine::Mips, Level::O0).output,
        (0x1000_0000 + 800_000).to_string()
    );
}
