//! LLVM IR, as students write it and as coursec does. The second tier holds both against LLVM's own tools.

use coursec::{Engine, Level, ReadMode, RunOptions, Target};

use crate::common::{Program, for_each_case, llvm_cases};

fn run(program: &Program, max_steps: Option<u64>) -> (u8, String) {
    let mut options = RunOptions::default();
    options.max_steps = max_steps;
    let (behaviour, complaint, _) = program.run_with(Engine::Llvm, Level::O0, options);
    (behaviour.status, complaint)
}

#[test]
fn each_file_does_what_it_does_under_lli_whatever_its_name() {
    for (program, expected) in llvm_cases() {
        let renamed = Program { input: program.input.clone(), ..Program::new("llvm_ir.txt", &program.text) };
        assert_eq!(renamed.run(Engine::Pcode, Level::O0), expected, "{}", program.name());
        assert_eq!(run(&program, Some(1_000)).0, expected.status);
    }
}

#[test]
fn a_fault_names_its_line() {
    for (instruction, message) in [
        ("load i32, i32* null", "bad address 0x00000000"),
        ("load i32, i32* getelementptr (i32, i32* @x, i32 100000)", "bad address"),
        ("store i32 1, i32* @fixed", "`constant`"),
        ("sdiv i32 1, %zero", "division by zero"),
        ("srem i32 -2147483648, -1", "overflows"),
        ("call i32 @main()", "stack overflow"),
        ("alloca [100000000 x i32]", "stack overflow"),
        ("call void @lost()", "no library has it"),
        ("call i32 @getint()", "the input has ended"),
        ("unreachable", "unreachable"),
    ] {
        let declarations = "@x = global i32 0 @fixed = constant i32 0 declare void @lost() declare i32 @getint()";
        let text =
            format!("{declarations}\ndefine i32 @main() {{ %zero = load i32, i32* @x\n{instruction}\nret i32 0 }}");
        let (status, complaint) = run(&Program::new("f.ll", &text), None);
        assert!(
            status == 70 && complaint.starts_with("run-time error at line 3") && complaint.contains(message),
            "{complaint}"
        );
    }
}

#[test]
fn steps_are_counted_and_limited() {
    let text = "define i32 @main() {\nbr label %loop\nloop:\n%i = phi i32 [0, %0], [%next, %loop]\n%next = add i32 %i, 1\n\
                %more = icmp slt i32 %next, 10\nbr i1 %more, label %loop, label %end\nend:\nret i32 %next\n}";
    let (program, steps) = (Program::new("count.ll", text), 1 + 10 * 4 + 1);
    assert_eq!(run(&program, Some(steps)), (10, String::new()));
    assert!(run(&program, Some(steps - 1)).1.contains("still running after the limit of 41 steps"));
}

#[test]
fn for_a_course_the_library_is_only_declared() {
    for_each_case("sysy20", |program, expected| {
        let mut options = program.options(Level::O0);
        options.read = Some(ReadMode::Syscall);
        let text = coursec::build(&program.source, Target::Llvm, &options).value.unwrap();
        assert!(!text.contains("@printf") && !text.contains("@rt."), "{}", program.name());
        assert_eq!(text.contains("@put_int("), program.name().contains("2026"));
        assert_eq!(text.contains("@putstr(") || text.contains("@put_string("), !program.name().contains("2023"));
        let built = Program { input: program.input.clone(), ..Program::new("llvm_ir.txt", &text) };
        assert_eq!(built.run(Engine::Llvm, Level::O0), *expected, "{}", program.name());
    });
}

#[test]
fn a_large_array_with_few_values_takes_few_lines() {
    let program = Program::new(
        "p.sy",
        "int a[5000][1000] = {{7}, {8, 9}}; int main() { printf(\"%d\", a[1][1] + a[0][0]); return 0; }",
    );
    assert!(program.build(Target::Llvm, Level::O0).len() < 2_000);
    program.assert_prints("16");
}

#[test]
fn c_with_pointers_is_refused() {
    let program = Program::new("p.c", "int main(void) { int x, *p = &x; return *p = 0; }");
    let built = coursec::build(&program.source, Target::Llvm, &program.options(Level::O0));
    assert!(built.value.is_none() && program.explain(&built.diagnostics).contains("pointers"));
}
