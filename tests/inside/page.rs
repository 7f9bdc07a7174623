//! The library's answers to the page, without a server, and that they agree with the command line.

use serde_json::{Value, json};

const PROGRAM: &str = "testdata/mjava/recursion.mjava";
const RULES: &str = "S -> L = R | R\nL -> * R | id\nR -> L\n";

fn ask(route: &str, request: &Value) -> Value {
    serde_json::from_str(&coursec::page_answer(route, request.to_string().as_bytes())).unwrap()
}

/// Gives standard output and standard error.
fn command(arguments: &[&str], input: &str) -> (String, String) {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_coursec"));
    let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments).write_stdin(input).output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// The values that the command line takes in the place of `?`, as it lists them when it refuses that.
fn values_for(arguments: &[&str]) -> Vec<String> {
    let (_, refusal) = command(arguments, "");
    let (_, rest) = refusal.split_once("[possible values: ").expect(&refusal);
    let (list, _) = rest.split_once(']').unwrap();
    list.split(',').map(|value| value.trim().to_owned()).collect()
}

fn with_value<'a>(arguments: &[&'a str], value: &'a str) -> Vec<&'a str> {
    arguments.iter().map(|&argument| if argument == "?" { value } else { argument }).collect()
}

/// Each value in the place of `?` must print the text that it gives as the request's `field`.
fn assert_same_texts(arguments: &[&str], input: &str, route: &str, mut request: Value, field: &str) {
    for value in values_for(arguments) {
        request[field] = json!(value);
        let answer = ask(route, &request);
        assert_eq!(answer.get("failure"), None);
        // These need more arguments on the command line.
        if field == "show" && matches!(value.as_str(), "steps" | "all" | "transform") {
            continue;
        }
        let (printed, _) = command(&with_value(arguments, &value), input);
        assert_eq!(answer["text"].as_str().unwrap_or(""), printed, "{field} {value}");
    }
}

fn program_request() -> Value {
    json!({"name": PROGRAM, "text": include_str!("../../testdata/mjava/recursion.mjava")})
}

#[test]
fn stages_formats_targets_and_levels_are_named_as_on_the_command_line() {
    let mut request = program_request();
    assert_same_texts(&["dump", "?", PROGRAM], "", "show", request.clone(), "stage");
    request["stage"] = json!("ast");
    assert_same_texts(&["dump", "ast", PROGRAM, "--format", "?"], "", "show", request.clone(), "format");
    request["target"] = json!("mips");
    assert_same_texts(&["build", PROGRAM, "-o", "-", "--target", "?"], "", "show", request.clone(), "target");
    assert_same_texts(&["build", PROGRAM, "-o", "-", "-O", "?"], "", "show", request, "level");
}

#[test]
fn a_grammars_views_and_methods_are_named_as_on_the_command_line() {
    let request = json!({"rules": RULES});
    assert_same_texts(&["grammar", "?", "-"], RULES, "grammar", request.clone(), "show");
    assert_same_texts(&["grammar", "table", "-", "--method", "?"], RULES, "grammar", request, "method");
}

#[test]
fn transformations_notations_and_automata_are_named_as_on_the_command_line() {
    let request = json!({"rules": RULES, "show": "transform", "steps": true});
    assert_same_texts(&["grammar", "transform", "-", "--steps", "--remove", "?"], RULES, "grammar", request, "remove");
    let rules = "S -> ab { c }";
    let request = json!({"rules": rules, "show": "rules"});
    assert_same_texts(&["grammar", "rules", "-", "--notation", "?"], rules, "grammar", request.clone(), "notation");
    assert_eq!(ask("grammar", &request)["notes"][0]["code"], "guessed-notation");
    assert_same_texts(&["automaton", "?", "a|b*"], "", "automaton", json!({"regex": "a|b*"}), "show");
}

#[test]
fn engines_are_named_as_on_the_command_line() {
    let arguments = ["run", PROGRAM, "--stats", "--on", "?"];
    for engine in values_for(&arguments) {
        let mut request = program_request();
        request["engine"] = json!(engine);
        let answer = ask("run", &request);
        let (printed, complaints) = command(&with_value(&arguments, &engine), "");
        assert_eq!(answer["text"], printed, "{engine}");
        // The output is the same on every machine, but the counts are not.
        assert!(complaints.contains(answer["result"]["statistics"].as_str().unwrap()), "{engine}");
    }
}

#[test]
fn a_faulty_request_is_answered_with_a_message() {
    assert!(coursec::is_page_route("show") && !coursec::is_page_route("link"));
    assert!(coursec::page_answer("show", b"{\xff").starts_with(r#"{"failure":"the request is not JSON"#));
    for (route, request, message) in [
        ("link", json!({}), "there is no such route"),
        ("show", json!({"stage": "Tokens"}), "`Tokens` is no stage"),
        ("check", json!({"language": "cobol"}), "`cobol` is not a language that coursec knows"),
        ("steps", json!({}), "choose the program's language"),
    ] {
        assert_eq!(ask(route, &request), json!({"failure": message}));
    }
}

#[test]
fn a_faulty_program_has_diagnostics_and_tokens_but_does_not_run() {
    let request = json!({"language": "pl0", "text": "begin\n  x := 1\nend."});
    let checked = ask("check", &request);
    assert!(checked["text"].is_string());
    assert_eq!(checked["diagnostics"][0]["line"], 2);
    assert_eq!(ask("run", &request), json!({"text": null, "result": null, "diagnostics": checked["diagnostics"]}));
}

#[test]
fn a_file_is_decoded() {
    assert_eq!(ask("decode", &json!({"bytes": b"\xff\xfea\0\r\0\n\0"}))["text"], "a\n");
}

#[test]
fn a_long_parse_comes_in_windows() {
    let text = format!("write(0{}).", " + 1".repeat(600));
    let window = |from: u64| {
        let answer = ask("steps", &json!({"language": "pl0", "text": text, "from": from}));
        let rows: Vec<Value> = serde_json::from_str(answer["text"].as_str().unwrap()).unwrap();
        (rows, answer["total"].as_u64().unwrap())
    };
    let (first, total) = window(0);
    assert_eq!(first.len(), 2_000);
    let (last, _) = window(total - 1);
    assert_eq!(last.iter().map(|row| &row["action"]).collect::<Vec<_>>(), ["accept"]);
    assert_eq!(window(1 << 32), (Vec::new(), total));
}
