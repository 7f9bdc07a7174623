//! `serve` and `report`.

use std::net::{Ipv4Addr, TcpListener};

use coursec::Language;

use super::arguments::{Serve, WriteReport};
use super::{Failure, SUCCESS, Status, files, terminal};
use crate::web;

/// The browser keeps the editor's text for each port, so the port should be the same each time.
const USUAL_PORT: u16 = 8737;

pub fn serve(arguments: Serve, language: Option<Language>) -> Status {
    let file = arguments.file.as_deref().map(files::read).transpose()?;
    let ports = arguments.port.map_or(USUAL_PORT..=USUAL_PORT + 20, |port| port..=port);
    let addresses: Vec<_> = ports.map(|port| (Ipv4Addr::LOCALHOST, port).into()).collect();
    let failure = |error| Failure::Io { verb: "listen on", what: format!("{}", addresses[0]), error };
    let listener = TcpListener::bind(&addresses[..]).map_err(failure)?;
    let port = listener.local_addr().map_err(failure)?.port();
    let address = format!("http://127.0.0.1:{port}/");
    terminal::print(format!("Serving {address} until Ctrl-C\n").as_bytes())?;
    if !arguments.no_open && open::that_detached(&address).is_err() {
        terminal::complain("No browser could be started: open that address in one.\n");
    }
    web::serve(&listener, port, &web::start_state(file.as_ref(), language));
    Ok(SUCCESS)
}

pub fn report(arguments: WriteReport, language: Option<Language>) -> Status {
    let input = arguments.file;
    let beside = if files::is_standard_stream(&input) { input.clone() } else { input.with_extension("html") };
    let output = arguments.output.unwrap_or(beside);
    files::refuse_to_overwrite(&output, [input.as_path()])?;
    let (source, options) = (files::read(&input)?, arguments.compile.options(language));
    let status = terminal::report(
        &source,
        &coursec::dump(&source, coursec::Stage::Functions, coursec::Format::Text, &options).diagnostics,
    );
    if status == SUCCESS {
        files::write(&output, web::report(&source, &options).as_bytes())?;
    }
    Ok(status)
}
