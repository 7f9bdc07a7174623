//! `coursec serve` as a client sees it, and `coursec report`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const COURSEC: &str = env!("CARGO_BIN_EXE_coursec");

struct Server {
    child: Child,
    host: String,
}

impl Server {
    fn start() -> Server {
        let mut child =
            Command::new(COURSEC).args(["serve", "--port", "0", "--no-open"]).stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Server { child, host: line.split('/').nth(2).unwrap().to_owned() }
    }

    fn send(&self, head: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "{}\r\n\r\n{body}", head.replace("HOST", &self.host).replace('\n', "\r\n")).unwrap();
        stream
    }

    fn status(&self, head: &str) -> u16 {
        received(self.send(head, "")).split(' ').nth(1).unwrap().parse().unwrap()
    }

    fn post(&self, route: &str, request: Value) -> TcpStream {
        let body = request.to_string();
        self.send(&format!("POST /api/{route} HTTP/1.1\nHost: HOST\nContent-Length: {}", body.len()), &body)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

fn received(mut stream: TcpStream) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    text
}

fn answer(stream: TcpStream) -> Value {
    serde_json::from_str(received(stream).split_once("\r\n\r\n").unwrap().1).unwrap()
}

#[test]
fn only_the_pages_own_requests_are_answered() {
    let server = Server::start();
    assert!(server.host.starts_with("127.0.0.1:"));
    for (head, status) in [
        ("GET / HTTP/1.1\nHost: HOST\nOrigin: http://HOST", 200),
        ("GET / HTTP/1.1", 403),
        ("GET / HTTP/1.1\nHost: school.example", 403),
        ("GET / HTTP/1.1\nHost: HOST.example", 403),
        ("POST /api/check HTTP/1.1\nHost: HOST\nOrigin: http://school.example", 403),
        ("POST /api/check HTTP/1.1\nHost: HOST\nOrigin: null", 403),
        ("GET /../Cargo.toml HTTP/1.1\nHost: HOST", 404),
        ("POST /api/check HTTP/1.1\nHost: HOST\nContent-Length: 99999999999999", 413),
        ("not a request", 400),
    ] {
        assert_eq!(server.status(head), status, "{head}");
    }
}

#[test]
fn a_program_without_an_end_meets_a_limit_while_others_are_answered() {
    let server = Server::start();
    let run = |text: &str| server.post("run", json!({"name": "p.pl0", "text": text}));
    let (looping, printing) = (run("while 1 = 1 do ."), run("while 1 = 1 do write(123456789)."));
    assert_eq!(answer(run("write(6 * 7)."))["text"], "42\n");
    assert!(answer(looping)["result"]["fault"].as_str().unwrap().contains("limit of 100000000 steps"));
    let printed = answer(printing);
    assert!(printed["result"]["fault"].as_str().unwrap().contains("limit of 1 MiB"));
    assert_eq!(printed["text"].as_str().unwrap().len(), 1 << 20);
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_that_wants_too_much_memory_gets_a_message() {
    let request = json!({"name": "p.pl0", "text": "var a[1:268000000]; a[5] := 1."});
    assert!(answer(Server::start().post("run", request))["failure"].as_str().unwrap().contains("memory"));
}

#[test]
fn a_snapshot_shows_that_a_static_link_skips_the_caller() {
    let text = "var x; procedure p; write(x); procedure q; call p; begin x := 7; call q end.";
    // jmp, int, lit, sto, cal q, int, cal p, int
    let state = answer(Server::start().post("snapshot", json!({"name": "p.pl0", "text": text, "steps": 8})));
    let frames = state["result"]["frames"].as_array().unwrap();
    assert_eq!(frames.iter().map(|frame| &frame["procedure"]).collect::<Vec<_>>(), ["p", "q", "program"]);
    assert_eq!([&frames[0]["cells"][0]["value"], &frames[0]["cells"][1]["value"]], [0, 4]);
    assert_eq!(frames[2]["cells"][3], json!({"address": 3, "name": "x", "value": 7}));
}

#[test]
fn a_report_has_every_stage_and_keeps_source_text_as_text() {
    let text = "int main(void) { printf(\"</pre><script>\"); /* <img src=x> */ return 0; }";
    let run =
        assert_cmd::Command::new(COURSEC).args(["report", "-", "--lang", "c"]).write_stdin(text).assert().success();
    let html = String::from_utf8_lossy(&run.get_output().stdout);
    for wanted in ["Tokens</h2>", "Flow graph</h2><svg", "PowerPC</h2>", "&lt;/pre&gt;&lt;script&gt;"] {
        assert!(html.contains(wanted), "{wanted}");
    }
    assert!(!html.contains("<script") && !html.contains("<img"));
}
