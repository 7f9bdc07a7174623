//! Commands as they are written on Windows.

use super::{COURSEC, Desk};

const GOOD: &str = "int main() { printf(\"%d\\n\", 42); return 0; }";

#[test]
fn a_program_is_found_with_either_slash_and_without_its_extension() {
    let desk = Desk::with(&[("1.sy", GOOD), ("lib/fixed.sy", GOOD), ("bin/readme.txt", "")]);
    std::fs::copy(COURSEC, desk.path("bin/mine.exe")).unwrap();
    for program in [r".\bin\mine.exe", r"bin\mine", "./bin/mine", r#""..\my work\bin\mine.exe""#] {
        let compiler = format!(r"{program} build lib\fixed.sy -o .\mips.txt");
        let run = desk.run("test 1.sy --lang sysy2025 --format json", &compiler);
        assert_eq!(run.verdicts(), ["1.sy mips pass"], "{program}");
    }
}

#[test]
fn a_batch_file_is_a_compiler() {
    let script = format!("@\"{COURSEC}\" build %1 -o %2\r\n");
    let desk = Desk::with(&[("1.sy", GOOD), ("mine.bat", &script), ("tools/other.cmd", &script)]);
    let arguments = "test 1.sy --lang sysy2025 --format json";
    for program in [r".\mine.bat", "./mine", r"tools\other", "cmd /c mine.bat"] {
        let run = desk.run(arguments, &format!("{program} {{source}} {{output}}"));
        assert_eq!(run.verdicts(), ["1.sy mips pass"], "{program}: {}", run.output);
    }

    // A name alone is looked for on the PATH.
    let mut command = desk.command(arguments, "other {source} {output}");
    let run = desk.after(command.env("PATH", desk.path("tools")).output().unwrap());
    assert_eq!(run.verdicts(), ["1.sy mips pass"]);
    let run = desk.run(arguments, "mine {source} {output}");
    assert!(run.status == 2 && run.errors.contains("write `./mine`"), "{}", run.errors);
}

#[test]
fn a_backslash_in_an_argument_stays() {
    let desk = Desk::with(&[("1.sy", GOOD)]);
    let run = desk.run("test 1.sy --lang sysy2025", &super::itself(r"check \no\such\file"));
    assert!(run.errors.contains(r"cannot read \no\such\file"), "{}", run.errors);
}

#[test]
fn a_crash_is_named_even_after_the_errors_are_written() {
    let desk = Desk::with(&[("1.sy", "int main() { return misbehave; }")]);
    let run = desk.run("test 1.sy --lang sysy2025 --stage errors --format json", &desk.stand_in("raises"));
    assert_eq!(run.verdicts(), ["1.sy errors crash"]);
    assert_eq!(run.rows()[0]["detail"], "the compiler was killed by exception 0xC0000005 (access violation)");
}

#[test]
fn a_compiler_does_not_outlive_a_coursec_that_is_killed() {
    let desk = Desk::with(&[("1.sy", "int main() { printf(\"misbehave\"); return 0; }")]);
    let mut command = desk.command("test 1.sy --lang sysy2025 --timeout 600", &desk.stand_in("hangs-with-children"));
    let mut child = command.spawn().unwrap();
    while desk.calls().len() < 3 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    desk.assert_no_stand_in_runs();
}
