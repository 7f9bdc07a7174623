//! The answers of the MIPS debugger.

use coursec::{Engine, Level, RunOptions};
use serde_json::{Value, json};

use crate::common::for_each_case;

const CALLS: &str = "main: li $s0, 3
loop: jal tick
      addiu $s0, $s0, -1
      bgtz $s0, loop
      li $v0, 10
      syscall
tick: sw $s0, -4($sp)
      sw $s0, 8($gp)
      jr $ra";

fn ask(request: &Value) -> Value {
    serde_json::from_str(&coursec::page_answer("debug", request.to_string().as_bytes())).unwrap()
}

fn state(name: &str, text: &str, more: Value) -> Value {
    let mut request = json!({"name": name, "text": text, "level": "0"});
    request.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    ask(&request)["result"].take()
}

/// The step and the line at which a move in `CALLS` ends.
fn after(steps: u64, to: &str, breakpoints: &[u32]) -> (u64, u64) {
    let state = state("calls.s", CALLS, json!({"steps": steps, "move": to, "breakpoints": breakpoints}));
    (state["steps"].as_u64().unwrap(), state["line"].as_u64().unwrap())
}

/// The values of a named stretch of a frame, or of the data.
fn words(objects: &Value, name: &str) -> Vec<i64> {
    let object = objects.as_array().unwrap().iter().find(|each| each["name"] == name).expect(name);
    object["words"].as_array().unwrap().iter().map(|word| word["value"].as_i64().unwrap()).collect()
}

#[test]
fn each_move_ends_where_it_should() {
    // A round has six steps: lines 2, 7, 8, 9, 3 and 4.
    assert_eq!(after(1, "stay", &[]), (1, 2));
    assert_eq!(after(1, "over", &[]), (5, 3));
    assert_eq!(after(5, "over", &[]), (6, 4));
    assert_eq!(after(1, "over", &[8]), (3, 8));
    assert_eq!(after(2, "out", &[]), (5, 3));
    assert_eq!(after(3, "run-on", &[8]), (9, 8));
    assert_eq!(after(15, "run-back", &[8]), (9, 8));
    assert_eq!(after(3, "run-back", &[8]), (0, 1));
    assert_eq!(after(15, "run-on", &[8]), (21, 6));
    assert_eq!(after(1000, "stay", &[]), (21, 6));
}

#[test]
fn words_below_sp_and_beside_gp_are_shown() {
    let state = state("calls.s", CALLS, json!({"steps": 4}));
    let stored = json!([{"value": 3, "from": "$s0", "set": true}]);
    assert_eq!(state["frames"][0]["function"], "tick");
    assert_eq!(
        state["frames"][0]["objects"],
        json!([{"name": null, "address": 0x7fff_eff8, "bytes": 4, "words": stored}])
    );
    assert_eq!(state["data"], json!([{"name": null, "address": 0x1000_8008, "bytes": 4, "words": stored}]));
}

#[test]
fn a_line_starts_once_in_each_round_and_not_again_after_a_call() {
    let text = "int f(int x) { return x + 1; }\nint main() {\nint i = 0;\nwhile (i < 2) i = f(i);\nreturn i; }";
    let mut lines = Vec::new();
    let mut state = self::state("a.sy", text, json!({"move": "next-line"}));
    while state["end"].is_null() {
        lines.push(state["line"].as_u64().unwrap());
        state = self::state("a.sy", text, json!({"steps": state["steps"], "move": "next-line"}));
    }
    assert_eq!(lines, [2, 3, 4, 1, 4, 1, 4, 5]);
    assert_eq!(state["end"], "ended with status 2");
}

#[test]
fn a_frame_names_its_arrays_and_tells_what_an_earlier_call_left() {
    let text = "void f(int n) {\nint row[2];\nif (n) row[1] = 7;\nrow[0] = n;\n}\nint main() { f(5); f(0); return 0; }";
    let first = state("a.c", text, json!({"move": "run-on", "breakpoints": [4]}));
    let second = state("a.c", text, json!({"steps": first["steps"], "move": "run-on", "breakpoints": [4]}));
    for (state, is_set) in [(first, true), (second, false)] {
        let objects = &state["frames"][0]["objects"];
        let row = objects.as_array().unwrap().iter().find(|each| each["name"] == "row").unwrap();
        assert_eq!((words(objects, "row")[1], &row["words"][1]["set"]), (7, &json!(is_set)));
    }
}

#[test]
fn a_deep_recursion_and_a_long_array_are_cut_short() {
    let text = "int a[100000];\nvoid f(int n) { a[n] = n; if (n < 5000) f(n + 1); else\na[0] = 1; }\nint main() { f(0); return 0; }";
    let state = state("a.sy", text, json!({"move": "run-on", "breakpoints": [3]}));
    // The start, `main`, and `f` from 0 to 5,000.
    assert_eq!((&state["calls"], state["frames"].as_array().unwrap().len()), (&json!(5003), 30));
    assert_eq!(words(&state["data"], "g_a"), (0..256).collect::<Vec<_>>());
}

#[test]
fn a_wild_stack_pointer_and_a_faulty_request_do_no_harm() {
    for sp in ["0", "3", "-1", "0x10040000", "0x7ffffffc"] {
        let text = format!("main: li $sp, {sp}\njal f\nf: addiu $sp, $sp, -8\nsw $ra, 0($sp)\nli $sp, {sp}\nbreak");
        let state = state("wild.s", &text, json!({"move": "run-on"}));
        assert!(state["end"].as_str().unwrap().starts_with("run-time error"), "{sp}");
    }
    for (field, value) in [("move", json!("sideways")), ("breakpoints", json!([-1]))] {
        assert!(ask(&json!({"text": CALLS, field: value}))["failure"].as_str().unwrap().contains(field));
    }
}

#[test]
fn stepping_to_the_end_is_the_same_as_running() {
    for_each_case("", |program, expected| {
        let mut options = RunOptions::default();
        options.statistics = true;
        let instructions = program.run_with(Engine::Mips, Level::O2, options).2.statistics.unwrap().instructions();
        if instructions > 1_000_000 {
            return;
        }
        let (language, input) = (program.language.map(|each| each.name()), String::from_utf8_lossy(&program.input));
        let answer = ask(&json!({"name": program.name(), "text": program.text, "language": language, "input": input,
            "level": "2", "steps": instructions}));
        let costs = answer["result"]["code_costs"].as_array().unwrap();
        let counted: u64 = costs.iter().map(|line| line["instructions"].as_u64().unwrap()).sum();
        assert_eq!((answer["text"].as_str(), counted), (Some(&*expected.output), instructions), "{}", program.name());
    });
}
