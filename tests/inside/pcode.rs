//! P-code files and their machine.

use coursec::{Engine, Level, RunOptions, Target};
use fastrand::Rng;

use crate::common::damage::pick;
use crate::common::{Program, load, seeds, testdata};

fn run(text: &str) -> (String, String) {
    run_on_both_machines("hand.pcode", text)
}

/// The output and the complaint, which the fast and the plain machine must agree on.
fn run_on_both_machines(name: &str, text: &str) -> (String, String) {
    let program = Program::new(name, text);
    let (behaviour, complaint, _) = program.run_with(Engine::Pcode, Level::O0, RunOptions::default());
    assert_eq!(program.run_plainly(), (behaviour.clone(), complaint.clone()), "{text}");
    (behaviour.output, complaint)
}

#[test]
fn wirths_language_compiles_to_wirths_eight_instructions() {
    let listing = load(&testdata("pl0/classic.pl0")).build(Target::Pcode, Level::O0);
    let instructions =
        listing.lines().map(|line| line.split(';').next().unwrap().split_whitespace().collect::<Vec<_>>());
    for (address, words) in instructions.filter(|words| !words.is_empty()).enumerate() {
        assert_eq!((words.len(), words[0]), (4, &*address.to_string()));
        assert!(["lit", "lod", "sto", "cal", "int", "jmp", "jpc", "opr"].contains(&words[1]), "{words:?}");
        assert!(words[1] != "opr" || words[3].parse::<u8>().unwrap() <= 16, "{words:?}");
    }
}

#[test]
fn a_listing_typed_from_a_textbook_runs() {
    let text =
        "JMP 0, 1\nINT 0, 4\n(LIT, 0, 6)\nSTO 0 3 ; x\n\n4: LOD 0 3\nLIT 0 7\nOPR 0 4\nOPR 0 14\nOPR 0 15\nOPR 0 0";
    assert_eq!(run(text), ("42\n".to_owned(), String::new()));
}

#[test]
fn a_malformed_listing_is_reported_with_its_lines() {
    let text = "0 int 0 3\n2 lit 0 1\nlti 0 1\nlit 0\njmp 0 99\nopr 0 77\nlit 1 1\nlit 0 4294967296\nprs 0 0\n; coursec P-code, format 3";
    let program = Program::new("bad.pcode", text);
    insta::assert_snapshot!(crate::diagnostics::summary(&program));
}

#[test]
fn no_listing_can_reach_outside_the_machines_memory() {
    for (text, message) in [
        ("int 0 3\nlod 0 3", "line 2: bad address 3"),
        ("int 0 3\nlit 0 1\nsto 0 -1", "line 3: bad address -1"),
        ("int 0 3\nlod 1 0", "line 2: there is no frame 1 static links out"),
        ("int 0 3\nlit 0 2147483647\nldi 0 0", "line 3: bad address 2147483647"),
        ("int 0 3\nlit 0 2\nclr 0 2147483647", "line 3: bad address 2"),
        ("opr 0 2", "line 1: the stack is empty"),
        ("int 0 -1", "line 1: the stack is empty"),
        ("int 0 2147483647", "line 1: stack overflow"),
        ("int 0 3\nlit 0 -5\nsto 0 2\nopr 0 0", "line 4: the links of this frame have been overwritten"),
        ("int 0 3", "line 1: the program ran past its last instruction"),
    ] {
        let (_, complaint) = run(text);
        assert!(complaint.starts_with(&format!("run-time error at {message}")), "{text}: {complaint}");
    }
}

#[test]
fn a_fault_in_a_built_file_names_the_source_line() {
    let built = Program::new("z.pl0", "var x;\nbegin\n x := 1 / x\nend.").built(Target::Pcode, Level::O0, "z.pcode");
    let (_, complaint, _) = built.run_with(Engine::Pcode, Level::O0, RunOptions::default());
    assert!(complaint.starts_with("run-time error at line 3: division by zero\n  at z.pcode:"), "{complaint}");
}

#[test]
fn a_trace_shows_the_stack_after_each_step() {
    let mut trace = Vec::new();
    let mut options = RunOptions::default();
    options.trace = Some(&mut trace);
    Program::new("t.pcode", "int 0 4\nlit 0 5\nsto 0 3\nopr 0 0").run_with(Engine::Pcode, Level::O0, options);
    let lines: Vec<String> = String::from_utf8(trace)
        .unwrap()
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(lines[..3], ["0 int 0 4 | 0 0 0 0", "1 lit 0 5 | 0 0 0 0 5", "2 sto 0 3 | 0 0 0 5"]);
}

#[test]
fn a_variable_that_was_never_set_is_zero() {
    // `litter` leaves variables on the stack, and operands that only the plain machine has pushed.
    let text = r#"
        int litter(int n) { int a[3] = {7, 8, 9}; return n + (1 + (2 + (3 + (4 + a[n])))); }
        void show() { int x, a[12], i = 0; while (i < 12) { printf("%d", a[i]); i = i + 1; } printf(" %d", x); }
        int main() { litter(1); show(); return 0; }"#;
    assert_eq!(run_on_both_machines("unset.sy", text), ("000000000000 0".to_owned(), String::new()));
}

#[test]
fn int_clears_what_was_popped_but_not_the_data() {
    let text = ".data 3 7\nint 0 4\nlit 0 5\nint 0 -1\nint 0 1\nopr 0 14\nlod 0 3\nopr 0 14\nopr 0 0";
    assert_eq!(run(text), ("07".to_owned(), String::new()));
}

#[test]
fn both_machines_go_on_alike_after_a_store_into_the_links() {
    // `main`'s array is followed by `spoil`'s two arguments, and then by its three links.
    let spoiling = |index: i32| {
        let text = format!(
            r#"int global = 42;
            void spoil(int a[], int i) {{ a[i] = 1000; printf("%d", global); }}
            int main() {{ int a[1]; spoil(a, {index}); printf("!"); return 0; }}"#
        );
        run_on_both_machines("links.sy", &text)
    };
    assert_eq!(spoiling(3), ("42!".to_owned(), String::new()));
    for index in [4, 5] {
        let (output, complaint) = spoiling(index);
        assert!(output == "42" && complaint.contains("links of this frame have been overwritten"), "{complaint}");
    }
}

#[test]
fn a_fault_in_the_middle_of_a_superinstruction_is_the_plain_machines() {
    let text = r#"int a[4];
        int main() { int i = 2, j = 1; while (1) { printf("%d", a[i + j] + j); j = j * 100; } return 0; }"#;
    let (output, complaint) = run_on_both_machines("far.sy", text);
    assert!(output == "1" && complaint.starts_with("run-time error at line 2: bad address 105"), "{complaint}");
}

/// Writes code that is regular enough for the fast machine, but reads and overwrites cells all over the stack.
struct WildListing {
    random: Rng,
    lines: Vec<String>,
    /// How many blocks enclose the one that is being written.
    level: i32,
    /// The address of the procedure that is declared in it.
    inner: Option<usize>,
}

impl WildListing {
    /// A program and two procedures, each declared in the one before. A procedure has an argument and a result.
    fn text(seed: u64) -> String {
        let mut listing =
            WildListing { random: Rng::with_seed(seed), lines: vec![String::new()], level: 0, inner: None };
        for level in [2, 1, 0] {
            let start = listing.lines.len();
            listing.level = level;
            listing.emit("int", 0, 7);
            for _ in 0..6 {
                listing.statement();
            }
            listing.expression(2);
            listing.emit(if level == 0 { "hlt" } else { "rtv" }, 0, level.min(1));
            listing.inner = Some(start);
            listing.lines[0] = format!("jmp 0 {start}");
        }
        listing.lines.join("\n")
    }

    fn emit(&mut self, mnemonic: &str, level: i32, operand: i32) {
        self.lines.push(format!("{mnemonic} {level} {operand}"));
    }

    fn variable(&mut self, mnemonic: &str) {
        let (links_out, cell) = (self.random.i32(0..=self.level), self.random.i32(3..7));
        self.emit(mnemonic, links_out, cell);
    }

    /// Of a variable, or of a cell near it, which may be a link or an operand.
    fn address(&mut self) {
        self.variable("lda");
        let distance = self.random.i32(-3..=1);
        self.emit("lit", 0, distance);
        self.emit("opr", 0, 2);
        if self.random.bool() {
            self.expression(0);
            self.emit("opr", 0, 6);
            self.emit("opr", 0, 2);
        }
    }

    fn statement(&mut self) {
        match self.random.u8(0..5) {
            0 => {
                self.expression(2);
                self.variable("sto");
            }
            1 => {
                self.address();
                self.expression(2);
                self.emit("sti", 0, 0);
            }
            2 => {
                self.expression(2);
                let jump = self.lines.len();
                self.lines.push(String::new());
                self.statement();
                self.lines[jump] = format!("jpc 0 {}", self.lines.len());
            }
            _ => {
                self.expression(3);
                self.emit("opr", 0, 14);
                self.emit("opr", 0, 15);
            }
        }
    }

    fn expression(&mut self, depth: u8) {
        match (self.random.u8(0..if depth == 0 { 3 } else { 10 }), self.inner) {
            (0, _) => {
                let number = self.random.i32(-2..20);
                self.emit("lit", 0, number);
            }
            (1, _) => self.variable("lod"),
            (2, _) => self.variable("lda"),
            (3, _) => {
                self.address();
                self.emit("ldi", 0, 0);
            }
            (4, Some(inner)) => {
                self.expression(depth - 1);
                self.emit("cal", 0, inner as i32);
            }
            (5, _) => {
                self.expression(depth - 1);
                self.emit("dup", 0, 0);
                self.variable("sto");
            }
            (6, _) => self.emit("int", 0, 1),
            _ => {
                self.expression(depth - 1);
                self.expression(depth - 1);
                let operation = pick(&mut self.random, &[2, 2, 3, 4, 8, 9, 10, 11, 12, 13, 25]);
                self.emit("opr", 0, operation);
            }
        }
    }
}

#[test]
fn both_machines_agree_on_random_listings_with_wild_addresses() {
    for seed in seeds(1000) {
        let text = WildListing::text(seed);
        // An overwritten return address can make a loop.
        let mut limited = RunOptions::default();
        limited.max_steps = Some(10_000);
        let (_, complaint, _) = Program::new("wild.pcode", &text).run_with(Engine::Pcode, Level::O0, limited);
        if !complaint.contains("still running") {
            run(&text);
        }
    }
}
