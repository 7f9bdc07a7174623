//! A process with all that it starts, which can be stopped as one: a process group on Unix, a job object on Windows.
//!
//! Ctrl-C does not reach it, so that a compiler which the user interrupts is not taken to have crashed. Failures to
//! stop it are ignored: they mean that there is nothing left to stop.

use std::io;
use std::process::{Command, ExitStatus};

#[cfg(unix)]
pub struct Family(std::process::Child);

#[cfg(unix)]
impl Family {
    pub fn start(mut command: Command) -> io::Result<Family> {
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        Ok(Family(command.spawn()?))
    }

    /// `None` while the first process runs.
    pub fn status_of_parent(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }

    pub fn stop(mut self) {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[cfg(windows)]
pub struct Family(Box<dyn process_wrap::std::ChildWrapper>);

#[cfg(windows)]
impl Family {
    pub fn start(command: Command) -> io::Result<Family> {
        use process_wrap::std::{CommandWrap, CreationFlags, JobObject, KillOnDrop};
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        let mut command = CommandWrap::from(command);
        // With `KillOnDrop`, Windows stops the job even if coursec is killed or its window is closed.
        command.wrap(CreationFlags(CREATE_NEW_PROCESS_GROUP)).wrap(KillOnDrop).wrap(JobObject);
        Ok(Family(command.spawn()?))
    }

    /// `None` while the first process runs.
    pub fn status_of_parent(&mut self) -> io::Result<Option<ExitStatus>> {
        // The job itself has a status only when all of its processes have ended.
        self.0.inner_mut().try_wait()
    }

    pub fn stop(mut self) {
        // This waits for them all, so that none still has a file open when its folder is removed.
        _ = self.0.kill();
    }
}
