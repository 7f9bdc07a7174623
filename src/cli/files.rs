//! Reading sources and writing results. A file is written whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use coursec::Source;

use super::{Failure, terminal};

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn read(path: &Path) -> Result<Source, Failure> {
    let name = if is_standard_stream(path) { "<stdin>".into() } else { path.to_string_lossy() };
    let read = || {
        let stream: Box<dyn Read> =
            if is_standard_stream(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let mut bytes = Vec::new();
        stream.take(Source::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    let bytes = read().map_err(|error| Failure::Io { verb: "read", what: name.to_string(), error })?;
    Source::new(&name, &bytes).map_err(|error| Failure::TooLarge(format!("{name}: {error}")))
}

pub fn refuse_to_overwrite<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    let Ok(target) = fs::canonicalize(output) else { return Ok(()) };
    match inputs.into_iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
        true => Err(Failure::Usage(format!(
            "{} is an input, and will not be overwritten; name another file with -o",
            output.display()
        ))),
        false => Ok(()),
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if is_standard_stream(path) {
        return terminal::print(bytes);
    }
    write_atomically(path, bytes).map_err(|error| Failure::Io {
        verb: "write",
        what: path.display().to_string(),
        error,
    })
}

/// It is no failure if the file is not there.
pub fn remove(path: &Path) -> Result<(), Failure> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(Failure::Io { verb: "remove", what: path.display().to_string(), error })
        }
        _ => Ok(()),
    }
}

fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A device or a pipe cannot be replaced, and a link should stay a link.
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened by hand so that it gets the usual permissions, not a temporary file's.
    let mut file = tempfile::Builder::new().prefix(".coursec-").make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
