//! Runs a process that may hang, flood the disk or leave children, and stops all of it.
//!
//! Its streams are files, not pipes, so that a child which keeps them open holds nothing up.

use std::fs;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use coursec::grading::Ending;

use super::family::Family;
use super::interrupt;

/// What a compiler may write in all, to files and to its streams.
pub const MOST_WRITTEN_BYTES: u64 = 64 << 20;
/// It is looked at often at first, since most compilers are quick.
const FIRST_PAUSE: Duration = Duration::from_micros(500);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);
/// Windows has no signals. A process that crashes gets the code of its exception as its status.
const EXCEPTIONS: Range<u32> = 0xC000_0000..0xC001_0000;

/// `folder` holds all that it writes. Gives `None` after Ctrl-C.
pub fn run(command: Command, folder: &Path, seconds: f64) -> io::Result<Option<Ending>> {
    let most_bytes = bytes_in(folder) + MOST_WRITTEN_BYTES;
    let mut family = Family::start(command)?;
    let ending = watch(&mut family, folder, most_bytes, seconds);
    family.stop();
    ending
}

fn watch(family: &mut Family, folder: &Path, most_bytes: u64, seconds: f64) -> io::Result<Option<Ending>> {
    let deadline = Instant::now() + Duration::from_secs_f64(seconds);
    let mut pause = FIRST_PAUSE;
    while !interrupt::has_come() {
        let status = family.status_of_parent()?;
        if bytes_in(folder) > most_bytes {
            return Ok(Some(Ending::Stopped("was stopped after it had written 64 MiB".to_owned())));
        }
        if let Some(status) = status {
            return Ok(Some(ending_of(status)));
        }
        if Instant::now() >= deadline {
            return Ok(Some(Ending::Stopped(format!("was still running after {seconds} s"))));
        }
        thread::sleep(pause);
        pause = LONGEST_PAUSE.min(pause + FIRST_PAUSE);
    }
    Ok(None)
}

fn bytes_in(folder: &Path) -> u64 {
    let mut bytes = 0;
    let mut pending = vec![folder.to_owned()];
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            // Not `entry.metadata()`: on Windows that has the size from before the file was opened.
            match fs::symlink_metadata(entry.path()) {
                Ok(metadata) if metadata.is_dir() => pending.push(entry.path()),
                Ok(metadata) => bytes += metadata.len(),
                Err(_) => {}
            }
        }
    }
    bytes
}

fn ending_of(status: ExitStatus) -> Ending {
    match status.code() {
        Some(code) if cfg!(windows) && EXCEPTIONS.contains(&(code as u32)) => ending_by_exception(code as u32),
        Some(code) => Ending::Status(code),
        // It prints as "signal: 11 (SIGSEGV)".
        None => Ending::Killed(format!("was killed by {}", status.to_string().replacen(':', "", 1))),
    }
}

fn ending_by_exception(code: u32) -> Ending {
    let meaning = match code {
        0xC000_0005 => " (access violation)",
        0xC000_0094 => " (division by zero)",
        0xC000_00FD => " (stack overflow)",
        0xC000_0135 => " (a DLL is missing)",
        0xC000_0374 => " (damaged heap)",
        0xC000_0409 => " (abort, or a damaged stack)",
        _ => "",
    };
    Ending::Killed(format!("was killed by exception {code:#X}{meaning}"))
}

/// A compiler's child may leave its process group, as one under `timeout` does. On Linux coursec can have such
/// processes handed to it when their parents end.
pub fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    {
        _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
    }
}

/// Only while no compiler is running, since it stops every child that coursec has.
pub fn stop_orphans() {
    #[cfg(target_os = "linux")]
    loop {
        use rustix::process::{Signal, WaitOptions, kill_process, waitpid};
        // Each that is stopped hands over its own children.
        let mut has_stopped_any = false;
        for orphan in own_children() {
            if kill_process(orphan, Signal::KILL).is_ok() {
                has_stopped_any |= waitpid(Some(orphan), WaitOptions::empty()).is_ok();
            }
        }
        if !has_stopped_any {
            return;
        }
    }
}

#[cfg(target_os = "linux")]
fn own_children() -> Vec<rustix::process::Pid> {
    let own = std::process::id().to_string();
    let mut children = Vec::new();
    for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
        let Ok(number) = entry.file_name().to_string_lossy().parse() else { continue };
        // After the name in brackets come the state and the parent.
        let stat = fs::read_to_string(entry.path().join("stat")).unwrap_or_default();
        let parent = stat.rsplit_once(')').and_then(|(_, rest)| rest.split_whitespace().nth(1));
        if parent == Some(&own) {
            children.extend(rustix::process::Pid::from_raw(number));
        }
    }
    children
}
