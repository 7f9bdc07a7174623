//! Finds the cases in a folder or a zip file, as the courses lay them out.
//!
//! | source | input | answer |
//! |---|---|---|
//! | `testfile3.txt` | `input3.txt` | `output3.txt` |
//! | `testcase3/testfile.txt` | `in.txt` | `ans.txt` |
//! | `sort.sy`, or another language's extension | `sort.in` | `sort.out`, or `sort.errors` |

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use coursec::Language;
use coursec::grading::{Case, extension_of};

use crate::cli::{Failure, files};

/// What a zip file may unpack to.
const MOST_UNPACKED_BYTES: u64 = 1 << 30;

/// A case with what the command line knows of it.
pub struct Entry {
    /// As reports call it.
    pub name: String,
    /// The program as it was saved, which is what the compiler gets.
    pub text: Vec<u8>,
    pub case: Case,
    /// For a random program.
    pub seed: Option<u64>,
}

/// Where files come from.
enum Shelf {
    Disk,
    /// By the zip file's path, joined to each name in it.
    Zip(BTreeMap<PathBuf, Vec<u8>>),
}

impl Shelf {
    fn read(&self, path: &Path) -> Result<Option<Vec<u8>>, Failure> {
        match self {
            Shelf::Disk if path.is_file() => files::read_data(path).map(Some),
            Shelf::Disk => Ok(None),
            Shelf::Zip(unpacked) => Ok(unpacked.get(path).cloned()),
        }
    }

    /// For an input or an answer.
    fn first_of(&self, paths: &[PathBuf]) -> Result<Option<Vec<u8>>, Failure> {
        for path in paths {
            if let Some(bytes) = self.read(path)? {
                return Ok(Some(without_mark(bytes)));
            }
        }
        Ok(None)
    }
}

/// PowerShell's `>` writes UTF-16, and Notepad may start UTF-8 with a byte-order mark. Both become plain UTF-8.
pub fn without_mark(bytes: Vec<u8>) -> Vec<u8> {
    match encoding_rs::Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes(),
        None => bytes,
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The `3` of `testfile3.txt`, which is empty for `testfile.txt`.
fn course_number(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()?.strip_prefix("testfile")?.strip_suffix(".txt")
}

fn is_source(path: &Path, language: Option<Language>) -> bool {
    // A library of C has the same extension as a program in A.
    let is_wanted =
        |each: Language| each.name() != "a" || language == Some(each) || path.with_extension("out").exists();
    course_number(path).is_some()
        || Language::all().any(|each| extension_of(each) == extension(path) && is_wanted(each))
}

/// Such as `.git`, `.ipynb_checkpoints` and what macOS adds to a zip file.
fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX"
}

/// The national contest's run-time library lies among its tests.
fn is_library(path: &Path) -> bool {
    path.file_stem().is_some_and(|stem| stem == "sylib" || stem == "libsysy")
}

pub fn find(path: &Path, language: Option<Language>, seconds: f64) -> Result<Vec<Entry>, Failure> {
    let failure = |error| Failure::io("read", path.display(), error);
    let (shelf, mut sources) = if path.is_dir() {
        (Shelf::Disk, files_under(path)?)
    } else if extension(path) == "zip" {
        let unpacked = unpack(path).map_err(failure)?;
        let names = unpacked.keys().cloned().collect();
        (Shelf::Zip(unpacked), names)
    } else {
        return Ok(vec![single(path, language, seconds)?]);
    };
    sources.retain(|source| is_source(source, language) && !is_library(source));
    if sources.is_empty() {
        return Err(Failure::usage(format!(
            "there is no case in {}: one is a testfile.txt, a testfileN.txt, or a source such as NAME.sy or NAME.c",
            path.display()
        )));
    }
    sources.sort_by_cached_key(|source| natural_order(source));
    let mut entries = Vec::new();
    for source in sources {
        let text = shelf.read(&source)?.unwrap_or_default();
        entries.push(entry(&shelf, &source, text, language, seconds)?);
    }
    Ok(entries)
}

/// A source of any name, with the files that lie beside it.
pub fn single(path: &Path, language: Option<Language>, seconds: f64) -> Result<Entry, Failure> {
    let text = files::read_bytes(path).map_err(|error| Failure::io("read", path.display(), error))?;
    entry(&Shelf::Disk, path, text, language, seconds)
}

fn entry(
    shelf: &Shelf,
    path: &Path,
    text: Vec<u8>,
    language: Option<Language>,
    seconds: f64,
) -> Result<Entry, Failure> {
    let beside = |name: &str| path.with_file_name(name);
    let (inputs, answers) = match course_number(path) {
        // An `output.txt` there would be what the user's compiler last wrote.
        Some("") => (vec![beside("in.txt"), beside("input.txt")], vec![beside("ans.txt")]),
        Some(number) => (vec![beside(&format!("input{number}.txt"))], vec![beside(&format!("output{number}.txt"))]),
        None => (vec![path.with_extension("in")], vec![path.with_extension("errors"), path.with_extension("out")]),
    };
    let name = path.to_string_lossy().into_owned();
    let input = shelf.first_of(&inputs)?.unwrap_or_default();
    let mut case = Case::new(files::source_from(&name, &text)?, language, input, seconds);
    case.answer = shelf.first_of(&answers)?;
    case.answer_may_end_in_status = course_number(path).is_none();
    if let Some(status) = shelf.first_of(&[path.with_extension("exit")])? {
        case.status = String::from_utf8_lossy(&status).trim().parse().ok();
    }
    Ok(Entry { name, text, case, seed: None })
}

/// A link to a folder is not followed, since it could lead in a circle.
fn files_under(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let mut found = Vec::new();
    let mut pending = vec![folder.to_owned()];
    while let Some(folder) = pending.pop() {
        let failure = |error| Failure::io("read", folder.display(), error);
        for entry in fs::read_dir(&folder).map_err(failure)? {
            let entry = entry.map_err(failure)?;
            if is_hidden(&entry.file_name().to_string_lossy()) {
                continue;
            }
            if entry.file_type().map_err(failure)?.is_dir() {
                pending.push(entry.path());
            } else if entry.path().is_file() {
                found.push(entry.path());
            }
        }
    }
    Ok(found)
}

/// Into memory, so no name in it can lead to one of the user's files.
fn unpack(path: &Path) -> io::Result<BTreeMap<PathBuf, Vec<u8>>> {
    let mut archive = zip::ZipArchive::new(File::open(path)?)?;
    let mut unpacked = BTreeMap::new();
    let mut room = MOST_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let file = archive.by_index(index)?;
        // Chinese Windows writes the names in GBK, and does not say so.
        let name = match std::str::from_utf8(file.name_raw()) {
            Ok(name) => name.replace('\\', "/"),
            Err(_) => encoding_rs::GBK.decode(file.name_raw()).0.replace('\\', "/"),
        };
        let name = name.trim_start_matches("./").trim_start_matches('/');
        if file.is_dir() || name.split('/').any(is_hidden) {
            continue;
        }
        let mut bytes = Vec::new();
        file.take(room + 1).read_to_end(&mut bytes)?;
        room = room.checked_sub(bytes.len() as u64).ok_or_else(|| io::Error::other("it unpacks to over 1 GiB"))?;
        unpacked.insert(path.join(name), bytes);
    }
    Ok(unpacked)
}

/// Puts `testfile2` before `testfile10`.
fn natural_order(path: &Path) -> String {
    const DIGITS: usize = 20;
    let text: Vec<char> = path.to_string_lossy().chars().collect();
    let mut key = String::new();
    for run in text.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key += &"0".repeat(DIGITS.saturating_sub(run.len()));
        }
        key.extend(run);
    }
    key
}
