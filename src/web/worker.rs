//! Each answer is computed by a child process, because only a process can be held to limits on time and memory.

use std::io::{self, Read, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::json;

use super::http::Response;

// A program that is half typed may ask for anything. These keep it from taking the user's machine or the browser down.
const LONGEST_TIME: Duration = Duration::from_secs(20);
const LONGEST_ANSWER: usize = 64 << 20;
#[cfg(unix)]
const MOST_MEMORY: u64 = 2 << 30;
/// Windows sets no such limit, and macOS does not hold a process to it.
const MEMORY_LIMIT: &str = if cfg!(target_os = "linux") { "2 GiB of memory" } else { "the memory that is free" };

enum Ending {
    Answered(Vec<u8>),
    PastLimit(&'static str),
}

/// The server's side.
pub fn ask(route: &str, request: &[u8]) -> Response {
    match run_child(route, request) {
        Ok(Ending::Answered(answer)) => Response::ok("application/json", answer),
        Ok(Ending::PastLimit(limit)) => {
            Response::ok("application/json", failure(&format!("this is past the page's limit of {limit}")))
        }
        Err(error) => Response::refusal("500 Internal Server Error", &format!("cannot start coursec again: {error}")),
    }
}

fn failure(message: &str) -> String {
    json!({"failure": message}).to_string()
}

fn run_child(route: &str, request: &[u8]) -> io::Result<Ending> {
    let mut child = Command::new(std::env::current_exe()?)
        .args(["answer", route])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let input = child.stdin.take().expect("it is piped");
    let output = child.stdout.take().expect("it is piped");

    // A pipe has no timeout, so another thread waits on it. Killing the child ends that wait.
    let (sender, receiver) = mpsc::channel();
    let answer = std::thread::scope(|scope| {
        scope.spawn(move || sender.send(converse(input, output, request)));
        let answer = receiver.recv_timeout(LONGEST_TIME);
        _ = child.kill();
        answer
    });
    child.wait()?;
    Ok(match answer {
        Err(_) => Ending::PastLimit("20 seconds"),
        Ok(answer) if answer.len() == LONGEST_ANSWER => Ending::PastLimit("64 MiB for an answer"),
        // A failed allocation aborts the child before it has printed anything.
        Ok(answer) if answer.is_empty() => Ending::PastLimit(MEMORY_LIMIT),
        Ok(answer) => Ending::Answered(answer),
    })
}

/// Sends the request, and gives as much of an answer as came.
fn converse(mut input: ChildStdin, output: ChildStdout, request: &[u8]) -> Vec<u8> {
    let mut answer = Vec::new();
    if input.write_all(request).is_ok() {
        // The child starts when its input is closed.
        drop(input);
        _ = output.take(LONGEST_ANSWER as u64).read_to_end(&mut answer);
    }
    answer
}

/// The child's side. The request is on standard input.
pub fn answer(route: &str) -> String {
    #[cfg(unix)]
    {
        // This fails only if the limit is lower already.
        _ = rlimit::Resource::DATA.set(MOST_MEMORY, MOST_MEMORY);
    }
    let mut request = Vec::new();
    if let Err(error) = io::stdin().read_to_end(&mut request) {
        return failure(&format!("cannot read the request: {error}"));
    }
    // Otherwise the server would take a panic for a lack of memory.
    match std::panic::catch_unwind(|| coursec::page_answer(route, &request)) {
        Ok(answer) => answer,
        Err(_) => failure("coursec has a bug here; please report this input"),
    }
}
