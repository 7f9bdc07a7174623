//! `serve`, its hidden helper `answer`, and `report`.

use std::net::{Ipv4Addr, SocketAddr, TcpListener};

use coursec::{Format, Language, Stage};

use super::arguments::{Serve, WriteReport};
use super::{Failure, SUCCESS, Status, files, terminal};
use crate::web;

/// The browser keeps the editor's text for each port, so the port should be the same each time.
const USUAL_PORT: u16 = 8737;
/// The ports after it, for a user who has several pages open.
const SPARE_PORTS: u16 = 20;

pub fn serve(arguments: Serve, language: Option<Language>) -> Status {
    let file = files::read_if_named(arguments.file.as_deref())?;
    let (listener, port) = listen(arguments.port)?;
    let address = format!("http://127.0.0.1:{port}/");
    terminal::print(format!("Serving {address} until Ctrl-C\n").as_bytes())?;
    if !arguments.no_open {
        open_in_browser(&address);
    }
    web::serve(&listener, port, &web::start_state(file.as_ref(), language));
    Ok(SUCCESS)
}

/// Also gives the port that it got.
fn listen(port: Option<u16>) -> Result<(TcpListener, u16), Failure> {
    let ports = match port {
        Some(port) => port..=port,
        None => USUAL_PORT..=USUAL_PORT + SPARE_PORTS,
    };
    let addresses: Vec<_> = ports.map(|port| SocketAddr::from((Ipv4Addr::LOCALHOST, port))).collect();
    let failure = |error| Failure::io("listen on", addresses[0], error);
    // This takes the first that is free.
    let listener = TcpListener::bind(&addresses[..]).map_err(failure)?;
    let port = listener.local_addr().map_err(failure)?.port();
    Ok((listener, port))
}

fn open_in_browser(address: &str) {
    if open::that_detached(address).is_err() {
        terminal::complain("No browser could be started: open that address in one.\n");
    }
}

pub fn answer(route: &str) -> Status {
    terminal::print(web::answer(route).as_bytes())?;
    Ok(SUCCESS)
}

pub fn report(arguments: WriteReport, language: Option<Language>) -> Status {
    let input = arguments.file;
    let output = arguments.output.unwrap_or_else(|| files::beside(&input, "html"));
    files::refuse_to_overwrite(&output, [input.as_path()])?;
    let source = files::read(&input)?;
    let options = arguments.compile.options(language);

    // Unlike `check`, a dump refuses a file of code, which has no stages to report. This one also gives the
    // optimiser's warnings, and takes a library without `main`.
    let checked = coursec::dump(&source, Stage::Registers, Format::Text, &options);
    let status = terminal::report(&source, &checked.diagnostics);
    if status == SUCCESS {
        files::write(&output, web::report(&source, &options).as_bytes())?;
    }
    Ok(status)
}
