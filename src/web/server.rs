//! Decides who is answered, and with what.

use std::net::TcpListener;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::http::{self, Request, Response};
use super::{assets, worker};

/// Each is a process. One page keeps a few busy: the editor's, and one for each pane.
const MOST_WORKERS: usize = 12;

/// Answers for ever. `start` is what `GET /api/start` gives.
pub fn serve(listener: &TcpListener, port: u16, start: &str) {
    let workers = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        for stream in listener.incoming().flatten() {
            // If no thread can be had or the client goes away, only this connection is lost.
            let exchange = move || http::exchange(stream, |request| respond(request, port, start, workers));
            _ = std::thread::Builder::new().spawn_scoped(scope, exchange);
        }
    });
}

/// Another site can make a browser send requests here, but not under these names.
fn is_from_the_page(request: &Request, port: u16) -> bool {
    let is_own = |host: &str| {
        let (name, given_port) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && given_port == port.to_string()
    };
    if !request.host.as_deref().is_some_and(is_own) {
        return false;
    }
    match &request.origin {
        Some(origin) => origin.strip_prefix("http://").is_some_and(is_own),
        // A browser sends none when it opens the page.
        None => true,
    }
}

fn respond(request: Request, port: u16, start: &str, workers: &AtomicUsize) -> Response {
    if !is_from_the_page(&request, port) {
        return Response::refusal("403 Forbidden", "this server answers only its own page");
    }
    let (path, _query) = request.path.split_once('?').unwrap_or((&request.path, ""));
    let path = path.trim_start_matches('/');
    match (request.method.as_str(), path.strip_prefix("api/")) {
        ("GET", Some("start")) => Response::ok("application/json", start),
        ("GET", _) => page_file(path),
        ("POST", Some(route)) if coursec::is_page_route(route) => ask_worker(route, &request.body, workers),
        _ => not_found(),
    }
}

fn page_file(path: &str) -> Response {
    let name = if path.is_empty() { "index.html" } else { path };
    match assets::file(name) {
        Some((kind, text)) => Response::ok(kind, text),
        None => not_found(),
    }
}

/// `workers` counts those that are running.
fn ask_worker(route: &str, request: &[u8], workers: &AtomicUsize) -> Response {
    let others = workers.fetch_add(1, Ordering::SeqCst);
    let response = if others < MOST_WORKERS {
        worker::ask(route, request)
    } else {
        Response::refusal("503 Service Unavailable", "too much is running; try again soon")
    };
    workers.fetch_sub(1, Ordering::SeqCst);
    response
}

fn not_found() -> Response {
    Response::refusal("404 Not Found", "there is no such page")
}
