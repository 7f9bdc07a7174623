//! The user's command. It is written for the folder where the user stands, but runs in a new one for each program.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::cli::Failure;

const SOURCE: &str = "{source}";
const OUTPUT: &str = "{output}";
/// After these, Java takes a list of folders and files.
const CLASS_PATH_FLAGS: [&str; 4] = ["-cp", "-classpath", "--class-path", "--module-path"];

pub struct Template {
    /// As the user typed it.
    pub text: String,
    words: Vec<String>,
    home: PathBuf,
}

impl Template {
    /// `own_files` are the names that mean a file in the compiler's own folder, even if the user has one of that name.
    pub fn new(text: &str, own_files: &[&str]) -> Result<Template, Failure> {
        // On Windows a backslash parts folders, and escapes nothing.
        let escaped = if cfg!(windows) { text.replace('\\', "/") } else { text.to_owned() };
        let typed = shell_words::split(&escaped).map_err(|error| Failure::usage(format!("in --compiler: {error}")))?;
        if typed.is_empty() {
            return Err(Failure::usage("--compiler is empty: give the command that starts your compiler"));
        }
        if let Some(sign) =
            typed.iter().find(|word| matches!(word.as_str(), "<" | ">" | "|" | "&&" | "||" | "2>" | "2>&1"))
        {
            return Err(Failure::usage(format!(
                "no shell runs --compiler, so `{sign}` cannot work: put the command in a script, and give that"
            )));
        }
        let home = env::current_dir().map_err(|error| Failure::io("find", "the current folder", error))?;
        let mut template = Template { text: text.to_owned(), words: Vec::new(), home };
        for (index, word) in typed.iter().enumerate() {
            let anchored = if index > 0 && CLASS_PATH_FLAGS.contains(&typed[index - 1].as_str()) {
                template.anchored_list(word)
            } else if own_files.contains(&word.trim_start_matches("./")) || index == 0 && !word.contains('/') {
                word.clone()
            } else {
                template.anchored(word)
            };
            template.words.push(anchored);
        }
        if template.has(OUTPUT) && !template.has(SOURCE) {
            return Err(Failure::usage("--compiler has {output}, so it needs {source} too"));
        }
        Ok(template)
    }

    /// A word that names one of the user's files, as an absolute path. A bare word that happens to be the name of a
    /// folder, as `mips` may, stays a word.
    fn anchored(&self, word: &str) -> String {
        let (flag, value) = match word.split_once('=') {
            Some((flag, _)) if flag.starts_with('-') => word.split_at(flag.len() + 1),
            _ => ("", word),
        };
        if let (Some(rest), Some(user_home)) = (value.strip_prefix("~/"), env::home_dir()) {
            return format!("{flag}{}", user_home.join(rest).display());
        }
        let path = self.home.join(value);
        let is_path = value.contains('/') || value == "." || value == "..";
        if path.is_file() || is_path && path.exists() { format!("{flag}{}", path.display()) } else { word.to_owned() }
    }

    fn anchored_list(&self, word: &str) -> String {
        let joined = env::join_paths(env::split_paths(word).map(|path| self.home.join(path)));
        joined.map_or_else(|_| word.to_owned(), |list| list.to_string_lossy().into_owned())
    }

    fn has(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    /// Otherwise the compiler reads `testfile.txt`.
    pub fn names_source(&self) -> bool {
        self.has(SOURCE)
    }

    pub fn names_output(&self) -> bool {
        self.has(OUTPUT)
    }

    pub fn command(&self, source: &Path, output: &Path) -> Command {
        let (source, output) = (source.to_string_lossy(), output.to_string_lossy());
        let mut words = self.words.iter().map(|word| word.replace(SOURCE, &source).replace(OUTPUT, &output));
        let mut command = Command::new(words.next().expect("it is not empty"));
        command.args(words);
        // `java Compiler` looks for its classes where the user stands.
        if env::var_os("CLASSPATH").is_none() {
            command.env("CLASSPATH", OsString::from(&self.home));
        }
        command
    }

    /// For a command that the system cannot start.
    pub fn failure_to_start(&self, error: std::io::Error) -> Failure {
        let program = &self.words[0];
        let advice = match Path::new(program).extension().and_then(|extension| extension.to_str()) {
            Some("jar") => "; a jar is started with `java -jar`".to_owned(),
            _ if Path::new(program).is_relative() && self.home.join(program).is_file() => {
                format!("; for the file in this folder, write `./{program}`")
            }
            _ => String::new(),
        };
        Failure::usage(format!("cannot start the compiler `{program}`: {error}{advice}"))
    }
}
