//! Runs a process that may hang, flood the disk or leave children, and stops all of it.
//!
//! Its streams are files, not pipes, so that a child which keeps them open holds nothing up.

use std::fs;
use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use coursec::grading::Ending;

use super::interrupt;

/// What a compiler may write in all, to files and to its streams.
pub const MOST_WRITTEN_BYTES: u64 = 64 << 20;
/// It is looked at often at first, since most compilers are quick.
const FIRST_PAUSE: Duration = Duration::from_micros(500);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// `folder` holds all that it writes. Gives `None` after Ctrl-C.
pub fn run(mut command: Command, folder: &Path, seconds: f64) -> io::Result<Option<Ending>> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let most_bytes = bytes_in(folder) + MOST_WRITTEN_BYTES;
    let mut child = command.spawn()?;
    let ending = watch(&mut child, folder, most_bytes, seconds);
    stop_with_children(&mut child);
    ending
}

fn watch(child: &mut Child, folder: &Path, most_bytes: u64, seconds: f64) -> io::Result<Option<Ending>> {
    let deadline = Instant::now() + Duration::from_secs_f64(seconds);
    let mut pause = FIRST_PAUSE;
    while !interrupt::has_come() {
        let status = child.try_wait()?;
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
            match entry.metadata() {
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
        Some(code) => Ending::Status(code),
        // It prints as "signal: 11 (SIGSEGV)".
        None => Ending::Killed(format!("was killed by {}", status.to_string().replacen(':', "", 1))),
    }
}

/// Failures are ignored: they mean that there is nothing left to stop.
fn stop_with_children(child: &mut Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    _ = child.kill();
    _ = child.wait();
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
