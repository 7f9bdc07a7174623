//! Runs the outside tools.

use std::fs;
use std::path::Path;
use std::process::Output;
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;

use super::Behaviour;

/// Runs a command in a fresh folder that holds `files`.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Scratch {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Scratch(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn run(&self, words: &[&str], input: &[u8]) -> Output {
        let program = words[0].strip_prefix("./").map_or(words[0].into(), |own| self.path().join(own));
        let mut command = Command::new(program);
        command.args(&words[1..]).current_dir(self.path()).write_stdin(input).timeout(Duration::from_secs(120));
        command.output().unwrap_or_else(|error| panic!("cannot run {}: {error}; see docs/testing.md", words[0]))
    }

    /// For a command that must succeed. Gives its standard output.
    pub fn require(&self, words: &[&str]) -> String {
        let output = self.run(words, b"");
        assert!(output.status.success(), "{words:?}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }
}

pub fn behaviour(output: &Output) -> Behaviour {
    Behaviour::new(&output.stdout, output.status.code().expect("it ended by a signal") as u8)
}

/// With only the flags that the file's header asks for.
pub fn spim(assembly: &str, input: &[u8]) -> Behaviour {
    let flags = assembly.lines().find_map(|line| line.strip_prefix("# spim flags:")).unwrap_or("");
    let words: Vec<_> = ["spim"].into_iter().chain(flags.split_whitespace()).chain(["-file", "program.s"]).collect();
    let mut output = Scratch::with(&[("program.s", assembly)]).run(&words, input);
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "spim complained");
    let banner: usize = output.stdout.split_inclusive(|&byte| byte == b'\n').take(5).map(<[u8]>::len).sum();
    output.stdout.drain(..banner);
    behaviour(&output)
}

/// Also gives the number of instructions that MARS executed.
pub fn mars(assembly: &str, input: &[u8]) -> (Behaviour, u64) {
    let driver = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/outside/mars.js");
    let output = Scratch::with(&[("program.s", assembly)]).run(&["node", driver, "program.s"], input);
    let report = String::from_utf8_lossy(&output.stderr);
    (behaviour(&output), report.trim().parse().unwrap_or_else(|_| panic!("MARS complained: {report}")))
}

/// `driver` is C that is linked with the assembly, if it is not empty.
pub fn powerpc(assembly: &str, driver: &str, input: &[u8]) -> Behaviour {
    let scratch = Scratch::with(&[("program.s", assembly), ("driver.c", driver)]);
    let driver = if driver.is_empty() { &[][..] } else { &["-fno-pie", "driver.c"] };
    scratch.require(&[&["powerpc-linux-gnu-gcc", "-static", "program.s", "-o", "program"], driver].concat());
    behaviour(&scratch.run(&["qemu-ppc", "program"], input))
}
