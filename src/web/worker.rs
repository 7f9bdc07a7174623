//! Each answer is computed by a child process, because only a process can be held to limits on time and memory.

use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::json;

use super::http::Response;

const TIME: Duration = Duration::from_secs(20);
const LONGEST_ANSWER: usize = 64 << 20;

/// The server's side.
pub fn ask(route: &str, request: &[u8]) -> Response {
    match run_child(route, request) {
        Ok(Ok(answer)) => Response::ok("application/json", answer),
        Ok(Err(limit)) => {
            Response::ok("application/json", failure(&format!("this is past the page's limit of {limit}")))
        }
        Err(error) => Response::refusal("500 Internal Server Error", &format!("cannot start coursec again: {error}")),
    }
}

fn failure(message: &str) -> String {
    json!({"failure": message}).to_string()
}

/// Gives the answer, or the limit that was reached.
fn run_child(route: &str, request: &[u8]) -> io::Result<Result<Vec<u8>, &'static str>> {
    let mut command = Command::new(std::env::current_exe()?);
    let mut child =
        command.args(["answer", route]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let (Some(mut input), Some(output)) = (child.stdin.take(), child.stdout.take()) else {
        unreachable!("both are piped")
    };
    let (sender, receiver) = mpsc::channel();
    let answer = std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut answer = Vec::new();
            let sent = input.write_all(request);
            drop(input);
            _ = sent.and_then(|()| output.take(LONGEST_ANSWER as u64).read_to_end(&mut answer));
            sender.send(answer)
        });
        let answer = receiver.recv_timeout(TIME);
        _ = child.kill();
        answer
    });
    child.wait()?;
    Ok(match answer {
        Err(_) => Err("20 seconds"),
        Ok(answer) if answer.len() == LONGEST_ANSWER => Err("64 MiB for an answer"),
        Ok(answer) if answer.is_empty() => Err("2 GiB of memory"),
        Ok(answer) => Ok(answer),
    })
}

/// The child's side. The request is on standard input.
pub fn answer(route: &str) -> String {
    #[cfg(unix)]
    {
        // This fails only if the limit is lower already.
        _ = rlimit::Resource::DATA.set(2 << 30, 2 << 30);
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
