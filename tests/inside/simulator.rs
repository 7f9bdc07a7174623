//! Assembly that people write. The second tier holds each instruction against spim and MARS.

use coursec::{Engine, Level, RunOptions, Simulator};

use crate::common::differences::{self, REFUSED, STOPS};
use crate::common::{Program, for_each_case, load, testdata};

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

fn outcome(program: &Program) -> String {
    if program.check().iter().any(|each| each.is_error()) {
        return REFUSED.to_owned();
    }
    let (behaviour, _, run) = program.run_with(Engine::Mips, Level::O0, RunOptions::default());
    if run.fault.is_some() { STOPS.to_owned() } else { behaviour.output }
}

#[test]
fn it_is_like_each_simulator_where_they_differ_and_takes_what_either_takes() {
    for &(code, input, in_mars, in_spim) in differences::ROWS {
        let program = differences::program(code, input, Simulator::Mars);
        assert_eq!(outcome(&program), in_mars, "like MARS: {code}");
        assert_eq!(outcome(&program.clone().like(Simulator::Spim)), in_spim, "like spim: {code}");
        assert_ne!(outcome(&Program { like: None, ..program }), REFUSED, "{code}");
    }
}

#[test]
fn compiled_code_runs_like_both() {
    for_each_case("mips-traps", |program, expected| {
        assert_eq!(program.clone().like(Simulator::Spim).run(Engine::Mips, Level::O1), *expected, "{}", program.name());
    });
    for_each_case("pl0", |program, expected| {
        assert_eq!(program.clone().like(Simulator::Mars).run(Engine::Mips, Level::O2), *expected, "{}", program.name());
    });
}

#[test]
fn a_program_starts_where_it_means_to() {
    let show = "li $v0, 1|syscall";
    for (lines, expected) in [
        // A function that comes first, with and without a call of it.
        (format!("f: li $a0, 1|{show}|jr $ra|main: li $a0, 2|{show}|jr $ra"), "2"),
        (format!("f: {show}|li $v0, 10|syscall|main: li $a0, 2|jal f"), "2"),
        (format!("done: {show}|li $v0, 10|syscall|main: li $a0, 2|j done"), "2"),
        (format!("f: {show}|jr $ra|__start: li $a0, 2|jal f"), "2"),
        // Start-up code, which calls `main` or runs into it.
        (format!(".globl main|li $a0, 1|jal main|li $v0, 10|syscall|main: {show}|jr $ra"), "1"),
        (format!(".globl main|li $a0, 1|main: {show}"), "1"),
    ] {
        assert_eq!(outcome(&Program::new("e.s", &lines.replace('|', "\n"))), expected, "{lines}");
    }
}

#[test]
fn a_file_that_only_one_simulator_takes_is_read_and_printed_as_there() {
    assert_eq!(outcome(&Program::new("m.s", "subi $a0, $zero, 010\nli $v0, 1\nsyscall")), "-8");
    assert_eq!(outcome(&Program::new("s.s", "main: li.s $f12, 1.5\nli $v0, 2\nsyscall\njr $ra")), "1.50000000");
}

#[test]
fn like_spim_a_far_branch_and_a_long_text_fail() {
    let program = |nops| {
        let text = format!("main: beq $zero, $zero, end\n{}end: jr $ra", "nop\n".repeat(nops));
        outcome(&Program::new("far.s", &text).like(Simulator::Spim))
    };
    assert_eq!([8_000, 9_000, 17_000].map(program), ["", STOPS, REFUSED]);
}

#[test]
fn what_is_left_out_is_named() {
    for (lines, name) in [
        ("li $v0, 13|syscall", "files"),
        ("li $v0, 55|syscall", "dialog"),
        ("lui $t0, 0xffff|lw $t0, 4($t0)", "memory-mapped"),
    ] {
        let program = Program::new("f.s", &lines.replace('|', "\n"));
        assert!(program.run_with(Engine::Mips, Level::O0, RunOptions::default()).1.contains(name), "{lines}");
    }
    assert!(crate::diagnostics::summary(&Program::new("k.s", "nop\n.ktext 0x80000180")).contains("exception handlers"));
}

#[test]
fn a_file_is_included_from_beside_the_one_that_asks() {
    let including = |name: &str| {
        let mut program = Program::new("src/main.s", &format!(".include \"{name}\"\nshow(7)"));
        program.source = program.source.with_loader(|path| match &*path.to_string_lossy().replace('\\', "/") {
            "src/show.inc" => Ok(b".macro show(%n)\nli $a0, %n\nli $v0, 1\nsyscall\n.end_macro".to_vec()),
            "src/self.inc" => Ok(b"\n.include \"self.inc\"".to_vec()),
            _ => Err(std::io::ErrorKind::NotFound.into()),
        });
        program
    };
    assert_eq!(outcome(&including("show.inc")), "7");
    assert!(
        crate::diagnostics::summary(&including("self.inc"))
            .contains("in line 2 of `self.inc`: `self.inc` includes itself")
    );
}

fn counted(program: &Program) -> (serde_json::Value, serde_json::Value) {
    let mut options = RunOptions::default();
    (options.statistics, options.profile) = (true, true);
    let (_, _, run) = program.run_with(Engine::Mips, Level::O1, options);
    let [statistics, profile] = [run.statistics.unwrap().to_json(), run.profile.unwrap().to_json()];
    (serde_json::from_str(&statistics).unwrap(), serde_json::from_str(&profile).unwrap())
}

#[test]
fn floats_are_counted_in_the_courses_classes() {
    let text = "l.s $f0, 4($gp)\nldc1 $f0, ($gp)\nmul.s $f0, $f0, $f0\ndiv.s $f0, $f0, $f0\ndiv.d $f0, $f0, $f0\nbc1t end\nend:";
    let (statistics, _) = counted(&Program::new("c.s", text));
    let counts = ["div", "mul", "jump", "memory", "other"].map(|class| statistics[class].as_u64().unwrap());
    assert_eq!(counts, [1, 1, 0, 1, 5]);
}

#[test]
fn a_profile_prices_each_function_and_line() {
    // At the prices of 2025, the division costs 15 and a jump 2.
    let text = "main: li $t0, 3\nagain: jal slow\naddiu $t0, $t0, -1\nbnez $t0, again\nli $v0, 10\nsyscall\nslow: div $t0, $t0\njr $ra";
    let (_, profile) = counted(&Program::new("p.s", text));
    let functions = serde_json::json!([
        {"name": "slow", "cost": 3.0 * 17.0, "instructions": 6},
        {"name": "main", "cost": 3.0 + 3.0 * 5.0, "instructions": 12},
    ]);
    assert_eq!(profile["functions"], functions);
    assert_eq!((&profile["lines"][0]["line"], &profile["lines"][0]["cost"]), (&7.into(), &45.0.into()));

    let source = "int third(int x) {\nreturn 99 / x;\n}\nint main() {\nint i = 1, s = 0;\nwhile (i < 99) { s = s + third(i); i = i + 1; }\nreturn s; }";
    let (statistics, profile) = counted(&Program::new("p.sy", source));
    assert_eq!((&profile["functions"][0]["name"], &profile["lines"][0]["line"]), (&"third".into(), &2.into()));
    let total: f64 = profile["lines"].as_array().unwrap().iter().map(|line| line["cost"].as_f64().unwrap()).sum();
    assert_eq!(total, statistics["cost2025"]);
}

#[test]
fn names_and_strings_are_read_as_people_write_them() {
    for (text, expected) in [
        ("li $a0- 5", REFUSED),
        ("R = $a0\nN = 2+3\nM = N\nli R, M\nli $v0, 1\nsyscall", "5"),
        (".macro m(%n)\n.eqv N %n\nli $a0, N\n.end_macro\nmain: .eqv PRINT 1\nm(6)\nli $v0, PRINT\nsyscall", "6"),
        (".data\ns: .asciiz \"a\n#b\"\n.text\nmain: la $a0, s\nli $v0, 4\nsyscall", "a\n#b"),
    ] {
        assert_eq!(outcome(&Program::new("n.s", text)), expected, "{text}");
    }
}

#[test]
fn a_register_that_does_not_exist_is_named() {
    for register in ["$-1", "$t10", "$32"] {
        let program = Program::new("code.s", &format!("$L1: addu $t0, {register}, $t1\nj $L1"));
        let errors = program.explain(&program.check());
        assert!(errors.contains(&format!("`{register}` is not a register")) && !errors.contains("`$L1`"), "{errors}");
    }
}
