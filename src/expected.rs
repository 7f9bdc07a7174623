//! For tests whose expected text is a file in the repository. With `COURSEC_UPDATE=1` they write that file anew.

#![allow(clippy::disallowed_methods)]

use std::path::Path;
use std::{env, fs};

/// `path` is from the root of the repository.
pub fn assert_file_holds(path: &str, found: &str) {
    let whole_path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if env::var_os("COURSEC_UPDATE").is_some() {
        fs::write(&whole_path, found).unwrap();
    }
    let expected = fs::read_to_string(&whole_path).unwrap_or_default().replace('\r', "");
    let difference = similar::TextDiff::from_lines(expected.as_str(), found).unified_diff().to_string();
    assert!(expected == found, "{path} differs; if this is right, run with COURSEC_UPDATE=1\n{difference}");
}
