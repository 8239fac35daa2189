//! Holds a job to its limits, and to Ctrl-C, even in a phase that cannot look up from its work.

use std::ops::RangeInclusive;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use cliqueplan::{Control, Stop};

use super::allocator;
use super::signals::Signals;

const POLL: Duration = Duration::from_millis(5);
/// How long a job that was told to stop may take to hand in what it has.
const GRACE: Duration = Duration::from_millis(150);
const STACK_BYTES: RangeInclusive<u64> = 2 << 20..=64 << 20;

/// Why a job handed in nothing.
pub enum Abandoned {
    /// It had to stop, and did not do so in time.
    Stopped(Stop),
    /// It panicked.
    Crashed,
}

/// Runs `job` on a thread of its own. Signals and the limits of the system stop `control`.
///
/// An abandoned job keeps running, so the caller should report and exit.
pub fn supervise<T: Send + 'static>(
    control: &Control,
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Abandoned> {
    supervise_and_tick(control, job, || ())
}

/// Like [`supervise`], and calls `tick` on this thread every few milliseconds while the job runs.
pub fn supervise_and_tick<T: Send + 'static>(
    control: &Control,
    job: impl FnOnce() -> T + Send + 'static,
    mut tick: impl FnMut(),
) -> Result<T, Abandoned> {
    let signals = Signals::watch();
    let (sender, receiver) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(stack_bytes());
    let started = worker.spawn(move || drop(sender.send(job())));
    started.map_err(|_| Abandoned::Stopped(Stop::OutOfMemory))?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => return Err(Abandoned::Crashed),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let starved = allocator::has_failed().then_some(Stop::OutOfMemory);
        if let Some(stop) = starved.or_else(|| signals.reason_to_stop()) {
            control.stop(stop);
        }
        if let Err(stop) = control.check() {
            // A job that is eating memory must not be given time to eat more.
            let grace = if stop == Stop::OutOfMemory { 4 * POLL } else { GRACE };
            return receiver.recv_timeout(grace).map_err(|_| Abandoned::Stopped(stop));
        }
        tick();
    }
}

/// A stack counts against `ulimit -v` whether it is used or not.
fn stack_bytes() -> usize {
    let share = allocator::address_space_limit().map_or(u64::MAX, |bytes| bytes / 32);
    share.clamp(*STACK_BYTES.start(), *STACK_BYTES.end()) as usize
}
