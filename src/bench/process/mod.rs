//! Runs one command within limits, measures it, and leaves none of its processes behind.

mod family;
mod suspension;
mod wait;
mod warden;

use std::fs::File;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use self::family::Family;
use self::suspension::Suspension;
use self::wait::Exit;
use self::warden::Warden;
use super::doubt;
use crate::{Control, Stop};

/// How often memory is sampled. The end of a process is noticed at once.
const POLL: Duration = Duration::from_millis(10);
/// Slurm cancels a job with SIGCONT and then SIGTERM. A solver that starts between the two can be
/// killed before we have seen its children, which then stay.
const PAUSE_BEFORE_RETRY: Duration = Duration::from_secs(1);
/// Keeps a solver that prints in a loop from filling the disk.
pub(super) const OUTPUT_LIMIT_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub time: Duration,
    pub memory_bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Exited(i32),
    Signalled(i32),
    OutOfTime,
    OutOfMemory,
    TooMuchOutput,
    /// The whole batch was told to stop, so the run says nothing of the solver.
    Abandoned(Stop),
    /// We were suspended, so the run has to be made again.
    Suspended,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: u64,
}

impl Usage {
    /// Adds the usage of a command that ran afterwards.
    pub fn add(&mut self, later: Self) {
        self.wall += later.wall;
        self.cpu += later.cpu;
        self.peak_bytes = self.peak_bytes.max(later.peak_bytes);
    }
}

/// Runs `command` with standard output and standard error in `logs`.
pub(super) fn run(
    mut command: Command,
    logs: &[File; 2],
    limits: Limits,
    control: &Control,
) -> io::Result<(End, Usage)> {
    let warden = Warden::start()?;
    command.stdin(Stdio::null()).stdout(logs[0].try_clone()?).stderr(logs[1].try_clone()?);
    command.process_group(warden.group());
    let mut family = Family::of_group(warden.group());
    let suspension = &Suspension::watch()?;
    let started = Instant::now();
    let child = command.spawn()?;
    family.adopt(child.id().cast_signed());
    let (sender, exits) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send(wait::for_exit(child)).is_ok())?;

    let mut watch =
        Watch { family, started, limits, logs, control, suspension, sampled: Usage::default() };
    let watched = watch.until_end(&exits);
    drop(warden);
    watch.family.kill();
    let (cut_short, exit) = match watched {
        Ok(exit) => (None, exit?),
        Err(end) => (Some(end), exits.recv().map_err(io::Error::other)??),
    };
    let usage = watch.usage(&exit);
    let end = if suspension.has_occurred() {
        let calm = doubt::wait_for_stop(Instant::now() + PAUSE_BEFORE_RETRY, control);
        calm.map_or_else(End::Abandoned, |()| End::Suspended)
    } else {
        cut_short.unwrap_or_else(|| natural_end(&exit, usage, limits))
    };
    Ok((end, usage))
}

/// A process that passed a limit between two samples has passed it all the same.
fn natural_end(exit: &Exit, usage: Usage, limits: Limits) -> End {
    if exit.certain_peak_bytes().is_some_and(|peak| peak > limits.memory_bytes) {
        End::OutOfMemory
    } else if usage.wall > limits.time {
        End::OutOfTime
    } else {
        let signal = || End::Signalled(exit.status.signal().unwrap_or_default());
        exit.status.code().map_or_else(signal, End::Exited)
    }
}

struct Watch<'a> {
    family: Family,
    started: Instant,
    limits: Limits,
    logs: &'a [File; 2],
    control: &'a Control,
    suspension: &'a Suspension,
    sampled: Usage,
}

impl Watch<'_> {
    /// The exit, or the reason to end the process.
    fn until_end(&mut self, exits: &Receiver<io::Result<Exit>>) -> Result<io::Result<Exit>, End> {
        loop {
            let left = self.limits.time.saturating_sub(self.started.elapsed());
            match exits.recv_timeout(left.min(POLL)) {
                Ok(exit) => return Ok(exit),
                Err(RecvTimeoutError::Timeout) => self.sample()?,
                Err(lost) => return Ok(Err(io::Error::other(lost))),
            }
        }
    }

    fn sample(&mut self) -> Result<(), End> {
        let (cpu, resident_bytes) = self.family.measure();
        self.sampled.cpu = self.sampled.cpu.max(cpu);
        self.sampled.peak_bytes = self.sampled.peak_bytes.max(resident_bytes);
        let printed: u64 = self.logs.iter().flat_map(File::metadata).map(|log| log.len()).sum();
        if self.suspension.has_occurred() {
            Err(End::Suspended)
        } else if resident_bytes > self.limits.memory_bytes {
            Err(End::OutOfMemory)
        } else if self.started.elapsed() >= self.limits.time {
            Err(End::OutOfTime)
        } else if printed > OUTPUT_LIMIT_BYTES {
            Err(End::TooMuchOutput)
        } else {
            self.control.check().map_err(End::Abandoned)
        }
    }

    /// The kernel's figures are exact but miss children that were never waited for, and the samples
    /// miss the last moments. Both err low, so the larger is taken.
    fn usage(&self, exit: &Exit) -> Usage {
        let peak_bytes = match self.sampled.peak_bytes {
            0 => exit.peak_bytes,
            sampled => sampled.max(exit.certain_peak_bytes().unwrap_or(0)),
        };
        Usage { wall: exit.time - self.started, cpu: self.sampled.cpu.max(exit.cpu), peak_bytes }
    }
}
