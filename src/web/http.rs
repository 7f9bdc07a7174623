//! As much HTTP as one page needs: one request for each connection, with limits on its size and its time.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

const LONGEST_HEAD: usize = 32 << 10;
const LONGEST_BODY: usize = 2 << 20;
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
    let Response { status, kind, body } = read(&mut stream).map_or_else(|refusal| refusal, respond);
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\nConnection: close\r\n\
         Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nContent-Security-Policy: {POLICY}\r\n\r\n",
        body.len()
    );
    stream.write_all(&[head.as_bytes(), &body].concat())?;
    stream.shutdown(Shutdown::Write)?;
    // Closing with a refused body unread would reset the connection before the client has read the reason.
    std::io::copy(&mut stream.take(32 * LONGEST_BODY as u64), &mut std::io::sink()).map(drop)
}

fn read(stream: &mut TcpStream) -> Result<Request, Response> {
    let malformed = || Response::refusal("400 Bad Request", "the request is malformed or incomplete");
    let (mut bytes, mut chunk) = (Vec::new(), [0; 4096]);
    while bytes.len() < LONGEST_HEAD {
        let count = stream.read(&mut chunk).ok().filter(|&count| count > 0).ok_or_else(malformed)?;
        bytes.extend_from_slice(&chunk[..count]);
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut head = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(head_length) = head.parse(&bytes).map_err(|_| malformed())? else { continue };
        let header = |name: &str| {
            let found = head.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name));
            found.map(|header| String::from_utf8_lossy(header.value).into_owned())
        };
        let length = header("content-length").map_or(Ok(0), |length| length.parse()).map_err(|_| malformed())?;
        if length > LONGEST_BODY {
            return Err(Response::refusal("413 Content Too Large", "the text is past the page's limit of 2 MiB"));
        }
        let mut body = vec![0; length];
        (&bytes[head_length..]).chain(stream).read_exact(&mut body).map_err(|_| malformed())?;
        let (method, path) = (head.method.unwrap_or_default().to_owned(), head.path.unwrap_or_default().to_owned());
        return Ok(Request { method, path, host: header("host"), origin: header("origin"), body });
    }
    Err(Response::refusal("431 Request Header Fields Too Large", "the headers are too long"))
}
