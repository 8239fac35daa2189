//! A process group that cannot outlive us, even if we are killed with SIGKILL.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process_group};

/// Blocks on a pipe that only we hold, and kills its own group when the pipe closes. It ignores
/// the signals that solvers send to their group. No text of the user's comes near this shell.
const SCRIPT: &str = "trap '' HUP INT TERM; read -r _; kill -s KILL 0";

/// The leader of a run's process group. Dropping it kills the group.
///
/// It is reaped only after that kill, so the group's number cannot have passed to another.
pub(super) struct Warden(Child);

impl Warden {
    pub fn start() -> io::Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT]).env_clear().process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Self)
    }

    pub fn group(&self) -> i32 {
        self.0.id().cast_signed()
    }
}

impl Drop for Warden {
    fn drop(&mut self) {
        // These fail only if the group is gone already.
        let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        let _ = self.0.wait();
    }
}
