//! Chooses a view's format by its file's name, and has Graphviz draw those that coursec cannot.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use clap::ValueEnum;

use super::choices::Format;
use super::{Failure, files};

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn needs_graphviz(output: &Path) -> bool {
    matches!(extension(output).as_str(), "pdf" | "png")
}

pub fn format_for(output: &Path, chosen: Option<Format>) -> Format {
    if needs_graphviz(output) {
        return Format::Dot;
    }
    let by_name = Format::value_variants().iter().copied().find(|format| format.extension() == extension(output));
    chosen.or(by_name).unwrap_or(Format::Text)
}

/// `text` is in the format that `format_for` gave.
pub fn write(output: &Path, text: &str) -> Result<(), Failure> {
    if !needs_graphviz(output) {
        return files::write(output, text.as_bytes());
    }
    match draw(text, &extension(output)) {
        Ok(picture) => files::write(output, &picture),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Failure::usage(
            "PDF and PNG need Graphviz's `dot`, which is not on the PATH; an .svg file needs nothing",
        )),
        Err(error) => Err(Failure::io("draw", output.display(), error)),
    }
}

fn draw(dot: &str, kind: &str) -> io::Result<Vec<u8>> {
    let mut child = Command::new("dot")
        .arg(format!("-T{kind}"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let mut input = child.stdin.take().expect("it is piped");
    // Another thread writes, or each side could wait for the other to empty a full pipe.
    let output = std::thread::scope(|scope| {
        // If `dot` gives up early, its own message says more than the broken pipe would.
        scope.spawn(move || _ = input.write_all(dot.as_bytes()));
        child.wait_with_output()
    })?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(io::Error::other(String::from_utf8_lossy(&output.stderr).trim().to_owned()))
    }
}
