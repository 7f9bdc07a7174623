//! The user's command. It is written for the folder where the user stands, but runs in a new one for each program.

use std::env;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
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
        let typed = split(text).map_err(|error| Failure::usage(format!("in --compiler: {error}")))?;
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
            } else if index == 0 {
                template.program(word)
            } else if own_files.contains(&without_dot(word)) {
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

    /// The first word. Without a folder, it is looked for on the PATH.
    fn program(&self, word: &str) -> String {
        let word = if word.contains(path::is_separator) { self.anchored(word) } else { word.to_owned() };
        // `Command` tries only `.exe`, but `gradlew`, `mvn` and many others are `.bat` or `.cmd` files.
        #[cfg(windows)]
        if let Ok(found) = which::which_in(&word, env::var_os("PATH"), &self.home) {
            return tidy(found);
        }
        word
    }

    /// A word that names one of the user's files, as an absolute path. A bare word that happens to be the name of a
    /// folder, as `mips` may, stays a word.
    fn anchored(&self, word: &str) -> String {
        let (flag, value) = match word.split_once('=') {
            Some((flag, _)) if flag.starts_with('-') => word.split_at(flag.len() + 1),
            _ => ("", word),
        };
        if let Some(rest) = value.strip_prefix('~').and_then(|rest| rest.strip_prefix(path::is_separator))
            && let Some(user_home) = env::home_dir()
        {
            return format!("{flag}{}", tidy(user_home.join(rest)));
        }
        // This is absolute already, or on Windows a switch, as in `cmd /c`.
        if value.starts_with('/') {
            return word.to_owned();
        }
        let path = self.home.join(value);
        let is_path = value.contains(path::is_separator) || value == "." || value == "..";
        if path.is_file() || is_path && path.exists() { format!("{flag}{}", tidy(path)) } else { word.to_owned() }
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
            Some("py") if cfg!(windows) => "; such a script is started with `python`".to_owned(),
            Some("ps1") if cfg!(windows) => "; such a script is started with `powershell -File`".to_owned(),
            _ if Path::new(program).is_relative() && is_program(&self.home.join(program)) => {
                format!("; for the file in this folder, write `./{program}`")
            }
            _ => String::new(),
        };
        Failure::usage(format!("cannot start the compiler `{program}`: {error}{advice}"))
    }
}

/// As a Unix shell splits words, except that on Windows a backslash parts folders and escapes nothing.
fn split(text: &str) -> Result<Vec<String>, shell_words::ParseError> {
    if !cfg!(windows) {
        return shell_words::split(text);
    }
    // No argument can hold a zero, so one can stand in for each backslash.
    let words = shell_words::split(&text.replace('\\', "\0"))?;
    Ok(words.iter().map(|word| word.replace('\0', "\\")).collect())
}

/// `a.txt` for `./a.txt`.
fn without_dot(mut word: &str) -> &str {
    while let Some(rest) = word.strip_prefix('.').and_then(|rest| rest.strip_prefix(path::is_separator)) {
        word = rest;
    }
    word
}

/// Without `.` in it, and on Windows with backslashes alone, since `cmd` takes a slash for the start of a switch.
fn tidy(path: PathBuf) -> String {
    path::absolute(&path).unwrap_or(path).display().to_string()
}

fn is_program(path: &Path) -> bool {
    // Its extension may be left out.
    #[cfg(windows)]
    if which::which(path).is_ok() {
        return true;
    }
    path.is_file()
}
