//! Reading sources and writing results. A file is written whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use coursec::Source;

use super::{Failure, terminal};

/// Stands for standard input or standard output.
pub fn standard_stream() -> &'static Path {
    Path::new("-")
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == standard_stream()
}

/// Where a result goes if the user names no file.
pub fn beside(input: &Path, extension: &str) -> PathBuf {
    if is_standard_stream(input) { input.to_owned() } else { input.with_extension(extension) }
}

/// The shells of Windows leave `*` and `?` to the program. No file there has them in its name.
#[cfg(windows)]
pub fn expand_wildcards(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let options = glob::MatchOptions { case_sensitive: false, ..Default::default() };
    let mut expanded = Vec::new();
    for path in paths {
        let mut matches = Vec::new();
        if let Some(pattern) = path.to_str()
            && pattern.contains(['*', '?'])
            // A bracket is part of a name.
            && let Ok(found) = glob::glob_with(&pattern.replace('[', "[[]"), options)
        {
            matches.extend(found.flatten());
        }
        // A pattern that matches nothing stays, to be reported as a file that cannot be read.
        if matches.is_empty() {
            matches.push(path);
        }
        expanded.extend(matches);
    }
    expanded
}

#[cfg(not(windows))]
pub fn expand_wildcards(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    paths
}

pub fn read(path: &Path) -> Result<Source, Failure> {
    let name = if is_standard_stream(path) { "<stdin>".into() } else { path.to_string_lossy() };
    let bytes = read_bytes(path).map_err(|error| Failure::io("read", &name, error))?;
    source_from(&name, &bytes)
}

/// `name` is the file's path, beside which the files that it includes are looked for.
pub fn source_from(name: &str, bytes: &[u8]) -> Result<Source, Failure> {
    let source = Source::new(name, bytes).map_err(|error| Failure::TooLarge(format!("{name}: {error}")))?;
    Ok(source.with_loader(read_included))
}

/// A file that is no source, such as a program's input.
pub fn read_data(path: &Path) -> Result<Vec<u8>, Failure> {
    fs::read(path).map_err(|error| Failure::io("read", path.display(), error))
}

pub fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|error| Failure::io("create", path.display(), error))
}

/// Text from the command line, under a name for messages.
pub fn typed(name: &str, text: &str) -> Result<Source, Failure> {
    Source::new(name, text.as_bytes()).map_err(|error| Failure::TooLarge(format!("{name}: {error}")))
}

/// Only a plain file: a device or a pipe might never end.
fn read_included(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    read_up_to_limit(File::open(path)?)
}

pub fn read_if_named(path: Option<&Path>) -> Result<Option<Source>, Failure> {
    match path {
        Some(path) => Ok(Some(read(path)?)),
        None => Ok(None),
    }
}

pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    if is_standard_stream(path) { read_up_to_limit(io::stdin()) } else { read_up_to_limit(File::open(path)?) }
}

fn read_up_to_limit(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // The stream may have no end, and one byte past the limit shows that it is too long.
    stream.take(Source::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn refuse_to_overwrite<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    // A file that is not there yet is no input.
    let Ok(target) = fs::canonicalize(output) else { return Ok(()) };
    for input in inputs {
        if fs::canonicalize(input).is_ok_and(|input| input == target) {
            let name = output.display();
            return Err(Failure::usage(format!(
                "{name} is an input, and will not be overwritten; name another file with -o"
            )));
        }
    }
    Ok(())
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if is_standard_stream(path) {
        return terminal::print(bytes);
    }
    write_atomically(path, bytes).map_err(|error| Failure::io("write", path.display(), error))
}

/// It is no failure if the file is not there.
pub fn remove(path: &Path) -> Result<(), Failure> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Failure::io("remove", path.display(), error)),
        _ => Ok(()),
    }
}

fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A device or a pipe cannot be replaced, and a link should stay a link.
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) || is_windows_device(path) {
        return File::options().write(true).open(path)?.write_all(bytes);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    // Renaming is atomic only within one file system, so the temporary file lies in the same folder.
    let folder = match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    // Opened by hand so that it gets the usual permissions, not a temporary file's.
    let mut file = tempfile::Builder::new().prefix(".coursec-").make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

/// Such as `NUL`, which has no metadata. Its full name is `\\.\NUL`.
fn is_windows_device(path: &Path) -> bool {
    cfg!(windows) && std::path::absolute(path).is_ok_and(|path| path.to_string_lossy().starts_with(r"\\.\"))
}
