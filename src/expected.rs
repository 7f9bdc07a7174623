//! For tests whose expected text is a file in the repository. With `COURSEC_UPDATE=1` they write that file anew.

#![allow(clippy::disallowed_methods)]

use std::path::{Path, PathBuf};
use std::{env, fs};

/// Each path here is from the root of the repository.
pub fn whole_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn file_text(path: &str) -> String {
    fs::read_to_string(whole_path(path)).unwrap_or_else(|error| panic!("{path}: {error}")).replace('\r', "")
}

pub fn assert_file_holds(path: &str, found: &str) {
    if env::var_os("COURSEC_UPDATE").is_some() {
        fs::write(whole_path(path), found).unwrap();
    }
    let expected = file_text(path);
    let difference = similar::TextDiff::from_lines(expected.as_str(), found).unified_diff().to_string();
    assert!(expected == found, "{path} differs; if this is right, run with COURSEC_UPDATE=1\n{difference}");
}
