//! As much HTTP as one page needs: one request for each connection, with limits on its size and its time.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

/// A browser sends the cookies of every other server on this host too, so there is room to spare.
const LONGEST_HEAD: usize = 32 << 10;
const MOST_HEADERS: usize = 64;
/// Far more than anybody edits in a page.
const LONGEST_BODY: usize = 2 << 20;
/// How much of a refused body is read and thrown away, so that the client gets to see the refusal.
const LONGEST_REFUSED_BODY: u64 = 64 << 20;
/// A client that is silent for this long gives up its thread.
const PATIENCE: Duration = Duration::from_secs(10);

/// No script runs but the page's own files, and no other site may frame it. A picture brings its own styles.
const POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

pub struct Request {
    pub method: String,
    pub path: String,
    pub host: Option<String>,
    pub origin: Option<String>,
    pub body: Vec<u8>,
}

pub struct Response {
    pub status: &'static str,
    pub kind: &'static str,
    pub body: Vec<u8>,
}

impl Response {
    pub fn ok(kind: &'static str, body: impl Into<Vec<u8>>) -> Response {
        Response { status: "200 OK", kind, body: body.into() }
    }

    pub fn refusal(status: &'static str, reason: &str) -> Response {
        Response { status, kind: "text/plain", body: reason.into() }
    }
}

/// Reads one request, and writes what `respond` makes of it.
pub fn exchange(mut stream: TcpStream, respond: impl FnOnce(Request) -> Response) -> std::io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let Response { status, kind, body } = match read(&mut stream) {
        Ok(request) => respond(request),
        Err(refusal) => refusal,
    };
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\nConnection: close\r\n\
         Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nContent-Security-Policy: {POLICY}\r\n\r\n",
        body.len()
    );
    stream.write_all(&[head.as_bytes(), &body].concat())?;
    stream.shutdown(Shutdown::Write)?;
    // Closing with a refused body unread would reset the connection before the client has read the reason.
    std::io::copy(&mut stream.take(LONGEST_REFUSED_BODY), &mut std::io::sink())?;
    Ok(())
}

fn read(stream: &mut TcpStream) -> Result<Request, Response> {
    let mut received = Vec::new();
    let mut chunk = [0; 4096];
    // Only parsing tells where the head ends, so it is tried after each chunk.
    while received.len() < LONGEST_HEAD {
        match stream.read(&mut chunk) {
            Ok(0) | Err(_) => return Err(malformed()),
            Ok(count) => received.extend_from_slice(&chunk[..count]),
        }
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        let status = head.parse(&received).map_err(|_| malformed())?;
        let httparse::Status::Complete(head_length) = status else { continue };

        // The start of the body may have come with the head.
        let body = read_body(&head, received[head_length..].chain(stream))?;
        return Ok(Request {
            method: head.method.expect("a complete head has a method").to_owned(),
            path: head.path.expect("a complete head has a path").to_owned(),
            host: header(&head, "host"),
            origin: header(&head, "origin"),
            body,
        });
    }
    Err(Response::refusal("431 Request Header Fields Too Large", "the headers are too long"))
}

fn read_body(head: &httparse::Request, mut rest: impl Read) -> Result<Vec<u8>, Response> {
    let length = match header(head, "content-length") {
        Some(length) => length.parse().map_err(|_| malformed())?,
        None => 0,
    };
    if length > LONGEST_BODY {
        return Err(Response::refusal("413 Content Too Large", "the text is past the page's limit of 2 MiB"));
    }
    let mut body = vec![0; length];
    rest.read_exact(&mut body).map_err(|_| malformed())?;
    Ok(body)
}

fn header(head: &httparse::Request, name: &str) -> Option<String> {
    let header = head.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name))?;
    Some(String::from_utf8_lossy(header.value).into_owned())
}

fn malformed() -> Response {
    Response::refusal("400 Bad Request", "the request is malformed or incomplete")
}
